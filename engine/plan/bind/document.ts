// Binds the document's nodes to the input's columns.

import { XmlNames } from "../../base/xml-names.ts";
import type {
  AttributeNode,
  CommentNode,
  ContentNode,
  Directives,
  ElementNode,
  TextNode,
  WildcardNode,
} from "../../language/definition.ts";
import type { Expr } from "../expr.ts";
import { columnsIn } from "../expr.ts";
import { emptyTextTest } from "../functions/empty-text.ts";
import { describe } from "../functions/entry.ts";
import { spaced } from "../functions/lists.ts";
import type { Level } from "../level.ts";
import type { Attribute, Content, Element, Guards, Inline, Named, RowLoop, Text } from "../nodes.ts";
import { commentsIn, isDynamic, isNillable } from "../nodes.ts";
import type { Binder } from "./binder.ts";
import { bindExpression, bindTemplate } from "./expression.ts";
import { bindJoin } from "./join.ts";
import { lintConstantNames, lintEscapedMarkup } from "./lint.ts";
import type { Repetition } from "./repeats.ts";
import { bindList, bindRepetition } from "./repeats.ts";
import { treeBlock } from "./tree.ts";

export function bindDocument(level: Level, binder: Binder): Element {
  const { root } = binder.definition;
  const bound = new DocumentBinder(binder).element(root, level);
  if (bound.kind === "element" && !bound.loop) return { ...bound, empty: "keep" };
  const hint = "Put the list in a child element, or at text().";
  binder.faults.add("TYPE_ERROR", "a list would repeat the root element", root.place, hint);
  return { ...unguarded(root), kind: "element", name: root.name, attributes: [], children: [], dynamic: false };
}

function unguarded({ place, empty }: Directives): Guards {
  return { place, empty, loop: undefined, condition: undefined, checks: [] };
}

/** With `$empty: keep`, an empty text and no value are written alike. */
function withEmptyTextTest<Node extends Text | Attribute>(node: Node): Node {
  const isEmptyText = node.empty === "keep" || node.loop ? undefined : emptyTextTest(node.value);
  return isEmptyText ? { ...node, isEmptyText } : node;
}

function elementNames(children: readonly ContentNode[]): string[] {
  return children.flatMap((child) => {
    return child.kind === "inline" ? elementNames(child.children) : child.kind === "element" ? [child.name] : [];
  });
}

class DocumentBinder {
  private readonly binder: Binder;
  private isInTree = false;

  constructor(binder: Binder) {
    this.binder = binder;
  }

  element(node: ElementNode, parent: Level): Content {
    const own = bindRepetition(node, parent, this.binder);
    if (node.repeat?.kind !== "tree") return this.repeatedElement(node, own);
    const { isInTree } = this;
    this.isInTree = true;
    const element = this.repeatedElement(node, own);
    this.isInTree = isInTree;
    if (isInTree) {
      const hint = "One $tree nests to any depth, so take this one out.";
      this.binder.faults.add("MISPLACED", "a $tree cannot stand inside another", node.place, hint);
    } else if (element.kind !== "element") {
      const hint = "Put the list in a child element, or at text().";
      this.binder.faults.add("TYPE_ERROR", "a list would repeat each node of the tree", node.place, hint);
    } else if ((own.loop as RowLoop).tree) return treeBlock(element, own.loop as RowLoop, node.repeat);
    return element;
  }

  private repeatedElement(node: ElementNode, own: Repetition): Content {
    const direct = node.children.find((child): child is TextNode => child.kind === "text" && child.direct);
    const value = direct && this.template(direct, own.level);
    const listed = value?.type.list ? bindList(value, own.level, this.binder) : undefined;
    const { level } = listed ?? own;
    const taken = new XmlNames(elementNames(node.children));
    const children = node.children.flatMap((child) => {
      if (child !== direct || !value) return this.content(child, level, taken);
      return [this.text(direct, level, listed ? this.item(direct, level) : value)];
    });
    if (children.length === 1 && children[0].kind === "text") children[0] = withEmptyTextTest(children[0]);
    const attributes = this.attributes(node.attributes, level);
    const element: Element = {
      ...this.guards(node, listed ?? own),
      kind: "element",
      ...this.named(node, level),
      attributes,
      children,
      dynamic: [...attributes, ...children].some(isDynamic),
      awaitsAttributes:
        !this.binder.at(level).columns.hasInput && node.attributes.some(({ kind }) => kind === "wildcard"),
    };
    for (const { place } of isNillable(element) ? commentsIn(children) : []) {
      const message = "a comment cannot stand in an element that has $empty: nil";
      this.binder.faults.add("MISPLACED", message, place, "Put it beside the element.");
    }
    if (!listed || !(own.loop || own.condition)) return element;
    return { ...unguarded(node), loop: own.loop, condition: own.condition, kind: "inline", children: [element] };
  }

