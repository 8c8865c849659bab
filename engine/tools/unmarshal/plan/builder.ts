// Turns the mapping's document into patterns.
import type { MappingFault, Place } from "../../../base/errors.ts";
import { keyOfName } from "../../../codegen/steps/json-shape.ts";
import type {
  AttributeNode,
  ContentNode,
  ElementNode,
  Expression,
  MappingDefinition,
  Template,
  TextNode,
  WildcardNode,
} from "../../../language/definition.ts";
import type { ColumnTable } from "./columns.ts";
import type {
  AttributePattern,
  ElementPattern,
  ImpliedCell,
  ListScope,
  NodeName,
  RowScope,
  Scope,
  ValuePattern,
} from "./pattern.ts";
import { holdsRows, namesWritten, repeatsRows, spellingOf, walksToRead } from "./repeats.ts";
import { contradict, impliedBy, listOf, repeatedText, sourceOf } from "./sources.ts";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";

/** Something that the way back does not restore or check. */
export interface Loss extends MappingFault {
  /** The rows may then differ from those that the document was made from, so unmarshalling warns. */
  serious: boolean;
}

/** Where a node stands. */
interface Context {
  scope: RowScope;
  walks: readonly ContentNode[];
  list: ListScope | undefined;
  /** Of the `.` blocks since the parent element. */
  blocks: Scope[];
  repeats: boolean;
  conditions: Expression[];
  ignored: boolean;
}

interface Child {
  pattern: ElementPattern;
  node: ContentNode;
  conditions: Expression[];
}

export class PatternBuilder {
  readonly scopes: RowScope[] = [];
  readonly losses: Loss[] = [];
  /** Templates that cannot be undone. Those that are totals can still be checked. */
  readonly computed: { slot: ValuePattern; template: Template; scope: RowScope; inList: boolean }[] = [];
  /** The `.` blocks whose repeats JSON deals out to several arrays. */
  readonly scattered: Place[] = [];
  readonly othersLists: { list: Pick<ListScope, "named" | "hasValues">; place: Place }[] = [];
  private readonly definition: MappingDefinition;
  private readonly columns: ColumnTable;

  constructor(definition: MappingDefinition, columns: ColumnTable) {
    this.definition = definition;
    this.columns = columns;
  }

  document(root: ElementNode): ElementPattern {
    const { where } = this.definition;
    const scope = this.scope(root, undefined);
    const conditions = where ? [where] : [];
    const walks = walksToRead(root);
    return this.element(root, {
      scope,
      walks,
      list: undefined,
      blocks: [],
      repeats: false,
      conditions,
      ignored: false,
    });
  }

  private scope(node: ContentNode, parent: RowScope | undefined): RowScope {
    const { repeat, conditions } = node;
    const scope: RowScope = {
      kind: "rows",
      index: this.scopes.length,
      depth: parent ? parent.depth + 1 : 0,
      repeat,
      conditions,
      inner: [],
      keys: repeat && "keys" in repeat ? repeat.keys.flatMap(({ name }) => this.columns.target(name) ?? []) : [],
      numberedKey: undefined,
      written: new Set(),
      starts: repeat?.kind === "starting" ? impliedBy([repeat.test], this.columns) : [],
      totalChecks: [],
      droppable: node.empty === "omit",
    };
    for (const { target } of scope.starts) target.column.restored = true;
    parent?.inner.push(scope);
    this.scopes.push(scope);
    return scope;
  }

  /** Goes into a node's `$each`, `$group` and `$if`. */
  private within(node: ContentNode, outer: Context): Context {
    const { repeat, place } = node;
    const conditions = [...outer.conditions, ...node.conditions];
    const context = { ...outer, conditions, repeats: outer.repeats || repeat !== undefined };
    if (!repeat || outer.ignored) return context;
    if (repeat.kind === "list") {
      const list = listOf(repeat.list.syntax, this.columns);
      const partial = node.conditions.length > 0 || node.sort.length > 0;
      return this.inList(context, list, partial, place);
    }
    if (outer.scope.repeat?.kind === "row") return context;
    if (!outer.walks.includes(node)) {
      const message = "this walks rows that another repeat holds too, so it is neither read nor checked";
      this.losses.push({ code: "NOT_CHECKED", message, place, serious: false });
      return { ...context, ignored: true };
    }
    const scope = this.scope(node, outer.scope);
    return { ...context, scope, walks: walksToRead(node), blocks: [...outer.blocks, scope] };
  }

