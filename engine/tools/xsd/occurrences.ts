// How often each node of the bound tree can be written.

import type { Syntax } from "../../language/definition.ts";
import { type Attribute, type Content, type Element, isDroppable, type Text } from "../../plan/tree.ts";
import { ANY_NAME, choice, type Model, type Occurs, ONCE, repeated, sequence } from "./content-model.ts";
import type { Knowledge, Scope } from "./knowledge.ts";

/** A node with the scope of its content, and the nodes from the root down to it. */
export interface Use<Node> {
  node: Node;
  scope: Scope;
  trail: readonly (Content | Attribute)[];
}

export function useOf<Node extends Content | Attribute>(
  node: Node,
  parent: Use<unknown>,
  knowledge: Knowledge,
): Use<Node> {
  return { node, scope: knowledge.enter(node, parent.scope), trail: [...parent.trail, node] };
}

/** An element's children, whatever `.` blocks they stand in. */
export function childUses(parent: Use<{ children: Content[] }>, knowledge: Knowledge): Use<Element | Text>[] {
  return parent.node.children.flatMap((child) => {
    if (child.kind === "inline") return childUses(useOf(child, parent, knowledge), knowledge);
    return [useOf(child, parent, knowledge)];
  });
}

/** It is dropped unless it has text or a child. */
export function needsContent(element: Element): boolean {
  return isDroppable(element) && element.attributes.every(({ value }) => value.constant !== undefined);
}

export class Occurrences {
  private readonly knowledge: Knowledge;
  private readonly keyOf: (element: Element) => string;
  private readonly knowsColumns: boolean;

  constructor(knowledge: Knowledge, keyOf: (element: Element) => string, knowsColumns: boolean) {
    this.knowledge = knowledge;
    this.keyOf = keyOf;
    this.knowsColumns = knowsColumns;
  }

  /** The children of an element or a `.` block. */
  contentOf(children: readonly Content[], scope: Scope): Model {
    const runs: Content[][] = [];
    for (const child of children) {
      const run = runs.at(-1);
      if (run?.every((earlier) => this.exclude(earlier, child))) run.push(child);
      else runs.push([child]);
    }
    return sequence(
      runs.map((run) => {
        const once = choice(run.map((node) => this.once(node, this.knowledge.enter(node, scope))));
        const isComplete = run.length === 2 && this.negate(run[0], run[1]);
        return repeated(once, isComplete ? ONCE : this.turns(run[0], scope));
      }),
    );
  }

  /** Whether it is written whenever its parent is, and counts as content there. */
  isSure(node: Content | Attribute, around: Scope): boolean {
    return this.turns(node, around).min > 0 && this.staysIn(node, this.knowledge.enter(node, around));
  }

  private staysIn(node: Content | Attribute, scope: Scope): boolean {
    if (node.kind === "text") return this.knowledge.isFilled(node, scope);
    if (node.kind === "attribute") {
      return node.value.constant !== undefined || node.empty === "keep" || this.knowledge.isFilled(node, scope);
    }
    if (node.kind === "element" && !isDroppable(node)) return true;
    const attributes =
      node.kind === "element" ? node.attributes.filter(({ value }) => value.constant === undefined) : [];
    return [...attributes, ...node.children].some((inner) => this.isSure(inner, scope));
  }

  private once(node: Content, scope: Scope): Model {
    if (node.kind === "text") return sequence([]);
    if (node.kind === "element") {
      return { kind: "element", key: this.keyOf(node), min: this.staysIn(node, scope) ? 1 : 0, max: 1 };
    }
    const isOpen = !this.knowsColumns && this.knowledge.nodesAt(node).some(({ kind }) => kind === "wildcard");
    return isOpen ? { kind: "element", key: ANY_NAME, min: 0, max: Infinity } : this.contentOf(node.children, scope);
  }

  private turns({ loop, condition }: Content | Attribute, around: Scope): Occurs {
    if (!loop) return condition ? { min: 0, max: 1 } : ONCE;
    if (loop.kind === "list") return { min: 0, max: Infinity };
    return { min: loop.pick || around.rows === "any" ? 0 : 1, max: around.rows === "one" ? 1 : Infinity };
  }

  private testOf(node: Content): Syntax | undefined {
    const conditions = node.loop ? [] : this.knowledge.conditionsOf(node);
    return conditions.length === 1 ? conditions[0] : undefined;
  }

  /** Their conditions cannot both be true. */
  private exclude(one: Content, other: Content): boolean {
    const [a, b] = [this.testOf(one), this.testOf(other)];
    if (a?.kind !== "binary" || b?.kind !== "binary" || a.operator !== "==" || b.operator !== "==") {
      return this.negate(one, other);
    }
    return same(a.left, b.left) && a.right.kind === "text" && b.right.kind === "text" && !same(a.right, b.right);
  }

  /** Exactly one of their conditions is true. */
  private negate(one: Content, other: Content): boolean {
    const isOpposite = (a: Syntax | undefined, b: Syntax | undefined): boolean => {
      if (a?.kind === "unary" && a.operator === "!") return same(a.operand, b);
      return a?.kind === "binary" && a.operator === "!=" && same({ ...a, operator: "==" }, b);
    };
    return isOpposite(this.testOf(one), this.testOf(other)) || isOpposite(this.testOf(other), this.testOf(one));
  }
}

function same(a: Syntax, b: Syntax | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
