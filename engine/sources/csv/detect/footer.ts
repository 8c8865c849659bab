// What stands below the table. A record is judged by itself, the records below it and the profile alone, so that a
// range which starts in the middle of the footer judges as a single read does.
import type { BodyProfile } from "../layout.ts";
import { filled, isFence, isNote, isNumeric, isWording, ROWS_COMPARED, typedColumns, wordCount } from "./shapes.ts";

/** A footer is looked for in this many records at the end. */
export const FOOTER_REACH = 8;

/** A `possible total` stays among the rows. */
export type FooterKind = "note" | "total" | "possible total";

const TOTAL_WORD =
  "((grand|overall|sub)[ -]?)?(totals?|sum|summe|gesamt(summe|betrag|ergebnis)?|insgesamt|totaal|totale|totales|totaux|total (général|general|geral)|totalt|summa|suma|razem|celkem|összesen|toplam|итого|всего|合計|合计|总计|總計|총계|합계)";
const WHAT_IS_TOTALLED = String.raw`amounts?|sum|value|due|net|gross|netto|brutto|sales|costs?|price|quantity|\(.*\)|\d+ \S+`;
const TOTAL = new RegExp(`^${TOTAL_WORD}(:? (${WHAT_IS_TOTALLED}))?:?$`, "i");
/** Also "Total North", which may be a name, as "Total Recall" is. */
const STARTS_AS_TOTAL = new RegExp(`^${TOTAL_WORD}([ :].{0,40})?$`, "i");
const CURRENCY = /^([A-Z]{3}|[$€£¥%])$/;
/** No name of a thing reads like these, as "Total" can. */
const SURE_TOTAL = /^(grand|overall|gesamt.|total g)|:$/i;
/** Unlike a row that was written with another delimiter. */
const PROSE = /^[a-z\u00c0-\uffff](?!.*([\t|]|[,;]\S| {2}))/i;
const END_OF_FILE_MARK = "\x1a";

interface TotalLabel {
  column: number;
  /** It says nothing but that this is a total. */
  plain: boolean;
  sure: boolean;
  /** The row's other cells hold only numbers and currencies. */
  alone: boolean;
}

/** Of a row with numbers that calls itself a total. */
function totalLabel(cells: readonly string[]): TotalLabel | undefined {
  const column = cells.findIndex((cell) => cell.trim() !== "");
  const text = cells[column]?.trim() ?? "";
  if (!STARTS_AS_TOTAL.test(text)) return undefined;
  const rest = cells.slice(column + 1).map((cell) => cell.trim().replace(/^[A-Z]{3} | [A-Z]{3}$/, ""));
  if (!rest.some(isNumeric)) return undefined;
  const plain = TOTAL.test(text);
  const alone = rest.every((cell) => !isWording(cell) || CURRENCY.test(cell));
  return { column, plain, sure: plain && SURE_TOTAL.test(text), alone };
}

export function profileOf(rows: readonly string[][], width: number, fenced: boolean): BodyProfile {
  // The rows may reach the end of the file, and a footer must not vouch for itself.
  const closingFence = fenced ? rows.findIndex(isFence) : -1;
  let end = closingFence < 0 ? rows.length : closingFence;
  while (
    end > Math.max(1, rows.length - FOOTER_REACH) &&
    (filled(rows[end - 1]).length <= 1 || totalLabel(rows[end - 1]))
  )
    end--;
  const body = rows.slice(0, end);
  return {
    typed: typedColumns(body.slice(0, ROWS_COMPARED), width),
    fewestFilled: Math.min(width, ...body.map((cells) => filled(cells).length)),
    mostWords: Math.max(0, ...body.map((cells) => wordCount(cells[0]))),
    hasSubtotals: body.map(totalLabel).some((label) => label?.plain && label.alone),
    fenced,
  };
}

/** For the last records of a file, from the very last upwards, as far as they are a footer. */
export function footerKinds(lastFirst: readonly string[][], profile: BodyProfile): FooterKind[] {
  const kinds: FooterKind[] = [];
  for (const cells of lastFirst) {
    const kind = kindOf(cells, profile);
    if (!kind) break;
    kinds.push(kind);
    if (kind === "possible total") break;
  }
  return kinds;
}

function kindOf(cells: readonly string[], profile: BodyProfile): FooterKind | undefined {
  const { typed, fewestFilled, mostWords, hasSubtotals, fenced } = profile;
  const [first] = cells;
  if ((fenced && isFence(cells)) || (cells.length === 1 && first === END_OF_FILE_MARK)) return "note";
  const count = filled(cells).length;
  const label = totalLabel(cells);
  if (label) {
    const { column, plain, sure, alone } = label;
    const isSparse = count < fewestFilled;
    if (typed[column] || sure || (plain && alone && isSparse)) return hasSubtotals ? "possible total" : "total";
    if (alone || isSparse) return "possible total";
  }
  // A row that was cut off has one cell too, so a note must read like none of the first column's values.
  if (fenced && cells.length < typed.length && wordCount(first) > mostWords + 1) return "note";
  if (count !== 1 || fewestFilled < 2) return undefined;
  const words = wordCount(first);
  const isSentence = PROSE.test(first) && (words >= 2 * mostWords + 3 || (typed[0] && words > 2));
  return isSentence || isFence(cells) || (isNote(first) && words > mostWords) ? "note" : undefined;
}
