// Holds an element's attributes to its type.
import { quoted } from "../../base/errors.ts";
import { Uses } from "../../plan/expr.ts";
import { spaced } from "../../plan/lists.ts";
import { type Attribute, canVanish, type Element, isCertain } from "../../plan/tree.ts";
import type { Frame } from "../../run/scope.ts";
import { isTrue } from "../../values/compare.ts";
import type { Value } from "../../values/value.ts";
import { SIMPLE_TYPES } from "../built-in.ts";
import {
  allowsNamespace,
  type Attribute as Declaration,
  keyOf,
  type Name,
  type SimpleType,
  type Type,
  XSI,
} from "../model.ts";
import type { Check, Checks } from "./checks.ts";
import { hintFor } from "./children.ts";
import { isSameName } from "./particles.ts";
import { columnOf, type Site, violation } from "./site.ts";
import { ValueRule } from "./values.ts";

const INSTANCE_TYPES = new Map(
  Object.entries({ nil: "boolean", type: "QName", schemaLocation: "string", noNamespaceSchemaLocation: "string" }),
);

export function holdAttributes(element: Element, type: Type, site: Site, checks: Checks): void {
  const { context, label } = site;
  const named = element.attributes.flatMap((node) => {
    const name = context.attributeName(node.name);
    return name ? [{ node, name }] : [];
  });
  const before = context.compiler.faults.list.length;
  for (const { node, name } of named) {
    const declared = declarationOf(node, name, type, site);
    if (!declared) continue;
    const rule = new ValueRule(declared.type, declared.fixed, { ...site, label: `${element.name}/@${node.name}` });
    checks.before(element, valueCheck(node, rule));
  }
  // A name that is misspelled is not also missing.
  const judged = context.compiler.faults.list.length === before && !element.awaitsColumns;
  for (const { name } of type.kind === "complex" ? type.attributes.filter(({ required }) => required) : []) {
    const nodes = named.filter((each) => isSameName(each.name, name)).map(({ node }) => node);
    const message = `${label} lacks @${context.spell(name, "attribute")}, which the schema requires`;
    if (nodes.length === 0) {
      if (judged) context.refuse(message, element.place, "Add it.");
    } else if (!nodes.some(isCertain)) {
      const check = presenceCheck(nodes, message, site);
      if (canVanish(element)) checks.after(element, true, check);
      else checks.before(element, check);
    }
  }
}

function declarationOf(
  node: Attribute,
  name: Name,
  type: Type,
  site: Site,
): Pick<Declaration, "type" | "fixed"> | undefined {
  const { context, label } = site;
  const instanceType = name.namespace === XSI && INSTANCE_TYPES.get(name.local);
  if (instanceType) return { type: SIMPLE_TYPES.get(instanceType) as SimpleType };
  const { attributes = [], anyAttribute = undefined } = type.kind === "complex" ? type : {};
  const own = attributes.find((each) => isSameName(each.name, name));
  if (own) return own;
  if (anyAttribute && allowsNamespace(anyAttribute, name.namespace)) {
    const global = anyAttribute.process === "skip" ? undefined : context.schema.attributes.get(keyOf(name));
    if (global || anyAttribute.process !== "strict") return global;
  }
  const names = attributes.map((each) => each.name);
  const message = `the schema has no attribute ${quoted(node.name)} on ${label}`;
  return context.refuse(message, node.place, hintFor(name, names, "attribute", context));
}

function valueCheck(node: Attribute, rule: ValueRule): Check | undefined {
  const { value, condition, empty, place } = node;
  rule.noteUnchecked(value, place);
  if (value.constant !== undefined) {
    rule.checkConstant(value.constant, place);
    return undefined;
  }
  const check = rule.check(spaced(value, empty === "omit"), empty === "keep" ? rule.complaint("") : undefined);
  if (!check || !condition) return check;
  return {
    run: (frame, machine) => isTrue(condition.evaluate(frame)) && check.run(frame, machine),
    uses: check.uses | condition.uses,
  };
}

/** The attribute's value in a frame, or undefined where it is not written. */
export function writtenValue(node: Attribute): (frame: Frame) => Value | undefined {
  const { evaluate } = spaced(node.value, node.empty === "omit");
  const whenEmpty = node.empty === "keep" || node.value.constant !== undefined ? null : undefined;
  return (frame) =>
    !node.condition || isTrue(node.condition.evaluate(frame)) ? (evaluate(frame) ?? whenEmpty) : undefined;
}

export function usesOf(nodes: readonly Attribute[]): number {
  return nodes.reduce((uses, { value, condition }) => uses | value.uses | (condition?.uses ?? 0), 0);
}

function presenceCheck(nodes: readonly Attribute[], message: string, { inRepeat }: Site): Check {
  const [values, column, uses] = [nodes.map(writtenValue), columnOf(nodes[0]), usesOf(nodes)];
  const fatal = (uses & Uses.totalOrPosition) !== 0 || (!inRepeat && column === undefined);
  const run: Check["run"] = (frame, machine) => {
    if (fatal && machine.trial) return;
    for (const value of values) if (value(frame) !== undefined) return;
    throw violation(message, column, fatal);
  };
  return { run, uses: uses | Uses.fallible };
}
