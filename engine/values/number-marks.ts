// Decimal and thousands marks: those of a locale, and the two conventions that a column can prove.

/** One way to write numbers. */
export interface NumberMarks {
  decimal: string;
  /** Each character may stand between groups of digits. */
  groups: string;
  /** XML Schema's spelling of the text, if the text is written this way. */
  canonical(text: string): string | undefined;
}

const SPACES = " \u00a0\u202f\u2009";
const APOSTROPHES = "'’";
const DIRECTION_MARKS = /[\u200e\u200f\u061c]/g;
const NOT_ASCII = /[\u0080-\uffff]/;

export const POINT = numberMarks(".", `,${SPACES}${APOSTROPHES}`, true);
export const COMMA = numberMarks(",", `.${SPACES}${APOSTROPHES}`, false);

/** Asking Intl takes milliseconds, and each field is compiled several times. */
let lastLocale: { locale: string; marks: NumberMarks } | undefined;

export function marksOfLocale(locale: string): NumberMarks {
  if (lastLocale?.locale !== locale) lastLocale = { locale, marks: askIntl(locale) };
  return lastLocale.marks;
}

function askIntl(locale: string): NumberMarks {
  const latin = symbolsOf(locale, { numberingSystem: "latn" });
  // Austria groups plain numbers with spaces, and amounts with points.
  const money = symbolsOf(locale, { numberingSystem: "latn", style: "currency", currency: "EUR" });
  let groups = latin.group + (money.decimal === latin.decimal ? money.group : "") + SPACES;
  if (APOSTROPHES.includes(latin.group)) groups += APOSTROPHES;
  const marks = numberMarks(latin.decimal, groups, latin.indian);

  const native = symbolsOf(locale, {});
  if (native.digits === latin.digits) return marks;
  const toLatin = new Map([...native.digits].map((digit, index) => [digit, latin.digits[index]]));
  if (NOT_ASCII.test(native.decimal)) toLatin.set(native.decimal, latin.decimal);
  if (NOT_ASCII.test(native.group)) toLatin.set(native.group, latin.group);
  return { ...marks, canonical: (text) => marks.canonical([...text].map((c) => toLatin.get(c) ?? c).join("")) };
}

interface Symbols {
  decimal: string;
  group: string;
  digits: string;
  /** Groups of two before the last three: 12,34,567. */
  indian: boolean;
}

function symbolsOf(locale: string, options: Intl.NumberFormatOptions): Symbols {
  const parts = new Intl.NumberFormat(locale, { ...options, minimumFractionDigits: 1 }).formatToParts(1234567890);
  const all = (type: string): string[] => parts.filter((part) => part.type === type).map((part) => part.value);
  return {
    decimal: all("decimal")[0],
    group: all("group")[0] ?? " ",
    digits: all("integer").join(""),
    indian: all("integer").length > 1 && [...all("integer")[1]].length === 2,
  };
}

function numberMarks(decimal: string, groups: string, indian: boolean): NumberMarks {
  const fraction = `[${decimal}](\\d${decimal === "." ? "*" : "+"})`;
  const bare = new RegExp(`^([+-]?)(\\d*)(?:${fraction})?([eE][+-]?\\d+)?$`);
  const inThrees = `[1-9]\\d{0,2}(?<mark>[${groups}])\\d{3}(?:\\k<mark>\\d{3})*`;
  const whole = indian ? `${inThrees}|[1-9]\\d?(?:,\\d\\d)+,\\d{3}` : inThrees;
  const grouped = new RegExp(`^(?<sign>[+-]?)(?<whole>${whole})(?:[${decimal}](?<fraction>\\d+))?$`);
  return {
    decimal,
    groups,
    canonical(written) {
      const text = NOT_ASCII.test(written) ? written.replace(DIRECTION_MARKS, "").replaceAll("\u2212", "-") : written;
      const match = bare.exec(text);
      if (match) {
        const [, sign, digits, after = "", exponent = ""] = match;
        return digits === "" && after === "" ? undefined : `${sign}${digits}${after && "."}${after}${exponent}`;
      }
      const parts = grouped.exec(text)?.groups;
      return parts && `${parts.sign}${parts.whole.replace(/\D/g, "")}${parts.fraction ? `.${parts.fraction}` : ""}`;
    },
  };
}
