// Walks the mapping's document beside the schema: reports what is wrong already, and plans the checks for the rest.

import { quoted } from "../../base/errors.ts";
import type { Expr } from "../../plan/expr.ts";
import { verbatimText } from "../../plan/expr.ts";
import type { Diagnostics } from "../../plan/findings.ts";
import type { Attribute, Element } from "../../plan/nodes.ts";
import { awaitsColumns, flatChildren, isCertain, isNillable, repeatsRows, textsOf } from "../../plan/nodes.ts";
import type { OutputCheck, OutputChecks } from "../../plan/output-checks.ts";
import type { Plan } from "../../plan/plan.ts";
import { textOf } from "../../values/value.ts";
import { ANY_SIMPLE_TYPE, ANY_TYPE } from "../built-in.ts";
import { mayStandFor } from "../derivation.ts";
import { type Element as Declaration, keyOf, type Particle, type Schema, type Type, textTypeOf } from "../model.ts";
import { isWritten, validateAttributes, writtenValue } from "./attributes.ts";
import { Checks } from "./checks.ts";
import { type Child, checkChildren, hintFor, namedChildrenOf } from "./children.ts";
import { ContentModel, saysNil } from "./content.ts";
import { columnOf, type ElementContext, listed, SchemaContext, violation } from "./context.ts";
import { declarationAt, type Leaf, leavesOf } from "./particles.ts";
import { validateText } from "./text.ts";

const NO_CHILDREN: Particle = { min: 1, max: 1, term: { kind: "sequence", particles: [] } };

/** What is wrong whatever the rows hold goes to `diagnostics`. */
export function checksForSchema(schema: Schema, { root, definition }: Plan, diagnostics: Diagnostics): OutputChecks {
  const context = new SchemaContext(schema, definition, diagnostics);
  const checks = new Checks();
  const name = context.elementName(root.name);
  const declared = name && schema.elements.get(keyOf(name));
  if (declared) validateElement(root, declared, { context, label: root.name, inRepeat: false, inList: false }, checks);
  else if (name) {
    const names = [...schema.elements.values()].map((element) => element.name);
    const message = `the schema has no root element ${quoted(root.name)}`;
    context.refuse(message, root.place, hintFor(name, names, "element", context));
  }
  return checks;
}

function validateElement(element: Element, declared: Declaration, at: ElementContext, checks: Checks): void {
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
  const type = typeOf(element, declared, at, checks);
  if (!type) return;
  validateAttributes(element, type, at, checks);
  const nil = nilValue(element, declared, at, checks);
  const textType = textTypeOf(type);
  if (textType) validateText(element, textType, declared, nil, at, checks);
  else if (type.kind === "complex" && !type.mixed) {
    const isLayout = (text = "x"): boolean => text === "" || (type.particle !== undefined && /^[ \t\n\r]+$/.test(text));
    for (const { place } of textsOf(element).filter(({ value }) => !isLayout(verbatimText(value)))) {
      const inside = leavesOf(type.particle).flatMap((leaf) => context.spellings(leaf));
      const hint = inside.length > 0 ? `Put the value in a child: ${listed(inside)}.` : "Take the text out.";
      context.refuse(`the schema allows no text in ${label}`, place, hint);
    }
  } else if (textsOf(element).length > 0 && (declared.fixed !== undefined || isNillable(element) || nil)) {
    validateText(element, ANY_SIMPLE_TYPE, declared, nil, at, checks);
  }
  validateChildren(element, type, textType ? undefined : nil, at, checks);
}

function validateChildren(
  element: Element,
  type: Type,
  nil: Expr | undefined,
  at: ElementContext,
  checks: Checks,
): void {
  const model = (type.kind === "complex" && type.particle) || NO_CHILDREN;
  const leaves = leavesOf(model);
  const children = namedChildrenOf(element, leaves, at.context);
  const whole = children.length === flatChildren(element.children).length - textsOf(element).length;
  const sound = checkChildren(element, children, model, leaves, at) && whole && !awaitsColumns(element);
  const content = sound && leaves.length > 0 ? new ContentModel(element, children, model, at) : undefined;
  content?.addChecks(checks, nil);
  for (const child of children) {
    const inner: ElementContext = {
      context: at.context,
      label: `${element.name}/${child.node.name}`,
      inRepeat: at.inRepeat || child.path.some(repeatsRows),
      inList: at.inList || child.path.some(({ loop }) => loop?.kind === "list"),
    };
    const met = content?.analysis.cutShort ? undefined : content?.analysis.met.get(child);
    const declared = declarationOf(child, [...(met ?? child.leaves)], inner);
    if (declared) validateElement(child.node, declared, inner, checks);
  }
}

