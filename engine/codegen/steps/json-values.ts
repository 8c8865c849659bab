import type { EmptyPolicy } from "../../language/definition.ts";
import type { Expr } from "../../plan/expr.ts";
import { columnsIn } from "../../plan/expr.ts";
import { Decimal } from "../../values/decimal.ts";
import { joinTexts } from "../../values/text-limit.ts";
import { TYPES } from "../../values/types.ts";
import type { Value, ValueType } from "../../values/value.ts";
import { isList, textOf } from "../../values/value.ts";

/** Whether values of this type always stand in quotes, never do, or must be looked at one by one. */
export function jsonQuoting({ scalar, list }: ValueType): "quoted" | "bare" | "varies" {
  return list || scalar === "mixed" ? "varies" : TYPES[scalar].inJson;
}

export function emptyJson(type: ValueType, nil: boolean): string {
  return type.list ? "[]" : type.scalar === "string" && !nil ? '""' : "null";
}

/** `isJson` says that its texts are of the type `json`. */
function spell(value: Value, empty: string, isJson: boolean): string {
  if (value === null) return empty;
  if (isList(value)) return `[${value.map((item) => spell(item, "null", isJson)).join(",")}]`;
  const bare = isJson || value instanceof Decimal || typeof value === "boolean" || Number.isFinite(value);
  return bare ? textOf(value) : JSON.stringify(textOf(value));
}

/** For a value whose quoting varies: gives its JSON text, or null if it is empty. */
export function jsonSpeller(expr: Expr, empty: EmptyPolicy | undefined): (value: Value) => string | null {
  const [nil, omit] = [empty === "nil", empty === "omit"];
  const emptyItem = emptyJson({ ...expr.type, list: false }, nil);
  const empties = columnsIn(expr)?.map(({ value }) => emptyJson(value.type, nil));
  const isJson = expr.type.scalar === "json";
  const itemsAreJson = columnsIn(expr)?.map(({ value }) => value.type.scalar === "json");
  return (value) => {
    if (!isList(value)) return value === null ? null : spell(value, "", isJson);
    const spelled = value.flatMap((item, index) =>
      omit && item === null ? [] : spell(item, empties?.[index] ?? emptyItem, itemsAreJson?.[index] ?? isJson),
    );
    return spelled.length === 0 ? null : `[${joinTexts(spelled, ",")}]`;
  };
}
