// The interface through which every kind of input gives its records. Cells are positions in a buffer of UTF-8, so
// that they need never become strings.
import type { CellTest } from "../base/bytes.ts";
import type { BadValue } from "../base/errors.ts";
import type { TempStorage } from "../base/host.ts";
import type { StoredCell } from "../values/stored-cell.ts";
import type { CsvLayout } from "./csv/layout.ts";

export * from "./record-layout.ts";

/**
 * Some whole records, laid out as record-layout.ts describes. The header, blank lines and comments are left out.
 * A cell is its final text: one that had to be unescaped points to a copy elsewhere in `bytes`.
 * The next batch overwrites all of this. Until then, the caller may change `cells`.
 */
export interface RecordBatch {
  bytes: Buffer;
  view: DataView;
  cells: Int32Array;
  records: Int32Array;
  count: number;
  firstLine: number;
  /** The offset of `bytes[0]` in the decoded input. */
  offset: number;
  /** What is wrong with each malformed record, by its index in this batch. */
  faults: Map<number, BadValue>;
  /** Only for a sheet: one for each record. */
  storedRows?: readonly StoredRow[];
}

/** What is known of an input of any kind once it is open. */
export interface CommonLayout {
  /** The number of lines above the header. */
  skip: number;
  /** Every column's name: none is empty, and no two are alike. The list is empty if `input.records` gives the names. */
  columns: string[];
  /** The names of trailing columns with neither a heading nor a value. A mapping that asks for one still gets it. */
  spareColumns?: string[];
  /** The file has not even a header, so no column that the mapping reads counts as missing. */
  isEmpty?: boolean;
}

/** How a file is written. It is plain data, so that it can be sent to the workers on the file's ranges. */
export type InputLayout = CommonLayout & CsvLayout & Origin & { gzip: boolean; fixedWidth?: boolean };

/** Where the table stands in a file that can hold several. */
export interface Origin {
  /** The path in a zip archive. */
  member?: string;
  /** The name of a workbook's sheet. */
  sheet?: string;
}

/** What opening an input needs from the program around the engine. */
export interface InputHost {
  /** Without it, an archive is held in memory. */
  temp?: TempStorage;
  signal?: AbortSignal;
  /** Takes an empty file for a table of no rows. */
  allowEmpty?: boolean;
}

/** A row of a sheet, as far as its texts do not tell what it holds. */
export interface StoredRow {
  cells: readonly string[];
  /** For each cell: the number or date behind its text, why it cannot be read, or nothing if it is just text. */
  stored?: readonly (StoredCell | BadValue | undefined)[];
}

export interface OpenedInput<Layout extends CommonLayout = InputLayout> {
  layout: Layout;
  /** The cells of the well-formed data records at the start of the input, made lazily. Use it before `batches`. */
  sample(): Iterable<string[]>;
  /** Only for a sheet: `sample` without its numbers and dates, since they prove nothing about how texts are spelled. */
  textSample?(): Iterable<string[]>;
  /** Whether any cell of this column passes the test, in the part of the input that `sample` covers. */
  anyCell(column: number, test: CellTest): boolean;
  /** Every record, including those of the sample. It can be iterated once. */
  batches(): AsyncIterable<RecordBatch>;
  /** Releases the source, whether or not it was read to its end. */
  close(): Promise<void>;
}
