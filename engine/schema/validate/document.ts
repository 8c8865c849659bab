// Compares a plan's document with the schema, element by element. What is wrong for every input is reported now.
// What depends on the rows becomes a check that runs while the XML is written.

import { quoted } from "../../base/errors.ts";
import { type Expr, verbatimText } from "../../plan/expr.ts";
import type { Diagnostics } from "../../plan/findings.ts";
import {
  awaitsColumns,
  type Element,
  flatChildren,
  isCertain,
  isNillable,
  repeatsRows,
  textsOf,
} from "../../plan/nodes.ts";
import type { OutputCheck, OutputChecks } from "../../plan/output-checks.ts";
import type { Plan } from "../../plan/plan.ts";
import { textOf } from "../../values/value.ts";
import { ANY_SIMPLE_TYPE, ANY_TYPE } from "../built-in.ts";
import { mayStandFor } from "../derivation.ts";
import { type Element as Declaration, keyOf, type Particle, type Schema, type Type, textTypeOf } from "../model.ts";
import { isWritten, validateAttributes, writtenValue } from "./attributes.ts";
import { checkChildren, hintFor, type MappedChild, mappedChildrenOf } from "./children.ts";
import { ContentChecker, saysNil } from "./content.ts";
import { columnOf, type ElementContext, listed, SchemaContext, violation } from "./context.ts";
import { declarationAt, type LeafTerm, leavesOf } from "./particles.ts";
import { validateText } from "./text.ts";

const NO_CHILDREN: Particle = { min: 1, max: 1, term: { kind: "sequence", particles: [] } };

/** What is wrong whatever the rows hold goes to `diagnostics`. */
export function checksForSchema(schema: Schema, { root, definition }: Plan, diagnostics: Diagnostics): OutputChecks {
  const context = new SchemaContext(schema, definition, diagnostics);
  const name = context.elementName(root.name);
  const declared = name && schema.elements.get(keyOf(name));
  if (declared) validateElement(root, declared, { context, label: root.name, inRepeat: false, inList: false });
  else if (name) {
    const names = [...schema.elements.values()].map((element) => element.name);
    const message = `the schema has no root element ${quoted(root.name)}`;
    context.refuse(message, root.place, hintFor(name, names, "element", context));
  }
  return context.checks;
}

function validateElement(element: Element, declared: Declaration, at: ElementContext): void {
  const { context, label } = at;
  if (declared.abstract) {
    const hint = `Write one of its substitutes: ${listed(context.spellings(declared))}.`;
    context.refuse(`${element.name} is abstract in the schema`, element.place, hint);
    return;
  }
  if (declared.identityConstraints.length > 0) {
    const names = listed(declared.identityConstraints.slice(0, 3));
    const message = `the keys of ${label} are not checked (xs:key, xs:keyref and xs:unique, such as ${names})`;
    context.unchecked(message, element.place);
  }
  const type = typeOf(element, declared, at);
  if (!type) return;
  validateAttributes(element, type, at);
  const nil = nilValue(element, declared, at);
  const textType = textTypeOf(type);
  if (textType) validateText(element, textType, declared, nil, at);
  else if (type.kind === "complex" && !type.mixed) {
    const isIndentation = (text = "x"): boolean =>
      text === "" || (type.particle !== undefined && /^[ \t\n\r]+$/.test(text));
    for (const { place } of textsOf(element).filter(({ value }) => !isIndentation(verbatimText(value)))) {
      const inside = leavesOf(type.particle).flatMap((leaf) => context.spellings(leaf));
      const hint = inside.length > 0 ? `Put the value in a child: ${listed(inside)}.` : "Take the text out.";
      context.refuse(`the schema allows no text in ${label}`, place, hint);
    }
  } else if (textsOf(element).length > 0 && (declared.fixed !== undefined || isNillable(element) || nil)) {
    validateText(element, ANY_SIMPLE_TYPE, declared, nil, at);
  }
  validateChildren(element, type, textType ? undefined : nil, at);
}

function validateChildren(element: Element, type: Type, nil: Expr | undefined, at: ElementContext): void {
  const model = (type.kind === "complex" && type.particle) || NO_CHILDREN;
  const leaves = leavesOf(model);
  const children = mappedChildrenOf(element, leaves, at.context);
  const allResolved = children.length === flatChildren(element.children).length - textsOf(element).length;
  const hasNoFaults = checkChildren(element, children, model, leaves, at) && allResolved && !awaitsColumns(element);
  const content = hasNoFaults && leaves.length > 0 ? new ContentChecker(element, children, model, at) : undefined;
  content?.addChecks(nil);
  for (const child of children) {
    const inner: ElementContext = {
      context: at.context,
      label: `${element.name}/${child.node.name}`,
      inRepeat: at.inRepeat || child.path.some(repeatsRows),
      inList: at.inList || child.path.some(({ loop }) => loop?.kind === "list"),
    };
    const matchedLeaves = content?.analysis.gaveUp ? undefined : content?.analysis.matchedLeaves.get(child);
    const declared = declarationOf(child, [...(matchedLeaves ?? child.leaves)], inner);
    if (declared) validateElement(child.node, declared, inner);
  }
}

