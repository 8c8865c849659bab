// The target as one tree: the nodes that the mapping writes, and among them those that the schema also allows.
// Children are made only when they are asked for, since a schema such as UBL has no end.
import { type Element, keyOf, type Schema, type SimpleType } from "../../engine/schema/model.ts";
import { whyInvalid } from "../../engine/schema/values/check.ts";
import { minSize, simplestBranch } from "../../engine/tools/nodes/min-size.ts";
import { stepOf } from "../../engine/tools/nodes/paths.ts";
import { treeOf } from "../../engine/tools/nodes/root.ts";
import type { SchemaNode } from "../../engine/tools/nodes/schema-node.ts";
import { xsiTypeOf } from "../../engine/tools/schema-starter/names.ts";
import type { Target } from "../../engine/tools/schema-starter/target.ts";
import { expandedName } from "../../engine/tools/xml-namespaces.ts";
import type { OpenMapping } from "../mapping/open.ts";
import { freeStep, localOf, type WrittenNode, writtenRoot } from "../mapping/written-nodes.ts";

interface TreeContext {
  mapping: OpenMapping;
  /** The tree of a global element, for a written node that no schema node is around. */
  treeNamed(key: string): SchemaNode | undefined;
}

/** A schema's tree is kept, so that what has been built of it for one call serves the next. */
const trees = new WeakMap<Element, SchemaNode>();

function keptTreeOf(root: Element, schema: Schema | undefined): SchemaNode {
  const tree = trees.get(root) ?? treeOf(root, schema);
  trees.set(root, tree);
  return tree;
}

/** Undefined if the mapping has no document. A `sample` stands in for a schema. */
export function targetRoot(mapping: OpenMapping, sample?: Target): TargetNode | undefined {
  const written = writtenRoot(mapping.tree);
  if (!written) return undefined;
  const schema = mapping.schema?.model;
  const treeNamed = (key: string): SchemaNode | undefined => {
    const root = schema
      ? schema.elements.get(key)
      : sample && keyOf(sample.root.name) === key
        ? sample.root
        : undefined;
    return root && keptTreeOf(root, schema);
  };
  const schemaNode = treeNamed(schemaKeyOf(written, mapping));
  return new TargetNode({ mapping, treeNamed }, undefined, written.step, written, schemaNode, true);
}

function schemaKeyOf({ name, step }: WrittenNode, { definition }: OpenMapping): string {
  return keyOf(expandedName({ kind: step.startsWith("@") ? "attribute" : "element", name }, definition));
}

export class TargetNode {
  readonly parent: TargetNode | undefined;
  readonly step: string;
  readonly id: string;
  readonly written: WrittenNode | undefined;
  readonly schema: SchemaNode | undefined;
  /** Its parent must have it, given which of its siblings are written. */
  readonly isRequired: boolean;
  private readonly context: TreeContext;
  private built: TargetNode[] | undefined;

  constructor(
    context: TreeContext,
    parent: TargetNode | undefined,
    step: string,
    written: WrittenNode | undefined,
    schema: SchemaNode | undefined,
    isRequired: boolean,
  ) {
    this.context = context;
    this.parent = parent;
    this.step = step;
    this.id = parent ? `${parent.id}/${step}` : step;
    this.written = written;
    this.schema = schema;
    this.isRequired = isRequired;
  }

  get isFromSample(): boolean {
    return this.schema !== undefined && !this.context.mapping.schema;
  }

  get isAttribute(): boolean {
    return this.step.startsWith("@");
  }

  /** The nodes from the root down, and itself. */
  get path(): TargetNode[] {
    return [...(this.parent?.path ?? []), this];
  }

  /** It is written, or must be for the document to be valid. */
  get isWanted(): boolean {
    return this.written !== undefined || (this.isRequired && this.parent?.isWanted === true);
  }

  /** A sample's text says nothing of the type, as its numbers and dates do. */
  get valueType(): SimpleType | undefined {
    const text = this.schema?.text;
    return this.isFromSample && text?.primitive === "string" ? undefined : text;
  }

  get takesValue(): boolean {
    const { written, schema } = this;
    if (written?.kind === "other" || (written?.values.length ?? 0) > 1) return false;
    if (schema) return schema.text !== undefined;
    return written?.values.length === 1 || this.children.every(({ isAttribute }) => isAttribute);
  }

