// The `input` section of a mapping.

/** A setting that is undefined is detected from the file. */
export interface InputSettings {
  delimiter?: string;
  /** "" for none. */
  quote?: string;
  escape?: string;
  encoding?: string;
  skip?: number;
  skipLast?: number;
  /** Which of several tables to read, from 1. */
  table?: number;
  comment?: string;
  /** False where `records` is set. */
  header: boolean | string[];
  /** The mapping itself says `header: true`, so the first row is never taken for data. */
  headerIsStated?: boolean;
  trim: boolean;
  nulls: string[];
  /** If false, a quoted cell is always text: `""` is an empty text, and `"NULL"` is those letters. */
  quotedNulls?: boolean;
  ignore: string[];
  shortRows: "reject" | "pad";
  /** With `trim`, empty cells past the last column are dropped even if the other rows lack them. */
  longRows?: "reject" | "trim";
  /** If undefined, formulas are unescaped too, but with a warning. */
  unescapeFormulas?: boolean;
  /** `by` counts from 1. */
  records?: { by: number; layouts: Map<string, string[]> };
  /** The sheet of a workbook: its name, or its position from 1 among the visible ones. */
  sheet?: string | number;
  /** The path or the name of a file in a zip archive. */
  member?: string;
  /** Makes a text file fixed-width. With `records`, there is a list for each layout. */
  widths?: Widths;
  limits: InputLimits;
  /** Not a setting: what the rest of the mapping says, as evidence for finding the table. */
  expected?: Expectations;
}

/** The number of characters in each column. */
export type Widths = number[] | Map<string, number[]>;

export interface Expectations {
  columns: ExpectedColumn[];
  /** The mapping has a `where`. */
  filtersRows: boolean;
  readsPreamble: boolean;
  /** The tables that its lookups read from the input, and that are therefore not the main one. */
  lookupSheets?: (string | number)[];
  lookupMembers?: string[];
}

export type ExpectedType = "number" | "date";

export interface ExpectedColumn {
  /** The names that it may have, as `looseName` gives them; or its position from 1. */
  column: string[] | number;
  isOptional: boolean;
  type?: ExpectedType;
}

export interface InputLimits {
  cellBytes: number;
  recordBytes: number;
  columns: number;
  /** The most that a zip archive or a workbook may unpack to. */
  unpackedBytes: number;
}

/** The `input` of a mapping that states none. */
export const DEFAULT_INPUT: InputSettings = {
  header: true,
  trim: true,
  nulls: [],
  ignore: [],
  shortRows: "reject",
  limits: { cellBytes: 16 * 1024 * 1024, recordBytes: 64 * 1024 * 1024, columns: 65_536, unpackedBytes: 2 * 1024 ** 3 },
};
