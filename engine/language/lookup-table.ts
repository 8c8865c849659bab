// The rows of a lookup, by key. They are kept as bytes, which move to a temporary file if there is temporary storage.

import { ByteKeys, NOT_FOUND } from "../base/byte-keys.ts";
import { BadValue } from "../base/errors.ts";
import type { TempStorage } from "../base/host.ts";
import { ByteStore } from "../sources/byte-store.ts";
import type { InputLayout, StoredRow } from "../sources/records.ts";
import type { Moment, MomentKind } from "../values/moment.ts";
import type { StoredCell } from "../values/stored-cell.ts";
import { TYPES } from "../values/types.ts";
import { textOf } from "../values/value.ts";

export interface LookupRow extends StoredRow {
  line: number;
}

const NO_ROW = -1;

/** Rows and keys are each numbered from 0, in the order of the file. */
export class LookupTable {
  readonly layout: InputLayout;
  readonly keyColumn: number;
  private readonly keys = new ByteKeys();
  private readonly store: ByteStore;
  /** Where each row starts in the store, and where the last one ends. */
  private readonly offsets = [0];
  /** By key, and by row. Together they chain the rows of each key from its last to its first. */
  private readonly lastRows: number[] = [];
  private readonly earlierRows: number[] = [];
  private allCells: (readonly string[])[] | undefined;

  constructor(layout: InputLayout, keyColumn: number, temp?: TempStorage) {
    this.layout = layout;
    this.keyColumn = keyColumn;
    this.store = new ByteStore(temp);
  }

  get columns(): string[] {
    return this.layout.columns;
  }

  get keyCount(): number {
    return this.keys.size;
  }

  get rowCount(): number {
    return this.earlierRows.length;
  }

  /** Gives whether its key is new. */
  add(row: LookupRow): boolean {
    const bytes = Buffer.from(row.cells[this.keyColumn]);
    const key = this.keys.add(bytes, 0, bytes.length);
    const earlier = this.lastRows[key] ?? NO_ROW;
    this.lastRows[key] = this.earlierRows.push(earlier) - 1;
    this.store.append(Buffer.from(JSON.stringify([row.line, row.cells, row.stored?.map(packed)])));
    this.offsets.push(this.store.length);
    return earlier === NO_ROW;
  }

  /** The key's number, or NOT_FOUND. */
  findBytes(bytes: Uint8Array, start: number, end: number): number {
    return this.keys.find(bytes, start, end);
  }

  /** An empty key matches nothing. */
  find(key: string): number {
    const bytes = Buffer.from(key);
    return key === "" ? NOT_FOUND : this.findBytes(bytes, 0, bytes.length);
  }

  /** The numbers of a key's rows. */
  rowsOf(key: number): number[] {
    const rows: number[] = [];
    for (let row = this.lastRows[key] ?? NO_ROW; row !== NO_ROW; row = this.earlierRows[row]) rows.push(row);
    return rows.reverse();
  }

  row(number: number): LookupRow {
    const text = this.store.read(this.offsets[number], this.offsets[number + 1]).toString();
    const [line, cells, stored] = JSON.parse(text) as [number, string[], PackedCell[] | null];
    return { line, cells, stored: stored?.map(unpacked) };
  }

  /** The cells of every row. They are kept in memory from the first call on. */
  cells(): (readonly string[])[] {
    this.allCells ??= this.earlierRows.map((_, number) => this.row(number).cells);
    return this.allCells;
  }

  close(): void {
    this.store.close();
  }
}

type SheetCell = StoredCell | BadValue | undefined;

/** What a sheet stores behind a cell, in a form that survives JSON. */
type PackedCell =
  | null
  | Extract<StoredCell, { kind: "number" }>
  | { kind: MomentKind; text: string; valueKind: MomentKind; value: string }
  | { kind: "fault"; message: string; hint?: string; code: string };

function packed(cell: SheetCell): PackedCell {
  if (cell instanceof BadValue) return { kind: "fault", message: cell.message, hint: cell.hint, code: cell.code };
  if (!cell || cell.kind === "number") return cell ?? null;
  return { ...cell, valueKind: cell.value.kind, value: textOf(cell.value) };
}

function unpacked(cell: PackedCell): SheetCell {
  if (!cell || cell.kind === "number") return cell ?? undefined;
  if (cell.kind === "fault") return new BadValue(cell.message, cell.hint, cell.code);
  return { kind: cell.kind, text: cell.text, value: TYPES[cell.valueKind].fromCanonical(cell.value) as Moment };
}
