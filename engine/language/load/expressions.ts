// Parses an expression. jsep accepts more of JavaScript than the mapping language has, and the rest is refused here.
import jsep from "jsep";
import { MappingError, type Place, quoted } from "../../base/errors.ts";
import type { BinaryOperator, Expression, Syntax } from "../definition.ts";
import { subexpressionsOf } from "../syntax-walk.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";

export const STRING_LITERAL = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/gs;

const OPERATORS: readonly BinaryOperator[] = ["+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">=", "&&", "||"];
const OPERATOR_REPLACEMENTS = new Map([
  ["===", "=="],
  ["!==", "!="],
  ["&", "&&"],
  ["|", "||"],
  ["??", "coalesce(a, b)"],
]);
const ESCAPES = new Map(Object.entries({ n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", "0": "\0" }));
const NAME_HINT = 'A name with spaces or signs is written col("Order Date"), and text stands in quotes.';
const JOINING_HINT = 'To join texts, write concat(a, " ", b).';
/** Their second argument is a text or a pattern to look for. */
const SEARCHING_FUNCTIONS = ["replace", "replacePattern", "matches"];

class ExpressionError extends Error {
  readonly hint: string;

  constructor(message: string, hint: string) {
    super(message);
    this.hint = hint;
  }
}

export function parseExpression(source: string, place: Place, faults: FaultCollector): Expression | undefined {
  if (source.length > LIMITS.expressionLength) {
    const message = `an expression may have at most ${LIMITS.expressionLength} characters`;
    return faults.add("MAPPING_LIMIT", message, place, "Compute parts of it in fields, or use enum or a lookup.");
  }
  const code = source.replace(STRING_LITERAL, '""');
  try {
    const syntax = toSyntax(jsep(source), 0);
    // jsep also accepts `f(a b)`. Counting the commas outside quotes finds that.
    if (commasIn(syntax) !== code.split(",").length - 1)
      throw new ExpressionError("a comma is missing or astray", NAME_HINT);
    for (const piece of subexpressionsOf(syntax)) if (piece.kind === "text") faults.checkCharacters(piece.text, place);
    warnOfTemplatesInQuotes(syntax, place, faults);
    return { syntax, source: source.trim(), place };
  } catch (error) {
    if (error instanceof MappingError) throw error;
    const failure = error instanceof RangeError ? tooDeep() : (error as Error);
    const reason = failure.message.replace(/ at character \d+$/, "").slice(0, 200);
    const hint =
      commonMistakeHint(code) ??
      (failure instanceof ExpressionError ? failure.hint : "Check its brackets, quotes and operators.");
    return faults.add("BAD_EXPRESSION", `cannot read the expression ${quoted(source.trim())}: ${reason}`, place, hint);
  }
}

/** `"${a} ${b}"` in an expression is written as it stands. As a text to look for, it is likely meant that way. */
function warnOfTemplatesInQuotes(syntax: Syntax, place: Place, faults: FaultCollector): void {
  const pieces = subexpressionsOf(syntax);
  const sought = pieces.flatMap((piece) => {
    if (piece.kind === "binary" && (piece.operator === "==" || piece.operator === "!="))
      return [piece.left, piece.right];
    return piece.kind === "call" && SEARCHING_FUNCTIONS.includes(piece.name) ? [piece.args[1]] : [];
  });
  for (const piece of pieces) {
    if (piece.kind !== "text" || !/\$\{[^{}]+\}/.test(piece.text) || sought.includes(piece)) continue;
    const message = `${quoted(piece.text)} is written as a constant: in an expression's quotes, \${} names nothing`;
    faults.warn("CONSTANT_IS_NAME", message, place, `${JOINING_HINT} For the text itself, write concat("$", "{a}").`);
  }
}

function commonMistakeHint(code: string): string | undefined {
  if (code.includes("${"))
    return `An expression names a field without \${}: qty > 0, or col("Order Date"). ${JOINING_HINT}`;
  if (/[^=!<>]=(?!=)/.test(code)) return "Compare with ==.";
  if (code.includes("<>")) return "Write != for <>.";
  if (/\s(and|or)\s|(^|\s)not\s/i.test(code)) return "Write &&, || and ! for and, or and not.";
  return undefined;
}

function tooDeep(): ExpressionError {
  return new ExpressionError(`it is nested more than ${LIMITS.expressionDepth} deep`, "Compute parts of it in fields.");
}

function toSyntax(parsed: jsep.Expression, depth: number): Syntax {
  if (depth > LIMITS.expressionDepth) throw tooDeep();
  const inner = (child: jsep.Expression): Syntax => toSyntax(child, depth + 1);
  const node = parsed as jsep.CoreExpression;
  switch (node.type) {
    case "Literal":
      if (typeof node.value === "boolean") return { kind: "boolean", value: node.value };
      if (typeof node.value === "number") return { kind: "number", digits: plainDigits(node.raw) };
      if (typeof node.value === "string") return { kind: "text", text: unescaped(node.raw.slice(1, -1)) };
      throw new ExpressionError("there is no null", 'Empty is written "".');
    case "Identifier":
      return { kind: "name", name: node.name };
    case "ThisExpression":
      return { kind: "name", name: "this" };
    case "UnaryExpression":
      if (node.operator !== "-" && node.operator !== "!") throw unknownOperator(node.operator);
      return { kind: "unary", operator: node.operator, operand: inner(node.argument) };
    case "BinaryExpression": {
      const operator = OPERATORS.find((known) => known === node.operator);
      if (!operator) throw unknownOperator(node.operator);
      return { kind: "binary", operator, left: inner(node.left), right: inner(node.right) };
    }
    case "ConditionalExpression":
      return {
        kind: "conditional",
        test: inner(node.test),
        whenTrue: inner(node.consequent),
        whenFalse: inner(node.alternate),
      };
    case "CallExpression":
      return call(node.callee as jsep.CoreExpression, node.arguments.map(inner));
    case "MemberExpression":
      throw new ExpressionError("a value has no members", 'A name with a point or brackets is written col("a.b").');
    case "ArrayExpression":
      throw new ExpressionError("a list cannot be written out", 'Compare with each value: a == "x" || a == "y".');
    default:
      if (node.type === "Compound" && node.body.length === 0)
        throw new ExpressionError("it is empty", "Write one, as in qty * price.");
      throw new ExpressionError("an operator is missing", NAME_HINT);
  }
}

function call(callee: jsep.CoreExpression, args: Syntax[]): Syntax {
  if (callee.type !== "Identifier")
    throw new ExpressionError("only a function can be called", "Write upper(name), not name.upper().");
  if (callee.name !== "col") return { kind: "call", name: callee.name, args };
  const [name] = args;
  if (args.length === 1 && name.kind === "text" && name.text !== "") return { kind: "name", name: name.text };
  throw new ExpressionError("col takes one name in quotes", 'Write col("Order Date").');
}

function unknownOperator(operator: string): ExpressionError {
  const instead = OPERATOR_REPLACEMENTS.get(operator);
  const hint = instead
    ? `Write ${instead}.`
    : `Between two values may stand ${OPERATORS.join(" ")}, and before one - or !.`;
  return new ExpressionError(`${operator} is no operator here`, hint);
}

function commasIn(syntax: Syntax): number {
  const calls = subexpressionsOf(syntax).filter((piece) => piece.kind === "call");
  return calls.reduce((sum, { args }) => sum + Math.max(0, args.length - 1), 0);
}

/** `.5` is 0.5 and `1.5e3` is 1500. It works on the digits, because a float would round them. */
function plainDigits(raw: string): string {
  const [, whole, fraction = "", exponent = "0"] = /^(\d*)(?:\.(\d*))?(?:e(.+))?$/i.exec(raw) ?? [];
  const digits = whole + fraction;
  if (digits === "" || Math.abs(Number(exponent)) > 1000) {
    throw new ExpressionError(`${raw} is not a usable number`, "Write it out in digits.");
  }
  const point = whole.length + Number(exponent);
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  const before = digits
    .slice(0, point)
    .padEnd(point, "0")
    .replace(/^0+(?=\d)/, "");
  return point >= digits.length ? before : `${before}.${digits.slice(point)}`;
}

/** JavaScript's escapes, but an unknown one keeps its backslash, so that "\d" in a pattern is not a silent "d". */
function unescaped(text: string): string {
  return text.replace(
    /\\(?:u\{(10[\da-fA-F]{4}|[\da-fA-F]{1,5})\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|(.))/gs,
    (all, long, short, byte, letter) => {
      if (letter === undefined) return String.fromCodePoint(Number.parseInt(long ?? short ?? byte, 16));
      return ESCAPES.get(letter) ?? ("\\\"'/".includes(letter) ? letter : all);
    },
  );
}
