// Compares a plan's document with the schema, element by element. What is wrong for every input is reported now.
// What depends on the rows becomes a check that runs while the XML is written.

import { quoted } from "../../base/errors.ts";
import { type Expr, verbatimText } from "../../plan/expr.ts";
import type { Diagnostics } from "../../plan/findings.ts";
import { isMarkup } from "../../plan/markup.ts";
import {
  awaitsColumns,
  type Element,
  flatChildren,
  isCertain,
  isNillable,
  isSubtree,
  textsOf,
} from "../../plan/nodes.ts";
import type { OutputCheck, OutputChecks } from "../../plan/output-checks.ts";
import type { Plan } from "../../plan/plan.ts";
import { textOf } from "../../values/value.ts";
import { mayStandFor } from "../derivation.ts";
import {
  type Element as Declaration,
  keyOf,
  type Name,
  type Particle,
  type Schema,
  type Type,
  textTypeOf,
  type Wildcard,
} from "../model.ts";
import type { PayloadPath } from "../payload-path.ts";
import { isWritten, validateAttributes, writtenValue } from "./attributes.ts";
import { checkChildren, hintFor, isTreeBlock, type MappedChild, mappedChildrenOf } from "./children.ts";
import { ContentChecker, saysNil } from "./content.ts";
import {
  childContext,
  columnOf,
  type ElementContext,
  refuseElement,
  rootContext,
  SchemaContext,
  violation,
} from "./context.ts";
import { declarationsAt, elementDeclaration, UNDECLARED_UNDER_STRICT } from "./declarations.ts";
import { pathToAny, payloadsOf } from "./envelope.ts";
import { type MappingMismatch, refuseWhereWritten } from "./mapping-faults.ts";
import { type LeafTerm, leavesOf, matchesName } from "./particles.ts";
import { Siblings } from "./siblings.ts";
import { refuseText, validateComments } from "./stray-text.ts";
import { validateText } from "./text.ts";
import { type DeclarationsByName, Variants } from "./variants.ts";

const NO_CHILDREN: Particle = { min: 1, max: 1, term: { kind: "sequence", particles: [] } };
const ANY_GLOBAL_ELEMENT: Wildcard = { kind: "any", namespaces: [], except: true, process: "strict" };

/** What is wrong whatever the rows hold goes to `diagnostics`. */
export function checksForSchema(
  schema: Schema,
  payloadPath: PayloadPath | undefined,
  plan: Plan,
  diagnostics: Diagnostics,
): OutputChecks {
  const context = new SchemaContext(schema, plan, diagnostics);
  const root = { node: plan.root, at: rootContext(plan.root, context) };
  for (const { node, at } of payloadPath ? payloadsOf(root, payloadPath) : [root]) validateRoot(node, at);
  return context.checks;
}

/** For the element that must be one of the schema's global ones: the document's root, or a payload. */
function validateRoot(root: Element, outer: ElementContext): void {
  const { context } = outer;
  const at = { ...outer, label: root.name, schemaPath: root.name };
  const name = context.elementName(root.name);
  const declared = name && context.schema.elements.get(keyOf(name));
  if (name && root.dynamicName) validateChild({ node: root, name, path: [root], leaves: [ANY_GLOBAL_ELEMENT] }, at);
  else if (declared) validateElement(root, declared, at);
  else if (name) {
    const names = [...context.schema.elements.values()].map((element) => element.name);
    const inner =
      root === context.plan.root &&
      pathToAny(
        root,
        names.map(({ local }) => local),
      );
    const usual = hintFor(name, names, "element", { context, schemaPath: "" });
    const forEnvelope =
      inner && inner !== root.name ? ` If it is an envelope, write schema: { file: …, at: ${inner} }.` : "";
    context.refuse(`the schema has no root element ${quoted(root.name)}`, root.place, usual + forEnvelope);
  }
}

function validateElement(element: Element, declared: Declaration, at: ElementContext): void {
  const { context, label } = at;
  if (declared.abstract) {
    const hint = `Write one of its substitutes: ${context.spellings(declared).join(", ")}.`;
    refuseElement(element, at, { message: `${at.name} is abstract in the schema`, hint });
    return;
  }
  if (declared === UNDECLARED_UNDER_STRICT && context.xsiAttributes(element, "type").length === 0) {
    const message = `the schema takes only declared elements at ${label}, and does not declare this`;
    const hint = "Name a schema that imports both this one and the one that declares it.";
    refuseElement(element, at, { message, hint });
    return;
  }
  if (declared.identityConstraints.length > 0) {
    const names = declared.identityConstraints.slice(0, 3).join(", ");
    const message = `the keys of ${label} are not checked (xs:key, xs:keyref and xs:unique, such as ${names})`;
    context.unchecked(message, element.place);
  }
  const type = typeOf(element, declared, at);
  if (!type) return;
  validateAttributes(element, type, at);
  const nil = nilValue(element, declared, at);
  const textType = textTypeOf(type);
  if (textType) validateText(element, textType, declared, nil, at);
  else {
    const isMixed = type.kind === "complex" && type.mixed;
    if (!isMixed) refuseText(element, type, at);
    const mayHaveText = isMixed || textsOf(element).some(isMarkup) || at.defersFaults;
    const needsCheck = declared.fixed !== undefined || isNillable(element) || nil;
    if (mayHaveText && needsCheck && textsOf(element).length > 0) validateText(element, undefined, declared, nil, at);
  }
  validateComments(element, type, declared, nil, at);
  validateChildren(element, declared, type, textType ? undefined : nil, at);
}

