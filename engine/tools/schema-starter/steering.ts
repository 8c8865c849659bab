// What the user has decided about a starter, as nodes and columns.
import { MappingError, quoted } from "../../base/errors.ts";
import { looseName } from "../../base/loose-name.ts";
import { nearest } from "../../base/nearest-name.ts";
import { soleValue } from "../nodes/min-size.ts";
import { nodeAt, pathOf, stepOf, wrongPath } from "../nodes/paths.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import type { Decisions } from "../pairing/pairing.ts";
import type { SurveyedColumn } from "../starter/survey.ts";

export interface Steering {
  /** The path of the element that repeats for each row. */
  rows?: string;
  pairs?: readonly { column: string; path: string }[];
  /** Each value of this column gets a document. */
  documentBy?: string;
  /** A required node that no column fits is left out, and does not get a column that is still to be added. */
  leavesGaps?: boolean;
  /** Fields say only how cells are read. The schema's limits are not copied into them, so they fit any node. */
  omitsLimits?: boolean;
}

export function decisionsFor(
  { rows, pairs = [], documentBy }: Steering,
  root: SchemaNode,
  prefixes: ReadonlyMap<string, string>,
  columns: readonly SurveyedColumn[],
): Decisions<SurveyedColumn> {
  const row = rows === undefined ? undefined : repeating(nodeAt(root, rows, prefixes));
  const given = new Map<SchemaNode, SurveyedColumn>();
  for (const pair of pairs) {
    const column = columnNamed(pair.column, columns);
    const node = valueIn(nodeAt(root, pair.path, prefixes));
    const earlier = given.get(node);
    if (earlier && earlier !== column) {
      const message = `${quoted(earlier.name)} and ${quoted(column.name)} are both mapped to ${pathOf(node)}`;
      throw wrongPath(message, "Map one of them, and add the other to the mapping afterwards.");
    }
    if (row) refuseOtherBranch(node, row);
    given.set(node, column);
  }
  return { row, pairs: given, documentKey: documentBy === undefined ? undefined : columnNamed(documentBy, columns) };
}

function columnNamed(name: string, columns: readonly SurveyedColumn[]): SurveyedColumn {
  const alike = columns.filter((column) => looseName(column.name) === looseName(name));
  const found = columns.find((column) => column.name === name) ?? (alike.length === 1 ? alike[0] : undefined);
  if (found) return found;
  const names = columns.map((column) => column.name);
  const near = nearest(name, names);
  const hint = near
    ? `Did you mean ${quoted(near)}?`
    : `The columns are ${names.map((each) => quoted(each)).join(", ")}.`;
  throw new MappingError([{ code: "UNKNOWN_COLUMN", message: `there is no column ${quoted(name)}`, hint }]);
}

function repeating(node: SchemaNode): SchemaNode {
  if (node.repeats > 1) return node;
  const near = [...node.path, ...node.members].filter(({ repeats }) => repeats > 1).map(pathOf);
  const instead = near.length > 0 ? `Near it, these repeat: ${near.join(", ")}. ` : "";
  const hint = `${instead}For a document from each row, use --document-by with a column that tells the rows apart.`;
  throw wrongPath(`${pathOf(node)} cannot hold the rows, because it does not repeat`, hint);
}

/** An element that requires just one value stands for that value. */
function valueIn(node: SchemaNode): SchemaNode {
  const value = soleValue(node);
  if (!value) {
    const inner = [...new Set(node.members.map(stepOf))].join(", ");
    throw wrongPath(`${pathOf(node)} holds no value of its own`, inner ? `Add one of: ${inner}.` : "It must be empty.");
  }
  const fixed = value.declaration?.fixed;
  if (fixed === undefined) return value;
  throw wrongPath(`${pathOf(value)} always has the value ${quoted(fixed)}`, "Map the column to another node.");
}

function refuseOtherBranch(node: SchemaNode, row: SchemaNode): void {
  const aroundRows = row.path.flatMap(({ withGroups }) => withGroups);
  for (const step of node.path.flatMap(({ withGroups }) => withGroups)) {
    const { outer } = step;
    if (outer?.kind !== "choice" || outer.repeats > 1 || aroundRows.includes(step) || !aroundRows.includes(outer))
      continue;
    const message = `${pathOf(node)} and the rows, ${pathOf(row)}, are in different branches of a choice`;
    throw wrongPath(message, "A document can have only one of them.");
  }
}
