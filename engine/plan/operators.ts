import { BadValue, quoted } from "../base/errors.ts";
import type { BinaryOperator } from "../language/definition.ts";
import type { Evaluate } from "../run/scope.ts";
import { compareValues, isTrue, toDouble } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import { Moment } from "../values/moment.ts";
import type { Value } from "../values/value.ts";
import {
  BOOLEAN,
  commonScalar,
  describe,
  type Expr,
  type Facts,
  isNumberType,
  isTextType,
  isTimeType,
  Mistake,
  scalar,
  typeHint,
  Uses,
} from "./expr.ts";

type Numeric = number | Decimal;

const EXACT: Record<string, (a: Decimal, b: Decimal) => Decimal> = {
  "+": (a, b) => a.add(b),
  "-": (a, b) => a.subtract(b),
  "*": (a, b) => a.multiply(b),
  "/": (a, b) => a.divide(b),
};

const FLOATING: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

const ORDERS: Record<string, (order: number) => boolean> = {
  "==": (order) => order === 0,
  "!=": (order) => order !== 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

export function binary(operator: BinaryOperator, left: Expr, right: Expr, facts: Facts): Expr {
  const [a, b] = [left.evaluate, right.evaluate];
  if (operator === "&&") return { type: BOOLEAN, evaluate: (frame) => isTrue(a(frame)) && isTrue(b(frame)) };
  if (operator === "||") return { type: BOOLEAN, evaluate: (frame) => isTrue(a(frame)) || isTrue(b(frame)) };
  return operator in ORDERS ? comparison(operator, left, right) : arithmetic(operator, left, right, facts);
}

export function requireNumber(operand: Expr, user: string): void {
  if (isNumberType(operand.type) || operand.literal === null) return;
  const hint = isTimeType(operand.type)
    ? "Dates take no arithmetic. Move one with addDays(date, n), and compare two with < and >."
    : (typeHint(operand, "decimal") ?? "Use decimal(text) to make a number of text.");
  const joining = user === "+" && isTextType(operand.type) ? " To join texts, write ${a}${b}." : "";
  throw new Mistake(`${user} needs a number, not ${describe(operand)}`, hint + joining);
}

export function negation(operand: Expr): Expr {
  requireNumber(operand, "-");
  const negate = (value: Value): Value => (value instanceof Decimal ? value.negate() : value === null ? null : -value);
  const literal = operand.literal === undefined ? undefined : negate(operand.literal);
  return { type: operand.type, literal, evaluate: (frame) => negate(operand.evaluate(frame)) };
}

function arithmetic(operator: string, left: Expr, right: Expr, facts: Facts): Expr {
  for (const operand of [left, right]) requireNumber(operand, operator);
  const common = commonScalar([left.type, right.type]) ?? "decimal";
  const [exact, floating] = [EXACT[operator], FLOATING[operator]];
  const a = left.evaluate;
  const b = operator === "/" ? divisor(right, facts) : right.evaluate;
  const simple = operator === "+" || operator === "-" || operator === "*";
  return {
    formula: simple
      ? left.formula && right.formula && { kind: operator, left: left.formula, right: right.formula }
      : undefined,
    type: scalar(operator === "/" && common === "integer" ? "decimal" : common),
    evaluate(frame) {
      const x = a(frame);
      if (x === null) return null;
      const y = b(frame);
      if (y === null) return null;
      if (x instanceof Decimal && y instanceof Decimal) return exact(x, y);
      return floating(toDouble(x as Numeric), toDouble(y as Numeric));
    },
  };
}

function divisor({ evaluate, slot, literal }: Expr, facts: Facts): Evaluate {
  const isZero = (value: Value | undefined): boolean => (value instanceof Decimal ? value.units : value) === 0;
  if (isZero(literal)) throw new Mistake("this always divides by zero");
  if (literal !== undefined) return evaluate;
  facts.uses |= Uses.fallible;
  return (frame) => {
    const value = evaluate(frame);
    if (!isZero(value)) return value;
    const fault = new BadValue("cannot divide by zero", 'Guard the division, as in x == 0 ? "" : y / x.');
    fault.column = slot?.label;
    throw fault;
  };
}

function comparison(operator: string, left: Expr, right: Expr): Expr {
  const [a, b] = [asComparable(left, right), asComparable(right, left)];
  if (!areComparable(a, b)) {
    const own = left.inOwnField
      ? typeHint(left, b.type.scalar)
      : right.inOwnField
        ? typeHint(right, a.type.scalar)
        : undefined;
    const hint = isNumberType(a.type)
      ? "Write the number without quotes, or give the other side a number type under fields."
      : "Give both sides one type under fields, or put a constant in quotes to compare it as text.";
    throw new Mistake(
      `${describe(left)}${left.slot ? "," : ""} cannot be compared with ${describe(right)}`,
      own ?? hint,
    );
  }
  const holds = ORDERS[operator];
  const compare = isTimeType(a.type) && isTimeType(b.type) ? compareMoments : compareValues;
  return {
    type: BOOLEAN,
    evaluate(frame) {
      const x = a.evaluate(frame);
      const y = b.evaluate(frame);
      return holds(x === y ? 0 : x === null || y === null ? Number.NaN : compare(x, y));
    },
  };
}

function compareMoments(a: Value, b: Value): number {
  return (a as Moment).compareAsShown(b as Moment);
}

/** A date has no literal of its own, so text stands for one beside a date, in that one's zone. */
function asComparable(operand: Expr, other: Expr): Expr {
  const { literal } = operand;
  if (typeof literal !== "string" || !isTimeType(other.type)) return operand;
  const kinds = other.type.scalar === "time" ? (["time"] as const) : (["date", "dateTime"] as const);
  const written = kinds.map((kind) => Moment.parse(kind, literal)).find(Boolean);
  const moment = written && (other.zone?.settle(written) ?? written);
  if (moment) return { type: other.type, evaluate: () => moment };
  const hint = 'Spell it as XML Schema does: "2026-03-14", "09:30:00" or "2026-03-14T09:30:00Z".';
  throw new Mistake(`${quoted(literal)} is not a ${other.type.scalar}`, hint);
}

function areComparable(a: Expr, b: Expr): boolean {
  if (a.literal === null || b.literal === null) return true;
  if (a.type.list || b.type.list) return false;
  const family = ({ type }: Expr): string => {
    if (isNumberType(type)) return "number";
    return type.scalar === "dateTime" ? "date" : type.scalar === "base64" ? "string" : type.scalar;
  };
  return family(a) === family(b) || family(a) === "mixed" || family(b) === "mixed";
}
