// A file is cut into byte ranges that are converted apart, on threads or in functions, and joined again.
// All that passes between them is here, and is plain data that survives JSON.

import type { ErrorDetails } from "../../base/errors.ts";
import type { RowCounts } from "../../base/report.ts";
import type { Warning } from "../../base/warnings.ts";
import type { InputLayout } from "../../sources/records.ts";

/** What was settled once, from the start of the file. */
export interface Division {
  layout: InputLayout;
  /** The records from which spellings were settled. */
  sample: (readonly string[])[];
  warnings: Warning[];
}

/** The records that start from `from` and before `until`. */
export interface Range {
  from: number;
  until: number;
  /** The line at `from`, where that is known. */
  firstLine?: number;
  last: boolean;
}

export interface RangeResult {
  range: Range;
  /** Where the next record really starts, which is past `until` if that lies inside one. */
  end: number;
  lines: number;
  rows: RowCounts;
  hasRejects: boolean;
  /** A fault of the whole document, such as in a total, is reported at the file's first row. */
  firstRow?: { line: number; excerpt: string };
  /** The size of its piece of each format. */
  bytes: number[];
  /** Each of the document's totals over its rows, as `packValues` gives them. */
  totals: string;
  totalFailures: { index: number; failure: RangeFailure }[];
  warnings: Warning[];
  /** If it has groups. Its first goes on from the last of an earlier range that has this key; null starts a new one. */
  edges?: { firstKey: string | null; lastKey: string };
  /** A message names a line, so it is right only if `firstLine` was. */
  namesLines: boolean;
  /** It counts only once the range is known to start where a record does. */
  failure?: RangeFailure;
  /** And only once that group is known to be whole, since a part of one can fail a `$check`. */
  failedInLastGroup: boolean;
}

export interface RangeFailure extends Pick<ErrorDetails, "line" | "column" | "excerpt" | "hint"> {
  code: string;
  message: string;
}

/** The input, from an offset to its end. It is read only as far as needed. */
export type ReadFrom = (offset: number) => AsyncIterable<Uint8Array>;

/** Neighbouring ranges, from the places at which a file is cut. */
export function rangesBetween(cuts: readonly number[], { dataOffset, dataLine }: InputLayout, size: number): Range[] {
  const starts = [dataOffset, ...new Set(cuts.filter((cut) => cut > dataOffset && cut < size))].sort((a, b) => a - b);
  return starts.map((from, index) => ({
    from,
    until: starts[index + 1] ?? size,
    firstLine: index === 0 ? dataLine : undefined,
    last: index === starts.length - 1,
  }));
}
