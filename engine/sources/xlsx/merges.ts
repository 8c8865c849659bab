// Merged cells. The file stores a merged cell's value once, at its top left, and lists the ranges after the last row.
import type { Member } from "../zip/archive.ts";
import type { Cell } from "./cells.ts";
import { columnOf, MAX_COLUMNS } from "./references.ts";
import type { SheetRow } from "./sheet.ts";
import { badWorkbook, type PartReader } from "./xml.ts";

const MERGE_TAG = /<(?:[\w.-]+:)?mergeCell\s[^<>]*?\bref\s*=\s*["']([A-Z]+)(\d+):([A-Z]+)(\d+)["']/gi;
const MAX_TAG_LENGTH = 1024;

/** Columns count from 0, and rows from 1. All four edges belong to the range. */
interface Merge {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface MergedRow extends SheetRow {
  /** If a merged cell spans columns: the cells with its value only in the first of them. */
  unspread?: Cell[];
}

export class Merges {
  /** The ranges that no row has reached yet, with the topmost last. */
  private readonly ahead: Merge[];
  private open: { merge: Merge; value: Cell }[] = [];

  /** Searches the whole sheet, which takes a fraction of the time that parsing would. That also checks its checksum. */
  static async of(reader: PartReader, sheet: Member): Promise<Merges> {
    const merges: Merge[] = [];
    let carried = "";
    for await (const slice of reader.textOf(sheet)) {
      const text = carried + slice;
      // The last tag may go on in the next slice.
      const lastTag = text.lastIndexOf("<");
      const end = lastTag >= 0 && text.length - lastTag < MAX_TAG_LENGTH ? lastTag : text.length;
      carried = text.slice(end);
      if (!text.includes("mergeCell")) continue;
      for (const [, left, top, right, bottom] of text.slice(0, end).matchAll(MERGE_TAG)) {
        const lastColumn = Math.min(columnOf(right), MAX_COLUMNS - 1);
        merges.push({ left: columnOf(left), top: Number(top), right: lastColumn, bottom: Number(bottom) });
      }
    }
    return new Merges(merges);
  }

  private constructor(merges: Merge[]) {
    this.ahead = merges.sort((a, b) => b.top - a.top);
  }

  /**
   * Gives each cell of a range the range's value. Call it for the rows in order. It returns nothing for a row that
   * lies wholly under cells merged from above, since the user sees no such row.
   */
  fill(row: SheetRow): MergedRow | undefined {
    const { number, cells } = row;
    const { ahead } = this;
    while (ahead.length > 0 && ahead[ahead.length - 1].top <= number) {
      const merge = ahead.pop() as Merge;
      this.open.push({ merge, value: merge.top === number ? (cells[merge.left] ?? "") : "" });
    }
    if (this.open.length === 0) return row;
    this.open = this.open.filter(({ merge }) => merge.bottom >= number);
    const covered = this.open.reduce((sum, { merge }) => sum + Math.max(1, merge.right - merge.left + 1), 0);
    if (covered > MAX_COLUMNS) throw badWorkbook("merged cells overlap", number);

    // LibreOffice can keep the values that a merge has covered.
    for (const { merge } of this.open)
      cells.fill("", merge.top === number ? merge.left + 1 : merge.left, merge.right + 1);
    if (cells.every((cell) => cell === "")) return undefined;
    const filled = this.open.filter(({ value }) => value !== "");
    for (const { merge, value } of filled) setCells(cells, merge.left, merge.left, value);
    if (filled.every(({ merge }) => merge.right === merge.left)) return row;
    const unspread = [...cells];
    for (const { merge, value } of filled) setCells(cells, merge.left, merge.right, value);
    return { number, cells, unspread };
  }
}

function setCells(cells: Cell[], first: number, last: number, value: Cell): void {
  while (cells.length <= last) cells.push("");
  cells.fill(value, first, last + 1);
}
