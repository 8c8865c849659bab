// Converts the whole table into a folder, exactly as the command line would.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { RowtreeError } from "../engine/base/errors.ts";
import type { Report } from "../engine/base/report.ts";
import { loadMapping } from "../engine/run/mapping/load.ts";
import { LocalConversion } from "../library/local-conversion.ts";
import { Destinations } from "../library/output/destinations.ts";
import { load } from "./mapping/open.ts";
import { Places } from "./preview/places.ts";
import { Problems } from "./preview/problems.ts";
import type { Project } from "./project.ts";
import type { ConversionEvent, Problem } from "./protocol.ts";

export interface ConversionResult {
  report: Report;
  /** The folder that holds the documents. */
  outputs: string;
  problems: Problem[];
}

const PROGRESS_MS = 100;

export async function convertAll(
  project: Project,
  { text, folder }: { text: string; folder: string },
  tell: (event: ConversionEvent) => void,
): Promise<ConversionResult> {
  const source = project.source();
  const outputs = join(folder, "outputs");
  const conversion = new LocalConversion(source.uri, new Destinations());
  async function* counted(): AsyncGenerator<Uint8Array> {
    let [read, due] = [0, 0];
    for await (const chunk of source.chunks) {
      read += chunk.length;
      if (performance.now() >= due || read === source.bytes) {
        tell({ kind: "progress", read, total: source.bytes ?? read });
        due = performance.now() + PROGRESS_MS;
      }
      yield chunk;
    }
  }
  let failure: RowtreeError | undefined;
  try {
    const mapping = await loadMapping(project.files.mapping, project.filesWith(text));
    mkdirSync(outputs);
    await conversion.run({ ...source, chunks: counted() }, mapping, `${outputs}/`, {
      params: project.files.params,
      adapters: await project.adapters(),
      rejects: join(folder, `${source.fileName}-rejects.${mapping.definition.errors.rejectsFormat}`),
      signal: project.signal,
    });
  } catch (error) {
    if (!(error instanceof RowtreeError)) throw error;
    failure = error;
  }
  const report = conversion.report(failure);
  const { mapping } = await load(project, text, ["schema", "rules"]);
  const problems = new Problems(project.files.mapping, mapping && new Places(mapping));
  const rules = (report.brokenRules ?? []).map((rule) => problems.ofRule(rule));
  const warnings = report.warnings
    .filter(({ code }) => code !== "RULE_WARNING")
    .map((each) => problems.ofWarning(each));
  const errors = failure && (failure.code !== "RULE_BROKEN" || rules.length === 0) ? problems.ofError(failure) : [];
  return { report, outputs, problems: [...errors, ...rules, ...(failure ? [] : warnings)] };
}
