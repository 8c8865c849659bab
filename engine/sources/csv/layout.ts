import type { LineWarning } from "../table/messages.ts";
import type { KnownTable } from "../table/next-table.ts";
import type { PreambleEntry } from "../table/preamble.ts";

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
  /** The lines directly below the header that are left out. */
  subheaders?: (LineWarning & { offset: number })[];
  /**
   * The most cells that a row may have, if those past the last column are empty. With `input.records` there is an entry
   * for each layout in the first rows, and else one for "". Without an entry there is no limit.
   */
  mostCells?: [layout: string, count: number][];
  /** Present if the mapping reads them. */
  preamble?: PreambleEntry[];
  /** Present if the end of the table is to be detected. */
  table?: TableLayout;
}

export interface TableLayout extends KnownTable {
  /** Its place among the file's tables, from 1. */
  number: number;
  firstLine: number;
  /** Where the first record starts that may be another table's header. */
  searchOffset: number;
  isDoubleSpaced: boolean;
  /** See unmarshal-marks.ts. */
  mayHaveMarks: boolean;
}
