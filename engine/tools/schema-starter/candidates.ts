// Finds the nodes that a column's name can mean.

import type { Type } from "../../schema/model.ts";
import { whyInvalid } from "../../schema/values/check.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { leastSize, soleValue } from "./least.ts";
import type { Part } from "./tree.ts";

export interface Candidate {
  node: Part;
  /** The nodes on its path whose names stand in the column's. */
  named: Part[];
  /** How much worse it fits than a node's name alone. A column that gives a path fits better. */
  doubt: number;
}

const MAX_NODES = 100_000;
/** How many elements of one type are looked into, besides those that a column names. */
const MAX_PER_TYPE = 16;
const MAX_CANDIDATES = 100;

/** Only letters and digits, in one case. */
export function bareName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}]/gu, "");
}

/** The schema's nodes, those with the fewest optional steps first, as far as a large schema can be searched. */
export function nodesBelow(root: Part, columns: readonly SurveyedColumn[]): Part[] {
  const header = columns.map(({ name }) => bareName(name)).join(" ");
  const mentioned = new Map<string, boolean>();
  const isMentioned = ({ local }: Part): boolean => {
    if (!mentioned.has(local)) mentioned.set(local, header.includes(bareName(local)));
    return mentioned.get(local) === true;
  };
  const opened = new Map<Type | undefined, number>();
  const levels: Part[][] = [[root]];
  const nodes: Part[] = [];
  let room = MAX_NODES;
  for (const [distance, level = []] of levels.entries()) {
    for (const node of level) {
      nodes.push(node);
      const count = opened.get(node.type) ?? 0;
      if (node.type?.kind !== "complex" || room < 0) continue;
      if (count >= MAX_PER_TYPE && !node.path.slice(-2).every(isMentioned)) continue;
      opened.set(node.type, count + 1);
      const ancestors = node.path.map(({ declaration }) => declaration);
      for (const member of node.members) {
        if (ancestors.includes(member.declaration) || leastSize(member) === Infinity) continue;
        const isFar = member.isOptional && !isMentioned(member);
        const next = distance + (isFar ? 4 : 1);
        levels[next] ??= [];
        levels[next].push(member);
        room--;
      }
    }
  }
  return nodes;
}

/** For each column, the nodes whose own name ends it, after any names of their ancestors. */
export function candidatesFor(columns: readonly SurveyedColumn[], nodes: readonly Part[]): Candidate[][] {
  const byName = new Map<string, Part[]>();
  for (const node of nodes) {
    const name = bareName(node.local);
    if (!byName.get(name)?.push(node)) byName.set(name, [node]);
  }
  return columns.map(({ name, example, suggestion }) => {
    const wanted = bareName(name.slice(0, 200));
    const fits = [...Array(wanted.length).keys()].flatMap((start) =>
      (byName.get(wanted.slice(start)) ?? []).flatMap((last) => {
        const skipped = skippedAbove(wanted.slice(0, start), last.parent);
        const node = skipped && soleValue(last);
        return skipped && node?.text && node.declaration?.fixed === undefined ? [{ node, last, skipped, start }] : [];
      }),
    );
    const hasExact = fits.some(({ skipped }) => skipped.length === 0);
    const isPath = fits.every(({ start }) => start > 0);
    const isNamed = ({ local }: Part): boolean => wanted.includes(bareName(local));
    const found = fits.map(({ node, last, skipped }): Candidate => {
      // A typed column is spelled anew, so its example proves nothing.
      const misfits = suggestion.type === "string" && example && node.text && whyInvalid(node.text, example);
      const gaps = 0.5 * skipped.filter((step) => !isNamed(step)).length + (hasExact && skipped.length > 0 ? 1.5 : 0);
      const doubt = gaps + (node === last ? 0 : 0.5) + (misfits ? 1.5 : 0) - (isPath ? 3 : 0);
      return { node, named: last.path.filter(isNamed), doubt };
    });
    return found.sort((a, b) => Math.floor(a.doubt) - Math.floor(b.doubt)).slice(0, MAX_CANDIDATES);
  });
}

/** The ancestors that must be passed over for the others' names to spell `rest`; undefined if they cannot. */
function skippedAbove(rest: string, node: Part | undefined): Part[] | undefined {
  if (rest === "") return [];
  if (!node) return undefined;
  const name = bareName(node.local);
  if (name !== "" && rest.endsWith(name)) {
    const skipped = skippedAbove(rest.slice(0, -name.length), node.parent);
    if (skipped) return skipped;
  }
  return skippedAbove(rest, node.parent)?.concat(node);
}
