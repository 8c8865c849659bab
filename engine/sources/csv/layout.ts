/** How a CSV file is written, beyond what every kind of input has. */
export interface CsvLayout {
  encoding: string;
  delimiter: string;
  quote: string;
  escape: string;
  /** Where the records begin in the decoded input, and on which line. For plain UTF-8 it is the offset in the file. */
  dataOffset: number;
  dataLine: number;
  /** A quoted cell may start with an apostrophe that only stops a spreadsheet from running it as a formula. */
  guarded?: boolean;
  /** The header as the file has it. Present if later repeats of it are to be skipped. */
  headerText?: string;
  /** Where the row of units starts, if there is one. */
  unitsOffset?: number;
  /** Present if a footer is to be detected, by comparing the last records with this. */
  body?: BodyProfile;
}

/** What the first data rows of a file have in common. */
export interface BodyProfile {
  /** For each column, whether it holds numbers or dates. */
  typed: boolean[];
  /** The fewest cells that a row fills. */
  fewestFilled: number;
  /** The most words in a row's first cell. */
  mostWords: number;
  /** Rows other than the last are labelled as totals. */
  hasSubtotals: boolean;
  /** There is a Markdown code fence above the table. */
  fenced: boolean;
}
