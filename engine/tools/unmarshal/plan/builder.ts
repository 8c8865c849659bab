// Turns the nodes of a plan into the patterns that a document is matched against.
import { type Place, quoted } from "../../../base/errors.ts";
import type { Format } from "../../../base/formats.ts";
import { jsonKeyOf } from "../../../codegen/steps/json-shape.ts";
import type { Expr } from "../../../plan/expr.ts";
import type { Attribute, Content, Element, Join, RowLoop, Text } from "../../../plan/nodes.ts";
import { isSubtree, outermostRepeats, repeatsRows, textsOf } from "../../../plan/nodes.ts";
import { groupBy } from "../../group-by.ts";
import { expandedName } from "../../xml-namespaces.ts";
import type { HeaderlessPlan } from "./bind.ts";
import type { ColumnTable } from "./columns.ts";
import { sourceOfName } from "./names.ts";
import type {
  AttributePattern,
  ColumnTarget,
  ElementPattern,
  ImpliedCell,
  ListScope,
  Loss,
  NodeName,
  RowScope,
  Scope,
  ValuePattern,
} from "./pattern.ts";
import { conditionsOf, repeatsToRead } from "./repeats.ts";
import { lossesOfCellNames, lossesOfNamesakes, markAlternatives, type Sibling } from "./siblings.ts";
import { impliedBy, listTargetOf, sourceOf, sourceOfRepeatedText } from "./sources.ts";
import { holdsSubtree, treeColumnsOf } from "./trees.ts";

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

export class PatternBuilder {
  readonly scopes: RowScope[] = [];
  readonly losses: Loss[] = [];
  readonly computed: ComputedValue[] = [];
  /** What the document's nodes fill. */
  readonly filled: ColumnTarget[] = [];
  /** The repeating `.` blocks whose elements JSON puts into separate arrays. */
  readonly splitBlocks: Place[] = [];
  /** Each place where the document holds `${*}`. */
  readonly otherColumnLists: { list: Pick<ListScope, "hasNames" | "hasValues">; place: Place; isWildcard?: boolean }[] =
    [];
  private readonly plan: HeaderlessPlan;
  private readonly columns: ColumnTable;
  private readonly format: Format;
  /** For the tree that is being built. It gets its content once the pattern of the top nodes is complete. */
  private nestedNode: ElementPattern | undefined;

