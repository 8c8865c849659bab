// Which nodes of the target the page lists, for what the user has opened or is searching for.

import type { SchemaNode } from "../../engine/tools/nodes/schema-node.ts";
import { comparableName } from "../../engine/tools/nodes/words.ts";
import { findNodes } from "../../engine/tools/pairing/search.ts";
import type { Names } from "../mapping/names.ts";
import type { TargetRow, TreeView } from "../protocol.ts";
import { rowOf } from "./describe.ts";
import type { TargetNode } from "./target-node.ts";

const MAX_MATCHES = 100;

/** The page asks again with each edit and each selection, and searching a large schema takes a while. */
let latestSearch: { top: SchemaNode; query: string; found: SchemaNode[] } | undefined;

export function listedRows(
  root: TargetNode,
  view: TreeView,
  selected: string | undefined,
  names: Names,
): { rows: TargetRow[]; hasMoreMatches: boolean } {
  if (comparableName(view.query) === "" && !view.onlyMissing)
    return { rows: treeRows(root, view, selected ?? "", names), hasMoreMatches: false };
  const found = comparableName(view.query) === "" ? root.wantedNodes : matchesOf(root, view.query);
  // The selected node stays in the list once it has its value, so that the list does not move under the user's hands.
  const nodes = found.filter((node) => !view.onlyMissing || node.isMissing || node.id === selected);
  const rows = nodes.slice(0, MAX_MATCHES).map((node) => {
    const caption = node.path.slice(1, -1).map(({ step }) => step);
    return { ...rowOf(node, names), level: 1, caption: caption.join(" › ") };
  });
  return { rows, hasMoreMatches: nodes.length > MAX_MATCHES };
}

function treeRows(node: TargetNode, view: TreeView, selected: string, names: Names): TargetRow[] {
  const row = rowOf(node, names);
  const { children, id } = node;
  if (children.length === 0) return [row];
  const leadsToSelection = (child: TargetNode): boolean => `${selected}/`.startsWith(`${child.id}/`);
  const showsAll = view.showingAll.includes(id);
  const shown = children.filter((child) => showsAll || child.isWanted || leadsToSelection(child));
  if (shown.length === 0 || view.collapsed.includes(id)) return [{ ...row, isExpanded: false }];
  const below = shown.flatMap((child) => treeRows(child, view, selected, names));
  return [{ ...row, isExpanded: true, hidden: children.length - shown.length }, ...below];
}

/** The written and required nodes come first, and then the nearest. */
function matchesOf(root: TargetNode, query: string): TargetNode[] {
  const { wantedNodes } = root;
  const named = wantedNodes.filter(({ step }) => comparableName(step).includes(comparableName(query)));
  const top = wantedNodes.find(({ schema }) => schema);
  if (!top?.schema) return named;
  if (latestSearch?.top !== top.schema || latestSearch.query !== query)
    latestSearch = { top: top.schema, query, found: findNodes(top.schema, query).nodes };
  const inSchema = latestSearch.found.slice(0, 5 * MAX_MATCHES).flatMap((found) => nodeFor(top, found) ?? []);
  const all = [...new Set([...named, ...inSchema])];
  return [...all.filter(({ isWanted }) => isWanted), ...all.filter(({ isWanted }) => !isWanted)];
}

/** The node below `top` that stands for a node of its schema. */
export function nodeFor(top: TargetNode, { path }: SchemaNode): TargetNode | undefined {
  return path.slice(1).reduce<TargetNode | undefined>((node, step) => {
    const children = node?.children ?? [];
    const isNamesake = ({ schema }: TargetNode): boolean => schema?.local === step.local && schema.kind === step.kind;
    return children.find(({ schema }) => schema === step) ?? children.find(isNamesake);
  }, top);
}