  /** The user must still give it a value; or add it, if it is required and holds nothing that is. */
  get isMissing(): boolean {
    const { written, schema } = this;
    // A sample does not prove that a node is required.
    if (!this.isWanted || !schema || this.isFromSample) return false;
    const isMixed = schema.type?.kind === "complex" && schema.type.mixed;
    const text = isMixed ? undefined : schema.text;
    if (!written) return text !== undefined || !this.children.some(({ isRequired }) => isRequired);
    const { fixed, default: fallback } = schema.declaration ?? {};
    const isFilled = written.values.length > 0 || written.children.some(({ name }) => name === "xsi:nil");
    return text !== undefined && !isFilled && (fixed ?? fallback) === undefined && whyInvalid(text, "") !== undefined;
  }

  /** Itself and all wanted nodes below it, in order. */
  get wantedNodes(): TargetNode[] {
    return [this, ...this.children.flatMap((child) => (child.isWanted ? child.wantedNodes : []))];
  }

  /** Attributes first. The written ones are in the mapping's order, and the others where the schema has them. */
  get children(): TargetNode[] {
    this.built ??= this.build();
    return this.built;
  }

  find(id: string): TargetNode | undefined {
    if (id === this.id) return this;
    return this.children.find((child) => id === child.id || id.startsWith(`${child.id}/`))?.find(id);
  }

  private build(): TargetNode[] {
    const { context, schema } = this;
    const all = this.written?.children ?? [];
    const written = [true, false].flatMap((first) => all.filter(({ step }) => step.startsWith("@") === first));
    const members = schema?.members.filter((member) => minSize(member) < Infinity) ?? [];
    const matches = this.match(written, members);
    // A wildcard or a `$name` may write any of the members.
    const isOpen = written.some(({ name, directives }) => name.endsWith("*") || directives.has("$name"));
    const required = schema && !isOpen ? requiredIn(schema, new Set(matches)) : new Set<SchemaNode>();
    const taken = written.map(({ step }) => ({ step }));
    const children: TargetNode[] = [];
    const kindOf = (member: SchemaNode): string =>
      JSON.stringify([member.kind, member.declaration?.name, xsiTypeOf(member)]);
    // One element can stand in several branches of a choice, and is listed once.
    const listed = new Set([...matches, ...required].flatMap((member) => (member ? kindOf(member) : [])));
    let next = 0;
    const addUnwrittenUpTo = (end: number): void => {
      for (; next < end; next++) {
        const member = members[next];
        if (matches.includes(member) || (listed.has(kindOf(member)) && !required.has(member))) continue;
        const step = freeStep(stepOf(member), taken);
        taken.push({ step });
        listed.add(kindOf(member));
        children.push(new TargetNode(context, this, step, undefined, member, required.has(member)));
      }
    };
    for (const [index, node] of written.entries()) {
      const member = matches[index];
      if (member) addUnwrittenUpTo(members.indexOf(member));
      const own = member ?? (schema ? undefined : context.treeNamed(schemaKeyOf(node, context.mapping)));
      children.push(new TargetNode(context, this, node.step, node, own, member !== undefined && required.has(member)));
    }
    addUnwrittenUpTo(members.length);
    return children;
  }

  /** The member of the schema for each written node. Of namesakes, it is the next after that of the node before. */
  private match(written: readonly WrittenNode[], members: readonly SchemaNode[]): (SchemaNode | undefined)[] {
    let last = -1;
    return written.map((node) => {
      const key = schemaKeyOf(node, this.context.mapping);
      const typeName = node.children.find(({ name }) => name === "xsi:type")?.values[0]?.text;
      const named = members.filter(
        ({ kind, declaration }) =>
          (kind === "attribute") === node.step.startsWith("@") && declaration && keyOf(declaration.name) === key,
      );
      const typed = named.filter((member) => typeName !== undefined && xsiTypeOf(member)?.local === localOf(typeName));
      const fitting = typed.length > 0 ? typed : named;
      const member = fitting.find((each) => members.indexOf(each) > last) ?? fitting.at(-1);
      if (member) last = members.indexOf(member);
      return member;
    });
  }
}

/** The members that an element must have. Writing one member of an optional group makes the rest of it required. */
function requiredIn(element: SchemaNode, written: ReadonlySet<SchemaNode | undefined>): Set<SchemaNode> {
  const isBegun = (node: SchemaNode): boolean => node.ungrouped.some((member) => written.has(member));
  const needs = (node: SchemaNode): SchemaNode[] => {
    if (node.declaration) return node.min > 0 ? [node] : [];
    if (node.min === 0 && !isBegun(node)) return [];
    if (node.kind === "sequence") return node.content.flatMap(needs);
    const begun = node.content.filter(isBegun);
    return (begun.length > 0 ? begun : [simplestBranch(node) ?? []].flat()).flatMap(needs);
  };
  return new Set(element.content.flatMap(needs));
}
