// Compiles expressions and templates to closures, checking their types. No text is ever run as code.
import { BadValue, type Place, quoted } from "../base/errors.ts";
import { nearest } from "../base/nearest-name.ts";
import type { Expression, Syntax, Template } from "../language/definition.ts";
import { asBadValue } from "../run/faults.ts";
import type { Evaluate } from "../run/scope.ts";
import { isTrue } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import { textOf, type Value, type ValueType } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { CONTEXT_FUNCTIONS, nearestList } from "./context-functions.ts";
import {
  BOOLEAN,
  type Bound,
  BROKEN,
  DECIMAL,
  type Expr,
  type Facts,
  INTEGER,
  isConstantCondition,
  isTextType,
  type Level,
  Mistake,
  rowLevel,
  scalar,
  TEXT,
  Uses,
  unify,
} from "./expr.ts";
import { FUNCTIONS } from "./functions.ts";
import { spaced } from "./lists.ts";
import { binary, negation } from "./operators.ts";
import { TOTAL_FUNCTIONS } from "./total-functions.ts";

/** Where a piece of an expression stands. */
export interface Site {
  compiler: Compiler;
  level: Level;
  /** How many `outer()`s it is inside. */
  steps: number;
  place: Place;
  facts: Facts;
  /** A name here may be text without its quotes. */
  maybeText?: boolean;
  compile(syntax: Syntax, changes?: Partial<Site>): Expr;
}

/** A function that takes its arguments as they were written. */
export interface Form {
  usage: string;
  /** For a wrong number of arguments, where the usage would not help. */
  hint?: string;
  arity: [min: number, max: number];
  build(args: Syntax[], site: Site): Expr;
}

export function compileExpression({ syntax, place }: Expression, level: Level, compiler: Compiler): Bound {
  const facts: Facts = { uses: 0, watches: [], slots: [] };
  const site: Site = {
    compiler,
    level,
    steps: 0,
    place,
    facts,
    compile(inner, changes) {
      return compileSyntax(inner, { ...this, maybeText: false, ...changes });
    },
  };
  const expr = site.compile(syntax);
  if (!(facts.uses & Uses.fallible)) return { ...expr, ...facts };
  const fatal = (facts.uses & Uses.totalOrPosition) !== 0;
  const evaluate: Evaluate = (frame) => {
    try {
      return expr.evaluate(frame);
    } catch (thrown) {
      const fault = asBadValue(thrown);
      fault.column ??= facts.slots[0]?.label;
      fault.fatal ||= fatal;
      throw fault;
    }
  };
  return { ...expr, ...facts, evaluate };
}

function compileSyntax(syntax: Syntax, site: Site): Expr {
  try {
    return build(syntax, site);
  } catch (thrown) {
    if (!(thrown instanceof Mistake || thrown instanceof BadValue)) throw thrown;
    site.compiler.faults.add(thrown.code, thrown.message, site.place, thrown.hint);
    return BROKEN;
  }
}

function build(syntax: Syntax, site: Site): Expr {
  switch (syntax.kind) {
    case "text":
      return literal(syntax.text || null, TEXT);
    case "boolean":
      return literal(syntax.value, BOOLEAN);
    case "number": {
      const number = Decimal.parse(syntax.digits);
      if (!number) throw new Mistake(`${syntax.digits} is not a number that can be used`);
      return {
        ...literal(number, number.scale === 0 ? INTEGER : DECIMAL),
        formula: { kind: "constant", value: number },
      };
    }
    case "name":
      return syntax.name === "." ? listItem(site) : named(syntax.name, site);
    case "unary": {
      const operand = site.compile(syntax.operand);
      if (syntax.operator === "-") return operand.broken ? BROKEN : negation(operand);
      return { type: BOOLEAN, evaluate: (frame) => !isTrue(operand.evaluate(frame)) };
    }
    case "binary": {
      const maybeText = syntax.operator === "==" || syntax.operator === "!=";
      const [left, right] = [site.compile(syntax.left), site.compile(syntax.right, { maybeText })];
      if (syntax.operator === "&&" || syntax.operator === "||") doubtConstants(syntax.operator, [left, right], site);
      return left.broken || right.broken ? BROKEN : binary(syntax.operator, left, right, site.facts);
    }
    case "conditional": {
      // What only picks the branch is not written, so it may differ from row to row.
      const { watches } = site.facts;
      const watched = watches.length;
      const test = site.compile(syntax.test).evaluate;
      watches.length = watched;
      const branches = [syntax.whenTrue, syntax.whenFalse].map((branch) => site.compile(branch, { maybeText: true }));
      if (branches.some((branch) => branch.broken)) return BROKEN;
      const { type, zone, values } = unify(branches);
      return { type, zone, evaluate: (frame) => values[isTrue(test(frame)) ? 0 : 1](frame) };
    }
    default:
      return call(syntax.name, syntax.args, site);
  }
}

