import type { MappingFault } from "../../base/errors.ts";
import type { Format } from "../../base/formats.ts";
import type { Adapters } from "../../base/host.ts";
import { listColumns } from "../../language/columns.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { Compiler } from "../../plan/compiler.ts";
import { compilePlan, type Plan, prepare } from "../../plan/plan.ts";
import { Session } from "../session.ts";

export interface CheckOptions {
  /** The input's, where one is at hand. */
  columns?: readonly string[];
  adapters?: Adapters;
  formats?: readonly Format[];
}

export interface CheckResult {
  faults: MappingFault[];
  warnings: MappingFault[];
  /** To look at, not to run; and sound only if there are no faults. */
  plan: Plan;
}

/** Compiles a mapping for its faults alone. */
export async function checkDefinition(definition: MappingDefinition, options: CheckOptions = {}): Promise<CheckResult> {
  await prepare(definition);
  const { columns, adapters, formats = definition.output.formats } = options;
  const input = columns && { columns, delimiter: definition.input.delimiter ?? ",", sample: () => [] };
  const compiler = new Compiler(definition, Session.forChecking(definition), input, adapters);
  const plan = compilePlan(compiler, formats);
  const firstMissing = compiler.faults.list.find(({ code }) => code === "MISSING_COLUMN");
  if (firstMissing) firstMissing.message += `; ${listColumns(plan.columns)}`;
  return { faults: compiler.faults.list, warnings: compiler.doubts.list, plan };
}
