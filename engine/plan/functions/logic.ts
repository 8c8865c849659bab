// Comparisons, conditions and choices between values.

import type { CellTest } from "../../base/bytes.ts";
import { sameBytes } from "../../base/bytes.ts";
import type { Code } from "../../base/code.ts";
import { joinCode, js } from "../../base/code.ts";
import { quoted } from "../../base/errors.ts";
import { compareValues } from "../../values/compare.ts";
import type { Decimal } from "../../values/decimal.ts";
import { Moment } from "../../values/moment.ts";
import { isMarkupType, TYPES } from "../../values/types.ts";
import type { Value, ValueType } from "../../values/value.ts";
import { isList, textOf } from "../../values/value.ts";
import { Zone } from "../../values/zone.ts";
import type { Constant, Expr, Typed } from "../expr.ts";
import {
  BOOLEAN,
  call,
  commonScalar,
  constant,
  isEmptyConstant,
  isExactNumber,
  isMoment,
  isNumber,
  scalar,
} from "../expr.ts";
import type { CallSite, ExpressionWriter, FunctionEntry, InternalEntry, OperatorEntry } from "./entry.ts";
import { describe, isConstantCondition, Mistake, typeHint } from "./entry.ts";

export const COALESCE: FunctionEntry = {
  usage: "coalesce(a, …)",
  empty: "ifAllAre",
  check: unify,
  code({ args }, writer) {
    const choices = args.map((arg) => writer.value(arg));
    return js`(${joinCode(choices, js` ?? `)})`;
  },
};

export const LOGIC: Record<string, OperatorEntry> = {
  "==": comparison(js`===`),
  "!=": comparison(js`!==`),
  "<": comparison(js`<`),
  "<=": comparison(js`<=`),
  ">": comparison(js`>`),
  ">=": comparison(js`>=`),
  "&&": connective(js`&&`),
  "||": connective(js`||`),
  "!": {
    empty: "never",
    check: () => ({ type: BOOLEAN }),
    code: ({ args }, writer) => js`!${writer.isTrue(args[0])}`,
  },
  "?:": {
    empty: "ifABranchIs",
    check([test, ...branches], site) {
      const unified = unify(branches, site);
      return { ...unified, args: [test, ...unified.args] };
    },
    code: ({ args: [test, whenTrue, whenFalse] }, writer) =>
      js`(${writer.isTrue(test)} ? ${writer.value(whenTrue)} : ${writer.value(whenFalse)})`,
  },
};

/** For a choice between values of unlike types. */
export const AS_TEXT: InternalEntry = {
  empty: "ifFirstIs",
  code: ({ args }, writer) => js`${writer.constant(asText, "asText")}(${writer.value(args[0])})`,
};

function asText(value: Value): Value {
  return isList(value) ? value.map(asText) : textOf(value) || null;
}

/** Gives the choices one type. If they have none in common, they all become text. */
function unify(choices: Expr[], site: CallSite): Typed & { args: Expr[] } {
  const typed = choices.filter((choice) => !isEmptyConstant(choice));
  const list = typed.some(({ type }) => type.list);
  if (list && !typed.every(({ type }) => type.list)) {
    throw new Mistake("one choice is a list and another is not", 'Make text of the list with join(list, ", ").');
  }
  const zone = typed.every((choice) => choice.zone === typed[0].zone) ? typed[0]?.zone : undefined;
  const common = commonScalar(typed.map(({ type }) => type));
  if (common && common !== "mixed") return { type: { scalar: common, list }, zone, args: choices };
  const markup = typed.map(({ type }) => type.scalar).find(isMarkupType);
  if (markup) {
    const message = `one choice is ${markup} and another is not, so the result is plain text, and is escaped`;
    const hint = `Give each choice the type ${markup} in a field, or use that field's default. If text is meant, write concat(x) for x.`;
    site.lint("MARKUP_AS_TEXT", message, hint);
  }
  const type: ValueType = { scalar: "string", list };
  return { type, zone, args: choices.map((choice) => call("asText", type, choice)) };
}

function connective(operator: Code): OperatorEntry {
  return {
    empty: "never",
    check(operands, site) {
      for (const operand of operands.filter(isConstantCondition) as Constant[]) {
        const shown = isNumber(operand) ? operand.text : quoted(operand.text);
        const message = `beside ${operator}, ${shown} is always ${operand.text !== ""}, and the result is only true or false`;
        const hint = `Compare on each side, as in a == ${shown}. For a fallback value, write coalesce(a, ${shown}).`;
        site.lint("DOUBTFUL_CONDITION", message, hint);
      }
      return { type: BOOLEAN };
    },
    code: ({ args: [a, b] }, writer) => js`(${writer.isTrue(a)} ${operator} ${writer.isTrue(b)})`,
  };
}

