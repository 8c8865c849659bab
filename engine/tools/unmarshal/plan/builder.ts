// Turns the nodes of a plan into the patterns that a document is matched against.
import type { MappingFault, Place } from "../../../base/errors.ts";
import { keyOfName } from "../../../codegen/steps/json-shape.ts";
import type { Expr } from "../../../plan/expr.ts";
import type { Attribute, Content, Element, RowLoop, Text } from "../../../plan/nodes.ts";
import { outermostRepeats, repeatsRows, textsOf } from "../../../plan/nodes.ts";
import { groupBy } from "../../group-by.ts";
import { expandedName } from "../../xml-namespaces.ts";
import type { HeaderlessPlan } from "./bind.ts";
import type { ColumnTable } from "./columns.ts";
import type {
  AttributePattern,
  ColumnTarget,
  ElementPattern,
  ImpliedCell,
  ListScope,
  NodeName,
  RowScope,
  Scope,
  ValuePattern,
} from "./pattern.ts";
import { namesWritten } from "./reads.ts";
import { conditionKey, conditionsOf, repeatsToRead } from "./repeats.ts";
import { contradict, impliedBy, listTargetOf, sourceOf, sourceOfRepeatedText } from "./sources.ts";

/** Something that unmarshal does not restore or check. */
export interface Loss extends MappingFault {
  /** The rows may then differ from those that the document was made from, so unmarshalling warns. */
  serious: boolean;
}

/** A value that no cell can be read from. If it is a total, it may still be checked. */
export interface ComputedValue {
  pattern: ValuePattern;
  node: Text | Attribute;
  /** Where its template stands. */
  place: Place;
  scope: RowScope;
  inList: boolean;
}

/** Where a node stands. */
interface NodeContext {
  scope: RowScope;
  /** The repeats from which the scope's rows are read. */
  repeatsToRead: readonly Content[];
  list: ListScope | undefined;
  /** The repeats and the conditions since the parent element, which `.` blocks may add to. */
  blocks: Scope[];
  repeats: boolean;
  conditions: Expr[];
  ignored: boolean;
}

interface Sibling {
  pattern: ElementPattern;
  node: Element;
  conditions: Expr[];
}

export class PatternBuilder {
  readonly scopes: RowScope[] = [];
  readonly losses: Loss[] = [];
  readonly computed: ComputedValue[] = [];
  /** What the document's nodes fill. */
  readonly filled: ColumnTarget[] = [];
  /** The repeating `.` blocks whose elements JSON puts into separate arrays. */
  readonly splitBlocks: Place[] = [];
  /** Each place where the document holds `${*}`. */
  readonly otherColumnLists: { list: Pick<ListScope, "hasNames" | "hasValues">; place: Place }[] = [];
  private readonly plan: HeaderlessPlan;
  private readonly columns: ColumnTable;

  constructor(plan: HeaderlessPlan, columns: ColumnTable) {
    this.plan = plan;
    this.columns = columns;
  }

  document(root: Element): ElementPattern {
    const { where } = this.plan;
    return this.element(root, {
      scope: this.addScope(root, undefined, undefined),
      repeatsToRead: repeatsToRead(root),
      list: undefined,
      blocks: [],
      repeats: false,
      conditions: where ? [where.test] : [],
      ignored: false,
    });
  }

  private addScope(node: Content, loop: RowLoop | undefined, parent: RowScope | undefined): RowScope {
    const scope: RowScope = {
      kind: "rows",
      index: this.scopes.length,
      depth: parent ? parent.depth + 1 : 0,
      loop,
      inner: [],
      keys: loop?.keys.flatMap(({ name }) => this.columns.target(name) ?? []) ?? [],
      numberedKey: undefined,
      written: new Set(),
      starts: loop?.starts ? impliedBy([loop.starts], this.columns) : [],
      totalChecks: [],
      droppable: node.empty === "omit",
    };
    for (const { target } of scope.starts) target.column.restored = true;
    parent?.inner.push(scope);
    this.scopes.push(scope);
    return scope;
  }

  /** The context inside a node's `$each`, `$group` and `$if`. */
  private within(node: Content, outer: NodeContext): NodeContext {
    const { loop, place } = node;
    const conditions = [...outer.conditions, ...conditionsOf(node)];
    const context = { ...outer, conditions, repeats: outer.repeats || loop !== undefined };
    if (!loop || outer.ignored) return context;
    if (loop.kind === "list") {
      const partial = loop.pick !== undefined || loop.sort.length > 0;
      return this.withinList(context, listTargetOf(loop.list, this.columns), partial, place);
    }
    if (outer.scope.loop?.kind === "row") return context;
    if (!outer.repeatsToRead.includes(node)) {
      const message = "this walks rows that another repeat holds too, so it is neither read nor checked";
      this.losses.push({ code: "NOT_CHECKED", message, place, serious: false });
      return { ...context, ignored: true };
    }
    const scope = this.addScope(node, loop, outer.scope);
    return { ...context, scope, repeatsToRead: repeatsToRead(node), blocks: [...outer.blocks, scope] };
  }

