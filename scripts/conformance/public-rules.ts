// The published Schematron files in the public folder.
import { join } from "node:path";
import type { RuleSet } from "../../engine/rules/compile/rule-set.ts";
import { loadRuleSet } from "../../engine/rules/load.ts";
import { localFiles } from "../../library/mapping-files.ts";

export type RulesName = "ubl" | "cii" | "peppol";

export function publicRules(publicFolder: string): {
  files: Record<RulesName, string>;
  load(name: RulesName): Promise<RuleSet>;
} {
  const files = {
    ubl: join(publicFolder, "rules/en16931/EN16931-UBL-validation-preprocessed.sch"),
    cii: join(publicFolder, "rules/en16931/EN16931-CII-validation-preprocessed.sch"),
    peppol: join(publicFolder, "rules/peppol/PEPPOL-EN16931-UBL.sch"),
  };
  return { files, load: (name) => loadRuleSet(files[name], localFiles) };
}
