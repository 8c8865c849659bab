// Checks that a field's keys fit its type and each other.
import { BadValue, type MappingFault, quoted } from "../base/errors.ts";
import type { AmountKeys } from "./amount-reader.ts";
import { currencyNamed } from "./currencies.ts";
import { isEpochFormat } from "./date-serial.ts";
import { MAX_PLACES } from "./decimal.ts";
import type { FieldSettings } from "./field-settings.ts";
import { attempt, withArticle } from "./spelling.ts";
import { isMomentType, isNumberType, spellingOf } from "./types.ts";
import type { ValueType } from "./value.ts";
import { Zone } from "./zone.ts";

export type Scalar = ValueType["scalar"];

/** Reports what is wrong with one key. */
export type Complain = (key: string, problem: BadValue) => void;

type CheckedKey =
  | keyof AmountKeys
  | "loose"
  | "locale"
  | "format"
  | "zone"
  | "scale"
  | "identifier"
  | "latin"
  | "truncate"
  | "min"
  | "max"
  | "round"
  | "maxLength";

export function complainer(field: FieldSettings, report: (fault: MappingFault) => void): Complain {
  return (key, { message, hint }) =>
    report({
      code: "BAD_FIELD",
      message: `field ${quoted(field.name)}: ${message}`,
      hint,
      place: field.places[key] ?? field.place,
    });
}

/** The type of a field's value, or of each item. */
export function scalarOf(field: FieldSettings, computed: ValueType | undefined): Scalar {
  if (field.type !== undefined || computed === undefined) return field.type ?? "string";
  const translates = field.enum !== undefined && [...field.enum].some(([from, to]) => from !== to);
  if (translates || field.adapter !== undefined || field.split !== undefined) return "string";
  if (field.identifier !== undefined) return "string";
  if (computed.scalar === "mixed" && (field.latin || field.truncate !== undefined || field.enum)) return "string";
  return computed.scalar === "integer" && field.scale ? "decimal" : computed.scalar;
}

/** The field without the keys that were complained of, so that the others can still be checked. */
export function withSoundKeys(
  written: FieldSettings,
  type: Scalar,
  computed: ValueType | undefined,
  complain: Complain,
): FieldSettings {
  const field = { ...written };
  const check = (key: CheckedKey, problem: () => unknown): void => {
    if (field[key] === undefined || field[key] === false) return;
    const found = attempt(problem);
    if (!(found instanceof BadValue)) return;
    complain(key, found);
    Object.assign(field, { [key]: undefined });
  };
  const only = (key: CheckedKey, fits: boolean, hint: string): void =>
    check(key, () => !fits && new BadValue(`${key} does not apply to ${withArticle(type)}`, hint));

  check("loose", () => !field.enum && new BadValue("loose needs enum", "Add enum, or take loose out."));
  const ordered = isNumberType(type) || isMomentType(type);
  only("locale", ordered, "Give the field a number or date type. Other words for true and false go in enum.");
  only("format", isMomentType(type), "Set type: date, time or dateTime. A number's marks come from locale.");
  for (const key of ["accounting", "percent", "currency", "negative"] as const)
    only(key, isNumberType(type), "Set type: decimal.");
  for (const key of ["currency", "negative"] as const)
    check(key, () => !written.accounting && new BadValue(`${key} needs accounting`, "Add accounting: true."));
  check("currency", () => checkCurrency(field.currency ?? ""));
  const hasEpoch = field.format?.some(isEpochFormat) ?? false;
  only("zone", type === "dateTime" || type === "time" || (type === "date" && hasEpoch), "Set type: dateTime.");
  only("scale", type === "decimal" || (type === "integer" && field.scale === 0), "Set type: decimal.");
  only(
    "round",
    type === "decimal" || type === "integer" || written.scale !== undefined,
    "Set type: decimal and a scale.",
  );
  for (const key of ["identifier", "latin", "truncate"] as const)
    only(key, type === "string", "Remove it, or set type: string.");
  for (const key of ["min", "max"] as const)
    only(key, ordered, `Give the field a number or date type, or use ${key}Length.`);

  check(
    "round",
    () =>
      type === "decimal" &&
      written.scale === undefined &&
      new BadValue("round needs a scale", "Add scale, the number of digits to keep after the point."),
  );
  check(
    "truncate",
    () => field.identifier !== undefined && new BadValue("an identifier cannot be cut", "Take truncate out."),
  );
  check("scale", () => Number(field.scale) > MAX_PLACES && new BadValue(`scale is at most ${MAX_PLACES}`));
  check(
    "maxLength",
    () => Number(field.minLength) > Number(field.maxLength) && new BadValue("maxLength is less than minLength"),
  );
  check("locale", () => checkLocale(field.locale ?? ""));
  check("zone", () => checkZone(field.zone ?? "", type === "time" && !hasEpoch));
  if (computed && isMomentType(computed.scalar) && field.adapter === undefined && field.enum === undefined) {
    check(
      "format",
      () =>
        new BadValue(
          "format says how text is read, and this expr gives no text",
          'To write a date in a pattern, use format(date, "dd.MM.yyyy") in an expression.',
        ),
    );
  }
  if (isMomentType(type)) {
    check("format", () => spellingOf(type, { format: field.format, samples: () => [], delimiter: "," }));
  }
  return field;
}

function checkCurrency(currency: string): void {
  if (currencyNamed(currency) !== undefined) return;
  throw new BadValue(
    `there is no currency ${quoted(currency)}`,
    'Give an ISO 4217 code such as EUR, or a sign such as "$".',
  );
}

function checkLocale(locale: string): void {
  if (/^[A-Z]{2,3}$/.test(locale)) {
    throw new BadValue(
      `${quoted(locale)} reads as a country, but a locale starts with a language`,
      "Give both, such as en-GB, de-DE or fr-CA, or a language alone in lower case.",
    );
  }
  let known = false;
  try {
    known = Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    // A malformed tag gets the same message as an unknown one.
  }
  if (!known) throw new BadValue(`there is no locale ${quoted(locale)}`, "Give a BCP 47 tag, such as de-DE or en-US.");
}

function checkZone(name: string, mustBeSteady: boolean): void {
  const zone = new Zone(name);
  if (mustBeSteady && zone.steadyOffset() === undefined) {
    throw new BadValue(
      `the offset of ${name} depends on the date, and a time has none`,
      'Set type: dateTime, or give a fixed offset, such as zone: "+01:00".',
    );
  }
}