/** The declaration to check a child against. Undefined if it has none, or a wildcard says to skip it. */
function declarationOf(
  { node, name }: MappedChild,
  leaves: readonly LeafTerm[],
  { context, label }: ElementContext,
): Declaration | undefined {
  const leaf = leaves.find(({ kind }) => kind === "element") ?? leaves[0];
  if (!leaf) return undefined;
  const traits = (each: LeafTerm): string => (each.kind === "any" ? each.process : `${each.nillable} ${each.fixed}`);
  if (leaves.some((other) => traits(other) !== traits(leaf))) {
    context.unchecked(`${label} can meet several declarations, and is checked against the first`, node.place);
  }
  if (leaf.kind === "element") return declarationAt(leaf, name);
  if (leaf.process === "skip") return undefined;
  const global = context.schema.elements.get(keyOf(name));
  if (global) return global;
  if (leaf.process === "strict" && context.xsiAttributes(node, "type").length === 0) {
    const message = `the schema takes only declared elements at ${label}, and does not declare this`;
    const hint = "Name a schema that imports both this one and the one that declares it.";
    return context.refuse(message, node.place, hint);
  }
  // Under a lax wildcard, an undeclared element may hold anything, but its children are still looked up.
  const defaults = {
    global: false,
    nillable: true,
    abstract: false,
    substitutes: [],
    block: [],
    identityConstraints: [],
  };
  return { ...defaults, kind: "element", name, type: ANY_TYPE };
}

/** The declared type, or the one that xsi:type names. Undefined if that is wrong, or differs from row to row. */
function typeOf(element: Element, declared: Declaration, at: ElementContext): Type | undefined {
  const { context, label } = at;
  const fits = (type: Type): boolean => !(type.kind === "complex" && type.abstract) && mayStandFor(type, declared);
  const named = (written: string | undefined): Type | undefined => {
    const name = written === undefined ? undefined : context.resolve(written.trim());
    const type = written === undefined ? declared.type : name && context.schema.types.get(keyOf(name));
    return type && fits(type) ? type : undefined;
  };
  const messageFor = (written: string | undefined): string =>
    written === undefined
      ? `${label} has an abstract type in the schema, and needs @xsi:type`
      : `the schema does not allow the xsi:type ${quoted(written)} on ${label}`;
  const [node, ...others] = context.xsiAttributes(element, "type");
  if (!node || (verbatimText(node.value) !== undefined && isCertain(node) && others.length === 0)) {
    const type = named(node && verbatimText(node.value));
    if (type) return type;
    const names = [...context.schema.types.values()]
      .filter(fits)
      .flatMap(({ name }) => (name ? context.spell(name) : []));
    const hint = names.length > 0 ? `Set "@xsi:type" to ${listed(names, " or ")}.` : "The schema has no type for it.";
    return context.refuse(messageFor(node && verbatimText(node.value)), (node ?? element).place, hint);
  }
  const hint = "Write the element once for each type, with $if and a constant xsi:type.";
  context.unchecked(`the xsi:type of ${label} varies, so what the element holds is not checked`, node.place, hint);
  const run: OutputCheck["run"] = (_, isThere, value) => {
    const written = isThere ? textOf(value) : undefined;
    if (!named(written)) throw violation(messageFor(written), columnOf(node), false);
  };
  context.checks.after(element, { inputs: [isWritten(node), writtenValue(node)], run, rejectsRows: true });
  return undefined;
}

/** The value of the element's `@xsi:nil`, if the mapping has one. */
function nilValue(element: Element, declared: Declaration, at: ElementContext): Expr | undefined {
  const [node] = at.context.xsiAttributes(element, "nil");
  if (!node) return undefined;
  if (!declared.nillable) {
    return at.context.refuse(`${at.label} is not nillable in the schema`, node.place, "Take xsi:nil out.");
  }
  const value = writtenValue(node);
  if (declared.fixed === undefined) return value;
  const run: OutputCheck["run"] = (_, written) => {
    if (saysNil(written)) throw violation(`${at.label} has a fixed value, so it may not be nil`, columnOf(node), false);
  };
  at.context.checks.after(element, { inputs: [value], run, rejectsRows: true });
  return value;
}