/** Undefined where nothing in the element is to be checked. */
function declarationOf(
  { node, name }: Child,
  leaves: readonly Leaf[],
  { context, label }: ElementContext,
): Declaration | undefined {
  const leaf = leaves.find(({ kind }) => kind === "element") ?? leaves[0];
  if (!leaf) return undefined;
  const traits = (each: Leaf): string => (each.kind === "any" ? each.process : `${each.nillable} ${each.fixed}`);
  if (leaves.some((other) => traits(other) !== traits(leaf))) {
    context.unchecked(`${label} can meet several declarations, and is checked against the first`, node.place);
  }
  if (leaf.kind === "element") return declarationAt(leaf, name);
  if (leaf.process === "skip") return undefined;
  const global = context.schema.elements.get(keyOf(name));
  if (global) return global;
  if (leaf.process === "strict" && !instanceAttributes(node, "type", context).length) {
    const hint = "Name a schema that imports both this one and the one that declares it.";
    return context.refuse(
      `the schema takes only declared elements at ${label}, and does not declare this`,
      node.place,
      hint,
    );
  }
  const open = { global: false, nillable: true, abstract: false, substitutes: [], block: [], identityConstraints: [] };
  return { ...open, kind: "element", name, type: ANY_TYPE };
}

function instanceAttributes({ attributes }: Element, local: string, context: SchemaContext): Attribute[] {
  return attributes.filter(({ name }) => context.isInstanceAttribute(name, local));
}

/** The declared type, or the one that xsi:type names. Undefined if that is wrong, or differs from row to row. */
function typeOf(element: Element, declared: Declaration, at: ElementContext, checks: Checks): Type | undefined {
  const { context, label } = at;
  const fits = (type: Type): boolean => !(type.kind === "complex" && type.abstract) && mayStandFor(type, declared);
  const named = (written: string | undefined): Type | undefined => {
    const name = written === undefined ? undefined : context.resolve(written.trim());
    const type = written === undefined ? declared.type : name && context.schema.types.get(keyOf(name));
    return type && fits(type) ? type : undefined;
  };
  const complaint = (written: string | undefined): string =>
    written === undefined
      ? `${label} has an abstract type in the schema, and needs @xsi:type`
      : `the schema does not allow the xsi:type ${quoted(written)} on ${label}`;
  const [node, ...others] = instanceAttributes(element, "type", context);
  if (!node || (verbatimText(node.value) !== undefined && isCertain(node) && others.length === 0)) {
    const type = named(node && verbatimText(node.value));
    if (type) return type;
    const names = [...context.schema.types.values()]
      .filter(fits)
      .flatMap(({ name }) => (name ? context.spell(name) : []));
    const hint = names.length > 0 ? `Set "@xsi:type" to ${listed(names, " or ")}.` : "The schema has no type for it.";
    return context.refuse(complaint(node && verbatimText(node.value)), (node ?? element).place, hint);
  }
  const hint = "Write the element once for each type, with $if and a constant xsi:type.";
  context.unchecked(`the xsi:type of ${label} varies, so what the element holds is not checked`, node.place, hint);
  const run: OutputCheck["run"] = (_, isThere, value) => {
    const written = isThere ? textOf(value) : undefined;
    if (!named(written)) throw violation(complaint(written), columnOf(node), false);
  };
  checks.after(element, { inputs: [isWritten(node), writtenValue(node)], run, rejectsRows: true });
  return undefined;
}

/** The value of an xsi:nil that the mapping writes by name. */
function nilValue(element: Element, declared: Declaration, at: ElementContext, checks: Checks): Expr | undefined {
  const [node] = instanceAttributes(element, "nil", at.context);
  if (!node) return undefined;
  if (!declared.nillable) {
    return at.context.refuse(`${at.label} is not nillable in the schema`, node.place, "Take xsi:nil out.");
  }
  const value = writtenValue(node);
  if (declared.fixed === undefined) return value;
  const run: OutputCheck["run"] = (_, written) => {
    if (saysNil(written)) throw violation(`${at.label} has a fixed value, so it may not be nil`, columnOf(node), false);
  };
  checks.after(element, { inputs: [value], run, rejectsRows: true });
  return value;
}
