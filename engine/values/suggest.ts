import { BadValue } from "../base/errors.ts";
import { provedOrder } from "./date-spelling.ts";
import { COMMA, POINT } from "./number-marks.ts";
import { provedMarks } from "./number-spelling.ts";
import { attempt } from "./spelling.ts";
import type { FieldType } from "./types.ts";
import { spellingOf } from "./types.ts";

export interface Suggestion {
  type: FieldType;
  locale?: string;
  format?: string;
}

/** Longer runs of digits are more often phone, card or article numbers than amounts. */
const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,8})$/;
/** What a number would lose: a leading zero, a plus sign, or digits that a spreadsheet has cut. */
const CODE_LIKE = /^\+|^-?0\d|E\+\d\d$/;

/** The keys for a column in a starter mapping. They convert every sample; where in doubt, the type is `string`. */
export function suggestType(samples: string[], delimiter: string): Suggestion {
  const texts = samples.map((sample) => sample.trim()).filter((text) => text !== "");
  const convertsAll = ({ type, locale, format }: Suggestion): boolean => {
    const evidence = { locale, format: format === undefined ? undefined : [format], samples: () => texts, delimiter };
    const { parse } = spellingOf(type, evidence);
    return texts.every((text) => !(attempt(() => parse(text)) instanceof BadValue));
  };
  const candidates = texts.length === 0 ? [] : [...booleans(texts), ...numbers(texts), ...moments(texts)];
  return candidates.find(convertsAll) ?? { type: "string" };
}

/** A lone `NO` or `N` is as likely a country or a direction, and 1 and 0 are as likely counts. */
function booleans(texts: string[]): Suggestion[] {
  const has = (word: RegExp): boolean => texts.some((text) => word.test(text));
  return !has(/\d/) && (has(/^(?:true|false|yes)$/i) || (has(/^y$/i) && has(/^n$/i))) ? [{ type: "boolean" }] : [];
}

function numbers(texts: string[]): Suggestion[] {
  if (texts.every((text) => SMALL_INTEGER.test(text))) return [{ type: "integer" }];
  if (texts.some((text) => CODE_LIKE.test(text))) return [];
  const marks = provedMarks(texts)?.marks ?? POINT;
  if (!texts.some((text) => /\.\d+(?:e-\d+)?$/i.test(marks.canonical(text) ?? ""))) {
    // Digits in groups are phone numbers or addresses too, unless commas group them.
    return marks === POINT && texts.every((text) => /^-?[\d,]+$/.test(text)) && provedMarks(texts)
      ? [{ type: "integer", locale: "en-US" }]
      : [];
  }
  // A locale keeps a later file from failing because its first rows prove nothing.
  const locales =
    marks === COMMA
      ? ["de-DE"]
      : texts.some((text) => text.includes(",")) && provedMarks(texts)
        ? ["en-US", "en-IN"]
        : [];
  return [...locales.map((locale): Suggestion => ({ type: "decimal", locale })), { type: "decimal" }];
}

function moments(texts: string[]): Suggestion[] {
  if (texts.some((text) => /^\d+$/.test(text))) return [];
  const proved = provedOrder(texts);
  const stated: Suggestion[] = [];
  if (proved) {
    const dayFirst = proved.order === "dmy";
    const date = (dayFirst ? ["dd", "MM", "yyyy"] : ["MM", "dd", "yyyy"]).join(proved.proof.includes("/") ? "/" : "-");
    stated.push(
      { type: "date", format: date },
      ...["HH:mm", "HH:mm:ss", "h:mm a", "h:mm:ss a"].map(
        (time): Suggestion => ({ type: "dateTime", format: `${date} ${time}` }),
      ),
    );
  }
  // dateTime is tried first, because a date also takes a time of midnight.
  return [...stated, { type: "dateTime" }, { type: "date" }, { type: "time" }];
}
