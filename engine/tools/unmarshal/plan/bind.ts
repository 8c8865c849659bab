// Binds a mapping for unmarshal. The CSV's columns are known only once the whole document has been read, so every
// name is taken to be a column, and `${*}` stays one list whose items are unknown.

import type { Place } from "../../../base/errors.ts";
import type {
  AttributeNode,
  ContentNode,
  ElementNode,
  MappingDefinition,
  TextNode,
  WildcardNode,
} from "../../../language/definition.ts";
import { Binder } from "../../../plan/bind/binder.ts";
import { Names } from "../../../plan/bind/names.ts";
import { bindPlan } from "../../../plan/bind/plan.ts";
import { type Expr, ONE_ROW } from "../../../plan/expr.ts";
import type { Attribute, Content, Element, Text } from "../../../plan/nodes.ts";
import type { Plan, Slot } from "../../../plan/plan.ts";
import { FIELD_TYPES } from "../../../values/types.ts";
import type { ValueType } from "../../../values/value.ts";

/** What `${*}` reads. Its name is also that of the one element, or attribute, that stands for a wildcard. */
export const OTHER_COLUMNS: Slot = { name: "*", label: "*", column: -1, readFrom: -1, separator: undefined, index: -1 };

export interface HeaderlessPlan extends Plan {
  /** A read of each field, including those that only pass on a cell's text and so are not in `fields`. */
  fieldReads: Expr[];
  /** For what a plan does not record: a node's template, and whether it is a predicate or an element's own value. */
  definitionOf(node: Text | Attribute): TextNode | AttributeNode;
}

type DefinitionsByPlace = Map<Place, TextNode | AttributeNode>;

export function bindWithoutHeader(definition: MappingDefinition): HeaderlessPlan {
  const byPlace: DefinitionsByPlace = new Map();
  const input = { ...definition.input, header: true, records: undefined };
  const prepared = { ...definition, input, root: prepare(definition.root, byPlace) as ElementNode };
  const bindWith = (itemType: ValueType["scalar"]): { binder: Binder; plan: Plan } => {
    const binder = new HeaderlessBinder(prepared, itemType);
    return { binder, plan: bindPlan(binder) };
  };
  // The items of `${*}` can have any type, unless the mapping needs one, as `sum(col("*"))` does.
  let { binder, plan } = bindWith("mixed");
  for (const type of FIELD_TYPES) {
    const typed = binder.faults.list.length > 0 ? bindWith(type) : undefined;
    if (typed && typed.binder.faults.list.length < binder.faults.list.length) ({ binder, plan } = typed);
  }
  return {
    ...plan,
    definition,
    root: restoreListValues(plan.root) as Element,
    fieldReads: definition.fields.map((field) => binder.names.field(field)),
    definitionOf: ({ place }) => byPlace.get(place) as TextNode | AttributeNode,
  };
}

class HeaderlessBinder extends Binder {
  override readonly names: Names;

  constructor(definition: MappingDefinition, itemType: ValueType["scalar"]) {
    super(definition);
    const type = { scalar: itemType, list: true };
    const others: Expr = { kind: "slot", type, slot: OTHER_COLUMNS, depth: ONE_ROW, ofManyRows: false };
    this.names = new (class extends Names {
      override resolve(...args: Parameters<Names["resolve"]>): Expr {
        return args[0] === "*" ? others : super.resolve(...args);
      }
    })(this);
  }
}

/**
 * Turns each wildcard into an ordinary node, which the binder does not expand. The steps of one path share a Place,
 * so each node also gets a copy of its own, by which it can be recognised in the plan.
 */
function prepare(node: ContentNode, byPlace: DefinitionsByPlace): ContentNode {
  const register = <Node extends TextNode | AttributeNode>(leaf: Node): Node => {
    const place = { ...leaf.place };
    byPlace.set(place, leaf);
    return { ...leaf, place };
  };
  if (node.kind === "text") return register(node);
  if (node.kind === "comment") return node;
  if (node.kind === "wildcard") return prepare(wildcardAsElement(node), byPlace);
  const copy = { ...node, place: { ...node.place }, children: node.children.map((child) => prepare(child, byPlace)) };
  if (copy.kind === "inline") return copy;
  const attributes = copy.attributes.map((each) => {
    return register(each.kind === "wildcard" ? { ...each, kind: "attribute", name: "*", predicate: false } : each);
  });
  return { ...copy, attributes };
}

function wildcardAsElement(node: WildcardNode): ElementNode {
  const noDirectives = { join: undefined, repeat: undefined, sort: [], conditions: [], checks: [] };
  const text: TextNode = { ...node, ...noDirectives, kind: "text", direct: false, separator: "" };
  return { ...node, kind: "element", name: "*", attributes: [], children: [text] };
}

/**
 * Where an element's value is a list, the binder loops over that list, and moves the element's own `$each` and `$if`
 * to a `.` block around it. Unmarshal reads those directives per element, so this puts them and the list back.
 */
function restoreListValues(node: Content): Content {
  if (node.kind === "text") {
    const { value, place } = node;
    return value.kind === "item" && value.origin?.place === place ? { ...node, value: value.list } : node;
  }
  const children = node.children.map(restoreListValues);
  // The blocks of a tree have the place of their element too, and are taken apart in the same way.
  if (node.kind === "inline" && !node.join && children[0]?.place === node.place)
    return { ...children[0], loop: node.loop, condition: node.condition };
  const { loop } = node;
  const isValue = (child: Content): boolean => loop?.kind === "list" && "value" in child && child.value === loop.list;
  return { ...node, children, loop: children.some(isValue) ? undefined : loop };
}
