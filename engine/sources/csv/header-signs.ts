// Quick tests that spare most records the full judgement of table/next-table.ts, which takes microseconds.
import { decodeText, isVisibleAscii } from "../../base/bytes.ts";
import {
  CELL_SIZE,
  LENGTH_SHIFT,
  RECORD_BELOW_GAP,
  RECORD_CELL_COUNT,
  RECORD_CELLS_AT,
  RECORD_FLAGS,
  RECORD_SIZE,
  type RecordBatch,
} from "../records.ts";
import { type CellKind, filled, isValueKind, isYear, kindOf } from "../table/cells.ts";
import type { Line } from "../table/line.ts";
import { type KnownTable, simplified } from "../table/next-table.ts";
import { isDigit } from "./bytes.ts";

const POINT = 0x2e;

/**
 * `startsTable` accepts a record only if it has another width, a word in a column of values, a name of this table's
 * header, years where that header has years too, or a value below it in a column of text. A test checks that.
 */
export class HeaderSigns {
  private readonly table: KnownTable;
  private readonly nulls: readonly string[];
  private readonly valueColumns: number[];
  private readonly textColumns: number[];
  private readonly headerHasYears: boolean;
  /** Those of the header, trimmed and in lower case. */
  private readonly names: Set<string>;
  private readonly endsOfNames: Set<number>;

  constructor(table: KnownTable, nulls: readonly string[]) {
    const { columns } = table.profile;
    const names = filled(table.header).map(simplified);
    this.table = table;
    this.nulls = nulls;
    this.valueColumns = columns.flatMap(({ kind }, column) => (isValueKind(kind) ? column : []));
    this.textColumns = columns.flatMap(({ kind }, column) => (kind === "text" ? column : []));
    this.headerHasYears = table.header.some(isYear);
    this.names = new Set(names);
    this.endsOfNames = new Set(names.map((name) => endsOf(name.charCodeAt(0), name.charCodeAt(name.length - 1))));
  }

  /** False only for a record that surely starts no table. */
  areShownBy(batch: RecordBatch, index: number): boolean {
    const { columns, cellCount, pads } = this.table.profile;
    const width = widthOf(batch, index);
    let hasMisplacedWord = false;
    for (const column of this.valueColumns) {
      const cell = cellAt(batch, index, column);
      if (column >= width || batch.cells[cell + 1] >> LENGTH_SHIFT === 0) continue;
      const text = textAt(batch, cell);
      const kind = this.kindOf(text);
      // No header holds a value other than a year.
      if (isValueKind(kind) && !isYear(text)) return false;
      hasMisplacedWord ||= kind === "text";
    }
    const hasOtherWidth = width > cellCount || (width < columns.length && !pads);
    if (hasMisplacedWord || hasOtherWidth || this.hasKnownName(batch, index)) return true;
    if (this.headerHasYears && hasYear(batch, index)) return true;
    // The record below the last one comes only with the next batch.
    return index + 1 === batch.count || this.hasValueAmongTexts(batch, index + 1);
  }

  private hasKnownName(batch: RecordBatch, index: number): boolean {
    const { bytes, cells } = batch;
    const end = cellAt(batch, index, widthOf(batch, index));
    for (let cell = cellAt(batch, index, 0); cell < end; cell += CELL_SIZE) {
      const length = cells[cell + 1] >> LENGTH_SHIFT;
      if (length === 0) continue;
      const first = bytes[cells[cell]];
      const last = bytes[cells[cell] + length - 1];
      if (isVisibleAscii(first) && isVisibleAscii(last) && !this.endsOfNames.has(endsOf(first, last))) continue;
      if (this.names.has(simplified(textAt(batch, cell)))) return true;
    }
    return false;
  }

  private hasValueAmongTexts(batch: RecordBatch, index: number): boolean {
    const width = widthOf(batch, index);
    for (const column of this.textColumns) {
      const cell = cellAt(batch, index, column);
      if (column < width && hasDigit(batch, cell) && isValueKind(this.kindOf(textAt(batch, cell)))) return true;
    }
    return false;
  }

  private kindOf(text: string): CellKind {
    return this.nulls.includes(text) ? "placeholder" : kindOf(text);
  }
}

/**
 * Rules most records out without making strings. A header has two names or more and no plain number other than a year.
 * Unless a blank line or a title sets it apart, it has no empty cell between its names either. `last` is
 * the record above the batch.
 */
export function mayHoldNames(batch: RecordBatch, index: number, last: Line | undefined): boolean {
  const { filled, hasHole, hasNumber } = shapeOf(batch, index);
  if (filled < 2 || hasNumber) return false;
  if (!hasHole || batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_BELOW_GAP) return true;
  return index > 0 ? shapeOf(batch, index - 1).filled < 2 : (last?.filled ?? 2) < 2;
}

function shapeOf(batch: RecordBatch, index: number): { filled: number; hasHole: boolean; hasNumber: boolean } {
  const { bytes, cells } = batch;
  const first = cellAt(batch, index, 0);
  const end = cellAt(batch, index, widthOf(batch, index));
  const shape = { filled: 0, hasHole: false, hasNumber: false };
  for (let cell = first; cell < end; cell += CELL_SIZE) {
    const start = cells[cell];
    const length = cells[cell + 1] >> LENGTH_SHIFT;
    if (length === 0) continue;
    if (shape.filled++ > 0 && cells[cell + 1 - CELL_SIZE] >> LENGTH_SHIFT === 0) shape.hasHole = true;
    let at = start;
    while (at < start + length && (isDigit(bytes[at]) || (at > start && bytes[at] === POINT))) at++;
    if (at === start + length && length !== 4) shape.hasNumber = true;
  }
  return shape;
}

/** The first and last character of a text as one number, in which the case of ASCII letters does not show. */
function endsOf(first: number, last: number): number {
  return ((first | 0x20) << 8) | last | 0x20;
}

function widthOf({ records }: RecordBatch, index: number): number {
  return records[index * RECORD_SIZE + RECORD_CELL_COUNT];
}

/** The cell's index in `cells`. */
function cellAt({ records }: RecordBatch, index: number, column: number): number {
  return records[index * RECORD_SIZE + RECORD_CELLS_AT] + column * CELL_SIZE;
}

function textAt({ bytes, cells }: RecordBatch, cell: number): string {
  return decodeText(bytes, cells[cell], cells[cell] + (cells[cell + 1] >> LENGTH_SHIFT));
}

function hasYear(batch: RecordBatch, index: number): boolean {
  const end = cellAt(batch, index, widthOf(batch, index));
  for (let cell = cellAt(batch, index, 0); cell < end; cell += CELL_SIZE) {
    if (hasDigit(batch, cell) && isYear(textAt(batch, cell))) return true;
  }
  return false;
}

/** Every value has one. */
function hasDigit({ bytes, cells }: RecordBatch, cell: number): boolean {
  const end = cells[cell] + (cells[cell + 1] >> LENGTH_SHIFT);
  for (let at = cells[cell]; at < end; at++) if (isDigit(bytes[at])) return true;
  return false;
}
