// Proves from an expression's type alone that the schema refuses all its values, as for a dateTime in an xs:date.

import { constantValue, type Expr, slotOf } from "../../plan/expr.ts";
import { type Plan, plannedFieldOf } from "../../plan/plan.ts";
import { Decimal } from "../../values/decimal.ts";
import { Moment } from "../../values/moment.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { SimpleType } from "../model.ts";
import { whyInvalid } from "../values/check.ts";

const OFFSETS = ["", "Z", "+01:00", "-01:00"];
const MOMENTS = { date: "2026-03-14", time: "09:30:00", dateTime: "2026-03-14T09:30:00" };
/** Numbers and fractions of a second are tried with up to this many digits. */
const MAX_DIGITS = 40;

/** One value of the expression, if the type refuses every one that is not empty. Undefined if that is not certain. */
export function exampleIfAllRefused(expr: Expr, type: SimpleType, plan: Plan): Value | undefined {
  // Without an input, the type of a column in a list is only a guess.
  if (expr.broken || expr.type.list || expr.kind === "item") return undefined;
  const isExact = expr.kind === "constant" || expr.type.scalar === "boolean";
  const judge = isExact ? type : withoutRulesOnDigits(type);
  let example: Value | undefined;
  for (const value of valuesOf(expr, plan)) {
    if (value === null || whyInvalid(judge, textOf(value)) === undefined) return undefined;
    example ??= value;
  }
  return example;
}

/** All the values, or one for each arrangement of digits and signs. None if there are too many arrangements. */
function* valuesOf(expr: Expr, plan: Plan): Iterable<Value> {
  const { scalar } = expr.type;
  const runsOfDigits = Array.from({ length: MAX_DIGITS }, (_, index) => "1".repeat(index + 1));
  if (expr.kind === "constant") yield constantValue(expr);
  else if (scalar === "boolean") yield* [true, false];
  else if (scalar === "date" || scalar === "time" || scalar === "dateTime") {
    for (const fraction of scalar === "date" ? [""] : ["", ...runsOfDigits.map((digits) => `.${digits}`)])
      for (const offset of OFFSETS) yield Moment.parse(scalar, MOMENTS[scalar] + fraction + offset) as Moment;
  } else if (scalar === "integer" || scalar === "decimal") {
    const slot = slotOf(expr);
    const scale = scalar === "integer" ? 0 : slot && plannedFieldOf(slot, plan)?.definition.scale;
    if (scale === undefined) return;
    for (const digits of runsOfDigits)
      for (const sign of ["", "-"]) yield (Decimal.parse(sign + digits) as Decimal).round(scale);
  }
}

/** The type without the facets that could take one digit and refuse another, so that one value speaks for many. */
function withoutRulesOnDigits(type: SimpleType): SimpleType {
  const { whiteSpace, patterns, length, minLength, maxLength } = type.facets;
  const treatsDigitsAlike = (pattern: string): boolean => !/\d/.test(pattern.replace(/0-9|\{[1-3]?\d(,\d*)?\}/g, ""));
  const kept = patterns.filter((alternatives) => alternatives.every(treatsDigitsAlike));
  return {
    ...type,
    facets: { whiteSpace, patterns: kept, length, minLength, maxLength },
    item: type.item && withoutRulesOnDigits(type.item),
    members: type.members?.map(withoutRulesOnDigits),
  };
}