function comparison(operator: Code): OperatorEntry {
  return {
    empty: "never",
    check([left, right]) {
      const args = [asComparable(left, right), asComparable(right, left)];
      if (areComparable(args[0], args[1])) return { type: BOOLEAN, args };
      throw incomparable(left, right);
    },
    code({ name, args: [a, b] }, writer) {
      const equal = name === "==" || name === "!=" ? (equalsText(a, b, writer) ?? equalsText(b, a, writer)) : undefined;
      if (equal) return js`(${equal} ${operator} true)`;
      const [left, right] = [writer.smallInteger(a), writer.smallInteger(b)];
      if (left && right) return js`(${left} ${operator} ${right})`;
      const order = writer.constant(orderFor(a, b), "order");
      return js`(${order}(${writer.value(a)}, ${writer.value(b)}) ${operator} 0)`;
    },
  };
}

/** The commonest test, of a text against a constant, needs no string. */
function equalsText(subject: Expr, other: Expr, writer: ExpressionWriter): Code | undefined {
  if (isEmptyConstant(other)) return writer.isEmpty(subject);
  if (other.kind !== "constant" || other.type.scalar !== "string" || subject.type.scalar !== "string") return undefined;
  const wanted = Buffer.from(other.text);
  const isWanted: CellTest = (bytes, start, end) =>
    end - start === wanted.length && sameBytes(bytes, start, wanted, 0, wanted.length);
  return writer.withBytes(
    subject,
    writer.constant(isWanted, "equals"),
    (text) => js`(${text} === ${writer.value(other)})`,
  );
}

function orderFor(a: Expr, b: Expr): unknown {
  if (isMoment(a) && isMoment(b)) return orderOfMoments;
  return isExactNumber(a) && isExactNumber(b) ? orderOfDecimals : orderOfValues;
}

/** Empty equals only empty, and is neither less nor more than anything, which NaN brings about. */
function orderOfValues(a: Value, b: Value): number {
  return a === b ? 0 : a === null || b === null ? Number.NaN : compareValues(a, b);
}

function orderOfDecimals(a: Decimal | null, b: Decimal | null): number {
  return a === b ? 0 : a === null || b === null ? Number.NaN : a.compare(b);
}

function orderOfMoments(a: Moment | null, b: Moment | null): number {
  return a === b ? 0 : a === null || b === null ? Number.NaN : a.compareAsShown(b);
}

/** A date has no literal of its own, so text stands for one beside a date, in that one's zone. */
function asComparable(operand: Expr, other: Expr): Expr {
  if (operand.kind !== "constant" || operand.type.scalar !== "string" || !isMoment(other)) return operand;
  if (operand.text === "") return operand;
  const kinds = other.type.scalar === "time" ? (["time"] as const) : (["date", "dateTime"] as const);
  const written = kinds.map((kind) => Moment.parse(kind, operand.text)).find(Boolean);
  if (written) {
    const moment = other.zone === undefined ? written : new Zone(other.zone).settle(written);
    return constant(moment.toString(), scalar(moment.kind));
  }
  const hint = 'Spell it as XML Schema does: "2026-03-14", "09:30:00" or "2026-03-14T09:30:00Z".';
  throw new Mistake(`${quoted(operand.text)} is not a ${other.type.scalar}`, hint);
}

function areComparable(a: Expr, b: Expr): boolean {
  if (isEmptyConstant(a) || isEmptyConstant(b)) return true;
  if (a.type.list || b.type.list) return false;
  const [first, second] = [a.type.scalar, b.type.scalar];
  return first === "mixed" || second === "mixed" || TYPES[first].family === TYPES[second].family;
}

function incomparable(left: Expr, right: Expr): Mistake {
  const ownColumnHint = (side: Expr, other: Expr): string | undefined =>
    side.kind === "slot" && side.inOwnField ? typeHint(side, other.type.scalar) : undefined;
  const hint = isNumber(left)
    ? "Write the number without quotes, or give the other side a number type under fields."
    : "Give both sides one type under fields, or put a constant in quotes to compare it as text.";
  const message = `${describe(left)}${left.kind === "slot" ? "," : ""} cannot be compared with ${describe(right)}`;
  return new Mistake(message, ownColumnHint(left, right) ?? ownColumnHint(right, left) ?? hint);
}
