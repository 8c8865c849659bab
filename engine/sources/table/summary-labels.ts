// Words for totals and balances. They only ever add to the evidence of a line's shape or of its sums.

/**
 * - `certain`: cannot be a name, as `Grand Total` cannot.
 * - `plain`: a word for a total or a balance with nothing else, which could still be a name.
 * - `partial`: has such a word in it, as both `Total North` and `Total Recall` have.
 */
export type SummaryLabel = "certain" | "plain" | "partial";

const TOTAL =
  "((grand|overall|sub)[ -]?)?(totals?|sum|summe|gesamt(summe|betrag|ergebnis)?|insgesamt|totaal|totale|totales|totaux|total (général|general|geral)|totalt|summa|suma|razem|celkem|összesen|toplam|итого|всего)";
const BALANCE =
  "((opening|closing|ending|beginning|starting|final|account|available) balance|balance( (brought|carried) forward)?|(anfangs|end|schluss|eind|begin)?saldo( (final|iniziale|finale|inicial|anterior))?|(alter |neuer )?kontostand|(ancien |nouveau )?solde( (final|initial))?)";
const WITHOUT_SPACES = "合計|合计|总计|總計|小計|小计|총계|합계";
const WHAT_IS_TOTALLED = String.raw`amounts?|sum|value|due|net|gross|netto|brutto|sales|costs?|price|quantity|\(.*\)|\d+ \S+`;

const PLAIN = new RegExp(`^(${TOTAL}|${BALANCE}|${WITHOUT_SPACES})(:? (${WHAT_IS_TOTALLED}))?:?$`, "i");
const PARTIAL = new RegExp(`(^|[ (])(${TOTAL}|${BALANCE})($|[ :)])|${WITHOUT_SPACES}`, "i");
const ONLY_BALANCE = new RegExp(`^${BALANCE}:?$`, "i");
const CERTAIN = /^(grand|overall|gesamt.|total g)|:$/i;
const MAX_LENGTH = 60;

export function summaryLabel(text: string): SummaryLabel | undefined {
  if (text === "" || text.length > MAX_LENGTH || !PARTIAL.test(text)) return undefined;
  if (!PLAIN.test(text)) return "partial";
  return CERTAIN.test(text) ? "certain" : "plain";
}

/** Unlike "Total", no payee is called so. */
export function isBalanceLabel(text: string): boolean {
  return ONLY_BALANCE.test(text.trim());
}
