// Which of a scope's repeats hold its rows, where it is walked more than once.
import type { AttributeNode, ContentNode, ElementNode, Expression } from "../../../language/definition.ts";
import { expressionsOf } from "./sources.ts";

export function repeatsRows({ repeat }: ContentNode): boolean {
  return repeat !== undefined && repeat.kind !== "list";
}

function childrenOf(node: ContentNode): ContentNode[] {
  return "children" in node ? node.children : [];
}

export function holdsRows(node: ContentNode): boolean {
  return childrenOf(node).some((child) => repeatsRows(child) || holdsRows(child));
}

/** The names that stand alone in a `${}`, in the order of the document. */
export function namesWritten(node: ContentNode | AttributeNode): string[] {
  const own = "template" in node ? expressionsOf(node.template) : [];
  if (node.repeat?.kind === "list") own.push(node.repeat.list);
  const below = [...("attributes" in node ? node.attributes : []), ...("children" in node ? node.children : [])];
  return [
    ...own.flatMap(({ syntax }) => (syntax.kind === "name" ? [syntax.name] : [])),
    ...below.flatMap(namesWritten),
  ];
}

export function spellingOf(conditions: readonly Expression[]): string {
  return JSON.stringify(conditions.map(({ syntax }) => syntax));
}

/** With `surely`, those are left out that stand inside a node with an `$if`. */
function walksIn(node: ContentNode, surely = false): ContentNode[] {
  return childrenOf(node).flatMap((child) => {
    if (child.kind === "text" || child.repeat?.kind === "list") return [];
    return child.repeat ? [child] : surely && child.conditions.length > 0 ? [] : walksIn(child, surely);
  });
}

function reachesRows(node: ContentNode): boolean {
  return node.repeat?.kind === "row" || walksIn(node).some(reachesRows);
}

/** One that has every row, with the most columns; failing that, all that pick different rows. */
export function walksToRead(scope: ContentNode): ContentNode[] {
  const all = walksIn(scope);
  const walks = all.some(reachesRows) ? all.filter(reachesRows) : all;
  const breadth = (node: ContentNode): number => new Set(namesWritten(node)).size;
  const widestFirst = walks.toSorted((a, b) => breadth(b) - breadth(a));
  const unpicked = widestFirst.filter(({ conditions }) => conditions.length === 0);
  const whole = unpicked.find((walk) => walksIn(scope, true).includes(walk)) ?? unpicked[0];
  if (whole) return [whole];
  const alike = (walk: ContentNode): ContentNode | undefined =>
    widestFirst.find(({ conditions }) => spellingOf(conditions) === spellingOf(walk.conditions));
  return walks.filter((walk) => alike(walk) === walk);
}

/** The document as JSON Lines has it: the outermost repeated elements, and nothing around them. */
export function linesOnly(root: ElementNode): ElementNode {
  const prune = (node: ContentNode): ContentNode[] => {
    if (node.kind === "text") return [];
    if (node.repeat) return [node];
    return node.kind === "wildcard" ? [] : [{ ...node, kind: "inline", children: node.children.flatMap(prune) }];
  };
  return { ...root, attributes: [], children: root.children.flatMap(prune) };
}