  private withinList(context: NodeContext, items: ListScope["list"], partial: boolean, place: Place): NodeContext {
    const list: ListScope = { kind: "list", list: items, partial, hasNames: false, hasValues: false };
    if (items === "*") this.otherColumnLists.push({ list, place });
    return { ...context, list, repeats: true, blocks: [...context.blocks, list] };
  }

  private element(node: Element, outer: NodeContext): ElementPattern {
    let context = this.within(node, outer);
    const ownValue = node.children.find((child): child is Text => child.kind === "text" && this.isOwnValue(child));
    const list = ownValue && listTargetOf(ownValue.value, this.columns);
    if (list || ownValue?.value.type.list) context = this.withinList(context, list, false, node.place);
    const pattern = this.emptyPattern(node, outer, context);
    if (context.ignored) return pattern;
    pattern.streams = context.scope.loop?.kind !== "row" && node.children.flatMap(outermostRepeats).length > 0;

    const inner: NodeContext = { ...context, blocks: [], repeats: false, conditions: [] };
    for (const attribute of node.attributes) {
      if (attribute.name === "*") {
        pattern.anyAttribute = this.addWildcard(attribute);
        pattern.anyAttributeEmpty = attribute.empty;
      } else pattern.attributes.push(this.attribute(attribute, inner));
    }
    const texts: { node: Text; context: NodeContext }[] = [];
    const children: Sibling[] = [];
    const visit = (child: Content, at: NodeContext): void => {
      if (child.kind === "text") texts.push({ node: child, context: at });
      else if (child.kind === "inline") {
        const [block, from] = [this.within(child, at), children.length];
        for (const each of child.children) visit(each, block);
        if (block.blocks.length > at.blocks.length) this.findAlternatives(children.slice(from), block, child.place);
      } else if (child.name !== "*") {
        const conditions = [...at.conditions, ...conditionsOf(child)];
        children.push({ pattern: this.element(child, at), node: child, conditions });
      } else if (this.addWildcard(textsOf(child)[0])) {
        pattern.anyChild = this.emptyPattern(child, at, this.within(child, at));
        pattern.anyChildEmpty = child.empty;
      }
    };
    for (const child of node.children) visit(child, inner);
    this.addChildren(pattern, children);
    if (list)
      pattern.text = {
        ...this.value({ kind: "item", prefix: "", suffix: "", blank: "" }, [], inner),
        empty: node.empty,
      };
    else if (texts.length > 0) pattern.text = this.text(texts, inner);
    return pattern;
  }

  /** A list repeats the element only if it is that element's own value, and not that of a `text()`. */
  private isOwnValue(text: Text): boolean {
    const definition = this.plan.definitionOf(text);
    return definition.kind === "text" && definition.direct;
  }

  private emptyPattern(node: Element, outer: NodeContext, context: NodeContext): ElementPattern {
    return {
      ...this.nameOf(node),
      name: node.name,
      order: 0,
      blocks: outer.blocks,
      own: context.blocks.slice(outer.blocks.length),
      implied: context.ignored ? [] : this.implied(context.conditions, context),
      repeats: context.repeats,
      alternatives: new Set(),
      attributes: [],
      children: new Map(),
      members: new Map(),
      text: undefined,
      anyChild: undefined,
      anyAttribute: false,
      streams: false,
      ignored: context.ignored,
    };
  }

  /** False for a wildcard that writes only a part of `${*}`, which is not read. */
  private addWildcard({ value, place }: Text | Attribute): boolean {
    if (listTargetOf(value, this.columns) !== "*") return false;
    this.otherColumnLists.push({ list: { hasNames: true, hasValues: true }, place });
    return true;
  }

  private addChildren(parent: ElementPattern, children: readonly Sibling[]): void {
    const patterns = children.map(({ pattern }) => pattern);
    parent.children = groupBy(patterns, ({ local }) => local);
    parent.members = groupBy(patterns, ({ key }) => key);
    children.forEach(({ pattern, node, conditions }, order) => {
      pattern.order = order;
      const countVaries = conditions.length > 0 || node.empty === "omit" || pattern.own.length > 0;
      const hasLookalike = children.slice(order + 1).some((other) => outlineOf(other.pattern) === outlineOf(pattern));
      const hasIgnoredNamesake = children.some((other) => other.pattern.ignored && other.pattern.name === pattern.name);
      const isAmbiguous = (countVaries && hasLookalike) || (hasIgnoredNamesake && !pattern.attributes[0]?.predicate);
      if (pattern.ignored || !isAmbiguous) return;
      const message = `nothing tells this ${pattern.name} from another, which may be read in its place`;
      const hint = "Give each a predicate, as in name[@type='a'].";
      this.losses.push({ code: "NOT_RESTORED", message, hint, place: node.place, serious: true });
    });
  }

