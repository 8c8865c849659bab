// What a starter is unsure of, and the comments that say so.
import { quoted } from "../../base/errors.ts";
import { pathOf } from "../nodes/paths.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import { describeCells, type Fit, fitOf } from "../pairing/cells.ts";
import { determines, distinctCount } from "../pairing/columns.ts";
import type { Candidate, Placement } from "../pairing/placement.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { commentLine } from "./comments.ts";
import type { OutlineNode } from "./outline.ts";

/** A candidate that fits worse than this is not worth reading. */
export const MIN_FIT = 0.35;
const MAX_CANDIDATES = 4;
const MISFITS: readonly Fit[] = ["wrong type", "breaks facet"];
/** Candidates whose confidences differ by less than this share fit equally. */
const EQUAL = 0.1;

/** The columns that were left out although some nodes fit them, each with those nodes, best first. */
export function doubtsOf(placement: Placement<SurveyedColumn>): Map<SurveyedColumn, Candidate[]> {
  const placed = new Set(placement.columns.values());
  const doubts = new Map<SurveyedColumn, Candidate[]>();
  for (const [column, candidates] of placement.candidates) {
    const fitting = candidates.filter(({ score }) => score >= MIN_FIT);
    if (placed.has(column) || fitting.length === 0) continue;
    const shown = fitting.filter((candidate, at) => at < MAX_CANDIDATES || isEqual(candidate, fitting[0]));
    doubts.set(column, shown);
  }
  return doubts;
}

export function doubtLines(column: SurveyedColumn, candidates: readonly Candidate[]): string[] {
  const isTie = candidates.length > 1 && candidates.every((candidate) => isEqual(candidate, candidates[0]));
  const measureNote =
    "    (Its name and cells do not show that it is the rate, the amount or the net value that is wanted.)";
  return [
    commentLine(`  ${column.name} ${isTie ? "fits these equally" : "may be"}:`),
    ...candidates.map(({ node }) => commentLine(`    ${pathOf(node)}`)),
    ...(candidates[0]?.isUnproven ? [commentLine(measureNote)] : []),
  ];
}

function isEqual(candidate: Candidate, best: Candidate): boolean {
  return Math.abs(best.confidence - candidate.confidence) <= EQUAL * best.confidence;
}

/** A sentence for each pair that the user has made although the node cannot take the column's cells. */
export function misfitsOf(pairs: ReadonlyMap<SchemaNode, SurveyedColumn>): string[] {
  return [...pairs].flatMap(([node, { name, cells }]) => {
    const type = node.text;
    const misfit = type && cells.find((cell) => MISFITS.includes(fitOf(describeCells([cell]), type)));
    if (!misfit) return [];
    return `The cells of ${quoted(name)} do not fit ${pathOf(node)}, such as ${quoted(misfit)}. Check the --map, or convert them under fields.`;
  });
}

/** Columns with several values, in nodes that a document has once. */
export interface LostValues {
  columns: string[];
  /** The column whose values would each make a document that has room for them, if there is one. */
  key: string | undefined;
  advice: string;
}

export function lostValuesOf(
  valuesOutsideRows: readonly OutlineNode[],
  all: readonly SurveyedColumn[],
  documentKey: SurveyedColumn | undefined,
): LostValues | undefined {
  const hasSeveral = (column: SurveyedColumn): boolean =>
    documentKey ? !determines(documentKey, column) : distinctCount(column) > 1;
  const several = [...new Set(valuesOutsideRows.flatMap(({ column }) => column ?? []))].filter(hasSeveral);
  if (several.length === 0) return undefined;
  const inOrder = all.filter((column) => several.includes(column));
  const key = [...inOrder, ...all].find(
    (column) => !column.cells.includes("") && several.every((other) => determines(column, other)),
  );
  const flag = `--document-by ${key ? JSON.stringify(key.name) : "COLUMN"}`;
  return {
    columns: inOrder.map(({ name }) => name),
    key: key?.name,
    advice: `For several documents, run init again with ${flag}.`,
  };
}

/** The values that no repeat holds, which are written once in each document. */
export function outsideRepeats(node: OutlineNode, rowPath: readonly SchemaNode[]): OutlineNode[] {
  const { schemaNode, inRows, children } = node;
  if (inRows || (schemaNode.repeats > 1 && rowPath.includes(schemaNode))) return [];
  return [node, ...children.flatMap((child) => outsideRepeats(child, rowPath))];
}
