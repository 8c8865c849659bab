// What the table says about each function and operator, and the helpers that its entries share.

import type { Code } from "../../base/code.ts";
import { joinCode, js } from "../../base/code.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import type { LibraryName } from "../../base/libraries.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import type { PreambleEntry } from "../../sources/table/preamble.ts";
import type { Value } from "../../values/value.ts";
import { textOf } from "../../values/value.ts";
import type { Call, Expr, SlotRead, Typed } from "../expr.ts";
import { constantValue, isEmptyConstant, isMoment, isNumber } from "../expr.ts";
import type { Level } from "../level.ts";

export interface FunctionEntry {
  /** It also gives the number of arguments: `[x]` may be left out, and `…` is any more. */
  usage: string;
  /** Where its arguments are read, if not where the call stands. */
  argumentLevel?(level: Level): Level;
  /** Checks the arguments, and gives the type of the call; or else an expression to stand for it. Throws a Mistake. */
  check(args: Expr[], site: CallSite): (Typed & Partial<Pick<Call, "args" | "depth">>) | Expr;
  /** JavaScript that gives its value, with null for empty. */
  code(call: Call, writer: ExpressionWriter): Code;
  /** For one whose result is the first items of its first argument: JavaScript that gives how many. */
  prefixCode?(call: Call, writer: ExpressionWriter): Code | undefined;
  /** For one that counts: JavaScript that gives the count as a plain number. */
  countCode?(call: Call, writer: ExpressionWriter): Code;
  /** For a function of one text that changes each ASCII character on its own, and so can be applied while writing. */
  byCharacter?(text: string): string;
  /** When the result can be empty. Without it, always. */
  empty?: "never" | "ifFirstIs" | "ifAnyIs" | "ifAllAre" | "ifABranchIs";
  /** Whether some row can make it throw a BadValue. */
  canFail?(call: Call, definition: MappingDefinition): boolean;
  /** What it depends on besides its arguments: how many rows or parts came before, the repeats, or the conversion. */
  reads?: "count" | "repeat" | "conversion";
  /** The package that it needs. */
  library?: LibraryName;
  /** A narrower type in XML Schema than that of its result. */
  xsd?: string;
  /** What unmarshal can take from its result. */
  inverse?: "itemName" | "items";
}

export type OperatorEntry = Omit<FunctionEntry, "usage">;

/** A call that only the engine puts into a plan, with arguments that need no check. */
export type InternalEntry = Omit<OperatorEntry, "check">;

export interface CallSite {
  level: Level;
  definition: MappingDefinition;
  /** The text that a field reads its value from. Undefined for a field of another table. */
  cellOf(field: SlotRead): Expr | undefined;
  /** For what is legal, but is likely not what was meant. */
  lint(code: string, message: string, hint: string): void;
}

/** What generated code can ask about the conversion that it runs in. */
export interface Environment {
  readonly context: FileContext;
  /** Undefined where no input is read. */
  readonly layout?: { preamble?: readonly PreambleEntry[] };
  /** The number of the document that is being written: among those of its key, and among all of the input. */
  readonly part: number;
  readonly serial: number;
  /** Deals with the characters that XML cannot hold as the mapping says. Throws a BadValue if it refuses them. */
  legal(text: string): string;
}

/** What a mapping can ask about the file that it converts. */
export interface FileContext {
  /** `fileName()`: without folder or extension. */
  fileName: string;
  now: Date;
  params: Readonly<Record<string, string>>;
}

/** What an entry's `code` is written with. */
export interface ExpressionWriter {
  readonly definition: MappingDefinition;
  readonly environment: Environment;
  value(expr: Expr): Code;
  /** Whether the value is neither empty nor false. */
  isTrue(expr: Expr): Code;
  isEmpty(expr: Expr): Code;
  /** Where the text is still in its cell, calls `onBytes` with no string made. Else it is `otherwise` of the value. */
  withBytes(text: Expr, onBytes: Code, otherwise: (value: Code) => Code): Code;
  /** A name for anything that the code needs, which reaches it through the table of constants. */
  constant(value: unknown, stem: string): Code;
  /** The same for a function that may throw a BadValue, which then gets the column of `blamed`, or else the expression's. */
  fallible<Args extends unknown[]>(run: (...args: Args) => unknown, stem: string, blamed?: Expr): Code;
  /** For `position()` and the like, and for whole constants: the value as a plain number, which is never empty. */
  smallInteger(expr: Expr): Code | undefined;
  /** A variable to keep a value in while the expression runs. */
  temporary(): Code;
  /** The Frame of the repeat at this depth. */
  frame(depth: number | undefined): Code;
  /** The Row that is read at this depth. */
  row(depth: number): Code;
}