  private inList(context: Context, items: ListScope["list"], partial: boolean, place: Place): Context {
    const list: ListScope = { kind: "list", list: items, partial, named: false, hasValues: false };
    if (list.list === "*") this.othersLists.push({ list, place });
    return { ...context, list, repeats: true, blocks: [...context.blocks, list] };
  }

  private element(node: ElementNode, outer: Context): ElementPattern {
    let context = this.within(node, outer);
    const direct = node.children.find((child): child is TextNode => child.kind === "text" && child.direct);
    const [only, ...more] = direct?.template.parts ?? [];
    const list = typeof only === "object" && more.length === 0 ? listOf(only.syntax, this.columns) : undefined;
    if (list) context = this.inList(context, list, false, node.place);
    const pattern = this.bare(node.name, outer, context);
    if (context.ignored) return pattern;
    pattern.streams = context.scope.repeat?.kind !== "row" && holdsRows(node);

    const inner: Context = { ...context, blocks: [], repeats: false, conditions: [] };
    for (const attribute of node.attributes) {
      if (attribute.kind === "attribute") pattern.attributes.push(this.attribute(attribute, inner));
      else pattern.anyAttribute = this.takesOthers(attribute);
    }
    const texts: { node: TextNode; context: Context }[] = [];
    const children: Child[] = [];
    const visit = (child: ContentNode, at: Context): void => {
      if (child.kind === "text") texts.push({ node: child, context: at });
      else if (child.kind === "inline") {
        const [block, from] = [this.within(child, at), children.length];
        for (const each of child.children) visit(each, block);
        if (block.blocks.length > at.blocks.length) this.relate(children.slice(from), at.conditions, child);
      } else if (child.kind === "element") {
        const conditions = [...at.conditions, ...child.conditions];
        children.push({ pattern: this.element(child, at), node: child, conditions });
      } else if (this.takesOthers(child)) pattern.anyChild = this.bare("*", at, this.within(child, at));
    };
    for (const child of node.children) visit(child, inner);
    this.adopt(pattern, children);
    if (list) pattern.text = this.noted({ kind: "item", prefix: "", suffix: "", blank: "" }, [], inner);
    else if (texts.length > 0) pattern.text = this.text(texts, inner);
    return pattern;
  }

