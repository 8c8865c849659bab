// The date and time fields that may fit a column, the likeliest first.
import { provedOrder } from "./date-spelling.ts";
import type { Candidate, Suggestion } from "./suggest.ts";

const TIMES = ["HH:mm", "HH:mm:ss", "h:mm a", "h:mm:ss a"];
const NUMERIC_YEAR_LAST = /^\d\d?([./-])\d\d?\1(\d\d|\d{4})(?: |$)/;
/** 1.2.10 is more often a version than a date. */
const PADDED_WITH_POINTS = /^\d\d\.\d\d\./;
const SHORT_YEAR_AFTER_NAME = /^\d\d?([ -])[a-z]{3}\1\d\d(?: |$)/i;
const WITH_MONTH_NAME = /^(?:\p{L}[^\d]{0,20})?\d\d?\P{L}{0,3}\p{L}[^\d]{1,20}\d{4}(?!\d)/u;
const BUDDHIST_YEAR = /^(?:\d\d?(?:[./-]\d\d?[./-]|\D{1,20})25\d\d|25\d\d[./-]\d\d?[./-]\d\d?)(?!\d)/;
/** The languages whose names of months are tried. */
const LANGUAGES = "de fr es it pt nl sv da nb fi pl cs sk hr sl ro tr el ru uk id de-AT".split(" ");
const TWO_DIGIT_YEARS = "yy is 1970 to 2069";

export function* momentCandidates(texts: string[]): Iterable<Candidate> {
  if (texts.some((text) => /^\d+$/.test(text))) return;
  const [first] = texts;
  if (texts.every((text) => BUDDHIST_YEAR.test(text))) {
    for (const type of ["dateTime", "date"] as const)
      yield { keys: { type, locale: "th-TH" }, remark: "read as Buddhist years" };
  }
  const proved = provedOrder(texts);
  if (proved) {
    const order = proved.order === "dmy" ? ["dd", "MM", "yyyy"] : ["MM", "dd", "yyyy"];
    for (const keys of withTimes(order.join(proved.proof.includes("/") ? "/" : "-"))) yield { keys };
  }
  // dateTime is tried first, because a date also takes a time of midnight.
  for (const type of ["dateTime", "date", "time"] as const) yield { keys: { type } };
  yield* unprovedOrders(texts);
  const [, separator] = SHORT_YEAR_AFTER_NAME.exec(first) ?? [];
  for (const keys of separator ? withTimes(["dd", "MMM", "yy"].join(separator)) : [])
    yield { keys, remark: TWO_DIGIT_YEARS };
  if (texts.every((text) => WITH_MONTH_NAME.test(text))) yield* inLanguages();
}

function withTimes(date: string): Suggestion[] {
  return [
    { type: "date", format: date },
    ...TIMES.map((time): Suggestion => ({ type: "dateTime", format: `${date} ${time}` })),
  ];
}

/** Dates of numbers alone that need a format, since their years have two digits or their order is not proved. */
function* unprovedOrders(texts: string[]): Iterable<Candidate> {
  const [, separator, digits] = NUMERIC_YEAR_LAST.exec(texts[0]) ?? [];
  if (!separator || (separator === "." && !texts.every((text) => PADDED_WITH_POINTS.test(text)))) return;
  const year = "y".repeat(digits.length);
  const [dayFirst, monthFirst, yearFirst] = [
    ["dd", "MM", year],
    ["MM", "dd", year],
    ["yy", "MM", "dd"],
  ].map((order) => withTimes(order.join(separator)));
  const remark = year === "yy" ? `check the order; ${TWO_DIGIT_YEARS}` : undefined;
  for (const [index, keys] of dayFirst.entries()) {
    // Points put the day first. With hyphens, the year is as likely to come first.
    const rivals = separator === "." ? [] : [monthFirst[index], ...(separator === "-" ? [yearFirst[index]] : [])];
    yield { keys, rivals, remark };
  }
  if (separator !== ".") for (const keys of monthFirst) yield { keys, remark };
}

/** The same name can be two months: listopad is November in Polish, and October in Croatian. */
function* inLanguages(): Iterable<Candidate> {
  for (const [index, locale] of LANGUAGES.entries()) {
    for (const type of ["dateTime", "date"] as const)
      yield { keys: { type, locale }, rivals: LANGUAGES.slice(index + 1).map((other) => ({ type, locale: other })) };
  }
}