  private content(node: ContentNode, parent: Level, taken: XmlNames): Content[] {
    if (node.join) {
      const { join, level } = bindJoin(node.join, node, parent, this.binder);
      const children = this.content({ ...node, join: undefined }, level, taken);
      return [{ ...unguarded(node), kind: "inline", join, children }];
    }
    if (node.kind === "element") return [this.element(node, parent)];
    if (node.kind === "text") return [this.text(node, parent)];
    if (node.kind === "comment") return [this.comment(node, parent)];
    const own = bindRepetition(node, parent, this.binder);
    const children =
      node.kind === "inline"
        ? node.children.flatMap((child) => this.content(child, own.level, taken))
        : this.namedItems(node, own.level, taken).map(([named, value]) =>
            this.itemElement(node, named, value, own.level),
          );
    const awaitsElements = node.kind === "wildcard" && !this.binder.at(parent).columns.hasInput;
    return [{ ...this.guards(node, own), kind: "inline", children, awaitsElements }];
  }

  private text(node: TextNode, parent: Level, bound?: Expr): Text {
    const own = bindRepetition(node, parent, this.binder);
    const { cdata, separator } = node;
    const value = bound ?? this.template(node, own.level);
    if (!cdata) lintEscapedMarkup(value, node.place, this.binder);
    return { ...this.guards(node, own), kind: "text", value, cdata, separator };
  }

  private comment(node: CommentNode, parent: Level): Inline {
    const own = bindRepetition(node, parent, this.binder);
    const comment = spaced(this.template(node, own.level), true);
    return { ...this.guards(node, own), kind: "inline", comment, besideRoot: node.besideRoot, children: [] };
  }

  private named({ name, key, nameTemplate }: ElementNode | AttributeNode, level: Level): Named {
    if (!nameTemplate) return { name, key };
    const dynamicName = bindTemplate(nameTemplate, level, this.binder, true);
    if (dynamicName.type.list) {
      const message = `$name needs one value, not ${describe(dynamicName)}`;
      this.binder.faults.add(
        "TYPE_ERROR",
        message,
        nameTemplate.place,
        "Repeat with $each: ${list}, and write $name: ${.}.",
      );
    }
    return { name, dynamicName };
  }

  private attributes(nodes: readonly (AttributeNode | WildcardNode)[], level: Level): Attribute[] {
    const taken = new XmlNames(nodes.flatMap((node) => (node.kind === "attribute" ? [node.name] : [])));
    return nodes.flatMap((node): Attribute[] => {
      const guards = this.guards(node, bindRepetition(node, level, this.binder));
      const values: [Named, Expr][] =
        node.kind === "attribute"
          ? [[this.named(node, level), this.template(node, level)]]
          : this.namedItems(node, level, taken);
      return values.map(([named, value]) => withEmptyTextTest({ ...guards, kind: "attribute", ...named, value }));
    });
  }

  private namedItems(node: WildcardNode, level: Level, taken: XmlNames): [Named, Expr][] {
    const list = this.template(node, level);
    const items = columnsIn(list);
    if (!items && !list.broken) {
      const hint = "Give it ${*}, the columns that are used nowhere else.";
      const message = `a wildcard needs a list of columns, not ${describe(list)}`;
      this.binder.faults.add("TYPE_ERROR", message, node.template.place, hint);
    }
    const keepsKeys = this.binder.definition.output.json.names === "original";
    return (items ?? []).map(({ name, value }) => [
      { name: taken.uniqueFor(name), key: keepsKeys ? name : undefined },
      { ...value, origin: list.origin },
    ]);
  }

  private itemElement(node: WildcardNode, named: Named, value: Expr, level: Level): Element {
    const listed = value.type.list ? bindList(value, level, this.binder) : undefined;
    const text: Text = {
      ...unguarded(node),
      kind: "text",
      value: listed ? this.item(node, listed.level) : value,
      cdata: node.cdata,
      separator: "",
    };
    return {
      ...unguarded(node),
      loop: listed?.loop,
      kind: "element",
      ...named,
      attributes: [],
      children: [withEmptyTextTest(text)],
      dynamic: true,
    };
  }

  private item({ place }: Directives, level: Level): Expr {
    return bindExpression({ syntax: { kind: "name", name: "." }, source: ".", place }, level, this.binder);
  }

  private guards(node: Directives, { level, loop, condition }: Repetition): Guards {
    const checks = node.checks.map((check) => {
      return { test: bindExpression(check, level, this.binder), source: check.source, place: check.place };
    });
    return { ...unguarded(node), loop, condition, checks };
  }

  private template(node: TextNode | CommentNode | AttributeNode | WildcardNode, level: Level): Expr {
    const bound = bindTemplate(node.template, level, this.binder, node.empty === "omit");
    if (!("predicate" in node && node.predicate)) lintConstantNames(node.template, this.binder.at(level));
    return bound;
  }
}
