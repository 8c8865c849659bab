// From files and overrides to a checked definition. Each part is read in spite of faults in the others.

import { quoted } from "../../base/errors.ts";
import type { MappingFiles } from "../../base/host.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { expectationsOf } from "../../language/expectations.ts";
import { defaultRoot, emptyElement } from "../../language/load/defaults.ts";
import { readDocument } from "../../language/load/document.ts";
import { checkErrors, readErrors } from "../../language/load/errors.ts";
import { FaultCollector } from "../../language/load/faults.ts";
import { readFields } from "../../language/load/fields.ts";
import { readIndex } from "../../language/load/index-document.ts";
import { readInput } from "../../language/load/input.ts";
import { MappingReader } from "../../language/load/mapping-reader.ts";
import { MAPPING } from "../../language/load/mapping-shape.ts";
import { Namespaces } from "../../language/load/namespaces.ts";
import { readOutput } from "../../language/load/output.ts";
import { readSettings } from "../../language/load/settings.ts";
import { expressionOf } from "../../language/load/templates.ts";
import { type Tree, valueAt } from "../../language/load/tree.ts";
import { functionsCalled } from "../../language/syntax-walk.ts";
import type { LoadedSchema, SchemaLoader } from "../../schema/setting.ts";
import { checkMapping } from "./checked-plan.ts";
import type { Inspector } from "./load.ts";
import type { BareMapping, Mapping } from "./mapping.ts";

export type ReadMapping = Pick<Mapping, "definition" | "schema" | "rules" | "index" | "warnings">;

export async function readMapping(
  uri: string,
  files: MappingFiles,
  set: readonly string[],
  attributes: boolean,
  inspector?: Inspector,
): Promise<ReadMapping> {
  const faults = new FaultCollector();
  const reader = new MappingReader(uri, files, faults);
  const tree = await reader.merged(set);
  const settings = readSettings(MAPPING, tree, "", faults);
  const document = valueAt(tree, "document");
  if (document && attributes) {
    const message = "the attributes option is for a mapping without a document";
    faults.add(
      "BAD_SETTING",
      message,
      tree.entries.get("document")?.place,
      'Leave the option out, and write "@*": ${*}.',
    );
  }
  const earlierFaults = faults.count;
  const namespaces = new Namespaces(valueAt(tree, "namespaces"), faults);
  const root = document ? readDocument(document, namespaces, faults) : defaultRoot(attributes);
  const documentIsSound = faults.count === earlierFaults;
  const lookups = valueAt(tree, "lookups");

  const definition: MappingDefinition = {
    input: await readInput(settings?.input, valueAt(tree, "input"), faults),
    fields: readFields(settings?.fields, valueAt(tree, "fields"), faults),
    lookups: lookups
      ? await (await import("../../language/load/lookups.ts")).readLookups(settings?.lookups, lookups, reader, faults)
      : new Map(),
    where: expressionOf(valueAt(tree, "where"), faults),
    namespaces: namespaces.declarations(),
    root: root ?? emptyElement("root", tree.place),
    output: await readOutput(settings?.output, valueAt(tree, "output"), document !== undefined, faults),
    errors: readErrors(settings?.errors),
  };
  if (settings && ["recipe", "columns", "constants"].some((key) => tree.entries.has(key))) {
    const { applyInputs } = await import("../../language/recipes/inputs.ts");
    applyInputs(definition, settings, tree, reader.recipeOrigin, faults);
  }
  checkErrors(definition, valueAt(tree, "errors"), faults);
  definition.input.expected = expectationsOf(definition);
  const loaded = await readSchema(valueAt(tree, "schema"), definition, reader, files, faults, inspector?.loadSchema);
  // A document that could not be read whole would seem to lack what the schema requires.
  const schema = documentIsSound ? loaded : undefined;
  const ruleFiles = valueAt(tree, "rules");
  const rules =
    ruleFiles && (await (await import("../../rules/load.ts")).readRulesSetting(ruleFiles, reader, files, faults));
  const index = await readIndexMapping(valueAt(tree, "output", "split", "index"), definition, reader, files, faults);
  if (index && functionsCalled(index.definition).has("preamble")) definition.input.expected.readsPreamble = true;
  inspector?.read?.({ definition, schema: loaded, rules, index }, tree);
  const columns = await inspector?.columns?.(definition.input).catch((error) => {
    // A faulty setting may be why the input cannot be read.
    if (faults.errors.length === 0) throw error;
    return undefined;
  });
  const checked = await checkMapping({ definition, schema, rules }, { columns, adapters: inspector?.adapters });
  for (const { code, message, place, hint } of checked.faults) {
    // A list of the input's columns may follow the semicolon.
    const [subject] = message.split("; ");
    const follows = [...faults.faultyNames].some((name) => subject.includes(quoted(name)));
    if (!follows) faults.add(code, message, place, hint);
  }
  for (const { code, message, place, hint } of checked.warnings) faults.warn(code, message, place, hint);
  inspector?.warn(faults.warnings);
  if (faults.errors.length > 0) throw faults.toError();
  inspector?.planned?.(checked);
  return { definition, schema, rules, index, warnings: faults.warnings };
}

async function readIndexMapping(
  tree: Tree | undefined,
  main: MappingDefinition,
  reader: MappingReader,
  files: MappingFiles,
  faults: FaultCollector,
): Promise<BareMapping | undefined> {
  if (tree?.kind !== "map") return undefined;
  const definition = readIndex(tree, main, faults);
  const schema = await readSchema(valueAt(tree, "schema"), definition ?? main, reader, files, faults);
  if (!definition) return undefined;
  const checked = await checkMapping({ definition, schema });
  for (const { code, message, place, hint } of checked.faults)
    faults.add(code, `in the index, ${message}`, place, hint);
  for (const { code, message, place, hint } of checked.warnings) faults.warn(code, message, place, hint);
  return { definition, schema };
}

async function readSchema(
  tree: Tree | undefined,
  definition: MappingDefinition,
  reader: MappingReader,
  files: MappingFiles,
  faults: FaultCollector,
  load?: SchemaLoader,
): Promise<LoadedSchema | undefined> {
  if (!tree) return undefined;
  return (await import("../../schema/setting.ts")).readSchemaSetting(tree, definition, reader, files, faults, load);
}
