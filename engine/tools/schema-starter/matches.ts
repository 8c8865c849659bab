// Finds the nodes that a column's name can mean.

import type { Type } from "../../schema/model.ts";
import { whyInvalid } from "../../schema/values/check.ts";
import { groupBy } from "../group-by.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { minSize, soleValue } from "./min-size.ts";
import type { SchemaNode } from "./schema-node.ts";

export interface ColumnMatch {
  node: SchemaNode;
  /** The nodes on its path whose names stand in the column's. */
  named: SchemaNode[];
  /** 0 if the column has just the node's name. It is higher for a worse match, and lower if the column names a path. */
  penalty: number;
}

const MAX_NODES = 100_000;
/** How many elements of one type are searched, besides those that a column names. */
const MAX_PER_TYPE = 16;
const MAX_MATCHES = 100;

/** Only letters and digits, in one case. */
export function comparableName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}]/gu, "");
}

/** The schema's nodes, those with the fewest optional steps first, as far as a large schema can be searched. */
export function nodesBelow(root: SchemaNode, columns: readonly SurveyedColumn[]): SchemaNode[] {
  const header = columns.map(({ name }) => comparableName(name)).join(" ");
  const mentioned = new Map<string, boolean>();
  const isMentioned = ({ local }: SchemaNode): boolean => {
    if (!mentioned.has(local)) mentioned.set(local, header.includes(comparableName(local)));
    return mentioned.get(local) === true;
  };
  const opened = new Map<Type | undefined, number>();
  const levels: SchemaNode[][] = [[root]];
  const nodes: SchemaNode[] = [];
  let nodesLeft = MAX_NODES;
  for (const [distance, level = []] of levels.entries()) {
    for (const node of level) {
      nodes.push(node);
      const count = opened.get(node.type) ?? 0;
      if (node.type?.kind !== "complex" || nodesLeft < 0) continue;
      if (count >= MAX_PER_TYPE && !node.path.slice(-2).every(isMentioned)) continue;
      opened.set(node.type, count + 1);
      const ancestors = node.path.map(({ declaration }) => declaration);
      for (const member of node.members) {
        if (ancestors.includes(member.declaration) || minSize(member) === Infinity) continue;
        const isFar = member.isOptional && !isMentioned(member);
        const next = distance + (isFar ? 4 : 1);
        levels[next] ??= [];
        levels[next].push(member);
        nodesLeft--;
      }
    }
  }
  return nodes;
}

/** For each column, the nodes whose own name ends it, after any names of their ancestors. */
export function matchesFor(columns: readonly SurveyedColumn[], nodes: readonly SchemaNode[]): ColumnMatch[][] {
  const byName = groupBy(nodes, ({ local }) => comparableName(local));
  return columns.map(({ name, example, suggestion }) => {
    const wanted = comparableName(name.slice(0, 200));
    const fits = [...Array(wanted.length).keys()].flatMap((start) =>
      (byName.get(wanted.slice(start)) ?? []).flatMap((last) => {
        const skipped = skippedAbove(wanted.slice(0, start), last.parent);
        const node = skipped && soleValue(last);
        return skipped && node?.text && node.declaration?.fixed === undefined ? [{ node, last, skipped, start }] : [];
      }),
    );
    const hasExact = fits.some(({ skipped }) => skipped.length === 0);
    const isPath = fits.every(({ start }) => start > 0);
    const isNamed = ({ local }: SchemaNode): boolean => wanted.includes(comparableName(local));
    const found = fits.map(({ node, last, skipped }): ColumnMatch => {
      // The values of a typed column are reformatted, so only a text column's example is checked against the type.
      const isInvalid = suggestion.type === "string" && example && node.text && whyInvalid(node.text, example);
      const gaps = 0.5 * skipped.filter((step) => !isNamed(step)).length + (hasExact && skipped.length > 0 ? 1.5 : 0);
      const penalty = gaps + (node === last ? 0 : 0.5) + (isInvalid ? 1.5 : 0) - (isPath ? 3 : 0);
      return { node, named: last.path.filter(isNamed), penalty };
    });
    return found.sort((a, b) => Math.floor(a.penalty) - Math.floor(b.penalty)).slice(0, MAX_MATCHES);
  });
}

/** The ancestors that must be passed over for the others' names to spell `rest`; undefined if they cannot. */
function skippedAbove(rest: string, node: SchemaNode | undefined): SchemaNode[] | undefined {
  if (rest === "") return [];
  if (!node) return undefined;
  const name = comparableName(node.local);
  if (name !== "" && rest.endsWith(name)) {
    const skipped = skippedAbove(rest.slice(0, -name.length), node.parent);
    if (skipped) return skipped;
  }
  return skippedAbove(rest, node.parent)?.concat(node);
}
