// What is legal in a mapping, but is likely not what was meant.

import { type Place, quoted } from "../../base/errors.ts";
import { looseName } from "../../base/loose-name.ts";
import type { Directives, FieldDefinition, Syntax, Template } from "../../language/definition.ts";
import { syntaxInSplit } from "../../language/split-settings.ts";
import { namesIn, namesInDocument, subexpressionsOf } from "../../language/syntax-walk.ts";
import { type Expr, isCall } from "../expr.ts";
import { itemTypeTest } from "../functions/context.ts";
import { isTotalName } from "../functions/totals.ts";
import type { Binder } from "./binder.ts";

/** A `$if` that reads only totals and keys looks like a test of each group. Beside `$group`, it tests each row. */
export function lintGroupFilter({ repeat, conditions }: Directives, { lint }: Binder): void {
  if (!repeat || ["row", "list", "tree"].includes(repeat.kind)) return;
  const keys = "keys" in repeat ? repeat.keys.map(({ name }) => name) : [];
  const isAboutGroup = (test: Syntax): boolean => {
    if (test.kind === "binary" && (test.operator === "&&" || test.operator === "||")) {
      return isAboutGroup(test.left) || isAboutGroup(test.right);
    }
    const pieces = subexpressionsOf(test);
    const totals = pieces.filter((piece) => piece.kind === "call" && isTotalName(piece.name));
    const totalled = new Set(totals.flatMap(subexpressionsOf));
    const readsRow = pieces.some(
      (piece) => piece.kind === "name" && !totalled.has(piece) && !keys.includes(piece.name),
    );
    return totals.length > 0 && !readsRow;
  };
  for (const { source, place } of conditions.filter(({ syntax }) => isAboutGroup(syntax))) {
    const message =
      "beside $group, $if picks rows and not groups, so its totals are those of the scope around the group";
    const hint = `To pick groups, put $group on a . block, and $if on the element inside it: .: { $group: …, name: { $if: ${source}, … } }`;
    lint.add("DOUBTFUL_CONDITION", message, place, hint);
  }
}

/** A field that changes its cell and is named nowhere, while the document reads that very column. */
export function lintUnusedFields({ definition, lint }: Binder): void {
  const { fields, where, output } = definition;
  const inDocument = new Set(namesInDocument(definition));
  const named = new Set([
    ...inDocument,
    ...[where, ...fields.map(({ expr }) => expr)].flatMap((each) => (each ? namesIn(each.syntax) : [])),
    ...syntaxInSplit(output.split).flatMap(namesIn),
  ]);
  for (const { name } of fields) inDocument.delete(name);
  const readRaw = new Map([...inDocument].map((name) => [looseName(name), name]));
  for (const field of fields) {
    if (field.expr || typeof field.column === "number" || named.has(field.name) || !changesCell(field)) continue;
    const raw = field.column.map((name) => readRaw.get(looseName(name))).find(Boolean);
    if (raw === undefined) continue;
    const message = `the field ${quoted(field.name)} is used nowhere, and the document reads its column as ${quoted(raw)}, unconverted`;
    lint.add("FIELD_UNUSED", message, field.place, `For the converted value, write \${${field.name}}.`);
  }
}

/** `zone` only gives an offset to a time that has none, so it cannot convert one that comes from another zone. */
export function lintZoneOfComputed({ name, zone, places }: FieldDefinition, expr: Expr, { lint }: Binder): void {
  const given = isCall(expr, "now") ? "UTC" : expr.zone;
  if (zone === undefined || given === undefined || given === zone) return;
  const message = `the value of the field ${quoted(name)} has an offset already, which zone does not change`;
  lint.add("DOUBTFUL_ZONE", message, places.zone, `To convert it, write inZone(time, ${quoted(zone)}) in expr.`);
}

function changesCell(field: FieldDefinition): boolean {
  const { type = "string", split, adapter, truncate, default: fallback, fillDown, latin } = field;
  const translates = [...(field.enum ?? [])].some(([from, to]) => from !== to);
  const changes = [split, adapter, truncate, fallback].some((key) => key !== undefined);
  return type !== "string" || fillDown || latin || translates || changes;
}

/** `$sku`, `{sku}` and `{{sku}}`, as other template languages have it. `${` in a constant was asked for. */
const FOREIGN_PLACEHOLDER = /\$([\p{L}_][\p{L}\d_]*)|(?<![${])\{+ *([\p{L}_][\p{L}\d_ -]{0,80})\}+/gu;

export function lintConstantNames({ parts, place }: Template, { columns, definition, lint }: Binder): void {
  const kindOf = (name: string): string | undefined => {
    if (definition.fields.some((field) => field.name === name)) return "field";
    return columns.hasInput && columns.names.includes(name) ? "column" : undefined;
  };
  const warn = (written: string, name: string, kind: string | undefined): void => {
    const but = kind
      ? `a ${kind} has ${written === name ? "that name" : `the name ${quoted(name)}`}`
      : "looks like a name";
    const message = `${quoted(written)} is written as a constant, but ${but}`;
    lint.add("CONSTANT_IS_NAME", message, place, `To write its value, use \${${name}}.`);
  };
  for (const part of parts.filter((each) => typeof each === "string")) {
    if (parts.length === 1 && kindOf(part)) warn(part, part, kindOf(part));
    for (const [written, afterDollar, inBraces] of part.matchAll(FOREIGN_PLACEHOLDER)) {
      const name = afterDollar ?? inBraces.trim();
      // A column that is named nowhere else is known only with an input, which a mapping is loaded without.
      if (kindOf(name) || written === part.trim()) warn(written, name, kindOf(name));
    }
  }
}

/** A template of several parts is plain text, and so is an item among columns of several types. Tags in it are escaped. */
export function lintEscapedMarkup(value: Expr, place: Place, { lint }: Binder): void {
  if (itemTypeTest(value, "xml")) {
    const message =
      "as an item of ${*} among columns of other types, a value of the type xml is written as escaped text";
    lint.add("MARKUP_AS_TEXT", message, place, 'Name the column in an element of its own, or write "*": ${*}.');
  } else if (value.kind === "template" && value.parts.some(({ type }) => type.scalar === "xml")) {
    const message = "in a template of several parts, a value of the type xml is written as escaped text";
    lint.add("MARKUP_AS_TEXT", message, place, "Give each part a key of its own: text()[1], text()[2] and so on.");
  }
}
