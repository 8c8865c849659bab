// The paths by which a user names a schema's nodes, such as Invoice/InvoiceLine/InvoicedQuantity/@unitCode.
import { MappingError, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { SchemaNode } from "./schema-node.ts";
import { nodesBelow } from "./walk.ts";
import { comparableName } from "./words.ts";

const MAX_SUGGESTED = 3;

export function stepOf({ kind, local }: SchemaNode): string {
  return kind === "attribute" ? `@${local}` : local;
}

/** From the root, without prefixes. */
export function pathOf(node: SchemaNode): string {
  return node.path.map(stepOf).join("/");
}

export function stepsIn(path: string): string[] {
  const steps = path.split("/").map((step) => step.trim());
  return steps.filter((step) => step !== "" && step !== "text()");
}

export function wrongPath(message: string, hint: string): MappingError {
  return new MappingError([{ code: "BAD_PATH", message, hint }]);
}

/** `prefixes` has the prefix of each namespace. A step's prefix counts only where two siblings share a name. */
export function nodeAt(root: SchemaNode, path: string, prefixes: ReadonlyMap<string, string>): SchemaNode {
  const steps = stepsIn(path);
  let node: SchemaNode | undefined;
  for (const [at, step] of steps.entries()) {
    const named: SchemaNode[] = (node ? node.members : [root]).filter((member) => stepOf(member) === bare(step));
    if (named.length === 0) throw noSuchStep(root, node, path, at);
    const prefix = /^@?(.*):/.exec(step)?.[1];
    const preferred = named.filter(({ declaration }) => prefixes.get(declaration?.name.namespace ?? "") === prefix);
    // One name can stand in several branches of a choice, or have several types. The next step tells which is meant.
    const leadsOn = ({ members }: SchemaNode): boolean =>
      members.some((member) => stepOf(member) === bare(steps[at + 1] ?? ""));
    node = [...preferred, ...named].find(leadsOn) ?? preferred[0] ?? named[0];
  }
  if (!node) throw wrongPath("the path is empty", `Paths start at the root, ${quoted(root.local)}.`);
  return node;
}

function bare(step: string): string {
  return step.replace(/[^@]*:/, "");
}

function noSuchStep(root: SchemaNode, parent: SchemaNode | undefined, path: string, at: number): MappingError {
  const steps = stepsIn(path).map(bare);
  const choices = [...new Set((parent ? parent.members : [root]).map(stepOf))];
  const near = nearest(steps[at], choices);
  const corrected = near && steps.with(at, near).join("/");
  const meant = corrected ? [corrected] : pathsEndingLike(parent ?? root, steps.slice(at));
  const suggestion = meant.length > 0 ? `Did you mean ${meant.join(" or ")}? ` : "";
  if (!parent) {
    return wrongPath(`the path ${path} does not start at the root`, `${suggestion}The root is ${quoted(root.local)}.`);
  }
  const content = choices.length > 0 ? `It has ${choices.join(", ")}.` : "It has no elements or attributes.";
  return wrongPath(`in the path ${path}, ${pathOf(parent)} has no ${quoted(steps[at])}`, suggestion + content);
}

/** The nearest paths that end in the last of these steps and pass through the others, for a path that skips some. */
function pathsEndingLike(start: SchemaNode, steps: readonly string[]): string[] {
  const wanted = steps.map(comparableName);
  const isWanted = ({ local }: SchemaNode): boolean => wanted.includes(comparableName(local));
  const found = nodesBelow(start, { maxPerType: 4, isWanted }).nodes.filter(
    ({ local, path }) =>
      comparableName(local) === wanted.at(-1) &&
      wanted.every((name) => path.some((step) => comparableName(step.local) === name)),
  );
  return [...new Set(found.map(pathOf))].slice(0, MAX_SUGGESTED);
}
