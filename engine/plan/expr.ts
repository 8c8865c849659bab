// What an expression compiles to, and where it can stand.
import type { MappingFault, Place } from "../base/errors.ts";
import type { Evaluate, Frame } from "../run/scope.ts";
import type { Total } from "../run/totals.ts";
import type { Slot } from "../store/row.ts";
import type { Decimal } from "../values/decimal.ts";
import { textOf, type Value, type ValueType } from "../values/value.ts";
import type { Zone } from "../values/zone.ts";

export interface Expr {
  type: ValueType;
  evaluate: Evaluate;
  /** It is just this field or column of the frame's row. */
  slot?: Slot;
  /** It is the column that a field's name means in that field's own `expr`. */
  inOwnField?: boolean;
  /** Its value, where the mapping spells it out. `""` is null. */
  literal?: Value;
  /** The same as data, where it is simple enough for the kernel. */
  formula?: Formula;
  /** For a dateTime or a time: that of the field which it comes from. */
  zone?: Zone;
  /** For a list of columns, each of them. */
  items?: NamedItem[];
  /** For a list from one column, that column's name. */
  listName?: string;
  /** For a `mixed` value: whether it is text this time, which an empty value cannot show. */
  isText?: (frame: Frame) => boolean;
  /** It stands in for something that was reported, so nothing more is said about it. */
  broken?: boolean;
}

export type Formula =
  | { kind: "field"; index: number }
  | { kind: "constant"; value: Decimal }
  | { kind: "+" | "-" | "*"; left: Formula; right: Formula }
  | { kind: "sum"; of: Formula }
  | { kind: "position" };

export interface NamedItem {
  name: string;
  value: Expr;
}

/** What an expression depends on. Together these decide whether a file can stream, and be cut into ranges. */
export const Uses = {
  /** A bad value in it is no one row's fault. */
  totalOrPosition: 1,
  /** It can meet a bad value that reading the row did not. */
  fallible: 2,
  documentTotal: 4,
  /** It needs the document's rows again: `distinct` or `sumBy`. */
  documentRows: 8,
  documentFirstRow: 16,
  /** It compares the document's later rows with its first. */
  documentWatch: 32,
  outermostPosition: 64,
  outermostSeparator: 128,
  /** The schema needs to know how many turns of the outermost repeat came before, or which. */
  outermostCount: 256,
} as const;

/** A field whose first row's value stands for a scope of many rows, so many repeats further out. */
export interface Watch {
  slot: Slot;
  steps: number;
}

/** Gathered while one expression or template is compiled. */
export interface Facts {
  uses: number;
  watches: Watch[];
  slots: Slot[];
}

export type Bound = Expr & Facts;

/** The compile-time twin of a Frame. */
export interface Level {
  /** `record` is one row on its own, with no repeat, total or position in sight. */
  kind: "document" | "group" | "row" | "list" | "record";
  parent?: Level;
  /** Those of the nearest group, or of the document. */
  totals: Total[];
  /** The keys of this group and of those around it, which cannot differ within it. */
  keys: Slot[];
  list?: Expr;
  /** For a `record`: what it is, to end the sentence "… cannot stand in". */
  label?: string;
}

export function levelBelow(parent: Level, kind: Level["kind"]): Level {
  return { kind, parent, totals: kind === "group" ? [] : parent.totals, keys: parent.keys };
}

export function recordLevel(label: string): Level {
  return { kind: "record", totals: [], keys: [], label };
}

/** The level whose rows this one sees: a list stays in the rows around it. */
export function rowLevel(level: Level): Level {
  return level.kind === "list" && level.parent ? rowLevel(level.parent) : level;
}