function validateChildren(
  element: Element,
  declared: Declaration,
  type: Type,
  nil: Expr | undefined,
  at: ElementContext,
): void {
  const model = (type.kind === "complex" && type.particle) || NO_CHILDREN;
  const leaves = leavesOf(model);
  const children = mappedChildrenOf(element, leaves, at.context);
  const allResolved = children.length === flatChildren(element.children).length - textsOf(element).length;
  const fits = at.defersFaults || checkChildren(element, children, model, leaves, at);
  const hasContent = leaves.length + children.length > 0 || (!textTypeOf(type) && textsOf(element).some(isMarkup));
  const isChecked = fits && allResolved && hasContent && !awaitsColumns(element);
  const content = isChecked ? new ContentChecker(element, children, type, model, at) : undefined;
  const faultsBefore = at.context.faults.list.length;
  content?.addChecks(nil);
  const isSound = content !== undefined && at.context.faults.list.length === faultsBefore;
  const siblings = new Siblings(element, children, model, at);
  for (const child of children) {
    const matchedLeaves = content?.analysis.gaveUp ? undefined : content?.analysis.matchedLeaves.get(child);
    const childAt = childContext(element, child.node, child.path, at);
    // `rowtree nodes` does not go through a wildcard, but starts again at the global element.
    if (child.leaves.every(({ kind }) => kind === "any")) childAt.schemaPath = child.node.name;
    childAt.nearestOptional = () => siblings.nearestOptional(child);
    validateChild({ ...child, leaves: [...(matchedLeaves ?? child.leaves)] }, childAt);
    const mismatch = isSound && (declared.fixed === undefined ? siblings.unmetNeedOf(child) : childOfFixed(child, at));
    if (mismatch) refuseWhereWritten(child.node, mismatch, childAt);
  }
}

function childOfFixed({ node }: MappedChild, { label }: ElementContext): MappingMismatch {
  const message = `${label} has a fixed value in the schema, so it may not hold the element ${node.name}`;
  return { message, hint: "Take it out.", place: node.place };
}

function validateChild(child: MappedChild, at: ElementContext): void {
  const { node, path } = child;
  const { context } = at;
  const treeBlock = path.find(isTreeBlock);
  const declarations = declarationsOf(child, at);
  if (treeBlock && isSubtree(treeBlock)) at.tree?.pickBefore(treeBlock, declarations);
  else if (treeBlock || node.dynamicName) {
    const variants: Variants = new Variants(node, context, (declared, isFirst) => {
      const name = node.dynamicName && declared.name.local ? context.spell(declared.name) : node.name;
      validateElement(node, declared, {
        ...at,
        name,
        schemaPath: at.schemaPath.slice(0, -node.name.length) + name,
        label: treeBlock ? name : at.label.slice(0, -node.name.length) + name,
        tree: treeBlock ? variants : at.tree,
        // Every tree has nodes at the top, so what their declaration refuses is a fault of the mapping.
        defersFaults: at.defersFaults || !isFirst || node.dynamicName !== undefined,
      });
    });
    variants.pickBefore(treeBlock ?? node, declarations);
  } else if (declarations.otherwise) validateElement(node, declarations.otherwise, at);
}

function declarationsOf({ node, name, leaves }: MappedChild, { context, label }: ElementContext): DeclarationsByName {
  const { schema } = context;
  const traits = (each: LeafTerm): string => (each.kind === "any" ? each.process : `${each.nillable} ${each.fixed}`);
  const declarationOf = (wanted: Name): Declaration | undefined => {
    const matching = leaves.filter((each) => matchesName(each, wanted));
    const leaf = matching.find(({ kind }) => kind === "element") ?? matching[0];
    if (matching.some((other) => traits(other) !== traits(leaf)))
      context.unchecked(`${label} can meet several declarations, and is checked against the first`, node.place);
    return leaf && elementDeclaration(leaf, wanted, schema);
  };
  if (!node.dynamicName) return { byLocalName: new Map(), otherwise: declarationOf(name) };
  const names = leaves
    .flatMap((leaf) => declarationsAt(leaf, schema).map((declared) => declared.name))
    .filter(({ namespace }) => namespace === name.namespace);
  return {
    byLocalName: new Map(names.map((each) => [each.local, declarationOf(each)])),
    otherwise: declarationOf({ namespace: name.namespace, local: "" }),
  };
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
    const hint = names.length > 0 ? `Set "@xsi:type" to ${names.join(" or ")}.` : "The schema has no type for it.";
    return refuseElement(element, at, {
      message: messageFor(node && verbatimText(node.value)),
      hint,
      place: node?.place,
    });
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
    const message = `${at.label} is not nillable in the schema`;
    return refuseElement(element, at, {
      message,
      hint: "Take xsi:nil out.",
      place: node.place,
      condition: isWritten(node),
    });
  }
  const value = writtenValue(node);
  if (declared.fixed === undefined) return value;
  const run: OutputCheck["run"] = (_, written) => {
    if (saysNil(written)) throw violation(`${at.label} has a fixed value, so it may not be nil`, columnOf(node), false);
  };
  at.context.checks.after(element, { inputs: [value], run, rejectsRows: true });
  return value;
}
