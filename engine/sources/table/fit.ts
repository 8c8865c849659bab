// Compares a line with what the table's columns hold.
import { type CellKind, CURRENCY_SIGN, isValueKind } from "./cells.ts";
import type { Line } from "./line.ts";
import type { ColumnProfile, TableProfile } from "./profile.ts";
import { summaryLabel } from "./summary-labels.ts";

const CURRENCY = new RegExp(`^([A-Z]{3}|%|${CURRENCY_SIGN})$`);

export interface Fit {
  /** It has fewer cells than there are columns, so as a row it would be reported. */
  isShort: boolean;
  /** How many of the columns that every row fills are empty in it. */
  missing: number;
  missesDate: boolean;
  /** It has fewer cells or values than every row has. */
  isIncomplete: boolean;
  /** How many words stand in columns of values. */
  misplacedWords: number;
  /** How many values stand in columns of values. */
  valuesInPlace: number;
  /** The column of values that its label stands in, if it does. */
  labelIn: ColumnProfile | undefined;
  /** How many texts follow its first cell in columns of text. A currency is not counted. */
  otherTexts: number;
  /** It starts as a row does: with a value in the first column, or with a date in a column of dates. */
  startsAsRow: boolean;
}

export function fitOf(line: Line, { columns, pads, fewestFilled }: TableProfile): Fit {
  const { cells, kinds, first } = line;
  const holdsValues = (column: number): boolean => isValueKind(columns[column]?.kind);
  // Totals often have dashes where they have nothing.
  const lacks = (kind: CellKind): boolean =>
    kind === "empty" || (kind === "placeholder" && summaryLabel(line.label) !== undefined);
  const missing = columns.filter(({ isAlwaysFilled }, at) => isAlwaysFilled && lacks(kinds[at] ?? "empty"));
  const isShort = cells.length < columns.length && !pads;
  const isDated = kinds[first] === "date" && columns[first]?.kind === "date";
  return {
    isShort,
    missing: missing.length,
    missesDate: missing.some(({ kind }) => kind === "date"),
    isIncomplete: isShort || missing.length > 0 || line.filled < fewestFilled,
    misplacedWords: line.count((kind, at) => kind === "text" && holdsValues(at)),
    valuesInPlace: line.count((kind, at) => isValueKind(kind) && holdsValues(at)),
    labelIn: line.label !== "" && holdsValues(first) ? columns[first] : undefined,
    otherTexts: line.count(
      (kind, at) => kind === "text" && at > first && !holdsValues(at) && !CURRENCY.test(cells[at].trim()),
    ),
    startsAsRow: isDated || (first === 0 && isValueKind(kinds[0]) && columns[0]?.kind !== "text"),
  };
}