/** The level whose rows totals run over. */
export function scopeLevel(level: Level): Level {
  return (level.kind === "list" || level.kind === "row") && level.parent ? scopeLevel(level.parent) : level;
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

/** The faults of one compilation, each once. */
export class Faults {
  readonly list: MappingFault[] = [];

  add(code: string, message: string, place: Place | undefined, hint?: string): void {
    const known = this.list.some((fault) => fault.message === message && fault.place?.line === place?.line);
    if (!known) this.list.push({ code, message, hint, place });
  }
}

export function scalar(type: ValueType["scalar"]): ValueType {
  return { scalar: type, list: false };
}

export const TEXT = scalar("string");
export const BOOLEAN = scalar("boolean");
export const INTEGER = scalar("integer");
export const DECIMAL = scalar("decimal");

export const BROKEN: Expr = { type: TEXT, evaluate: () => null, broken: true };

export function isNumberType({ scalar, list }: ValueType): boolean {
  return !list && (scalar === "integer" || scalar === "decimal" || scalar === "double");
}

export function isTimeType({ scalar, list }: ValueType): boolean {
  return !list && (scalar === "date" || scalar === "time" || scalar === "dateTime");
}

export function isTextType({ scalar }: ValueType): boolean {
  return scalar === "string";
}

/** A constant other than `true` and `false`, which as a condition is a slip. */
export function isConstantCondition({ literal }: Expr): boolean {
  return literal !== undefined && typeof literal !== "boolean";
}

export function describe({ type, slot }: Expr): string {
  const names: Record<string, string> = { string: "text", integer: "an integer", mixed: "a value of several types" };
  const what = type.list ? "a list" : (names[type.scalar] ?? `a ${type.scalar}`);
  return slot ? `${JSON.stringify(slot.name)}, which is ${what}` : what;
}

/** How a name that is text gets a type. */
export function typeHint({ slot, inOwnField }: Expr, type: string): string | undefined {
  if (!slot) return undefined;
  const name = JSON.stringify(slot.name);
  return inOwnField
    ? `In a field's own expr, its name is the column's text. Read that in another field, as in raw: { column: ${name}, type: ${type} }, and compute from raw.`
    : `Give it a type under fields, as in ${name}: ${type}.`;
}

export function slotExpr(slot: Slot, type: ValueType): Expr {
  const { index } = slot;
  const evaluate: Evaluate = slot.column < 0 ? (frame) => frame.row.values[index] : (frame) => slot.valueIn(frame.row);
  const formula: Formula | undefined = slot.column < 0 ? { kind: "field", index } : undefined;
  return { type, slot, evaluate, formula, listName: type.list ? slot.label : undefined };
}

/** The narrowest type that holds them all, if one does. */
export function commonScalar(types: readonly ValueType[]): ValueType["scalar"] | undefined {
  const scalars = new Set(types.map((type) => type.scalar));
  if (scalars.size <= 1) return types[0]?.scalar ?? "string";
  if (![...scalars].every((each) => isNumberType(scalar(each)))) return undefined;
  return scalars.has("double") ? "double" : "decimal";
}

export function listOfItems(items: NamedItem[]): Expr {
  const types = items.map(({ value }) => value.type);
  const values = items.map(({ value }) => value.evaluate);
  return {
    type: { scalar: types.some((type) => type.list) ? "mixed" : (commonScalar(types) ?? "mixed"), list: true },
    items,
    evaluate: (frame) => (values.length === 0 ? null : values.map((value) => value(frame))),
  };
}

/** For the branches of `?:` and `coalesce`. Values of unlike types all become text. */
export function unify(branches: readonly Expr[]): { type: ValueType; zone: Zone | undefined; values: Evaluate[] } {
  const typed = branches.filter((branch) => branch.literal !== null).map((branch) => branch.type);
  const list = typed.some((type) => type.list);
  if (list && !typed.every((type) => type.list)) {
    throw new Mistake("one choice is a list and another is not", 'Make text of the list with join(list, ", ").');
  }
  const common = commonScalar(typed);
  const asText = (value: Value): Value => (Array.isArray(value) ? value.map(asText) : textOf(value) || null);
  const values = branches.map(({ evaluate }): Evaluate => {
    return common && common !== "mixed" ? evaluate : (frame) => asText(evaluate(frame));
  });
  const [zone, ...others] = branches.filter((branch) => branch.literal !== null).map((branch) => branch.zone);
  return {
    type: { scalar: common && common !== "mixed" ? common : "string", list },
    zone: others.every((other) => other?.name === zone?.name) ? zone : undefined,
    values,
  };
}
