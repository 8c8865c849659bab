// Whether a value can be empty at its place in the document, whatever the rows hold.

import type { Expr } from "./expr.ts";
import { verbatimText } from "./expr.ts";
import { entryOf } from "./functions/table.ts";
import { TOTALS } from "./functions/totals.ts";
import type { Attribute, Content } from "./nodes.ts";
import { type Plan, type PlannedField, plannedFieldOf, type Slot } from "./plan.ts";

/** What is known at one place in the document. */
export interface Known {
  /** Only the document itself, and a join, can be without rows. */
  rows: "any" | "some" | "one";
  /** What a condition has shown not to be empty. */
  filled: readonly Slot[];
}

export const KNOWN_OF_DOCUMENT: Known = { rows: "any", filled: [] };

/** What is known in a node's content. */
export function knownInside(node: Content | Attribute, around: Known, plan: Plan): Known {
  const { loop, condition } = node;
  if (node.kind === "inline" && node.join) return KNOWN_OF_DOCUMENT;
  const proved = provedFilled(condition ?? loop?.pick);
  if (!loop || loop.kind === "list") return { ...around, filled: [...around.filled, ...proved] };
  const filled = [...proved, ...provedFilled(plan.where?.test)];
  return { rows: loop.kind === "row" || around.rows === "one" ? "one" : "some", filled };
}

export function isNeverEmpty(expr: Expr, known: Known, plan: Plan): boolean {
  const isFilled = (inner: Expr): boolean => isNeverEmpty(inner, known, plan);
  switch (expr.kind) {
    case "constant":
      return expr.text !== "";
    case "slot":
      return known.filled.includes(expr.slot) || isFieldNeverEmpty(plannedFieldOf(expr.slot, plan), known, plan);
    case "item":
      // A field drops the empty items of its list.
      return expr.list.kind === "slot";
    case "total":
      return TOTALS[expr.total.name].ofNothing !== null;
    case "template":
      return expr.parts.some((part) => verbatimText(part) === undefined && isFilled(part));
    case "call": {
      const { args } = expr;
      const rules = {
        never: () => true,
        ifFirstIs: () => isFilled(args[0]),
        ifAnyIs: () => args.every(isFilled),
        ifAllAre: () => args.some(isFilled),
        ifABranchIs: () => args.slice(1).every(isFilled),
      };
      const { empty } = entryOf(expr);
      return empty !== undefined && rules[empty]();
    }
    default:
      return false;
  }
}

function isFieldNeverEmpty(field: PlannedField | undefined, known: Known, plan: Plan): boolean {
  if (known.rows === "any" || !field) return false;
  const { definition, sources, expr, type } = field;
  // Neither `required` nor `default` keeps out an empty text.
  if (field.slot.emptyTextColumn !== undefined) return false;
  const layouts = field.slot.lookup === undefined ? [...(plan.layouts?.values() ?? [])] : [];
  if (sources.length > 0 && layouts.some((layout) => !sources.some((column) => layout.includes(column)))) return false;
  if (definition.adapter !== undefined)
    return definition.required && plan.definition.errors.illegalCharacters !== "remove";
  if (definition.required) return true;
  const mapsToNothing = [...(definition.enum?.values() ?? [])].some((text) => text.trim() === "");
  if (definition.latin || definition.truncate === 0 || type.list || mapsToNothing) return false;
  if (definition.default?.trim()) return true;
  // A type reads blank text as empty.
  const mayBeBlank = type.scalar !== "string" && expr?.type.scalar === "string";
  return expr !== undefined && !mayBeBlank && isNeverEmpty(expr, known, plan);
}

/** What cannot be empty where the condition is true. */
function provedFilled(condition: Expr | undefined): Slot[] {
  if (condition?.kind === "slot") return [condition.slot];
  if (condition?.kind !== "call") return [];
  const { name, args } = condition;
  if (name === "&&") return args.flatMap(provedFilled);
  const [left, right] = args;
  if (left?.kind !== "slot" || right?.kind !== "constant") return [];
  const proves = right.text === "" ? name === "!=" : ["==", "<", "<=", ">", ">="].includes(name);
  return proves ? [left.slot] : [];
}
