// A column's cells as numbers, so that columns can be compared by arithmetic. They are never written to a document.
import type { FieldDefinition } from "../../language/definition.ts";
import { Decimal } from "../../values/decimal.ts";
import { compileField, NO_INPUT } from "../../values/field.ts";
import { attempt } from "../../values/spelling.ts";

/** One for each row. An empty cell is 0, and one that is no number is NaN. */
export type Numbers = readonly number[];

/** Two sums of money agree if they differ only by rounding to cents. */
const ROUNDING = 0.02;

/** A field with no checks, for finding out only whether cells are of a type. */
export function plainField(keys: Pick<FieldDefinition, "type" | "accounting" | "percent">): FieldDefinition {
  const flags = { optional: false, fillDown: false, required: false, round: false, latin: false, unique: false };
  const place = { uri: "", line: 1, column: 1, length: 0, lineText: "" };
  return { name: "cell", place, column: [], places: {}, ...flags, ...keys };
}

const known = new WeakMap<readonly string[], Numbers>();

export function numbersIn(cells: readonly string[]): Numbers {
  const found = known.get(cells) ?? read(cells);
  known.set(cells, found);
  return found;
}

function read(cells: readonly string[]): Numbers {
  const samples = cells.filter(Boolean);
  const field = plainField({ type: "decimal", accounting: true, percent: true });
  const reader = compileField(field, { ...NO_INPUT, samples: () => samples });
  return cells.map((cell) => {
    if (cell === "") return 0;
    const value = /\d/.test(cell) ? attempt(() => reader.convert(cell)) : undefined;
    return value instanceof Decimal ? value.toNumber() : Number.NaN;
  });
}

export function agrees(a: number, b: number): boolean {
  return Math.abs(a - b) < ROUNDING;
}

/** Nine in ten are enough, since an export may have a few rows of another kind, such as shipping. */
export function holdsInMost(rows: readonly number[], test: (row: number) => boolean): boolean {
  let spare = Math.floor(rows.length / 10);
  return rows.length > 0 && rows.every((row) => test(row) || spare-- > 0);
}

/** The positions of the numbers other than 0. */
export function nonZeroRows(numbers: Numbers): number[] {
  return [...numbers.keys()].filter((row) => numbers[row] !== 0 && !Number.isNaN(numbers[row]));
}

/** A 0 needs no sign. But "10%" beside "5.00" may be a percentage beside an amount. */
export function havePercentSigns(cells: readonly string[]): boolean {
  const hasSign = (cell: string): boolean => cell.includes("%");
  return cells.some(hasSign) && cells.every((cell) => hasSign(cell) || !/[1-9]/.test(cell));
}
