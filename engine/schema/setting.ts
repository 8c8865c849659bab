// Loads the XML Schema that a mapping's `schema` key names.

import { MappingError, RowtreeError } from "../base/errors.ts";
import type { MappingFiles } from "../base/host.ts";
import type { MappingDefinition } from "../language/definition.ts";
import type { FaultCollector } from "../language/load/faults.ts";
import type { MappingReader } from "../language/load/mapping-reader.ts";
import { type Scalar, type Tree, valueAt } from "../language/load/tree.ts";
import type { Diagnostics } from "../plan/findings.ts";
import type { OutputChecks } from "../plan/output-checks.ts";
import type { Plan } from "../plan/plan.ts";
import { loadSchema } from "./load.ts";
import type { Schema } from "./model.ts";
import type { PayloadPath } from "./payload-path.ts";
import { checksForSchema } from "./validate/document.ts";

export interface LoadedSchema {
  model: Schema;
  /** Where the element that the schema describes stands, if it is not the root. */
  payloadPath: PayloadPath | undefined;
  /** A method, and not an import, so that a mapping without a schema never loads the validation code. */
  checksFor(plan: Plan, diagnostics: Diagnostics): OutputChecks;
}

export type SchemaLoader = typeof loadSchema;

/** The shape of the setting has been checked, and its faults reported. */
export async function readSchemaSetting(
  setting: Tree,
  { namespaces }: MappingDefinition,
  reader: MappingReader,
  files: MappingFiles,
  faults: FaultCollector,
  load: SchemaLoader = loadSchema,
): Promise<LoadedSchema | undefined> {
  const [file] = scalarsIn(setting.kind === "map" ? valueAt(setting, "file") : setting);
  const uri = file && setting.kind !== "list" ? reader.resolve(file) : undefined;
  if (uri === undefined) return undefined;
  const [at] = scalarsIn(valueAt(setting, "at"));
  const payloadPath = at && {
    steps: at.text
      .split("/")
      .map((step) => step.trim())
      .filter(Boolean),
    place: at.place,
  };
  const later = scalarsIn(valueAt(setting, "later")).map(({ text, place }) => {
    return { text, place, namespace: namespaces.find(({ prefix }) => text.startsWith(`${prefix}:`))?.uri };
  });
  try {
    const model = await load(uri, files, file.place, later);
    for (const { code, message, place, hint } of model.warnings) faults.warn(code, message, place, hint);
    return {
      model,
      payloadPath,
      checksFor: (plan, diagnostics) => checksForSchema(model, payloadPath, plan, diagnostics),
    };
  } catch (error) {
    // A failure of the storage is not a fault of the mapping.
    if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
    if (!(error instanceof MappingError)) return faults.add(error.code, error.message, file.place, error.hint);
    for (const { code, message, place, hint } of error.faults) faults.add(code, message, place ?? file.place, hint);
    return undefined;
  }
}

function scalarsIn(tree: Tree | undefined): Scalar[] {
  return (tree?.kind === "list" ? tree.items : [tree]).filter((item) => item?.kind === "scalar");
}
