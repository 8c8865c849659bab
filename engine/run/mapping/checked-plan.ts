// From a mapping and an input's columns to all that is known before a row is read. No code is generated here.

import type { MappingFault } from "../../base/errors.ts";
import { InputError, MappingError } from "../../base/errors.ts";
import type { Format } from "../../base/formats.ts";
import type { Adapters } from "../../base/host.ts";
import { programsOf } from "../../codegen/steps/programs.ts";
import type { Program } from "../../codegen/steps/step.ts";
import { COLUMN_FAULTS, listColumns } from "../../language/columns.ts";
import type { InputColumns } from "../../plan/bind/binder.ts";
import { Binder } from "../../plan/bind/binder.ts";
import { bindPlan, loadLibrariesFor } from "../../plan/bind/plan.ts";
import type { Holding } from "../../plan/holding.ts";
import { holdingOf } from "../../plan/holding.ts";
import type { RowLoop } from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";
import type { BareMapping } from "./mapping.ts";

export interface CheckedPlan {
  /** It can be run only if there are no faults. */
  plan: Plan;
  programs: Program[];
  holding: Holding;
  /** The repeats whose elements the schema counts. */
  counted: ReadonlySet<RowLoop>;
  /** Whether the mapping has `rules`. */
  hasRules: boolean;
  faults: MappingFault[];
  warnings: MappingFault[];
}

export interface CheckOptions extends Partial<InputColumns> {
  adapters?: Adapters;
  formats?: readonly Format[];
}

export async function checkedPlanOf(
  { definition, schema, rules }: BareMapping,
  options: CheckOptions = {},
): Promise<CheckedPlan> {
  await loadLibrariesFor(definition);
  const { columns, spareColumns, adapters, formats = definition.output.formats } = options;
  const binder = new Binder(definition, columns && { columns, spareColumns }, adapters);
  const plan = bindPlan(binder);
  const checks = schema?.checksFor(plan, binder);
  const programs = programsOf(plan, formats, checks, binder.faults);
  const counted = checks?.counted ?? new Set();
  const holding = holdingOf(plan.root, counted);
  return {
    plan,
    programs,
    holding,
    counted,
    hasRules: rules !== undefined,
    faults: binder.faults.list,
    warnings: binder.lint.list,
  };
}

/** The header that an empty file is taken to have: the columns that the mapping reads, by name or by position. */
export async function columnsReadBy(mapping: BareMapping, options: CheckOptions): Promise<string[]> {
  // Without an input, every name counts as a column, and the one at position 3 is called column3.
  const names = (await checkedPlanOf(mapping, options)).plan.columns;
  const positions = names.map((name) => Number(/^column(\d+)$/.exec(name)?.[1] ?? 0));
  // A table has at least one column.
  const length = Math.min(Math.max(names.length === 0 ? 1 : 0, ...positions), mapping.definition.input.limits.columns);
  return [...new Set([...Array.from({ length }, (_, at) => `column${at + 1}`), ...names])];
}

/** For a mapping that is only checked. The first fault about a missing column lists those that there are. */
export async function checkMapping(mapping: BareMapping, options: CheckOptions = {}): Promise<CheckedPlan> {
  const checked = await checkedPlanOf(mapping, options);
  const firstMissing = checked.faults.find(({ code }) => code === "MISSING_COLUMN");
  if (firstMissing) firstMissing.message += `; ${listColumns(checked.plan.columns)}`;
  return checked;
}

/** A column that is not there is the file's fault if that is all that is wrong. */
export function errorOfFaults({ faults, plan: { columns } }: CheckedPlan, headerLine: number): Error {
  if (!faults.every(({ code }) => COLUMN_FAULTS.includes(code))) return new MappingError(faults);
  const problems = [...new Set(faults.map(({ message }) => message))].join("; ");
  const undivided = columns.length === 1 && /[,;\t|]/.test(columns[0]);
  const hint = undivided ? "The header was read as one column. Check input.delimiter." : faults[0].hint;
  return new InputError(faults[0].code, `${problems}; ${listColumns(columns)}`, { line: headerLine, hint });
}
