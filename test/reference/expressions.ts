// Expressions and templates, evaluated afresh each time. A scope is:
//   rows      the rows in scope; a name reads the first
//   group     the rows that totals run over
//   item      the current item of a list, if any
//   position  in the nearest repeat
//   turns     the scopes of all the turns of the nearest repeat, in the order of writing; `turn` is this one's index
//   outer     the scope that the nearest repeat stands in
//   trial     nothing will be kept, so `$check` does not apply
import { createHash } from "node:crypto";
import { addMinutes, addMonths, daysBetween, inZone } from "./dates.ts";
import {
  Bad,
  compare,
  failUnlessTrial,
  groupBy,
  isEmpty,
  isTrue,
  List,
  remainder,
  same,
  spell,
  whole,
} from "./values.ts";

export const rowScope = (table, row?) => ({ table, rows: row ? [row] : [] });

export function readName(name, scope) {
  // Among columns of several types, markup is text.
  if (name === ".") return scope.item.type === "xml" ? spell(scope.item.value) || null : scope.item.value;
  return name === "*" ? scope.table.rest(scope.rows[0]) : scope.table.read(name, scope.rows[0]);
}

const ARITHMETIC = { "+": "add", "-": "subtract", "*": "multiply", "/": "divide" };

function binary({ operator, left, right }, scope) {
  const a = evaluate(left, scope);
  if (operator === "&&") return isTrue(a) && isTrue(evaluate(right, scope));
  if (operator === "||") return isTrue(a) || isTrue(evaluate(right, scope));
  const b = evaluate(right, scope);
  if (operator === "==" || operator === "!=") return same(a, b) === (operator === "==");
  if (operator in ARITHMETIC || operator === "%") {
    if (a === null || b === null) return null;
    if ("/%".includes(operator) && same(b, whole(0))) throw new Bad("division by zero", scope.rows[0]);
    return operator === "%" ? remainder(a, b) : a[ARITHMETIC[operator]](b);
  }
  if (operator.endsWith("=") && same(a, b)) return true;
  return a !== null && b !== null && compare(a, b) === (operator.startsWith("<") ? -1 : 1);
}

/** The values of `x` that are not empty, over the group's rows for which `condition` holds. */
function valuesOver(scope, x, condition?) {
  return scope.group
    .map((row) => rowScope(scope.table, row))
    .filter((one) => !condition || isTrue(evaluate(condition, one)))
    .map((one) => (x ? evaluate(x, one) : true))
    .filter((value) => value !== null);
}

const add = (values) => values.reduce((sum, value) => (value === null ? sum : sum.add(value)), whole(0));
const extreme = (values, sign) => values.reduce((a, b) => (a === null || compare(b, a) === sign ? b : a), null);

/** The value of `x` in another turn. A bad value there is not this row's fault, unless one row has joined both. */
function inTurn(scope, index, x) {
  try {
    return index in scope.turns ? evaluate(x, scope.turns[index]) : null;
  } catch (error) {
    if (!(error instanceof Bad) || scope.table.lookup) throw error;
    failUnlessTrial(scope, error.message);
    return null;
  }
}

/** These get their arguments unevaluated. */
const FORMS = {
  count: (scope, condition) => whole(valuesOver(scope, undefined, condition).length),
  sum: (scope, x, condition) => add(valuesOver(scope, x, condition)),
  min: (scope, x) => extreme(valuesOver(scope, x), -1),
  max: (scope, x) => extreme(valuesOver(scope, x), 1),
  last: (scope, x) => valuesOver(scope, x).at(-1) ?? null,
  distinct: (scope, x) => whole(groupBy(valuesOver(scope, x), (value) => [value]).length),
  sumBy: (scope, key, x) =>
    add(
      groupBy(scope.group, (row) => [evaluate(key, rowScope(scope.table, row))]).map((rows) =>
        evaluate(x, { table: scope.table, rows, group: rows }),
      ),
    ),
  position: (scope) => whole(scope.position),
  previous: (scope, x) => inTurn(scope, scope.turn - 1, x),
  next: (scope, x) => inTurn(scope, scope.turn + 1, x),
  running: (scope, x) => add(scope.turns.slice(0, scope.turn + 1).map((_, index) => inTurn(scope, index, x))),
  outer: (scope, x) => evaluate(x, scope.outer),
  name: (scope) => scope.item.name,
  part: (scope) => whole(scope.part),
  serial: (scope) => whole(scope.serial),
};

