import { type Expr, isTextType } from "../plan/expr.ts";
import type { Evaluate } from "../run/scope.ts";
import { Decimal } from "../values/decimal.ts";
import { isList, textOf, type Value, type ValueType } from "../values/value.ts";

/** Whether values of this type always stand in quotes, never do, or must be looked at one by one. */
export function jsonQuoting({ scalar, list }: ValueType): "quoted" | "bare" | "varies" {
  if (list || scalar === "double" || scalar === "mixed") return "varies";
  return scalar === "integer" || scalar === "decimal" || scalar === "boolean" ? "bare" : "quoted";
}

export function emptyJson(type: ValueType, nil: boolean): string {
  return type.list ? "[]" : isTextType(type) && !nil ? '""' : "null";
}

function spell(value: Value, empty: string): string {
  if (value === null) return empty;
  if (isList(value)) return `[${value.map((item) => spell(item, "null")).join(",")}]`;
  const bare = value instanceof Decimal || typeof value === "boolean" || Number.isFinite(value);
  return bare ? textOf(value) : JSON.stringify(textOf(value));
}

/** The JSON text of a value whose quoting varies, or null if it is empty. */
export function jsonText({ type, items, evaluate }: Expr, nil: boolean, omit: boolean): Evaluate {
  const emptyItem = emptyJson({ ...type, list: false }, nil);
  const empties = items?.map(({ value }) => emptyJson(value.type, nil));
  return (frame) => {
    const value = evaluate(frame);
    if (!isList(value)) return value === null ? null : spell(value, "");
    const spelled = value.flatMap((item, index) =>
      omit && item === null ? [] : spell(item, empties?.[index] ?? emptyItem),
    );
    return spelled.length === 0 ? null : `[${spelled.join(",")}]`;
  };
}
