// The result as it stands. It is written even while the mapping is unfinished, so the user sees it take shape.
import iconv from "iconv-lite";
import { isUtf8 } from "../../engine/base/output-encoding.ts";
import type { FieldDefinition, Syntax } from "../../engine/language/definition.ts";
import { valueAt } from "../../engine/language/load/tree.ts";
import { namesIn } from "../../engine/language/syntax-walk.ts";
import { holdingOf } from "../../engine/plan/holding.ts";
import type { CheckedPlan } from "../../engine/run/mapping/checked-plan.ts";
import type { BareMapping } from "../../engine/run/mapping/mapping.ts";
import { load, type OpenMapping, textsIn } from "../mapping/open.ts";
import type { Project } from "../project.ts";
import type { InputKey, Origin, Preview, RequestOf, Result, Table } from "../protocol.ts";
import { PREVIEW_ROWS } from "./first-rows.ts";
import { type MarkedValue, markedProgram, withoutMarks } from "./marks.ts";
import { Places } from "./places.ts";
import { Problems } from "./problems.ts";
import { runTrial, type Trial } from "./trial.ts";

const INPUT_KEYS: readonly InputKey[] = [
  "delimiter",
  "encoding",
  "header",
  "skip",
  "skipLast",
  "sheet",
  "member",
  "table",
];
const MAX_SHOWN = 1_000_000;

export async function preview(project: Project, request: RequestOf<"preview">): Promise<Preview> {
  const { mapping, faults } = await load(project, request.text, ["schema", "rules"]);
  const places = mapping && new Places(mapping);
  const problems = new Problems(project.files.mapping, places);
  const ofMapping = faults.map((fault) => problems.ofFault(fault, "error"));
  if (!mapping || !places) return { problems: ofMapping };
  const { failure, layout, warnings } = mapping.table;
  const ofTable = [...(failure ? problems.ofError(failure) : []), ...warnings.map((each) => problems.ofWarning(each))];

  let values: MarkedValue[] = [];
  const plan = (checked: CheckedPlan): CheckedPlan => {
    const marked = markedProgram(checked.plan, request.format);
    values = marked.values;
    return { ...checked, programs: [marked.program], holding: holdingOf(checked.plan.root, new Set()), faults: [] };
  };
  const attempt =
    layout && runTrial(project, draftOf(mapping), { rows: PREVIEW_ROWS, formats: [request.format], plan });
  // The engine was never meant to run a mapping that has faults, and may throw anything at one.
  const trial = await attempt?.catch((error: unknown) => {
    if (faults.length === 0 || project.signal.aborted) throw error;
    return undefined;
  });
  const isShown = trial !== undefined && !trial.failure;
  return {
    table: await tableOf(project, mapping, trial),
    result: isShown ? resultOf(trial, values, request, places) : undefined,
    problems: [...ofMapping, ...ofTable, ...(trial && (faults.length === 0 || isShown) ? problems.ofTrial(trial) : [])],
  };
}

/** Without what would refuse every row only because some other part of the mapping is not there yet. */
function draftOf({ definition, index }: OpenMapping): BareMapping {
  const relaxed = (field: FieldDefinition): FieldDefinition => {
    const hasNoSource = Array.isArray(field.column) && field.column.length === 0;
    const expr = field.expr && { ...field.expr, syntax: withoutAssertions(field.expr.syntax) };
    return { ...field, expr, required: field.required && !hasNoSource && !expr };
  };
  const { output } = definition;
  // The marks around the values would count as bytes.
  const split = output.split && { ...output.split, bytes: undefined };
  return { definition: { ...definition, fields: definition.fields.map(relaxed), output: { ...output, split } }, index };
}

function withoutAssertions(syntax: Syntax): Syntax {
  if (syntax.kind === "call" && syntax.name === "assert") return { kind: "boolean", value: true };
  return syntax.kind === "binary"
    ? { ...syntax, left: withoutAssertions(syntax.left), right: withoutAssertions(syntax.right) }
    : syntax;
}

async function tableOf(project: Project, { table, tree }: OpenMapping, trial: Trial | undefined): Promise<Table> {
  const { columns, rows, isWhole, layout } = table;
  const filtered = new Set(trial?.filtered);
  const stated = INPUT_KEYS.map((key) => [key, textsIn(valueAt(tree, "input", key)).join(", ")]).filter(
    ([, text]) => text,
  );
  return {
    columns,
    rows: rows.map((row) => (filtered.has(row.line) ? { ...row, leftOut: "The mapping's where leaves it out" } : row)),
    rowCount: rows.filter(({ leftOut }) => !leftOut).length,
    isWhole,
    layout: layout && {
      delimiter: layout.delimiter,
      encoding: layout.encoding,
      skip: layout.skip,
      hasHeader: layout.dataLine > layout.skip + 1,
      sheet: layout.sheet,
      member: layout.member,
    },
    stated: Object.fromEntries(stated),
    ...(await project.parts()),
  };
}

function resultOf(
  trial: Trial,
  marked: MarkedValue[],
  { format, document: asked }: RequestOf<"preview">,
  places: Places,
): Result {
  const { encoding, split } = places.mapping.definition.output;
  const document = Math.max(0, Math.min(asked, trial.documents.length - 1));
  const bytes = Buffer.concat(trial.documents[document]?.chunks ?? []);
  const { text, values } = withoutMarks(
    format === "json" || isUtf8(encoding) ? bytes.toString() : iconv.decode(bytes, encoding),
  );
  const bad = trial.rejects.length;
  return {
    format,
    text: text.slice(0, MAX_SHOWN),
    documents: trial.documents.map(({ name }) => name),
    document,
    values: values.filter(([, to]) => to <= MAX_SHOWN),
    origins: marked.map((value) => originOf(value, places)),
    notes: [
      ...(trial.isWhole ? [] : [`Made from the first ${PREVIEW_ROWS} rows.`]),
      ...(bad > 0
        ? [`${bad === 1 ? "1 row has a problem, and is" : `${bad} rows have problems, and are`} left out here.`]
        : []),
      ...(split?.bytes === undefined ? [] : ["Documents are not divided by size here."]),
      ...(text.length > MAX_SHOWN ? ["Only the start of this document is shown."] : []),
    ],
  };
}

function originOf({ slots, isTotal, place }: MarkedValue, places: Places): Origin {
  const { names, mapping, recipe } = places;
  const read = new Set(slots.map(({ name }) => name));
  for (const name of read) {
    const { expr } = names.field(name) ?? {};
    for (const inner of expr ? namesIn(expr.syntax) : []) read.add(inner);
  }
  const columns = names.columnsBehind(slots.map(({ name }) => name)).filter((column) => names.columns.includes(column));
  // A recipe's own line tells its user less than the line that gives the input.
  const input = [...read].flatMap((name) => recipe?.inputs.find((each) => each.name === name && each.line) ?? [])[0];
  const { column, expr, default: constant } = input?.field.places ?? {};
  const shown = [column, expr, constant].find((each) => each?.uri === mapping.uri) ?? place;
  return {
    columns,
    isTotal,
    mapping: {
      file: shown.uri === mapping.uri ? undefined : shown.uri,
      line: shown.line,
      text: shown.lineText.trim().slice(0, 300),
    },
    node: input?.name ?? places.nodeAt(place),
  };
}