  constructor(plan: HeaderlessPlan, columns: ColumnTable, format: Format) {
    this.format = format;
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
    const tree = loop?.tree && treeColumnsOf(loop.tree, this.columns);
    const scope: RowScope = {
      kind: "rows",
      index: this.scopes.length,
      depth: parent ? parent.depth + 1 : 0,
      loop,
      inner: [],
      tree,
      keys: tree?.id ? [tree.id] : (loop?.keys.flatMap(({ name }) => this.columns.target(name) ?? []) ?? []),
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
    if (node.kind === "inline" && node.join && !outer.ignored) return this.withinJoin(node.join, place, context);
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

  /** A lookup in the input is missing from the CSV, whereas one in a file of its own is still there. */
  private withinJoin({ lookup }: Join, place: Place, context: NodeContext): NodeContext {
    const message = `the rows of the lookup ${quoted(lookup)} are neither read nor checked`;
    const serious = this.plan.definition.lookups.get(lookup)?.table === undefined;
    this.losses.push({ code: "NOT_RESTORED", message, place, serious });
    return { ...context, ignored: true };
  }

  private withinList(context: NodeContext, items: ListScope["list"], partial: boolean, place: Place): NodeContext {
    const list: ListScope = { kind: "list", list: items, partial, hasNames: false, hasValues: false };
    if (items === "*") this.otherColumnLists.push({ list, place });
    return { ...context, list, repeats: true, blocks: [...context.blocks, list] };
  }

  private element(node: Element, outer: NodeContext): ElementPattern {
    if (isSubtree(node)) return this.nestedNodeOf(node, outer);
    let context = this.within(node, outer);
    const ownValue = node.children.find((child): child is Text => child.kind === "text" && this.isOwnValue(child));
    const list = ownValue && listTargetOf(ownValue.value, this.columns);
    if (list || ownValue?.value.type.list) context = this.withinList(context, list, false, node.place);
    const pattern = this.emptyPattern(node, outer, context);
    if (context.ignored) return pattern;
    const { loop, tree } = context.scope;
    pattern.streams = tree
      ? holdsSubtree(node)
      : loop?.kind !== "row" && node.children.flatMap(outermostRepeats).length > 0;

    const inner: NodeContext = { ...context, blocks: [], repeats: false, conditions: [] };
    pattern.cellName = this.cellName(node, inner);
    for (const attribute of node.attributes) {
      if (attribute.name === "*") {
        pattern.anyAttribute = this.addWildcard(attribute);
        pattern.anyAttributeEmpty = attribute.empty;
      } else
        pattern[attribute.dynamicName ? "cellNamedAttributes" : "attributes"].push(this.attribute(attribute, inner));
    }
    const texts: { node: Text; context: NodeContext }[] = [];
    const children: Sibling[] = [];
    const visit = (child: Content, at: NodeContext): void => {
      if (child.kind === "text") texts.push({ node: child, context: at });
      else if (child.kind === "inline" && child.comment) {
        const message = "this comment is neither read nor checked";
        if (!at.ignored) this.losses.push({ code: "NOT_CHECKED", message, place: child.place, serious: false });
      } else if (child.kind === "inline") {
        const [block, from] = [this.within(child, at), children.length];
        for (const each of child.children) visit(each, block);
        const repeats = block.blocks.length > at.blocks.length;
        if (repeats && markAlternatives(children.slice(from), block.conditions.length))
          this.splitBlocks.push(child.place);
      } else if (child.name !== "*") {
        const conditions = [...at.conditions, ...conditionsOf(child)];
        children.push({ pattern: this.element(child, at), node: child, conditions });
      } else if (this.addWildcard(textsOf(child)[0])) {
        pattern.anyChild = this.emptyPattern(child, at, this.within(child, at));
        pattern.anyChildEmpty = child.empty;
        pattern.anyChildIsCdata = textsOf(child)[0].cdata;
      }
    };
    for (const child of node.children) visit(child, inner);
    this.addChildren(pattern, node, children);
    const markup = texts.find((text) => this.isMarkup(text.node))?.node;
    if (markup && this.format === "xml" && (children.length > 0 || pattern.anyChild || pattern.streams)) {
      const message = `nothing tells the markup of a cell from the other children of ${node.name}, so it is not read`;
      const hint = "Give it an element of its own.";
      this.losses.push({ code: "NOT_RESTORED", message, hint, place: markup.place, serious: true });
      pattern.text = { source: { kind: "computed" }, implied: [] };
    } else if (list)
      pattern.text = {
        ...this.value({ kind: "item", prefix: "", suffix: "", blank: "" }, [], inner),
        empty: node.empty,
      };
    else if (texts.length > 0) pattern.text = this.text(texts, inner);
    // In JSON, several texts are joined into one string.
    const isOneText = texts.length === 1 && !markup?.loop && texts[0].context.blocks.length === 0;
    if (pattern.text && markup)
      pattern.text.isMarkup = this.format === "xml" ? children.length === 0 && !pattern.anyChild : isOneText;
    if (tree && node.loop === loop && this.nestedNode) {
      const { order, blocks, own, alternatives } = this.nestedNode;
      Object.assign(this.nestedNode, pattern, { order, blocks, own, alternatives });
    }
    return pattern;
  }

  /** Each nested node opens the scope of its tree again. A tree inside one row has no scope, and no nested nodes. */
  private nestedNodeOf(node: Element, outer: NodeContext): ElementPattern {
    const { scope } = outer;
    const context = { ...outer, blocks: [scope], repeats: true, ignored: !scope.tree };
    this.nestedNode = { ...this.emptyPattern(node, outer, context), isNestedNode: true };
    return this.nestedNode;
  }

  private cellName({ dynamicName }: Element | Attribute, context: NodeContext): ValuePattern | undefined {
    return dynamicName && this.value(sourceOfName(dynamicName, this.format, this.columns), [], context);
  }

  private isMarkup(node: Text | Attribute): boolean {
    const { scalar, list } = node.value.type;
    if (this.format !== "xml") return scalar === "json";
    return scalar === "xml" && node.kind === "text" && !node.cdata && (!list || this.isOwnValue(node));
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
      cellNamedChildren: [],
      cellNamedAttributes: [],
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
    this.otherColumnLists.push({ list: { hasNames: true, hasValues: true }, place, isWildcard: true });
    return true;
  }

  private addChildren(parent: ElementPattern, { place }: Element, children: readonly Sibling[]): void {
    for (const [order, { pattern }] of children.entries()) pattern.order = order;
    const stated = children.filter(({ node }) => !node.dynamicName);
    const patterns = stated.map(({ pattern }) => pattern);
    parent.children = groupBy(patterns, ({ local }) => local);
    parent.members = groupBy(patterns, ({ key }) => key);
    parent.cellNamedChildren = children.flatMap(({ node, pattern }) => (node.dynamicName ? [pattern] : []));
    const hasAttributePrefix = this.plan.definition.output.json.attributePrefix !== "";
    this.losses.push(
      ...lossesOfNamesakes(stated),
      ...lossesOfCellNames(parent, place, children, this.format, hasAttributePrefix),
    );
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
      isMarkup: this.isMarkup(node),
      cellName: this.cellName(node, context),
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
    // Constants and separators are escaped, and a cell's markup is not, so the two cannot be read as one text.
    const mixesMarkup =
      this.format === "xml" && (texts.length > 1 || node.loop) && texts.some((text) => this.isMarkup(text.node));
    if (repeated || mixesMarkup || (texts.length > 1 && !texts.every(isPlain)))
      return { source: { kind: "computed" }, implied: [] };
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
    return { local, uri: namespace, key: jsonKeyOf(node, definition.output.json) };
  }
}
