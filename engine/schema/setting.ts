// Loads the XML Schema that a mapping's `schema` key names.

import { MappingError, type Place, RowtreeError } from "../base/errors.ts";
import type { MappingFiles } from "../base/host.ts";
import type { FaultCollector } from "../language/load/faults.ts";
import type { Diagnostics } from "../plan/findings.ts";
import type { OutputChecks } from "../plan/output-checks.ts";
import type { Plan } from "../plan/plan.ts";
import { loadSchema } from "./load.ts";
import type { Schema } from "./model.ts";
import { checksForSchema } from "./validate/document.ts";

export interface LoadedSchema {
  model: Schema;
  /** A method, and not an import, so that a mapping without a schema never loads the validation code. */
  checksFor(plan: Plan, diagnostics: Diagnostics): OutputChecks;
}

export async function readSchemaSetting(
  uri: string,
  namedAt: Place,
  files: MappingFiles,
  faults: FaultCollector,
): Promise<LoadedSchema | undefined> {
  try {
    const model = await loadSchema(uri, files, namedAt);
    for (const { code, message, place, hint } of model.warnings) faults.warn(code, message, place, hint);
    return { model, checksFor: (plan, diagnostics) => checksForSchema(model, plan, diagnostics) };
  } catch (error) {
    // A failure of the storage is not a fault of the mapping.
    if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
    const place = error instanceof MappingError ? error.faults[0].place : undefined;
    return faults.add(error.code, error.message, place ?? namedAt, error.hint);
  }
}