  /** Among the elements of a `.` block that repeats, finds those of which one row writes only one. */
  private findAlternatives(children: readonly Sibling[], block: NodeContext, place: Place): void {
    const own = ({ conditions }: Sibling): Expr[] => conditions.slice(block.conditions.length);
    let isSplit = false;
    for (const a of children) {
      for (const b of children) {
        const differ = own(a).length > 0 && own(b).length > 0 && conditionKey(own(a)) !== conditionKey(own(b));
        const overlap = namesWritten(a.node).some((name) => namesWritten(b.node).includes(name));
        const areAlternatives = differ && (overlap || contradict(a.pattern.implied, b.pattern.implied));
        if (areAlternatives) a.pattern.alternatives.add(b.pattern);
        else isSplit ||= a.pattern.key !== b.pattern.key;
      }
    }
    if (isSplit) this.splitBlocks.push(place);
  }

  private attribute(node: Attribute, context: NodeContext): AttributePattern {
    const value = this.value(sourceOf([node.value], this.columns), conditionsOf(node), context);
    const name = this.nameOf(node);
    const key = this.plan.definition.output.json.attributePrefix + name.key;
    const definition = this.plan.definitionOf(node);
    const pattern = {
      ...name,
      ...value,
      empty: node.empty,
      key,
      predicate: definition.kind === "attribute" && definition.predicate,
    };
    this.noteIfComputed(pattern, node, context);
    return pattern;
  }

  private text(texts: readonly { node: Text; context: NodeContext }[], element: NodeContext): ValuePattern {
    const [{ node, context }] = texts;
    const isPlain = (text: (typeof texts)[number]): boolean =>
      !text.node.loop && !text.node.condition && text.context.conditions.length === 0;
    const repeated = texts.some(
      (text) => text.context.blocks.length > 0 || text.context.ignored || repeatsRows(text.node),
    );
    if (repeated || (texts.length > 1 && !texts.every(isPlain))) return { source: { kind: "computed" }, implied: [] };
    const values = texts.map((text) => text.node.value);
    const source = node.loop ? sourceOfRepeatedText(node, this.columns) : sourceOf(values, this.columns);
    const pattern = this.value(source, [...context.conditions, ...conditionsOf(node)], element);
    if (texts.length === 1 && !node.loop) pattern.empty = node.empty;
    if (texts.length === 1 && !node.loop) this.noteIfComputed(pattern, node, element);
    if (source.kind === "joined" && source.list === "*")
      this.otherColumnLists.push({ list: { hasNames: false, hasValues: true }, place: node.place });
    return pattern;
  }

  private noteIfComputed(pattern: ValuePattern, node: Text | Attribute, { scope, list }: NodeContext): void {
    if (pattern.source.kind !== "computed") return;
    const { place } = this.plan.definitionOf(node).template;
    this.computed.push({ pattern, node, place, scope, inList: list !== undefined });
  }

  /** Also records which column the value fills. */
  private value(source: ValuePattern["source"], conditions: readonly Expr[], context: NodeContext): ValuePattern {
    const { list, scope } = context;
    if (source.kind === "name" && list) list.hasNames = true;
    if (source.kind === "item" && list) list.hasValues = true;
    const filled = source.kind === "value" ? source.target : source.kind === "joined" ? source.list : undefined;
    const target = source.kind === "item" ? list?.list : filled;
    if (typeof target === "object") this.markRestored(target, scope);
    return { source, implied: this.implied(conditions, context) };
  }

  private implied(conditions: readonly Expr[], { scope }: NodeContext): ImpliedCell[] {
    const implied = impliedBy(conditions, this.columns);
    for (const { target } of implied) this.markRestored(target, scope);
    return implied;
  }

  private markRestored(target: ColumnTarget, scope: RowScope): void {
    target.column.restored = true;
    scope.written.add(target.column);
    this.filled.push(target);
  }

  private nameOf(node: Element | Attribute): NodeName {
    const { definition } = this.plan;
    const { namespace, local } = expandedName(node, definition);
    return { local, uri: namespace, key: keyOfName(node.name, definition.output.json) };
  }
}

/** Equal for elements that have the same names and constants throughout, so that a reader cannot tell them apart. */
function outlineOf({ name, attributes, children, text }: ElementPattern): string {
  const constants = [text, ...attributes].map((value) => value?.source.kind === "constant" && value.source.text);
  return JSON.stringify([name, constants, [...children.values()].flat().map(outlineOf)]);
}