  private bare(name: string, outer: Context, context: Context): ElementPattern {
    return {
      ...this.named(name, true),
      name,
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

  private takesOthers({ template, place }: WildcardNode): boolean {
    const source = sourceOf([template], this.columns);
    if (source.kind !== "joined" || source.list !== "*") return false;
    this.othersLists.push({ list: { named: true, hasValues: true }, place });
    return true;
  }

  private adopt(parent: ElementPattern, children: readonly Child[]): void {
    children.forEach(({ pattern, node, conditions }, order) => {
      pattern.order = order;
      parent.children.set(pattern.local, [...(parent.children.get(pattern.local) ?? []), pattern]);
      parent.members.set(pattern.key, [...(parent.members.get(pattern.key) ?? []), pattern]);
      const outline = ({ name, attributes, children: below, text }: ElementPattern): string => {
        const constants = [text, ...attributes].map((slot) => slot?.source.kind === "constant" && slot.source.text);
        return JSON.stringify([name, constants, [...below.values()].flat().map(outline)]);
      };
      const varies = conditions.length > 0 || node.empty === "omit" || pattern.own.length > 0;
      const twin = children.slice(order + 1).find((other) => outline(other.pattern) === outline(pattern));
      const walkedAgain = children.some((other) => other.pattern.ignored && other.pattern.name === pattern.name);
      if (pattern.ignored || !((varies && twin) || (walkedAgain && !pattern.attributes[0]?.predicate))) return;
      const message = `nothing tells this ${pattern.name} from another, which may be read in its place`;
      const hint = "Give each a predicate, as in name[@type='a'].";
      this.losses.push({ code: "NOT_RESTORED", message, hint, place: node.place, serious: true });
    });
  }

  /** Finds the branches of a choice among the elements of a `.` block that repeats. */
  private relate(children: readonly Child[], shared: readonly Expression[], block: ContentNode): void {
    const own = ({ conditions }: Child): Expression[] => conditions.slice(shared.length + block.conditions.length);
    let scattered = false;
    for (const a of children) {
      for (const b of children) {
        const differ = own(a).length > 0 && own(b).length > 0 && spellingOf(own(a)) !== spellingOf(own(b));
        const overlap = namesWritten(a.node).some((name) => namesWritten(b.node).includes(name));
        if (differ && (overlap || contradict(a.pattern.implied, b.pattern.implied)))
          a.pattern.alternatives.add(b.pattern);
        else scattered ||= a.pattern.key !== b.pattern.key;
      }
    }
    if (scattered) this.scattered.push(block.place);
  }

  private attribute(node: AttributeNode, context: Context): AttributePattern {
    const slot = this.noted(sourceOf([node.template], this.columns), node.conditions, context);
    const named = this.named(node.name, false);
    const key = this.definition.output.json.attributePrefix + named.key;
    const pattern = { ...named, ...slot, key, predicate: node.predicate };
    this.noteComputed(pattern, node.template, context);
    return pattern;
  }

  private text(texts: readonly { node: TextNode; context: Context }[], element: Context): ValuePattern {
    const [{ node, context }] = texts;
    const conditions = [...context.conditions, ...node.conditions];
    const isPlain = (text: (typeof texts)[number]): boolean =>
      !text.node.repeat && text.node.conditions.length + text.context.conditions.length === 0;
    const repeated = texts.some(
      (text) => text.context.blocks.length > 0 || text.context.ignored || repeatsRows(text.node),
    );
    if (repeated || (texts.length > 1 && !texts.every(isPlain))) return { source: { kind: "computed" }, implied: [] };
    const templates = texts.map((text) => text.node.template);
    const source = node.repeat ? repeatedText(node, this.columns) : sourceOf(templates, this.columns);
    const slot = this.noted(source, conditions, element);
    if (texts.length === 1 && !node.repeat) this.noteComputed(slot, node.template, element);
    if (source.kind === "joined" && source.list === "*")
      this.othersLists.push({ list: { named: false, hasValues: true }, place: node.place });
    return slot;
  }

  private noteComputed(slot: ValuePattern, template: Template, { scope, list }: Context): void {
    if (slot.source.kind === "computed") this.computed.push({ slot, template, scope, inList: list !== undefined });
  }

  /** Notes which column a source fills. */
  private noted(source: ValuePattern["source"], conditions: readonly Expression[], context: Context): ValuePattern {
    const { list, scope } = context;
    if (source.kind === "name" && list) list.named = true;
    if (source.kind === "item" && list) list.hasValues = true;
    const filled = source.kind === "value" ? source.target : source.kind === "joined" ? source.list : undefined;
    const target = source.kind === "item" ? list?.list : filled;
    if (typeof target === "object") {
      target.column.restored = true;
      scope.written.add(target.column);
    }
    return { source, implied: this.implied(conditions, context) };
  }

  private implied(conditions: readonly Expression[], { scope }: Context): ImpliedCell[] {
    const implied = impliedBy(conditions, this.columns);
    for (const { target } of implied) {
      target.column.restored = true;
      scope.written.add(target.column);
    }
    return implied;
  }

  private named(name: string, isElement: boolean): NodeName {
    const { namespaces, output } = this.definition;
    const colon = name.indexOf(":");
    const prefix = name.slice(0, Math.max(0, colon));
    const declared = colon > 0 || isElement ? namespaces.find((each) => each.prefix === prefix)?.uri : "";
    const uri = prefix === "xml" ? XML_NAMESPACE : (declared ?? "");
    return { local: name.slice(colon + 1), uri, key: keyOfName(name, output.json) };
  }
}
