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
  comment?: string;
  /** False where `records` is set. */
  header: boolean | string[];
  trim: boolean;
  nulls: string[];
  ignore: string[];
  shortRows: "reject" | "pad";
  /** If undefined, formulas are unescaped too, but with a warning. */
  unescapeFormulas?: boolean;
  /** `by` counts from 1. */
  records?: { by: number; layouts: Map<string, string[]> };
  limits: InputLimits;
}

export interface InputLimits {
  cellBytes: number;
  recordBytes: number;
  columns: number;
}

/** The `input` of a mapping that states none. */
export const DEFAULT_INPUT: InputSettings = {
  header: true,
  trim: true,
  nulls: [],
  ignore: [],
  shortRows: "reject",
  limits: { cellBytes: 16 * 1024 * 1024, recordBytes: 64 * 1024 * 1024, columns: 65_536 },
};
