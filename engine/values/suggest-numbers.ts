// The number fields that may fit a column, the likeliest first.
import { type AmountParts, amountParts } from "./amount-parts.ts";
import { type AmountKeys, surveyAmounts } from "./amount-reader.ts";
import { COMMA, POINT } from "./number-marks.ts";
import { LIKE_THOUSANDS, provedMarks } from "./number-spelling.ts";
import type { Candidate, Suggestion } from "./suggest.ts";

/** Longer runs of digits are more often phone, card or article numbers than amounts. */
const SMALL_INTEGER = /^(?:0|[+\u2212-]?[1-9]\d{0,8})$/;
/** What a number would lose: a leading zero, or digits that a spreadsheet has cut. */
const CODE_LIKE = /^[+\u2212-]?0\d|E\+\d\d$/;
const PACKED_DATE = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/;
/** One for each way to write marks: 1,234.5, 12,34,567.5 and 1'234.5. */
const POINT_LOCALES = ["en-US", "en-IN", "de-CH"];

export function numberCandidates(texts: string[]): Candidate[] {
  if (texts.every((text) => PACKED_DATE.test(text))) {
    return [
      { keys: { type: "date" }, remark: "read as yyyyMMdd; if these are no dates, use string" },
      { keys: { type: "integer" } },
    ];
  }
  const parts = partsOfAll(texts);
  return parts?.some((each) => each.needsAccounting || each.hasPercentSign)
    ? amounts(texts, parts)
    : plainNumbers(texts);
}

function partsOfAll(texts: string[]): AmountParts[] | undefined {
  const all: AmountParts[] = [];
  for (const text of texts) {
    const parts = amountParts(text);
    if (!parts) return undefined;
    all.push(parts);
  }
  return all;
}

function plainNumbers(texts: string[]): Candidate[] {
  const has = (pattern: RegExp): boolean => texts.some((text) => pattern.test(text));
  // A plus sign starts phone numbers too, but those have neither a minus sign beside them nor cents.
  if (has(CODE_LIKE) || (has(/^\+/) && !has(/^[\u2212-]|[.,]\d\d?$/))) return [];
  if (texts.every((text) => SMALL_INTEGER.test(text))) return [{ keys: { type: "integer" } }];
  const proved = provedMarks(texts)?.marks;
  if (!proved && texts.every((text) => SMALL_INTEGER.test(text) || LIKE_THOUSANDS.test(text.replace(",", ".")))) {
    const either = eitherMark({ type: "decimal" });
    // Weights and coordinates have their three decimals in every cell.
    return texts.every((text) => LIKE_THOUSANDS.test(text)) ? [{ keys: { type: "decimal" } }, either] : [either];
  }
  const marks = proved ?? POINT;
  if (!texts.some((text) => /\.\d+(?:e-\d+)?$/i.test(marks.canonical(text) ?? ""))) {
    // Digits in groups are phone numbers or addresses too, unless commas group them.
    const isGrouped = proved === POINT && texts.every((text) => /^[+-]?[\d,]+$/.test(text));
    return isGrouped ? [{ keys: { type: "integer", locale: "en-US" } }] : [];
  }
  // A locale keeps a later file from failing because its first rows prove nothing.
  const locales = marks === COMMA ? ["de-DE"] : proved && has(/,/) ? POINT_LOCALES : [];
  return inLocales({ type: "decimal" }, locales);
}

function amounts(texts: string[], parts: AmountParts[]): Candidate[] {
  const digits = parts.map((each) => each.digits);
  // TOP 10, RS232 and (1) are more often names and notes than money.
  const isSure =
    texts.some((text) => /[\p{Sc}%％٪]/u.test(text)) || digits.some((text) => /[.,]\d\d$|\D\d{3}$/.test(text));
  if (!isSure || digits.some((text) => CODE_LIKE.test(text))) return [];
  const marked: AmountKeys = {
    accounting: parts.some((each) => each.needsAccounting) || undefined,
    percent: parts.some((each) => each.hasPercentSign) || undefined,
  };
  // All is stated, because a conversion would look for it only at the start of the file.
  const { currency, hasDebit, hasUnmarked } = surveyAmounts(marked, texts);
  const negative = parts.some(({ side }) => side) ? (hasUnmarked && !hasDebit ? "CR" : "DR") : undefined;
  const keys: Suggestion = { type: "decimal", ...marked, currency, negative };
  const proved = provedMarks(digits)?.marks;
  const isOpen = !proved && digits.some((text) => /[.,]/.test(text));
  const candidates = isOpen
    ? [eitherMark(keys)]
    : inLocales(keys, proved === COMMA ? ["de-DE"] : proved ? POINT_LOCALES : []);
  const remark = negative && `${negative} is read as a minus sign`;
  const mixed: Candidate = { keys: { type: "string" }, remark: "amounts in several currencies or spellings" };
  return [...candidates.map((candidate) => ({ ...candidate, remark })), mixed];
}

function inLocales(keys: Suggestion, locales: string[]): Candidate[] {
  return [...locales.map((locale) => ({ keys: { ...keys, locale } })), { keys }];
}

function eitherMark(keys: Suggestion): Candidate {
  return { keys: { ...keys, locale: "en-US" }, rivals: [{ ...keys, locale: "de-DE" }] };
}
