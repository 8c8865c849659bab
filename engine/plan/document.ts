// Binds the document's nodes to the input's columns.

import { toXmlName } from "../base/xml-names.ts";
import type {
  AttributeNode,
  ContentNode,
  Directives,
  ElementNode,
  TextNode,
  WildcardNode,
} from "../language/definition.ts";
import type { Compiler } from "./compiler.ts";
import { doubtConstantNames } from "./doubts.ts";
import { type Bound, describe, type Level } from "./expr.ts";
import { type BoundTemplate, compileExpression, compileTemplate } from "./expression.ts";
import { bindList, bindRepetition, type Repetition } from "./repeats.ts";
import type { Attribute, Content, Element, Guards, Text } from "./tree.ts";

export function bindDocument(level: Level, compiler: Compiler): Element {
  const { root } = compiler.definition;
  const bound = new Binder(compiler).element(root, level);
  if (bound.kind === "element" && !bound.loop) return { ...bound, empty: "keep" };
  const hint = "Put the list in a child element, or at text().";
  compiler.faults.add("TYPE_ERROR", "a list would repeat the root element", root.place, hint);
  return { ...unguarded(root), kind: "element", name: root.name, attributes: [], children: [], dynamic: false };
}

function unguarded({ place, empty }: Directives): Guards {
  return { place, empty, loop: undefined, condition: undefined, checks: [] };
}

function isDynamic(node: Content | Attribute): boolean {
  if (node.kind === "element") return node.dynamic;
  return node.kind === "inline" ? node.children.some(isDynamic) : node.value.constant === undefined;
}

function hasWildcard(node: ContentNode | AttributeNode): boolean {
  return node.kind === "wildcard" || (node.kind === "inline" && node.children.some(hasWildcard));
}

function elementNames(children: readonly ContentNode[]): string[] {
  return children.flatMap((child) => {
    return child.kind === "inline" ? elementNames(child.children) : child.kind === "element" ? [child.name] : [];
  });
}

class Binder {
  private readonly compiler: Compiler;

  constructor(compiler: Compiler) {
    this.compiler = compiler;
  }

  element(node: ElementNode, parent: Level): Content {
    const own = bindRepetition(node, parent, this.compiler);
    const direct = node.children.find((child): child is TextNode => child.kind === "text" && child.direct);
    const value = direct && this.template(direct, own.level);
    const listed = value?.type.list ? bindList(value, own.level, this.compiler) : undefined;
    const { level } = listed ?? own;
    const taken = new Set(elementNames(node.children));
    const children = node.children.flatMap((child) => {
      if (child !== direct || !value) return this.content(child, level, taken);
      return [this.text(direct, level, listed ? this.item(direct, level) : value)];
    });
    const attributes = this.attributes(node.attributes, level);
    const element: Element = {
      ...this.guards(node, listed ?? own),
      kind: "element",
      name: node.name,
      attributes,
      children,
      dynamic: [...attributes, ...children].some(isDynamic),
      awaitsColumns: !this.compiler.columns.known && [...node.attributes, ...node.children].some(hasWildcard),
    };
    if (!listed || !(own.loop || own.condition)) return element;
    return { ...unguarded(node), loop: own.loop, condition: own.condition, kind: "inline", children: [element] };
  }

  private content(node: ContentNode, parent: Level, taken: Set<string>): Content[] {
    if (node.kind === "element") return [this.element(node, parent)];
    if (node.kind === "text") return [this.text(node, parent)];
    const own = bindRepetition(node, parent, this.compiler);
    const children =
      node.kind === "inline"
        ? node.children.flatMap((child) => this.content(child, own.level, taken))
        : this.namedItems(node, own.level, taken).map(([name, value]) =>
            this.itemElement(node, name, value, own.level),
          );
    return [{ ...this.guards(node, own), kind: "inline", children }];
  }

  private text(node: TextNode, parent: Level, value?: BoundTemplate): Text {
    const own = bindRepetition(node, parent, this.compiler);
    const { cdata, separator } = node;
    return {
      ...this.guards(node, own),
      kind: "text",
      value: value ?? this.template(node, own.level),
      cdata,
      separator,
    };
  }

  private attributes(nodes: readonly (AttributeNode | WildcardNode)[], level: Level): Attribute[] {
    const taken = new Set(nodes.flatMap((node) => (node.kind === "attribute" ? [node.name] : [])));
    return nodes.flatMap((node): Attribute[] => {
      const guards = this.guards(node, bindRepetition(node, level, this.compiler));
      const values: [string, BoundTemplate][] =
        node.kind === "attribute" ? [[node.name, this.template(node, level)]] : this.namedItems(node, level, taken);
      return values.map(([name, value]) => ({ ...guards, kind: "attribute", name, value }));
    });
  }

  private namedItems(node: WildcardNode, level: Level, taken: Set<string>): [string, Bound][] {
    const list = this.template(node, level);
    if (!list.items && !list.broken) {
      const hint = "Give it ${*}, the columns that are used nowhere else.";
      const message = `a wildcard needs a list of columns, not ${describe(list)}`;
      this.compiler.faults.add("TYPE_ERROR", message, node.template.place, hint);
    }
    const watches = new Map(list.watches.map((watch) => [watch.slot, watch]));
    return (list.items ?? []).map(({ name, value }) => {
      const slots = value.slot ? [value.slot] : [];
      const own = value.slot ? slots.flatMap((slot) => watches.get(slot) ?? []) : list.watches;
      return [toXmlName(name, taken), { ...value, uses: list.uses, slots, watches: own }];
    });
  }

  private itemElement(node: WildcardNode, name: string, value: Bound, level: Level): Element {
    const listed = value.type.list ? bindList(value, level, this.compiler) : undefined;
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
      name,
      attributes: [],
      children: [text],
      dynamic: true,
    };
  }

  private item({ place }: Directives, level: Level): Bound {
    return compileExpression({ syntax: { kind: "name", name: "." }, source: ".", place }, level, this.compiler);
  }

  private guards(node: Directives, { level, loop, condition }: Repetition): Guards {
    const checks = node.checks.map((check) => {
      return { test: compileExpression(check, level, this.compiler), source: check.source, place: check.place };
    });
    return { ...unguarded(node), loop, condition, checks };
  }

  private template(node: TextNode | AttributeNode | WildcardNode, level: Level): BoundTemplate {
    const bound = compileTemplate(node.template, level, this.compiler, node.empty === "omit");
    if (!("predicate" in node && node.predicate)) doubtConstantNames(node.template, this.compiler);
    return bound;
  }
}
