// Arithmetic, and the functions of numbers.

import { js } from "../../base/code.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import { toDouble } from "../../values/compare.ts";
import { Decimal } from "../../values/decimal.ts";
import type { Value, ValueType } from "../../values/value.ts";
import { textOf } from "../../values/value.ts";
import type { Expr } from "../expr.ts";
import { commonScalar, constant, constantValue, DECIMAL, isEmptyConstant, isMoment, scalar, slotOf } from "../expr.ts";
import type { FunctionEntry, OperatorEntry } from "./entry.ts";
import {
  CountArgument,
  describe,
  hasVaryingCount,
  Mistake,
  requireNumber,
  requireSingle,
  typeHint,
  unlessEmpty,
} from "./entry.ts";

type Numeric = number | Decimal;

const ROUND_PLACES = new CountArgument("the places to round to", -100, 100);

export const NUMBER_FUNCTIONS: Record<string, FunctionEntry> = {
  round: {
    usage: "round(number, [places])",
    empty: "ifFirstIs",
    canFail: (call) => call.args[0].type.scalar === "double" || hasVaryingCount(call),
    check([number, places]) {
      requireNumber(number, "round()");
      ROUND_PLACES.check(places);
      return { type: DECIMAL };
    },
    code({ args: [number, places] }, writer) {
      const run = number.type.scalar === "double" ? writer.fallible(round, "round") : writer.constant(round, "round");
      return unlessEmpty(number, writer, run, places ? ROUND_PLACES.code(places, writer) : js`0`);
    },
  },

  abs: {
    usage: "abs(number)",
    empty: "ifFirstIs",
    check([number]) {
      requireNumber(number, "abs()");
      return { type: number.type };
    },
    code: ({ args }, writer) => unlessEmpty(args[0], writer, writer.constant(abs, "abs")),
  },

  decimal: {
    usage: "decimal(text)",
    empty: "ifFirstIs",
    canFail: () => true,
    check(args) {
      requireSingle(...args);
      return { type: DECIMAL };
    },
    code: ({ args }, writer) => unlessEmpty(args[0], writer, writer.fallible(toDecimal, "decimal")),
  },
};

function checkOperands(operator: string, operands: Expr[]): ValueType["scalar"] {
  refuseOtherMeanings(operator, operands);
  for (const operand of operands) requireNumber(operand, operator);
  return commonScalar(operands.map(({ type }) => type)) ?? "decimal";
}

/** Other languages join texts with + and subtract dates with -. Here each has a function. */
function refuseOtherMeanings(operator: string, operands: Expr[]): void {
  const text = operands.find((operand) => operand.type.scalar === "string" && !isEmptyConstant(operand));
  if (operator === "+" && text) {
    const toNumber = typeHint(text, "decimal") ?? "Use decimal(text) to make a number of text.";
    const hint = `${toNumber} To join texts, write concat(a, " ", b).`;
    throw new Mistake(`+ needs a number, not ${describe(text)}`, hint);
  }
  if (operator === "-" && operands.every((operand) => isMoment(operand) && operand.type.scalar !== "time")) {
    const hint = "For the days from one date to another, write daysBetween(from, to).";
    throw new Mistake(`- needs a number, not ${describe(operands[0])}`, hint);
  }
}

function arithmetic(operator: string, stem: string, run: (a: Numeric, b: Numeric | null) => Value): OperatorEntry {
  return {
    empty: "ifAnyIs",
    check: (operands) => ({ type: scalar(checkOperands(operator, operands)) }),
    code: ({ args: [a, b] }, writer) => unlessEmpty(a, writer, writer.constant(run, stem), writer.value(b)),
  };
}

/** `run` is given a divisor that is not zero. */
function division(operator: "/" | "%", stem: string, run: (a: Numeric, b: Numeric) => Value): OperatorEntry {
  return {
    empty: "ifAnyIs",
    canFail: ({ args }) => args[1].kind !== "constant",
    check(operands) {
      const common = checkOperands(operator, operands);
      const [, divisor] = operands;
      if (divisor.kind === "constant" && isZero(constantValue(divisor)))
        throw new Mistake("this always divides by zero");
      return { type: scalar(operator === "/" && common === "integer" ? "decimal" : common) };
    },
    code({ args: [dividend, divisor] }, writer) {
      const column = slotOf(divisor)?.label;
      const guarded = (a: Numeric, b: Numeric | null): Value => {
        if (b === null) return null;
        if (!isZero(b)) return run(a, b);
        const hint = `Guard the division, as in x == 0 ? "" : y ${operator} x.`;
        throw Object.assign(new BadValue("cannot divide by zero", hint), { column });
      };
      return unlessEmpty(dividend, writer, writer.fallible(guarded, stem), writer.value(divisor));
    },
  };
}

export const ARITHMETIC: Record<string, OperatorEntry> = {
  "+": arithmetic("+", "add", add),
  "-": arithmetic("-", "subtract", subtract),
  "*": arithmetic("*", "multiply", multiply),
  "/": division("/", "divide", divide),
  "%": division("%", "remainder", remainder),

  negate: {
    empty: "ifFirstIs",
    check([operand]) {
      requireNumber(operand, "-");
      if (operand.kind !== "constant") return { type: operand.type };
      const value = constantValue(operand) as Numeric | null;
      return constant(value === null ? "" : textOf(negate(value)), operand.type);
    },
    code: ({ args }, writer) => unlessEmpty(args[0], writer, writer.constant(negate, "negate")),
  },
};

export function add(a: Numeric, b: Numeric | null): Numeric | null {
  if (b === null) return null;
  return a instanceof Decimal && b instanceof Decimal ? a.add(b) : toDouble(a) + toDouble(b);
}

function subtract(a: Numeric, b: Numeric | null): Value {
  if (b === null) return null;
  return a instanceof Decimal && b instanceof Decimal ? a.subtract(b) : toDouble(a) - toDouble(b);
}

function multiply(a: Numeric, b: Numeric | null): Value {
  if (b === null) return null;
  return a instanceof Decimal && b instanceof Decimal ? a.multiply(b) : toDouble(a) * toDouble(b);
}

function divide(a: Numeric, b: Numeric): Value {
  return a instanceof Decimal && b instanceof Decimal ? a.divide(b) : toDouble(a) / toDouble(b);
}

function remainder(a: Numeric, b: Numeric): Value {
  return a instanceof Decimal && b instanceof Decimal ? a.remainder(b) : toDouble(a) % toDouble(b);
}

function negate(value: Numeric): Numeric {
  return value instanceof Decimal ? value.negate() : -value;
}

function abs(value: Numeric): Numeric {
  return value instanceof Decimal ? value.abs() : Math.abs(value);
}

function round(value: Numeric, places: number): Decimal {
  return toDecimal(value).round(places);
}

function isZero(value: Value): boolean {
  return (value instanceof Decimal ? value.units : value) === 0;
}

function toDecimal(value: Value): Decimal {
  const number = value instanceof Decimal ? value : Decimal.parse(textOf(value).trim());
  if (number) return number;
  throw new BadValue(`${quoted(textOf(value))} is not a decimal`, "Write it with a point, and no thousands marks.");
}
