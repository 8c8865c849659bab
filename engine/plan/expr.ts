// The expressions of a plan: typed trees in which every name has been resolved.
import type { Place } from "../base/errors.ts";
import { isMomentType, isNumberType, TYPES } from "../values/types.ts";
import type { Value, ValueType } from "../values/value.ts";
import type { Slot } from "./plan.ts";

/**
 * An expression says which repeat it reads by that repeat's depth. The document is at 0, and each `$each` or `$group`
 * is one deeper than what stands around it. `ONE_ROW` is a row on its own: in a field, in `where`, or in a total.
 */
export const DOCUMENT_DEPTH = 0;
export const ONE_ROW = -1;

export interface Typed {
  type: ValueType;
  /** For a dateTime or a time: the zone of the field that it comes from. */
  zone?: string;
  /** On a whole expression, as opposed to a part of one: how and where the mapping writes it. */
  origin?: { source: string; place: Place };
  /** It stands in for something whose fault was reported, so nothing more is said about it. */
  broken?: boolean;
}

export interface Constant extends Typed {
  kind: "constant";
  /** In XML Schema's spelling; "" for empty. */
  text: string;
  /** It is a template with no `${}`. Unlike `${=""}`, that never counts as an empty value. */
  verbatim?: boolean;
}

/** A field or a column of a row. */
export interface SlotRead extends Typed {
  kind: "slot";
  slot: Slot;
  depth: number;
  /** It is read from the first of many rows, and the others may hold something else. */
  ofManyRows: boolean;
  /** It is the column that a field's name means in that field's own `expr`. */
  inOwnField?: boolean;
}

/** `${*}`, or a part of it. */
export interface ColumnList extends Typed {
  kind: "columns";
  items: NamedItem[];
}

/** `${.}`. */
export interface ListItem extends Typed {
  kind: "item";
  list: Expr;
  depth: number;
}

export interface TotalRead extends Typed {
  kind: "total";
  total: Total;
  /** Its place among the totals of the group, or the document, at `depth`. */
  index: number;
  depth: number;
}

/** A function or an operator, by its name in the table of `functions/`. */
export interface Call extends Typed {
  kind: "call";
  name: string;
  args: Expr[];
  /** For one that reads a repeat, such as `position()`. */
  depth?: number;
  /** For `previous()`, `next()` and `running()`: its place among that repeat's neighbours. */
  index?: number;
}

/** What one turn of a repeat reads from the turns around it. */
export interface Neighbour {
  name: "previous" | "next" | "running";
  argument: Expr;
  /** At most how many turns away it looks, with the calls inside its argument. */
  reach: number;
}

/** Texts in a row. It is empty if all those that are not verbatim are. */
export interface Concatenation extends Typed {
  kind: "template";
  parts: Expr[];
}

export type Expr = Constant | SlotRead | ColumnList | ListItem | TotalRead | Call | Concatenation;

export interface NamedItem {
  name: string;
  value: Expr;
}

/** What is added up over the rows of a group or of the document. */
export interface Total {
  name: TotalName;
  /** Equal for totals that are written alike, which are worked out once. */
  spelling: string;
  /** Where the mapping first writes it. */
  place: Place;
  argument: Expr;
  filter?: Expr;
  /** For `sumBy`. Its argument then reads each group of rows with one key, at depth 0, which has these totals. */
  groups?: { key: Slot; totals: Total[] };
}

export type TotalName = "count" | "sum" | "min" | "max" | "last" | "distinct" | "sumBy";

export function scalar(type: ValueType["scalar"]): ValueType {
  return { scalar: type, list: false };
}

export const TEXT = scalar("string");
export const BOOLEAN = scalar("boolean");
export const INTEGER = scalar("integer");
export const DECIMAL = scalar("decimal");

export function constant(text: string, type: ValueType = TEXT): Constant {
  return { kind: "constant", type, text };
}

export const EMPTY = constant("");

export function call(name: string, type: ValueType, ...args: Expr[]): Call {
  return { kind: "call", name, type, args };
}

export const BROKEN: Expr = { kind: "template", type: TEXT, parts: [], broken: true };

export function constantValue({ text, type }: Constant): Value {
  return text === "" || type.scalar === "mixed" ? null : (TYPES[type.scalar].fromCanonical(text) ?? null);
}

export function isEmptyConstant(expr: Expr): boolean {
  return expr.kind === "constant" && expr.text === "";
}

/** The text of a template that has no `${}`. */
export function verbatimText(expr: Expr): string | undefined {
  return expr.kind === "constant" && expr.verbatim ? expr.text : undefined;
}

export function slotOf(expr: Expr): Slot | undefined {
  return expr.kind === "slot" ? expr.slot : undefined;
}

export function isCall(expr: Expr | undefined, name: string): boolean {
  return expr?.kind === "call" && expr.name === name;
}

/** What stands inside `outer()` is already bound to the right depth, so code can look through the call. */
export function withoutOuter(expr: Expr): Expr {
  return expr.kind === "call" && expr.name === "outer" ? withoutOuter(expr.args[0]) : expr;
}

/** For a list of columns, each of them. */
export function columnsIn(list: Expr): NamedItem[] | undefined {
  if (list.kind !== "call" || list.name !== "outer") return list.kind === "columns" ? list.items : undefined;
  return columnsIn(list.args[0])?.map(({ name, value }) => ({ name, value: call("outer", value.type, value) }));
}

export function columnList(items: NamedItem[]): ColumnList {
  const types = items.map(({ value }) => value.type);
  const common = types.some((type) => type.list) ? undefined : commonScalar(types);
  return { kind: "columns", type: { scalar: common ?? "mixed", list: true }, items };
}

/** The narrowest type that holds them all, if one does. */
export function commonScalar(types: readonly ValueType[]): ValueType["scalar"] | undefined {
  const scalars = new Set(types.map((type) => type.scalar));
  if (scalars.size <= 1) return types[0]?.scalar ?? "string";
  if (![...scalars].every(isNumberType)) return undefined;
  return scalars.has("double") ? "double" : "decimal";
}

export function isNumber({ type }: Typed): boolean {
  return !type.list && isNumberType(type.scalar);
}

/** Its values are Decimals. */
export function isExactNumber(expr: Typed): boolean {
  return isNumber(expr) && expr.type.scalar !== "double";
}

export function isMoment({ type }: Typed): boolean {
  return !type.list && isMomentType(type.scalar);
}

export function isSameExpr(a: Expr, b: Expr): boolean {
  const spell = (expr: Expr): string => JSON.stringify(expr, (key, value) => (key === "origin" ? undefined : value));
  return spell(a) === spell(b);
}
