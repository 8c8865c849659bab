// The last column of a CSV file of rejects says why each row is there. When the mended file is converted, the column is
// known by its name or by its wording, and is no part of the data.

import { isEscapedFormula } from "../../sources/csv/formulas.ts";
import { CELL_SIZE, type InputLayout, LENGTH_SHIFT, type OpenedInput } from "../../sources/records.ts";
import type { InputSettings } from "../../sources/settings.ts";
import type { Row } from "../../store/row.ts";
import type { Reject } from "../row-log.ts";

export const REASON_COLUMN = "reject_reason";

const REASON = /^line \d+: .* \[[A-Z_]+\]$/s;

export function reasonOf({ line, column, code, message }: Reject): string {
  return `line ${line}: ${column === null ? "" : `column ${JSON.stringify(column)}: `}${message} [${code}]`;
}

export function isReason(text: string): boolean {
  return REASON.test(text);
}

/** The layout with a column of reasons, if it has one, moved among the spare columns, which `${*}` leaves out. */
export function withoutReasonColumn(input: OpenedInput, { header }: InputSettings): InputLayout {
  const { layout } = input;
  const { columns } = layout;
  const [first = []] = header === false ? input.sample() : [];
  const hasReasons = columns.at(-1) === REASON_COLUMN || isReason(first[columns.length - 1] ?? "");
  if (!hasReasons || columns.length < 2) return layout;
  const names = columns.slice(0, -1).map((name) => (isEscapedFormula(name) && !layout.guarded ? name.slice(1) : name));
  return { ...layout, columns: names, spareColumns: [REASON_COLUMN] };
}

/** Undoes in a row what was added to it as a reject. */
export class ResentRows {
  /** The column of reasons has been seen, so a row whose reason was deleted is a reject too. */
  private readonly isKnownFile: boolean;
  /** The reader takes the apostrophes off by itself. */
  private readonly isGuarded: boolean;

  constructor(layout: Partial<InputLayout> | undefined) {
    this.isKnownFile = layout?.spareColumns?.[0] === REASON_COLUMN;
    this.isGuarded = layout?.guarded === true;
  }

  /** `expected` is how many cells of data the row should have. Gives how many cells it has without its reason. */
  restore(row: Row, cellCount: number, expected: number): number {
    let last = cellCount - 1;
    while (last >= expected && row.lengthOf(last) === 0) last--;
    const hasReason = last >= expected && isReason(row.textOf(last));
    if (!hasReason && !this.isKnownFile) return cellCount;
    let count = hasReason ? last : cellCount;
    // Mending a row that was too long leaves empty cells before its reason.
    while (count > expected && row.lengthOf(count - 1) === 0) count--;
    if (!this.isGuarded) for (let cell = 0; cell < count; cell++) unguard(row, cell);
    return count;
  }
}

const APOSTROPHE = 0x27;

/** Quotes do not matter here, since a spreadsheet that saves the file leaves them out. */
function unguard(row: Row, cell: number): void {
  const { bytes, cells } = row.block;
  if (bytes[row.startOf(cell)] !== APOSTROPHE || !isEscapedFormula(row.textOf(cell))) return;
  cells[row.at + cell * CELL_SIZE]++;
  cells[row.at + cell * CELL_SIZE + 1] -= 1 << LENGTH_SHIFT;
}
