// How often each node of the plan can be written.

import { isNeverEmpty, KNOWN_OF_DOCUMENT, type Known, knownInside } from "../../plan/emptiness.ts";
import { type Expr, isSameExpr, verbatimText } from "../../plan/expr.ts";
import { isMarkup } from "../../plan/markup.ts";
import {
  type Attribute,
  type Content,
  commentsIn,
  type Element,
  isDroppable,
  isSubtree,
  type Text,
} from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";
import { ANY_NAME, choice, type ModelParticle, type Occurs, ONCE, repeated, sequence } from "./content-model.ts";

const ANY_ELEMENTS: ModelParticle = { kind: "element", key: ANY_NAME, min: 0, max: Infinity };

/** A node at its place in the document: what is known in its content, and the nodes from the root down to it. */
export interface NodeUse<Node> {
  node: Node;
  known: Known;
  lineage: readonly (Content | Attribute)[];
}

export const DOCUMENT_USE: NodeUse<unknown> = { node: undefined, known: KNOWN_OF_DOCUMENT, lineage: [] };

export function useOf<Node extends Content | Attribute>(
  node: Node,
  parent: NodeUse<unknown>,
  plan: Plan,
): NodeUse<Node> {
  return { node, known: knownInside(node, parent.known, plan), lineage: [...parent.lineage, node] };
}

/** An element's children, whatever `.` blocks they stand in. */
export function childUses(parent: NodeUse<{ children: Content[] }>, plan: Plan): NodeUse<Element | Text>[] {
  return parent.node.children.flatMap((child) => {
    if (child.kind === "inline") return childUses(useOf(child, parent, plan), plan);
    return [useOf(child, parent, plan)];
  });
}

/** For the stand-in of a tree's nested nodes, the use of the tree's own element. Any other use is its own. */
export function resolveStandIn(use: NodeUse<Element>, plan: Plan): NodeUse<Element> {
  const { lineage } = use;
  if (lineage.length < 2 || !isSubtree(lineage[lineage.length - 2])) return use;
  const treeAt = lineage.findIndex(({ loop }) => loop && loop.kind !== "list" && loop.tree);
  return lineage
    .slice(0, treeAt + 2)
    .reduce((parent, node) => useOf(node, parent, plan), DOCUMENT_USE) as NodeUse<Element>;
}

/** It is dropped unless it has text or a child. */
export function needsContent(element: Element): boolean {
  if (commentsIn(element.children).length > 0) return false;
  return isDroppable(element) && element.attributes.every(({ value }) => verbatimText(value) !== undefined);
}

export class Occurrences {
  private readonly plan: Plan;
  private readonly keyOf: (element: Element) => string;

  constructor(plan: Plan, keyOf: (element: Element) => string) {
    this.plan = plan;
    this.keyOf = keyOf;
  }

  /** The children of an element or a `.` block. */
  contentOf(children: readonly Content[], known: Known): ModelParticle {
    // Neighbours whose conditions exclude each other become one choice.
    const runs: Content[][] = [];
    for (const child of children) {
      const run = runs.at(-1);
      if (run?.every((earlier) => this.areExclusive(earlier, child))) run.push(child);
      else runs.push([child]);
    }
    return sequence(
      runs.map((run) => {
        const once = choice(run.map((node) => this.once(node, knownInside(node, known, this.plan))));
        const isComplete = run.length === 2 && this.areOpposite(run[0], run[1]);
        return repeated(once, isComplete ? ONCE : this.repetitions(run[0], known));
      }),
    );
  }

  /** Whether it is written whenever its parent is, and counts as content there. */
  isAlwaysWritten(node: Content | Attribute, around: Known): boolean {
    return this.repetitions(node, around).min > 0 && this.isNeverDropped(node, knownInside(node, around, this.plan));
  }

  /** Whether `$empty: omit` can never remove it. */
  private isNeverDropped(node: Content | Attribute, known: Known): boolean {
    if (node.kind === "text") return isNeverEmpty(node.value, known, this.plan);
    if (node.kind === "attribute") {
      return (
        verbatimText(node.value) !== undefined || node.empty === "keep" || isNeverEmpty(node.value, known, this.plan)
      );
    }
    if (node.kind === "element" && !isDroppable(node)) return true;
    const attributes =
      node.kind === "element" ? node.attributes.filter(({ value }) => verbatimText(value) === undefined) : [];
    return [...attributes, ...node.children].some((inner) => this.isAlwaysWritten(inner, known));
  }

  /** What one repetition of the node writes. */
  private once(node: Content, known: Known): ModelParticle {
    if (node.kind === "text") return isMarkup(node) ? ANY_ELEMENTS : sequence([]);
    if (node.kind === "element") {
      return {
        kind: "element",
        key: node.dynamicName ? ANY_NAME : this.keyOf(node),
        min: this.isNeverDropped(node, known) ? 1 : 0,
        max: 1,
      };
    }
    return node.awaitsElements ? ANY_ELEMENTS : this.contentOf(node.children, known);
  }

  private repetitions({ loop, condition }: Content | Attribute, around: Known): Occurs {
    if (!loop) return condition ? { min: 0, max: 1 } : ONCE;
    if (loop.kind === "list" || loop.source === "subtree") return { min: 0, max: Infinity };
    return { min: loop.pick || around.rows === "any" ? 0 : 1, max: around.rows === "one" ? 1 : Infinity };
  }

  /** Their conditions cannot both be true. */
  private areExclusive(one: Content, other: Content): boolean {
    const [a, b] = [one.condition, other.condition];
    if (a?.kind !== "call" || b?.kind !== "call" || a.name !== "==" || b.name !== "==")
      return this.areOpposite(one, other);
    const [first, second] = [a.args[1], b.args[1]];
    const areTexts = [first, second].every(({ kind, type }) => kind === "constant" && type.scalar === "string");
    return isSameExpr(a.args[0], b.args[0]) && areTexts && !isSameExpr(first, second);
  }

  /** Exactly one of their conditions is true. */
  private areOpposite({ condition: one }: Content, { condition: other }: Content): boolean {
    const isOpposite = (a: Expr, b: Expr): boolean => {
      if (a.kind !== "call") return false;
      return a.name === "!" ? isSameExpr(a.args[0], b) : a.name === "!=" && isSameExpr({ ...a, name: "==" }, b);
    };
    return one !== undefined && other !== undefined && (isOpposite(one, other) || isOpposite(other, one));
  }
}