/** Thrown inside an expression, and reported at its place. */
export class Mistake {
  readonly message: string;
  readonly hint: string | undefined;
  readonly code: string;

  constructor(message: string, hint?: string, code = "TYPE_ERROR") {
    this.message = message;
    this.hint = hint;
    this.code = code;
  }
}

export function describe(expr: Expr): string {
  const names: Record<string, string> = {
    string: "text",
    integer: "an integer",
    mixed: "a value of several types",
    xml: "xml",
    json: "json",
  };
  const what = expr.type.list ? "a list" : (names[expr.type.scalar] ?? `a ${expr.type.scalar}`);
  return expr.kind === "slot" ? `${JSON.stringify(expr.slot.name)}, which is ${what}` : what;
}

/** How a name that is text gets a type. */
export function typeHint(expr: Expr, type: string): string | undefined {
  if (expr.kind !== "slot") return undefined;
  const name = JSON.stringify(expr.slot.name);
  return expr.inOwnField
    ? `In a field's own expr, its name is the column's text. Read that in another field, as in raw: { column: ${name}, type: ${type} }, and compute from raw.`
    : `Give it a type under fields, as in ${name}: ${type}.`;
}

export function requireSingle(...args: Expr[]): void {
  const list = args.find((arg) => arg.type.list);
  if (!list) return;
  throw new Mistake(`one value is needed here, not ${describe(list)}`, "Use join(list, separator), or $each: ${list}.");
}

export function requireNumber(operand: Expr, user: string): void {
  if (isNumber(operand) || isEmptyConstant(operand)) return;
  const hint = isMoment(operand)
    ? "Dates take no arithmetic. Move one with addDays(date, n), and compare two with < and >."
    : (typeHint(operand, "decimal") ?? "Use decimal(text) to make a number of text.");
  throw new Mistake(`${user} needs a number, not ${describe(operand)}`, hint);
}

export function constantText(arg: Expr, what: string): string {
  if (arg.kind === "constant" && arg.type.scalar === "string") return arg.text;
  throw new Mistake(`${what} must be a constant in quotes`);
}

/** A constant other than `true` and `false`, which as a condition is a slip. */
export function isConstantCondition(expr: Expr): boolean {
  return expr.kind === "constant" && expr.type.scalar !== "boolean";
}

/** An argument that counts something. It is checked at once if it is a constant, and else for each row. */
export class CountArgument {
  readonly read: (value: Value) => number;
  private readonly what: string;

  constructor(what: string, min: number, max: number) {
    this.what = what;
    this.read = (value) => {
      const number = value === null ? Number.NaN : Number(textOf(value));
      if (Number.isInteger(number) && number >= min && number <= max) return number;
      throw new BadValue(`${what} must be a whole number from ${min} to ${max}, not ${quoted(textOf(value))}`);
    };
  }

  check(arg: Expr | undefined): void {
    if (arg) requireNumber(arg, this.what);
    if (arg?.kind === "constant") this.read(constantValue(arg));
  }

  code(arg: Expr, writer: ExpressionWriter): Code {
    if (arg.kind === "constant") return writer.constant(this.read(constantValue(arg)), "count");
    return js`${writer.fallible(this.read, "readCount")}(${writer.value(arg)})`;
  }
}

/** For `canFail`, where only a count that differs from row to row can be bad. */
export function hasVaryingCount({ args }: Call): boolean {
  return args.slice(1).some((arg) => arg.kind !== "constant");
}

/** Most functions give empty for an empty first argument, and then do not evaluate the others. */
export function unlessEmpty(first: Expr, writer: ExpressionWriter, run: Code, ...others: Code[]): Code {
  const value = writer.temporary();
  return js`((${value} = ${writer.value(first)}) === null ? null : ${run}(${joinCode([value, ...others], js`, `)}))`;
}
