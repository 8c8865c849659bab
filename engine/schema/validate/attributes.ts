// Checks an element's attributes against its type.

import { quoted } from "../../base/errors.ts";
import { XSI } from "../../base/namespaces.ts";
import { toXmlName } from "../../base/xml-names.ts";
import { columnToBlame } from "../../plan/dependencies.ts";
import { BOOLEAN, call, EMPTY, type Expr, verbatimText } from "../../plan/expr.ts";
import { spaced } from "../../plan/functions/lists.ts";
import { type Attribute, awaitsColumns, canVanish, type Element, isCertain, isDynamic } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { textOf } from "../../values/value.ts";
import type { Name, Type } from "../model.ts";
import { hintFor } from "./children.ts";
import { columnOf, type ElementContext, refuseElement, spansInputRows, trialRole, violation } from "./context.ts";
import { attributeDeclaration } from "./declarations.ts";
import { adviceToLeaveOut, omitting } from "./omission-advice.ts";
import { isSameName } from "./particles.ts";
import { ValueRule } from "./values.ts";

export function validateAttributes(element: Element, type: Type, at: ElementContext): void {
  const { context, label } = at;
  const { checks } = context;
  // Until an input says which columns there are, the names that `@*` writes are guesses. Only a constant is surely none.
  const known = element.attributes.filter((node) => !element.awaitsAttributes || !isDynamic(node));
  const named = known.flatMap((node) => {
    const name = context.attributeName(node.name);
    return name ? [{ node, name }] : [];
  });
  const checkIfWritten = (check: OutputCheck): void =>
    canVanish(element) ? checks.after(element, check) : checks.before(element, check);
  const before = context.faults.list.length;
  for (const { node, name } of named) {
    if (node.dynamicName) checkIfWritten(dynamicAttributeCheck(node, name.namespace, type, at));
    else validateAttribute(node, name, element, type, at);
  }
  // After an unknown name, the attribute that was meant is not also reported as missing.
  const reportsMissing = context.faults.list.length === before && !awaitsColumns(element);
  for (const { name } of type.kind === "complex" ? type.attributes.filter(({ required }) => required) : []) {
    const nodes = named
      .filter((each) => (each.node.dynamicName ? each.name.namespace === name.namespace : isSameName(each.name, name)))
      .map(({ node }) => node);
    const message = `${label} lacks @${context.spell(name, "attribute")}, which the schema requires`;
    if (nodes.length === 0) {
      if (reportsMissing) refuseElement(element, at, { message, hint: "Add it." });
    } else if (!nodes.some((node) => isCertain(node) && !node.dynamicName)) {
      checkIfWritten(presenceCheck(nodes, name.local, message, at));
    }
  }
}

function validateAttribute(node: Attribute, name: Name, element: Element, type: Type, at: ElementContext): void {
  const { context, label } = at;
  const { value, condition, empty, place } = node;
  const declared = attributeDeclaration(type, name, context.schema);
  if (declared === "any") return;
  if (!declared) {
    const names = (type.kind === "complex" ? type.attributes : []).map((each) => each.name);
    const message = `the schema has no attribute ${quoted(node.name)} on ${label}`;
    const hint = hintFor(name, names, "attribute", at);
    refuseElement(element, at, { message, hint, place, condition: isWritten(node) });
    return;
  }
  const rule = new ValueRule(declared.type, declared.fixed, attributeContext(node.name, at));
  rule.warnIfUnchecked(value, place);
  const text = verbatimText(value);
  if (text !== undefined) {
    rule.checkConstant(text, element, node);
    return;
  }
  const message = empty === "keep" ? rule.messageFor("") : undefined;
  const isRequired =
    type.kind === "complex" && type.attributes.some((each) => each.required && isSameName(each.name, name));
  const advice = (): string | undefined => (isRequired ? adviceToLeaveOut(node, at) : omitting(`@${node.name}`));
  const check = rule.check(node, message === undefined ? undefined : { message, advice, isAlwaysWritten: true });
  context.checks.before(element, check && { ...check, condition });
  context.checks.before(element, rule.emptyTextCheck(node, node.isEmptyText && rule.messageFor("")));
}

function attributeContext(name: string, at: ElementContext): ElementContext {
  return { ...at, label: `${at.name}/@${name}`, schemaPath: `${at.schemaPath}/@${name}` };
}

/** For an attribute whose local name comes from a row. */
function dynamicAttributeCheck(node: Attribute, namespace: string, type: Type, at: ElementContext): OutputCheck {
  const { context, label } = at;
  const { schema } = context;
  const inputs = [node.dynamicName as Expr, writtenValue(node)];
  const ruleFor = (name: Name): ValueRule | "any" | undefined => {
    const declared = attributeDeclaration(type, name, schema);
    if (declared === "any" || !declared) return declared;
    return new ValueRule(declared.type, declared.fixed, attributeContext(context.spell(name, "attribute"), at));
  };
  if (namespace === XSI)
    context.unchecked(`an xsi attribute of ${label} with a $name is checked only for its spelling`, node.place);
  for (const { name } of [...(type.kind === "complex" ? type.attributes : []), ...schema.attributes.values()]) {
    const rule = name.namespace === namespace ? ruleFor(name) : undefined;
    if (rule instanceof ValueRule) rule.warnIfUnchecked(node.value, node.place);
  }
  const fatal = inputs.some((input) => spansInputRows(input, at));
  const run: OutputCheck["run"] = (_, written, value) => {
    const name = { namespace, local: toXmlName(textOf(written)) };
    const rule = ruleFor(name);
    if (!rule) {
      const message = `the schema has no attribute ${quoted(context.spell(name, "attribute"))} on ${label}`;
      throw violation(message, columnOf(node), fatal);
    }
    const message = rule === "any" ? undefined : rule.messageFor(textOf(value));
    if (message) throw violation(message, columnToBlame(node.value), fatal);
  };
  return { ...trialRole(fatal), inputs, condition: isWritten(node), run };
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

function presenceCheck(nodes: readonly Attribute[], local: string, message: string, at: ElementContext): OutputCheck {
  const column = columnOf(nodes[0]);
  const fatal = nodes.some((node) => spansInputRows(writtenValue(node), at)) || (!at.inRepeat && column === undefined);
  // For each node, whether it is written and, if a row gives it, under what name.
  const inputs = nodes.flatMap((node) => {
    const { dynamicName } = node;
    return [isWritten(node), dynamicName ? call("?:", dynamicName.type, isWritten(node), dynamicName, EMPTY) : EMPTY];
  });
  return {
    ...trialRole(fatal),
    inputs,
    run(_, ...values) {
      const isPresent = nodes.some(({ dynamicName }, index) => {
        return values[2 * index] === true && (!dynamicName || toXmlName(textOf(values[2 * index + 1])) === local);
      });
      if (!isPresent) throw violation(message, column, fatal, adviceToLeaveOut(nodes[0], at));
    },
  };
}