const unlessEmpty =
  (run) =>
  (...values) =>
    values.includes(null) ? null : run(...values);

const FUNCTIONS = {
  upper: (text) => text?.toUpperCase() ?? null,
  coalesce: (...values) => values.find((value) => !isEmpty(value)) ?? null,
  join: (list, separator) => list.items.map((item) => spell(item.value)).join(spell(separator)) || null,
  take: (list, count) => new List(list.items.slice(0, count.toNumber())),
  round: (x, places) => x?.round(places.toNumber()) ?? null,
  abs: (x) => x?.abs() ?? null,
  concat: (...values) => values.map(spell).join("") || null,
  sha256: unlessEmpty((value) => createHash("sha256").update(spell(value), "utf8").digest("hex")),
  urlDecode: unlessEmpty((value) =>
    spell(value).replace(/(%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString()),
  ),
  addMinutes: unlessEmpty((time, minutes) => addMinutes(time, minutes.toNumber())),
  addMonths: unlessEmpty((date, months) => addMonths(date, months.toNumber())),
  daysBetween: unlessEmpty((from, to) => whole(daysBetween(from, to))),
  inZone: unlessEmpty(inZone),
};

export function evaluate(syntax, scope) {
  switch (syntax.kind) {
    case "text":
      return syntax.text || null;
    case "number":
      return whole(syntax.digits);
    case "boolean":
      return syntax.value;
    case "name":
      return readName(syntax.name, scope);
    case "unary": {
      const operand = evaluate(syntax.operand, scope);
      return syntax.operator === "!" ? !isTrue(operand) : (operand?.negate() ?? null);
    }
    case "binary":
      return binary(syntax, scope);
    case "conditional":
      return evaluate(isTrue(evaluate(syntax.test, scope)) ? syntax.whenTrue : syntax.whenFalse, scope);
    default:
      if (syntax.name in FORMS) return FORMS[syntax.name](scope, ...syntax.args);
      return FUNCTIONS[syntax.name](...syntax.args.map((argument) => evaluate(argument, scope)));
  }
}

const TEXT = { scalar: "string", list: false };
const NOT_TEXT = { scalar: "other", list: false };

/** As much of a type as the writers need: whether it is text, and whether it is a list. */
export function typeOf(syntax, scope) {
  if (syntax.kind === "text") return TEXT;
  if (syntax.kind === "conditional") return typeOf(syntax.whenTrue, scope);
  if (syntax.kind === "name") {
    if (syntax.name === ".") return { scalar: scope.item?.type, list: false };
    return syntax.name === "*" ? { scalar: "mixed", list: true } : scope.table.typeOf(syntax.name);
  }
  if (syntax.kind !== "call") return NOT_TEXT;
  if (syntax.name === "outer") return typeOf(syntax.args[0], scope.outer ?? scope);
  if (["min", "max", "last", "coalesce", "take", "previous", "next"].includes(syntax.name))
    return typeOf(syntax.args[0], scope);
  return ["upper", "join", "name", "concat", "sha256", "urlDecode"].includes(syntax.name) ? TEXT : NOT_TEXT;
}

export const isConstant = (template) => template.parts.every((part) => typeof part === "string");
const isLone = (template) => template.parts.length === 1 && !isConstant(template);

export function templateType(template, scope) {
  return isLone(template) ? typeOf(template.parts[0].syntax, scope) : TEXT;
}

/** A value as it stands in XML: a list's items are joined by spaces. */
export function joined(value, scope) {
  if (!(value instanceof List)) return spell(value);
  const texts = value.items.map((item) => spell(item.value));
  if (texts.some((text) => /^$|[ \t\r\n]/.test(text))) throw new Bad("an item cannot be joined", scope.rows[0]);
  return texts.join(" ");
}

export function templateValue(template, scope) {
  if (isConstant(template)) return template.parts.join("");
  if (isLone(template)) return evaluate(template.parts[0].syntax, scope);
  const values = template.parts.map((part) => (typeof part === "string" ? part : evaluate(part.syntax, scope)));
  if (values.every((value, index) => typeof template.parts[index] === "string" || isEmpty(value))) return null;
  return values.map((value) => joined(value, scope)).join("");
}
