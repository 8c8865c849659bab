// Loads the Schematron files that a mapping's `rules` key names.

import { MappingError, type Place, RowtreeError } from "../base/errors.ts";
import type { MappingFiles } from "../base/host.ts";
import type { FaultCollector } from "../language/load/faults.ts";
import type { MappingReader } from "../language/load/mapping-reader.ts";
import { type Tree, valueAt } from "../language/load/tree.ts";
import { compileRuleSet, type RuleSet } from "./compile/rule-set.ts";
import { RuleFiles } from "./read/includes.ts";

/** fontoxpath never frees a compiled query, so a service that loads a mapping again must not compile it again. */
const compiled = new Map<string, RuleSet>();

/** Throws a MappingError. */
export async function loadRuleSet(uri: string, files: MappingFiles, namedAt?: Place, phase?: string): Promise<RuleSet> {
  const ruleFiles = new RuleFiles(files);
  const schema = await ruleFiles.read(uri, namedAt);
  const key = JSON.stringify([ruleFiles.digest(), phase]);
  const ruleSet = compiled.get(key) ?? compileRuleSet(schema, phase);
  compiled.set(key, ruleSet);
  return ruleSet;
}

/** The shape of the setting has been checked, and its faults reported. */
export async function readRulesSetting(
  setting: Tree,
  reader: MappingReader,
  files: MappingFiles,
  faults: FaultCollector,
): Promise<RuleSet[] | undefined> {
  const ruleSets: RuleSet[] = [];
  for (const item of setting.kind === "list" ? setting.items : [setting]) {
    const [file, phase] = item.kind === "map" ? [valueAt(item, "file"), valueAt(item, "phase")] : [item];
    const uri = file?.kind === "scalar" ? reader.resolve(file) : undefined;
    if (!file || uri === undefined) continue;
    try {
      ruleSets.push(await loadRuleSet(uri, files, file.place, phase?.kind === "scalar" ? phase.text : undefined));
    } catch (error) {
      // A failure of the storage is not a fault of the mapping.
      if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
      const found =
        error instanceof MappingError ? error.faults : [{ ...error, message: error.message, place: undefined }];
      for (const { code, message, place, hint } of found) faults.add(code, message, place ?? file.place, hint);
    }
  }
  return ruleSets.length > 0 ? ruleSets : undefined;
}
