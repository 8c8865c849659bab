// The path that says which nodes are the records, such as `/rss/channel/item`. An array's items have no step in it.
import { ancestorsOf, childrenOf, itemsOf, type OutlineNode } from "./outline.ts";

/** The step `*`, which matches any name. */
export const ANY = Symbol("*");

export interface RecordPath {
  /** It starts at the top of the document. Otherwise it may start at any depth. */
  isAbsolute: boolean;
  steps: (string | typeof ANY)[];
}

/** A backslash takes the special meaning from the character after it. */
export function parseRecordPath(text: string): RecordPath {
  const steps = text.match(/(?:\\.|[^/])+/gs) ?? [];
  return {
    isAbsolute: /^\/(?!\/.)/s.test(text),
    steps: steps.map((step) => (step === "*" ? ANY : step.replace(/\\(.)/gs, "$1"))),
  };
}

export function pathText({ isAbsolute, steps }: RecordPath): string {
  const spelled = steps.map((step) => (step === ANY ? "*" : step.replace(/[\\/]|^\*$/g, "\\$&")));
  return (isAbsolute ? "/" : "") + spelled.join("/");
}

export function namesOnPath(node: OutlineNode): string[] {
  const named = [node, ...ancestorsOf(node)].filter(({ kind }) => kind !== "item");
  return named.reverse().map(({ local }) => local);
}

export function pathOf(node: OutlineNode): RecordPath {
  return { isAbsolute: true, steps: namesOnPath(node) };
}

/** The outermost nodes at that path. */
export function nodesAt(path: RecordPath, document: OutlineNode): OutlineNode[] {
  const search = (node: OutlineNode, above: OutlineNode[]): OutlineNode[] => {
    if (node.kind === "attribute") return [];
    const named = node.kind === "item" ? above : [...above, node];
    if (path.steps.length === 0 || matches(path, named)) return [node];
    if (path.isAbsolute && named.length >= path.steps.length) return [];
    return childrenOf(node).flatMap((child) => search(child, named));
  };
  return childrenOf(document).flatMap((top) => search(top, []));
}

/** Where the node is an array, its items are the records. */
export function recordsIn(node: OutlineNode): OutlineNode[] {
  if (!node.isArray) return [node];
  const items = itemsOf(node);
  // JSON made from XML often has an object in place of an array of one. Then both are records.
  const isSometimesNoArray = node.texts > 0 || node.children.size > (items ? 1 : 0);
  return [...(isSometimesNoArray ? [node] : []), ...(items ? [items] : [])];
}

function matches({ isAbsolute, steps }: RecordPath, named: readonly OutlineNode[]): boolean {
  const start = named.length - steps.length;
  if (start < 0 || (isAbsolute && start > 0)) return false;
  return steps.every((step, at) => {
    const { local, prefix } = named[start + at];
    return step === ANY || step === local || (prefix !== "" && step === `${prefix}:${local}`);
  });
}
