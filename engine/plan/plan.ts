// Compiles a mapping against one input: how rows are read, and a program for each format.
import { InputError, MappingError, type MappingFault, quoted } from "../base/errors.ts";
import type { Format } from "../base/formats.ts";
import { type LibraryName, loadLibraries } from "../base/libraries.ts";
import { nearest } from "../base/nearest-name.ts";
import { isUtf8 } from "../codegen/encoding.ts";
import { jsonLinesProgram, jsonProgram } from "../codegen/json.ts";
import type { Program } from "../codegen/program.ts";
import { xmlProgram } from "../codegen/xml.ts";
import { COLUMN_FAULTS, listColumns } from "../language/columns.ts";
import type { MappingDefinition } from "../language/definition.ts";
import { functionsCalled } from "../language/syntax-walk.ts";
import type { RowLoop } from "../run/repeat.ts";
import type { Evaluate } from "../run/scope.ts";
import type { Total } from "../run/totals.ts";
import type { Slot } from "../store/row.ts";
import { librariesOf } from "../values/field.ts";
import type { Compiler } from "./compiler.ts";
import { bindDocument } from "./document.ts";
import { doubtUnusedFields } from "./doubts.ts";
import { type Level, recordLevel } from "./expr.ts";
import { compileExpression } from "./expression.ts";
import type { FieldStep } from "./names.ts";
import { slotNamed } from "./repeats.ts";
import { allLoops, type Element, outermostLoops } from "./tree.ts";

export interface Plan {
  definition: MappingDefinition;
  columns: string[];
  layouts: Map<string, number[]> | undefined;
  /** The columns that anything reads. */
  used: number[];
  fields: FieldStep[];
  /** It needs the first `fields` of them, and no others are read for a row that it skips. */
  where: { test: Evaluate; fields: number } | undefined;
  unique: Slot[];
  references: { slot: Slot; target: Slot }[];
  root: Element;
  /** The document's own. */
  totals: Total[];
  outermost: RowLoop[];
  /** The tests of all `starting` groups, at any depth. */
  starts: Evaluate[];
  splitBy: Slot[];
  programs: Program[];
}

/** Loads what compiling this mapping will need. */
export async function prepare(definition: MappingDefinition): Promise<void> {
  const called = functionsCalled(definition);
  const needed: LibraryName[] = definition.fields.flatMap((field) => [...librariesOf(field)]);
  if (called.has("matches") || called.has("replacePattern")) needed.push("re2js");
  if (called.has("latin")) needed.push("any-ascii");
  if (!isUtf8(definition.output.encoding)) needed.push("iconv-lite");
  await loadLibraries(needed);
}

const WRITERS = { xml: xmlProgram, json: jsonProgram, jsonl: jsonLinesProgram };

/** The plan is of use only if `compiler.faults` stays empty. */
export function compilePlan(compiler: Compiler, formats: readonly Format[]): Plan {
  const { definition, names } = compiler;
  const test = definition.where && compileExpression(definition.where, recordLevel("where"), compiler).evaluate;
  const where = test && { test, fields: names.steps.length };
  const slots = new Map(definition.fields.map((field) => [field.name, names.field(field).slot]));
  const level: Level = { kind: "document", totals: [], keys: [] };
  const root = bindDocument(level, compiler);
  const outermost = outermostLoops(root);
  const splitBy = definition.output.split?.by.flatMap((name) => slotNamed(name, compiler)) ?? [];
  checkSplit(outermost, compiler);
  doubtUnusedFields(compiler);
  return {
    definition,
    columns: compiler.columns.names,
    layouts: compiler.layouts,
    used: [...names.used].sort((a, b) => a - b),
    fields: names.steps,
    where,
    unique: definition.fields.flatMap((field) => (field.unique && slots.get(field.name)) || []),
    references: bindReferences(slots, compiler),
    root,
    totals: level.totals,
    outermost,
    starts: allLoops(root).flatMap((loop) => (loop.kind === "starting" && loop.starts) || []),
    splitBy,
    // Checks and warnings go into the first program alone, so that each counts once.
    programs: [
      ...formats.map((format, index) => WRITERS[format](root, compiler, index === 0)),
      ...(definition.schema && !formats.includes("xml")
        ? [{ ...xmlProgram(root, compiler, false), discarded: true }]
        : []),
    ],
  };
}

function bindReferences(slots: Map<string, Slot | undefined>, { definition, faults }: Compiler): Plan["references"] {
  return definition.fields.flatMap(({ name, ref, places }) => {
    if (ref === undefined) return [];
    if (!slots.has(ref)) {
      const near = nearest(ref, slots.keys());
      const hint = near ? `Did you mean ${quoted(near)}?` : "Declare it under fields, with unique: true.";
      faults.add("UNKNOWN_FIELD", `ref names ${quoted(ref)}, which is not a field`, places.ref, hint);
    }
    const [slot, target] = [slots.get(name), slots.get(ref)];
    return slot && target ? [{ slot, target }] : [];
  });
}

function checkSplit(outermost: readonly RowLoop[], { definition, faults }: Compiler): void {
  const groupings = new Set(outermost.filter((loop) => loop.kind !== "row").map((loop) => loop.grouping));
  if (!definition.output.split || groupings.size <= 1) return;
  const message = "the output cannot be split, because its outermost elements group the rows in different ways";
  faults.add("MISPLACED", message, definition.output.split.place, "Put them inside one $group, or drop output.split.");
}

/** A column that is not there is the file's fault if that is all that is wrong. */
export function failure(faults: readonly MappingFault[], columns: readonly string[], headerLine: number): Error {
  if (!faults.every(({ code }) => COLUMN_FAULTS.includes(code))) return new MappingError(faults);
  const problems = [...new Set(faults.map(({ message }) => message))].join("; ");
  const { code } = faults[0];
  const undivided = columns.length === 1 && /[,;\t|]/.test(columns[0]);
  const hint = undivided ? "The header was read as one column. Check input.delimiter." : faults[0].hint;
  return new InputError(code, `${problems}; ${listColumns(columns)}`, { line: headerLine, hint });
}
