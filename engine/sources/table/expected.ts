// Compares a line with the columns that the mapping reads.
import { looseName } from "../../base/loose-name.ts";
import type { ExpectedColumn, ExpectedType } from "../settings.ts";

/** The name of a column that has none in the header. It is no evidence of a header. */
const MADE_UP_NAME = /^column\d+$/;

/** For each column that the mapping needs by name, the names that it may have. */
export function neededNames(expected: readonly ExpectedColumn[]): string[][] {
  return expected.flatMap(({ column, isOptional }) =>
    typeof column === "number" || isOptional || column.some((name) => MADE_UP_NAME.test(name)) ? [] : [column],
  );
}

export function hasNames(cells: readonly string[], needed: readonly string[][]): boolean {
  const own = new Set(needed.length > 0 ? cells.map(looseName) : []);
  return needed.length > 0 && needed.every((names) => names.some((name) => own.has(name)));
}

export function expectedTypes(
  names: readonly string[],
  expected: readonly ExpectedColumn[],
): (ExpectedType | undefined)[] {
  const typed = expected.filter(({ type }) => type !== undefined);
  const byName = new Map(typed.flatMap(({ column, type }) => [column].flat().map((key) => [key, type] as const)));
  return typed.length === 0 ? [] : names.map((name, at) => byName.get(at + 1) ?? byName.get(looseName(name)));
}

/** Whether the mapping reads a column by a name that only the first list has. */
export function losesName(
  before: readonly string[],
  after: readonly string[],
  expected: readonly ExpectedColumn[],
): boolean {
  const kept = new Set(after.map(looseName));
  const lost = before.map(looseName).filter((name) => !kept.has(name));
  return expected.some(({ column }) => typeof column !== "number" && column.some((name) => lost.includes(name)));
}
