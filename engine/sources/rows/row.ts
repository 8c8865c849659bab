import type { BadValue } from "../../base/errors.ts";
import type { StoredRow } from "../records.ts";

/**
 * A row of a sheet or a line of a fixed-width file, already cut into its cells.
 *
 * The first rows live long, as the sample. If they came from an object or array literal, V8 would from then on put all
 * that this literal makes straight into its old generation, which costs some 60 MiB. So rows come from a constructor,
 * and their arrays from methods such as `map`.
 */
export class SourceRow implements StoredRow {
  /** The row's number in the sheet, or the line's in the file. */
  readonly line: number;
  cells: readonly string[];
  stored?: StoredRow["stored"];
  /** What detection is to see, where that is not `cells`. */
  detectionCells?: readonly string[];
  /** The line of a fixed-width file. Errors and rejects give a sheet's row as CSV. */
  original?: string;
  fault?: BadValue;
  /** It starts with `input.comment`, so only `preamble()` reads it. */
  isComment?: boolean;
  /** Detection has found that it is no row of the table. */
  isSkipped?: boolean;

  constructor(line: number, cells: readonly string[]) {
    this.line = line;
    this.cells = cells;
  }
}

/** The pieces of text that a person sees in a row, whatever the table's columns are. */
export function textsOf({ original, detectionCells, cells }: SourceRow): string[] {
  const texts = original?.split(/\s{2,}|\t/) ?? detectionCells ?? cells;
  return texts.map((text) => text.trim()).filter(Boolean);
}

export function inOneLine(text: string): string {
  return text.replace(/[\r\n]+/g, " ");
}

/** The row as the CSV reader is given it, without a line end. */
export function detectionLineOf({ detectionCells, cells }: SourceRow): string {
  const texts = detectionCells ?? cells;
  const csv = csvOf(texts);
  return /[\r\n]/.test(csv) ? csvOf(texts.map(inOneLine)) : csv;
}

export function csvOf(cells: readonly string[]): string {
  const plain = cells.join(",");
  if (!/["\r\n]/.test(plain) && !cells.some((cell) => cell.includes(","))) return plain;
  return cells.map((cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",");
}
