// The last column of a CSV file of rejects says why each row is there. When the mended file is converted, the column is
// known by its name or by its wording, and is no part of the data.

import { BadValue } from "../../base/errors.ts";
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
  if (columns.length < 2 || !endsInReasons(input, header === false)) return layout;
  const names = columns.slice(0, -1).map((name) => (isEscapedFormula(name) && !layout.guarded ? name.slice(1) : name));
  return { ...layout, columns: names, spareColumns: [REASON_COLUMN] };
}

/** Users may delete reasons, or write over some. A column of that name with only other texts is the file's own. */
function endsInReasons(input: OpenedInput, lacksHeader: boolean): boolean {
  const { columns } = input.layout;
  // The reader numbers the name where the data has a column that is called so too.
  if (!lacksHeader && !columns.at(-1)?.startsWith(REASON_COLUMN)) return false;
  let hasOtherText = false;
  for (const cells of input.sample()) {
    const last = cells.slice(columns.length - 1).findLast(Boolean) ?? "";
    if (lacksHeader || isReason(last)) return isReason(last);
    hasOtherText ||= last !== "";
  }
  return columns.at(-1) === REASON_COLUMN && !hasOtherText;
}

/** Whether `withoutReasonColumn` has found the input to be a file of rejects. */
export function isFileOfRejects(layout: Partial<InputLayout> | undefined): boolean {
  return layout?.spareColumns?.[0] === REASON_COLUMN;
}

/** Undoes in a row what was added to it as a reject. */
export class ResentRows {
  /** The column of reasons has been seen, so a row whose reason was deleted is a reject too. */
  private readonly isKnownFile: boolean;
  /** The reader takes the apostrophes off by itself. */
  private readonly isGuarded: boolean;

  constructor(layout: Partial<InputLayout> | undefined) {
    this.isKnownFile = isFileOfRejects(layout);
    this.isGuarded = layout?.guarded === true;
  }

  /** `expected` is how many cells of data the row should have. Gives how many cells it has without its reason. */
  restore(row: Row, cellCount: number, expected: number): number {
    let last = cellCount - 1;
    while (last >= expected && row.lengthOf(last) === 0) last--;
    const isInReasonColumn = this.isKnownFile && last === expected && cellCount === expected + 1;
    const hasReason = isInReasonColumn || (last >= expected && isReason(row.textOf(last)));
    if (!hasReason && !this.isKnownFile) return cellCount;
    let count = hasReason ? last : cellCount;
    // Mending a row that was too long leaves empty cells before its reason.
    while (count > expected && row.lengthOf(count - 1) === 0) count--;
    if (!this.isGuarded) for (let cell = 0; cell < count; cell++) unguard(row, cell);
    return count;
  }

  /** A row with too few cells was filled up at its end. While that is still empty, its cells may be misplaced. */
  unmendedShortRow(row: Row, cellCount: number, expected: number): BadValue | undefined {
    const reason = cellCount > expected && expected > 0 && row.lengthOf(expected - 1) === 0 ? row.textOf(expected) : "";
    if (!reason.endsWith("[SHORT_ROW]") || !isReason(reason)) return undefined;
    const hint = "Move each cell into its column. If they are right as they stand, delete the row's reason.";
    return new BadValue("the row was set aside for too few cells, and its last cell is still empty", hint, "SHORT_ROW");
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
