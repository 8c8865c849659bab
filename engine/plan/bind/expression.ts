// From the syntax of expressions and templates to typed expressions.

import type { Place } from "../../base/errors.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { Expression, Syntax, Template } from "../../language/definition.ts";
import type { NameRole } from "../../language/name-hints.ts";
import { Decimal } from "../../values/decimal.ts";
import type { Expr } from "../expr.ts";
import { BOOLEAN, BROKEN, constant, DECIMAL, EMPTY, INTEGER, scalar, TEXT } from "../expr.ts";
import type { CallSite, OperatorEntry } from "../functions/entry.ts";
import { Mistake } from "../functions/entry.ts";
import { spaced } from "../functions/lists.ts";
import { FUNCTIONS, OPERATORS } from "../functions/table.ts";
import { isTotalName, TOTALS } from "../functions/totals.ts";
import type { Level } from "../level.ts";
import { nearestList, rowLevel } from "../level.ts";
import type { Binder } from "./binder.ts";
import { bindTotal } from "./total.ts";

interface Location {
  binder: Binder;
  level: Level;
  place: Place;
}

export function bindExpression({ syntax, source, place }: Expression, level: Level, binder: Binder): Expr {
  return { ...bind(syntax, { binder, level, place }), origin: { source, place } };
}

export function bindTemplate({ parts }: Template, level: Level, binder: Binder, dropsEmptyItems: boolean): Expr {
  const bound = parts.map((part): Expr => {
    return typeof part === "string" ? { ...constant(part), verbatim: true } : bindExpression(part, level, binder);
  });
  if (bound.length <= 1) return bound[0] ?? { ...EMPTY, verbatim: true };
  return { kind: "template", type: TEXT, parts: bound.map((part) => spaced(part, dropsEmptyItems)) };
}

/** A fault is reported, and the rest of the expression is still checked. */
function bind(syntax: Syntax, at: Location, role: NameRole = "value"): Expr {
  try {
    return build(syntax, at, role);
  } catch (thrown) {
    if (!(thrown instanceof Mistake || thrown instanceof BadValue)) throw thrown;
    at.binder.faults.add(thrown.code, thrown.message, at.place, thrown.hint);
    return BROKEN;
  }
}

function build(syntax: Syntax, at: Location, role: NameRole): Expr {
  switch (syntax.kind) {
    case "text":
      return constant(syntax.text);
    case "boolean":
      return constant(String(syntax.value), BOOLEAN);
    case "number": {
      const number = Decimal.parse(syntax.digits);
      if (!number) throw new Mistake(`${syntax.digits} is not a number that can be used`);
      return constant(number.toString(), number.scale === 0 ? INTEGER : DECIMAL);
    }
    case "name":
      return syntax.name === "."
        ? listItem(at.level)
        : atLevel(at.binder.at(at.level).names.resolve(syntax.name, at.place, role), at.level);
    case "unary":
      return operation(syntax.operator === "-" ? "negate" : "!", [bind(syntax.operand, at)], at);
    case "binary": {
      const { operator, left, right } = syntax;
      const rightRole = operator === "==" || operator === "!=" ? "operand" : "value";
      return operation(operator, [bind(left, at), bind(right, at, rightRole)], at);
    }
    case "conditional": {
      const { test, whenTrue, whenFalse } = syntax;
      return operation("?:", [bind(test, at), bind(whenTrue, at, "operand"), bind(whenFalse, at, "operand")], at);
    }
    default:
      return functionCall(syntax.name, syntax.args, at);
  }
}

/** Says which row a name is read from. */
function atLevel(expr: Expr, level: Level): Expr {
  if (expr.kind === "columns") {
    return { ...expr, items: expr.items.map(({ name, value }) => ({ name, value: atLevel(value, level) })) };
  }
  if (expr.kind !== "slot") return expr;
  const { kind, depth, keys } = rowLevel(level);
  return {
    ...expr,
    depth,
    ofManyRows: (kind === "document" || kind === "group" || kind === "join") && !keys.includes(expr.slot),
  };
}

function listItem(level: Level): Expr {
  const { list, depth } = nearestList("${.}", level);
  return { kind: "item", type: scalar(list.type.scalar), zone: list.zone, broken: list.broken, list, depth };
}

function operation(name: string, operands: Expr[], at: Location): Expr {
  // A test takes a value of any type, so what is made of it can still be checked.
  const typed = name === "!" || name === "?:" ? operands.slice(1) : operands;
  return typed.some(({ broken }) => broken) ? BROKEN : checked(name, OPERATORS[name], operands, at);
}

function functionCall(name: string, syntax: Syntax[], at: Location): Expr {
  if (isTotalName(name)) {
    checkArity(name, syntax, TOTALS[name].usage, TOTALS[name].arityHint);
    return bindTotal(name, syntax, siteOf(at), at.place, (inner, level) => bind(inner, { ...at, level }));
  }
  const entry = FUNCTIONS.get(name);
  if (!entry) {
    const known = [...FUNCTIONS.keys(), ...Object.keys(TOTALS)];
    const near = nearest(name, known);
    const hint = near ? `Did you mean ${near}()?` : `The functions are ${known.join(", ")}.`;
    throw new Mistake(`there is no function ${quoted(name)}`, hint, "UNKNOWN_FUNCTION");
  }
  checkArity(name, syntax, entry.usage);
  const level = entry.argumentLevel?.(at.level) ?? at.level;
  const args = syntax.map((arg) => bind(arg, { ...at, level }));
  const broken = args.find((arg) => arg.broken);
  if (!broken) return checked(name, entry, args, at);
  // With no input, `${*}` counts as broken, but is still a list when it is passed on as it is.
  return entry.argumentLevel ? broken : BROKEN;
}

function checkArity(name: string, args: readonly Syntax[], usage: string, hint?: string): void {
  const parameters = usage.slice(name.length + 1, -1).split(", ");
  const fewest = parameters.filter((parameter) => /^[^[…]/.test(parameter)).length;
  const most = parameters.includes("…") ? Infinity : parameters.filter(Boolean).length;
  if (args.length >= fewest && args.length <= most) return;
  const given = `${args.length} argument${args.length === 1 ? "" : "s"}`;
  throw new Mistake(`${name}() cannot take ${given}`, hint ?? `Write ${usage}.`);
}

function checked(name: string, entry: OperatorEntry, args: Expr[], at: Location): Expr {
  const result = entry.check(args, siteOf(at));
  return "kind" in result ? result : { kind: "call", name, args, ...result };
}

function siteOf({ binder, level, place }: Location): CallSite {
  return {
    level,
    definition: binder.definition,
    cellOf: (field) => binder.names.cellOf(field),
    lint: (code, message, hint) => binder.lint.add(code, message, place, hint),
  };
}
