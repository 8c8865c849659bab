// Decides whether the first line of a table is its header or its first row.
import { isValueKind, isYear, readingsOf } from "./cells.ts";
import type { Line } from "./line.ts";
import { likelyKinds, ROWS_COMPARED } from "./sure-rows.ts";

export type FirstRowRole = "header" | "row" | "undecided";

/** An address or a long reference number, which no column has as its name. */
const IDENTIFIER = /^(\S+@\S+\.\w+|[a-z]+:\/\/\S+|(?=(\D*\d){4})\S*[A-Za-z]\S*)$/;

/** The columns of values in which a line has a word or another kind of value, and those in which it has a like value. */
export function compareWithRows(line: Line, rows: readonly Line[]): { names: number[]; values: number[] } {
  const names: number[] = [];
  const values: number[] = [];
  for (const [column, kind] of likelyKinds(rows).entries()) {
    const own = line.kinds[column];
    const recurs = isValueKind(own) && rows.some((row) => row.kinds[column] === own);
    if (recurs && kind !== "text") values.push(column);
    else if (isValueKind(kind) && (own === "text" || isValueKind(own))) names.push(column);
  }
  return { names, values };
}

export function roleOf(line: Line, below: readonly Line[]): FirstRowRole {
  const rows = below.slice(0, ROWS_COMPARED).filter((row) => 2 * row.filled >= Math.min(line.filled, 4));
  if (!rows.some((row) => row.hasValues && row.cells.length >= line.cells.length - 1) && line.hasValues)
    return roleOnItsOwn(line, rows);
  const { names, values } = compareWithRows(line, rows);
  if (values.length === 0) return names.length === 0 && hasTextsOfRows(line, below) ? "row" : "header";
  if (values.some((column) => line.kinds[column] === "date")) return names.length > 1 ? "undecided" : "row";

  const series = roleOfSeries(line, rows, values);
  const hasUnnamedIndex = line.first > 0 && rows.length > 1 && rows.every((row) => row.first === 0);
  if (series === "header" || (hasUnnamedIndex && isOrdered(numbersAt(line, values)) && values.length > 1))
    return "header";
  if (names.length === 0) return series;
  // It has both names and numbers. Numbers that name columns are in order, or are the fewer.
  const isNames = values.length > 1 && isOrdered(numbersAt(line, values));
  return isNames || names.length > values.length || values.every((at) => isYear(line.cells[at]))
    ? "header"
    : "undecided";
}

/** With no like row to compare it with, a line is a row if it has an amount, or a date that starts no series. */
function roleOnItsOwn(line: Line, rows: readonly Line[]): FirstRowRole {
  const dates = line.count((kind) => kind === "date");
  const columns = line.kinds.flatMap((kind, at) => (kind === "number" && !isYear(line.cells[at]) ? [at] : []));
  const hasAmount = columns.length > 0 && !isProgression(numbersAt(line, columns));
  // Above rows of words, a number alone may well be a column's name.
  if (rows.some((row) => row.filled >= line.filled)) return hasAmount && dates > 0 ? "row" : "header";
  return hasAmount || dates === 1 || line.kinds[0] === "date" ? "row" : "header";
}

/** Whether the numbers of a line name columns, as years and steps of a scale do. */
function roleOfSeries(line: Line, rows: readonly Line[], columns: readonly number[]): FirstRowRole {
  const numbers = numbersAt(line, columns);
  const others = rows.map((row) => numbersAt(row, columns));
  const cellsBelow = rows.flatMap((row) => columns.map((column) => row.cells[column]?.trim() ?? "")).filter(Boolean);
  if (columns.every((column) => isYear(line.cells[column]))) {
    const holdsYears = 2 * cellsBelow.filter(isYear).length > cellsBelow.length;
    if (columns.length === 1) {
      if (holdsYears) return "row";
      const mayBeAmount = numbers[0] % 50 === 0 || cellsBelow.some((cell) => /^\d{4}$/.test(cell));
      return mayBeAmount && cellsBelow.every((cell) => !/[.,]/.test(cell)) ? "undecided" : "header";
    }
    const isRun = (each: number[]): boolean =>
      each.every((year, at) => at === 0 || Math.abs(year - each[at - 1]) === 1);
    if (!holdsYears) return new Set(numbers).size > 1 || columns.length > 2 ? "header" : "undecided";
    if ((isRun(numbers) || isProgression(numbers)) && !others.some(isRun) && !others.some(isProgression))
      return "header";
    return "row";
  }
  if (isProgression(numbers) && !others.some(isProgression)) return "header";
  if (numbers.length < 2 || !isOrdered(numbers)) return "row";
  const formOf = (cell: string): string =>
    cell
      .trim()
      .replace(/^-?[\d,]*\d|^-/, "")
      .replace(/\d+/g, "0");
  const forms = new Set(cellsBelow.map(formOf));
  if (rows.length > 1 && columns.every((column) => !forms.has(formOf(line.cells[column])))) return "header";
  // Five numbers are seldom in order by chance, unless those of the rows are too.
  if (numbers.length < 5 || others.some(isOrdered)) return "row";
  return numbers.length > 6 ? "header" : "undecided";
}

function numbersAt({ cells, kinds }: Line, columns: readonly number[]): number[] {
  return columns.map((column) => (kinds[column] === "number" ? readingsOf(cells[column])[0] : Number.NaN));
}

function isOrdered(numbers: readonly number[]): boolean {
  return numbers.every((number, at) => at === 0 || number > numbers[at - 1]);
}

/** At least three numbers, with equal steps upwards between them. */
function isProgression(numbers: readonly number[]): boolean {
  const step = numbers[1] - numbers[0];
  const isOnScale = (number: number, at: number): boolean => Math.abs(number - numbers[0] - at * step) < 1e-9;
  return numbers.length > 2 && step > 0 && numbers.every(isOnScale);
}

/** In a table of texts alone: whether the line has an identifier like those below it, or a text that most rows have. */
function hasTextsOfRows(line: Line, below: readonly Line[]): boolean {
  const rows = below.filter((row) => row.cells.length === line.cells.length && row.raw !== line.raw);
  const shapeOf = (cell: string): string =>
    cell
      .replace(/@.*/, "@")
      .replace(/:\/\/.*/, ":")
      .replace(/[\w.+-]+/g, "a");
  const evidence = line.cells.map((cell, column): number => {
    const cells = rows.map((row) => row.cells[column]).filter(Boolean);
    const isMost = (test: (other: string) => boolean): boolean => cells.filter(test).length > 0.8 * cells.length;
    if (line.kinds[column] !== "text" || cells.length === 0) return 0;
    if (isMost((other) => IDENTIFIER.test(other)))
      return IDENTIFIER.test(cell) && isMost((other) => shapeOf(other) === shapeOf(cell)) ? 1 : -1;
    return cells.length > 2 && cell.length > 1 && isMost((other) => other === cell) ? 1 : 0;
  });
  return evidence.includes(1) && !evidence.includes(-1);
}
