// What the reader hands on: records as places in a block of UTF-8, so that a cell need never become a string.
import type { CellTest } from "../base/bytes.ts";
import type { BadValue } from "../base/errors.ts";

export * from "./record-layout.ts";

/**
 * Some whole records. Cells are unquoted, unescaped and trimmed; one that differs from its text in the file stands
 * elsewhere in `bytes`. Blank lines, bare separators, comments and the header are not among the records.
 * All of it is overwritten by the next batch, and until then the taker may change `cells`.
 */
export interface RecordBatch {
  bytes: Buffer;
  view: DataView;
  cells: Int32Array;
  records: Int32Array;
  count: number;
  firstLine: number;
  /** Where `bytes[0]` stands in the decoded input. */
  offset: number;
  /** By the record's index in this batch. */
  faults: Map<number, BadValue>;
}

/** How a file is written. Plain data, settled once, so that it can travel to another worker. */
export interface InputLayout {
  gzip: boolean;
  encoding: string;
  delimiter: string;
  quote: string;
  escape: string;
  /** Lines above the header. */
  skip: number;
  /** Every column's name, none empty and no two alike. None where `input.records` gives the names. */
  columns: string[];
  /** Where the records begin in the decoded input, and on which line. For plain UTF-8 it is the file's own offset. */
  dataOffset: number;
  dataLine: number;
  /** The names that empty, unnamed last columns would have had. A mapping that asks for one still gets it. */
  spareColumns?: string[];
  /** Quoted cells may have an apostrophe that only keeps a spreadsheet from running them. */
  guarded?: boolean;
  /** The header as it stands in the file, where a repeat of it is to be skipped. */
  headerText?: string;
  /** Where a row of units starts. */
  unitsOffset?: number;
  /** What the last records are held against, where a footer is to be looked for. */
  body?: BodyProfile;
}

/** What the first rows of a file have in common. */
export interface BodyProfile {
  /** By column: it holds numbers or dates. */
  typed: boolean[];
  /** The fewest cells that a row fills. */
  fewestFilled: number;
  /** The most words in a row's first cell. */
  mostWords: number;
  /** Rows other than the last are labelled as totals. */
  hasSubtotals: boolean;
  /** A code fence stands above the table. */
  fenced: boolean;
}

export interface OpenedInput {
  layout: InputLayout;
  /** The cells of the sound records in a bounded start of the file, made as they are asked for, until `batches` starts. */
  sample(): Iterable<string[]>;
  /** Whether a cell of this column passes the test, anywhere in the part of the file that `sample` covers. */
  anyCell(column: number, test: CellTest): boolean;
  /** Every record, the sample's too. It can be walked once. */
  batches(): AsyncIterable<RecordBatch>;
  /** Lets go of the source, whether or not it was read to its end. */
  close(): Promise<void>;
}
