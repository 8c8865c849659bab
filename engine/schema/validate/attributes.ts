// Checks an element's attributes against its type.

import { quoted } from "../../base/errors.ts";
import { XSI } from "../../base/namespaces.ts";
import { dependsOnOtherRows } from "../../plan/dependencies.ts";
import { BOOLEAN, call, EMPTY, type Expr, verbatimText } from "../../plan/expr.ts";
import { spaced } from "../../plan/functions/lists.ts";
import { type Attribute, awaitsColumns, canVanish, type Element, isCertain, isDynamic } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { SIMPLE_TYPES } from "../built-in.ts";
import {
  allowsNamespace,
  type Attribute as Declaration,
  keyOf,
  type Name,
  type SimpleType,
  type Type,
} from "../model.ts";
import { hintFor } from "./children.ts";
import { columnOf, type ElementContext, trialRole, violation } from "./context.ts";
import { isSameName } from "./particles.ts";
import { ValueRule } from "./values.ts";

const XSI_ATTRIBUTE_TYPES = new Map(
  Object.entries({ nil: "boolean", type: "QName", schemaLocation: "string", noNamespaceSchemaLocation: "string" }),
);

export function validateAttributes(element: Element, type: Type, at: ElementContext): void {
  const { context, label } = at;
  const { checks } = context;
  const named = element.attributes.flatMap((node) => {
    const name = context.attributeName(node.name);
    return name ? [{ node, name }] : [];
  });
  const before = context.faults.list.length;
  for (const { node, name } of named) {
    const declared = declarationOf(node, name, type, at);
    if (!declared) continue;
    const rule = new ValueRule(declared.type, declared.fixed, { ...at, label: `${element.name}/@${node.name}` });
    checks.before(element, valueCheck(node, rule));
    checks.before(element, rule.emptyTextCheck(node, node.isEmptyText && rule.messageFor("")));
  }
  // After an unknown name, the attribute that was meant is not also reported as missing.
  const reportsMissing = context.faults.list.length === before && !awaitsColumns(element);
  for (const { name } of type.kind === "complex" ? type.attributes.filter(({ required }) => required) : []) {
    const nodes = named.filter((each) => isSameName(each.name, name)).map(({ node }) => node);
    const message = `${label} lacks @${context.spell(name, "attribute")}, which the schema requires`;
    if (nodes.length === 0) {
      if (reportsMissing) context.refuse(message, element.place, "Add it.");
    } else if (!nodes.some(isCertain)) {
      const check = presenceCheck(nodes, message, at);
      if (canVanish(element)) checks.after(element, check);
      else checks.before(element, check);
    }
  }
}

function declarationOf(
  node: Attribute,
  name: Name,
  type: Type,
  at: ElementContext,
): Pick<Declaration, "type" | "fixed"> | undefined {
  const { context, label } = at;
  const xsiType = name.namespace === XSI && XSI_ATTRIBUTE_TYPES.get(name.local);
  if (xsiType) return { type: SIMPLE_TYPES.get(xsiType) as SimpleType };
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

function valueCheck(node: Attribute, rule: ValueRule): OutputCheck | undefined {
  const { value, condition, empty, place } = node;
  rule.warnIfUnchecked(value, place);
  const text = verbatimText(value);
  if (text !== undefined) {
    rule.checkConstant(text, place);
    return undefined;
  }
  const check = rule.check(spaced(value, empty === "omit"), empty === "keep" ? rule.messageFor("") : undefined);
  return check && { ...check, condition };
}

/** The attribute's value, which is empty where its `$if` leaves it out. */
export function writtenValue({ value, empty, condition }: Attribute): Expr {
  const text = spaced(value, empty === "omit");
  return condition ? call("?:", text.type, condition, text, EMPTY) : text;
}

/** An expression that is true where the attribute is written. */
export function isWritten(node: Attribute): Expr {
  const { condition, isEmptyText } = node;
  if (isEmptyText) {
    const writesEmptyText = condition ? call("&&", BOOLEAN, condition, isEmptyText) : isEmptyText;
    return call("||", BOOLEAN, isWritten({ ...node, isEmptyText: undefined }), writesEmptyText);
  }
  if (node.empty !== "keep" && isDynamic(node)) return call("!=", BOOLEAN, writtenValue(node), EMPTY);
  return call("!", BOOLEAN, node.condition ? call("!", BOOLEAN, node.condition) : EMPTY);
}

function presenceCheck(nodes: readonly Attribute[], message: string, { inRepeat }: ElementContext): OutputCheck {
  const column = columnOf(nodes[0]);
  const fatal = nodes.map(writtenValue).some(dependsOnOtherRows) || (!inRepeat && column === undefined);
  return {
    ...trialRole(fatal),
    inputs: nodes.map(isWritten),
    run(_, ...written) {
      if (!written.includes(true)) throw violation(message, column, fatal);
    },
  };
}
