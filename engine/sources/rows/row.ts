import type { BadValue } from "../../base/errors.ts";
import type { StoredRow } from "../records.ts";

/** A row of a sheet or a line of a fixed-width file, already cut into its cells. */
export interface SourceRow extends StoredRow {
  /** The row's number in the sheet, or the line's in the file. */
  line: number;
  /** What detection is to see, where that is not `cells`. */
  detectionCells?: readonly string[];
  /** The text for errors and rejects. By default it is the cells as CSV. */
  original?: string;
  fault?: BadValue;
}

export function csvOf(cells: readonly string[]): string {
  const plain = cells.join(",");
  if (!/["\r\n]/.test(plain) && !cells.some((cell) => cell.includes(","))) return plain;
  return cells.map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",");
}
