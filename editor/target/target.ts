// Answers the page's `target` call: the tree or the recipe's list, and the details of what is selected.
import { basename } from "node:path";
import { parseDocument } from "yaml";
import { valueAt } from "../../engine/language/load/tree.ts";
import { namesIn } from "../../engine/language/syntax-walk.ts";
import type { Schema } from "../../engine/schema/model.ts";
import { likelyRoots } from "../../engine/tools/nodes/root.ts";
import { syntaxOf } from "../mapping/formulas.ts";
import { Names } from "../mapping/names.ts";
import { load, type OpenMapping, textAt, textsIn } from "../mapping/open.ts";
import { type RecipeInUse, recipeInUse } from "../mapping/recipe.ts";
import { namesInTemplate } from "../mapping/values.ts";
import type { Project } from "../project.ts";
import type { Reading, RequestOf, Target, TreeView } from "../protocol.ts";
import { detailOf } from "./describe.ts";
import { readingOf } from "./reading.ts";
import { inputDetail, inputRows, missingInputs } from "./recipe-inputs.ts";
import { type TargetNode, targetRoot } from "./target-node.ts";
import { listedRows } from "./tree-rows.ts";

type Listing = Pick<Target, "kind" | "title" | "rows" | "missing"> & Partial<Target>;

/** The columns that each node reads. */
export type Readers = { node: string; columns: string[] }[];

const MAX_OTHER_ROOTS = 50;
const rootNames = new WeakMap<Schema, string[]>();

/** Null if the text is no mapping at all. */
export async function targetOf(
  project: Project,
  { text, view, selected }: RequestOf<"target">,
): Promise<Target | null> {
  const { mapping } = await load(project, text, ["rules"]);
  if (!mapping) return null;
  const names = new Names(mapping);
  const id = selected && "node" in selected ? selected.node : undefined;
  const use = recipeInUse(mapping);
  const root = use ? undefined : targetRoot(mapping, await project.sample());
  const listing: Listing = use
    ? recipeListing(use, mapping, view, id)
    : root
      ? treeListing(root, mapping, view, id)
      : { kind: "none", title: "", rows: [], missing: [] };
  const readers = readersOf(use ?? root, names);
  return {
    hasMoreMatches: false,
    otherRoots: [],
    uses: names.columns.map((column) => {
      return { column, nodes: readers.filter(({ columns }) => columns.includes(column)).map(({ node }) => node) };
    }),
    schemaFile: textAt(mapping.tree, "schema") ?? textAt(mapping.tree, "schema", "file"),
    ruleFiles: ruleFilesIn(text),
    reading: selected && "column" in selected ? readingOfColumn(selected.column, names, use) : undefined,
    ...listing,
  };
}

/** A recipe refuses a field that nothing reads, so there only a column that a formula has can be given a type. */
function readingOfColumn(column: string, names: Names, use: RecipeInUse | undefined): Reading {
  const field = names.formulaField(column, "any");
  return { ...readingOf(field), canChangeType: !use || field !== undefined };
}

export function readersOf(target: RecipeInUse | TargetNode | undefined, names: Names): Readers {
  if (!target) return [];
  if ("inputs" in target)
    return target.inputs.map(({ name }) => ({ node: name, columns: names.columnsBehind([name]) }));
  return target.wantedNodes.flatMap(({ id, written }) => {
    if (!written) return [];
    const tests = textsIn(written.directives.get("$if")).flatMap((test) => syntaxOf(test) ?? []);
    const read = [
      ...written.values.flatMap(({ text }) => namesInTemplate(text)),
      ...textsIn(written.directives.get("$group")),
      ...tests.flatMap(namesIn),
    ];
    return { node: id, columns: names.columnsBehind(read) };
  });
}

function recipeListing(use: RecipeInUse, mapping: OpenMapping, view: TreeView, id: string | undefined): Listing {
  const input = use.inputs.find(({ name }) => name === id);
  return {
    kind: "recipe",
    title: use.recipe.title,
    rows: inputRows(use, view, id),
    ...missingAmong(
      use.inputs.map(({ name }) => name),
      missingInputs(use),
      id,
    ),
    node: input && inputDetail(input, use, mapping),
  };
}

function treeListing(root: TargetNode, mapping: OpenMapping, view: TreeView, id: string | undefined): Listing {
  const names = new Names(mapping);
  const schema = mapping.schema?.model;
  const { wantedNodes } = root;
  const node = id === undefined ? undefined : root.find(id);
  const keys = textsIn(valueAt(mapping.tree, "output", "split", "by"));
  const columns = keys.flatMap((key) => names.columnOf(key) ?? []);
  return {
    kind: schema ? "schema" : root.schema ? "sample" : "free",
    title: schema ? basename(schema.uri) : root.schema ? "As in the sample" : "Your own shape",
    ...listedRows(root, view, id, names),
    ...missingAmong(
      wantedNodes.map((each) => each.id),
      wantedNodes.filter(({ isMissing }) => isMissing).map((each) => each.id),
      id,
    ),
    rootName: root.step,
    documentsBy: columns.length === keys.length ? columns : undefined,
    otherRoots: schema ? rootsOf(schema).filter((name) => name !== root.step) : [],
    node: node && detailOf(node, names, mapping),
  };
}

function missingAmong(
  all: string[],
  missing: string[],
  selected: string | undefined,
): Pick<Target, "missing" | "missingAfterSelected"> {
  const later = new Set(all.slice(all.indexOf(selected ?? "") + 1));
  return {
    missing,
    missingAfterSelected: missing.find((id) => later.has(id)) ?? missing.find((id) => id !== selected),
  };
}

function rootsOf(schema: Schema): string[] {
  const names = rootNames.get(schema) ?? likelyRoots(schema, []).map(({ name }) => name.local);
  rootNames.set(schema, names);
  return names.slice(0, MAX_OTHER_ROOTS);
}

/** From the text itself, since the mapping is loaded without its rules, which are slow to compile. */
export function ruleFilesIn(text: string): string[] {
  const document = parseDocument(text, { schema: "failsafe", uniqueKeys: false });
  const { rules = [] } = document.toJS({ maxAliasCount: -1 }) as { rules?: unknown };
  return [rules].flat().map((item) => String((item as { file?: string } | null)?.file ?? item));
}
