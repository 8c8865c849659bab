import type { Format } from "../../base/formats.ts";
import type { Findings } from "../../plan/findings.ts";
import type { OutputChecks } from "../../plan/output-checks.ts";
import type { Plan } from "../../plan/plan.ts";
import { JsonSteps } from "./json.ts";
import type { Program } from "./step.ts";
import { XmlSteps } from "./xml.ts";

/** The steps of each format. Faults that only a format shows, such as two JSON keys alike, are added to `faults`. */
export function programsOf(
  { definition, root }: Plan,
  formats: readonly Format[],
  checks: OutputChecks | undefined,
  faults: Findings,
): Program[] {
  const programOf = (format: Format, isFirst: boolean): Program => {
    if (format === "xml") return { format, steps: new XmlSteps(definition, faults, isFirst).document(root, checks) };
    const builder = new JsonSteps(definition, faults, isFirst);
    return { format, steps: format === "json" ? builder.document(root) : builder.lines(root) };
  };
  const programs = formats.map((format, index) => programOf(format, index === 0));
  return checks && !formats.includes("xml") ? [...programs, { ...programOf("xml", false), discarded: true }] : programs;
}
