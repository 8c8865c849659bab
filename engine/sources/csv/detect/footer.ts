// Detects notes and totals below the table. The verdict on a record depends only on that record, those below it and the
// profile, so a range that starts in the middle of the footer agrees with a read of the whole file.
import type { BodyProfile } from "../layout.ts";
import { filled, holdsWords, isFence, isNote, isNumeric, ROWS_COMPARED, typedColumns, wordCount } from "./shapes.ts";

/** A footer is looked for in this many records at the end. */
export const MAX_FOOTER_RECORDS = 8;

/** A `possible total` is warned about, but kept as data. */
export type FooterKind = "note" | "total" | "possible total";

const TOTAL_WORD =
  "((grand|overall|sub)[ -]?)?(totals?|sum|summe|gesamt(summe|betrag|ergebnis)?|insgesamt|totaal|totale|totales|totaux|total (général|general|geral)|totalt|summa|suma|razem|celkem|összesen|toplam|итого|всего|合計|合计|总计|總計|총계|합계)";
const WHAT_IS_TOTALLED = String.raw`amounts?|sum|value|due|net|gross|netto|brutto|sales|costs?|price|quantity|\(.*\)|\d+ \S+`;
const TOTAL = new RegExp(`^${TOTAL_WORD}(:? (${WHAT_IS_TOTALLED}))?:?$`, "i");
/** Also matches "Total North", which may be a total or, like "Total Recall", a name. */
const STARTS_AS_TOTAL = new RegExp(`^${TOTAL_WORD}([ :].{0,40})?$`, "i");
const CURRENCY = /^([A-Z]{3}|[$€£¥%])$/;
/** Labels that cannot be a name, as a bare "Total" can. */
const CERTAIN_TOTAL = /^(grand|overall|gesamt.|total g)|:$/i;
/** Starts with a letter, and does not look like a row that was written with another delimiter. */
const PROSE = /^[a-z\u00c0-\uffff](?!.*([\t|]|[,;]\S| {2}))/i;
const END_OF_FILE_MARK = "\x1a";

interface TotalLabel {
  column: number;
  /** The label is only a word for a total, with no name after it. */
  plain: boolean;
  certain: boolean;
  /** The row's other cells hold only numbers and currencies. */
  onlyNumbers: boolean;
}

/** The label of a row that has numbers and starts with a word for a total. */
function totalLabel(cells: readonly string[]): TotalLabel | undefined {
  const column = cells.findIndex((cell) => cell.trim() !== "");
  const text = cells[column]?.trim() ?? "";
  if (!STARTS_AS_TOTAL.test(text)) return undefined;
  const rest = cells.slice(column + 1).map((cell) => cell.trim().replace(/^[A-Z]{3} | [A-Z]{3}$/, ""));
  if (!rest.some(isNumeric)) return undefined;
  const plain = TOTAL.test(text);
  const onlyNumbers = rest.every((cell) => !holdsWords(cell) || CURRENCY.test(cell));
  return { column, plain, certain: plain && CERTAIN_TOTAL.test(text), onlyNumbers };
}

export function profileOf(rows: readonly string[][], width: number, fenced: boolean): BodyProfile {
  // In a short file the rows include the footer. Leave it out, or it would be compared with itself.
  const closingFence = fenced ? rows.findIndex(isFence) : -1;
  let end = closingFence < 0 ? rows.length : closingFence;
  while (
    end > Math.max(1, rows.length - MAX_FOOTER_RECORDS) &&
    (filled(rows[end - 1]).length <= 1 || totalLabel(rows[end - 1]))
  )
    end--;
  const body = rows.slice(0, end);
  return {
    typed: typedColumns(body.slice(0, ROWS_COMPARED), width),
    fewestFilled: Math.min(width, ...body.map((cells) => filled(cells).length)),
    mostWords: Math.max(0, ...body.map((cells) => wordCount(cells[0]))),
    hasSubtotals: body.map(totalLabel).some((label) => label?.plain && label.onlyNumbers),
    fenced,
  };
}

/** Classifies the last records of a file, from the very last upwards, until one is not part of a footer. */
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
    const { column, plain, certain, onlyNumbers } = label;
    const isSparse = count < fewestFilled;
    if (typed[column] || certain || (plain && onlyNumbers && isSparse))
      return hasSubtotals ? "possible total" : "total";
    if (onlyNumbers || isSparse) return "possible total";
  }
  // A truncated row may have one cell too, so a note must look unlike the values of the first column.
  if (fenced && cells.length < typed.length && wordCount(first) > mostWords + 1) return "note";
  if (count !== 1 || fewestFilled < 2) return undefined;
  const words = wordCount(first);
  const isSentence = PROSE.test(first) && (words >= 2 * mostWords + 3 || (typed[0] && words > 2));
  return isSentence || isFence(cells) || (isNote(first) && words > mostWords) ? "note" : undefined;
}