function doubtConstants(operator: string, operands: Expr[], { compiler, place }: Site): void {
  for (const operand of operands.filter(isConstantCondition)) {
    const value = operand.literal ?? null;
    const shown = value instanceof Decimal ? textOf(value) : quoted(textOf(value));
    const message = `beside ${operator}, ${shown} is always ${isTrue(value)}, and the result is only true or false`;
    const hint = `Compare on each side, as in a == ${shown}. For a fallback value, write coalesce(a, ${shown}).`;
    compiler.doubts.add("DOUBTFUL_CONDITION", message, place, hint);
  }
}

function literal(value: Value, type: ValueType): Expr {
  return { type, literal: value, evaluate: () => value };
}

function named(name: string, { compiler, level, steps, place, facts, maybeText }: Site): Expr {
  const expr = compiler.names.resolve(name, place, maybeText ? "operand" : "value");
  const { kind, keys } = rowLevel(level);
  if (kind === "document") facts.uses |= Uses.documentFirstRow;
  for (const { slot } of expr.items?.map((item) => item.value) ?? [expr]) {
    if (!slot) continue;
    facts.slots.push(slot);
    if ((kind === "document" || kind === "group") && !keys.includes(slot)) facts.watches.push({ slot, steps });
  }
  return expr;
}

function listItem(site: Site): Expr {
  const { list, steps } = nearestList("${.}", site.level);
  if (list.slot) site.facts.slots.push(list.slot);
  const texts = list.items?.map(({ value }) => isTextType(value.type));
  return {
    type: scalar(list.type.scalar),
    zone: list.zone,
    broken: list.broken,
    evaluate: (frame) => frame.outer(steps).item,
    isText: texts && ((frame) => texts[frame.outer(steps).index]),
  };
}

const FORMS = new Map<string, Form>(Object.entries({ ...FUNCTIONS, ...TOTAL_FUNCTIONS, ...CONTEXT_FUNCTIONS }));

function call(name: string, args: Syntax[], site: Site): Expr {
  const form = FORMS.get(name);
  if (!form) {
    const near = nearest(name, FORMS.keys());
    const hint = near ? `Did you mean ${near}()?` : `The functions are ${[...FORMS.keys()].join(", ")}.`;
    throw new Mistake(`there is no function ${quoted(name)}`, hint, "UNKNOWN_FUNCTION");
  }
  if (args.length < form.arity[0] || args.length > form.arity[1]) {
    const given = `${args.length} argument${args.length === 1 ? "" : "s"}`;
    throw new Mistake(`${name}() cannot take ${given}`, form.hint ?? `Write ${form.usage}.`);
  }
  return form.build(args, site);
}

export interface BoundTemplate extends Bound {
  /** Its text, if it has no `${}`. */
  constant?: string;
  /** For one `${}` with constants around it, which can be written with no string made. */
  around?: { prefix: string; inner: Expr; suffix: string };
}

export function compileTemplate({ parts }: Template, level: Level, compiler: Compiler, omit: boolean): BoundTemplate {
  if (parts.every((part) => typeof part === "string")) {
    const constant = parts.join("");
    return { ...literal(constant || null, TEXT), constant, uses: 0, watches: [], slots: [] };
  }
  if (parts.length === 1) return compileExpression(parts[0] as Expression, level, compiler);
  const pieces = parts.map((part) => {
    return typeof part === "string" ? part : spaced(compileExpression(part, level, compiler), omit);
  });
  const values = pieces.filter((piece) => typeof piece !== "string");
  const constantAt = (index: number): string => (typeof pieces.at(index) === "string" ? String(pieces.at(index)) : "");
  return {
    type: TEXT,
    uses: values.reduce((uses, value) => uses | value.uses, 0),
    watches: values.flatMap((value) => value.watches),
    slots: values.flatMap((value) => value.slots),
    around: values.length === 1 ? { prefix: constantAt(0), inner: values[0], suffix: constantAt(-1) } : undefined,
    evaluate(frame) {
      let text = "";
      let filled = false;
      for (const piece of pieces) {
        const value = typeof piece === "string" ? piece : piece.evaluate(frame);
        filled ||= value !== null && typeof piece !== "string";
        text += textOf(value);
      }
      return filled ? text : null;
    },
  };
}
