// An upload's extension says which way it goes: from CSV to documents, or back.
import type { Sink } from "../engine/base/host.ts";
import type { Outcome } from "../engine/base/report.ts";
import { Conversion } from "../engine/run/convert.ts";
import type { Job } from "../engine/run/job.ts";
import { documentFormatOf, type ResultName } from "./publish/keys.ts";

const CSV: ResultName = { format: "csv", gzip: false };

/** What a Conversion and an Unmarshalling have in common. */
export interface EngineRun {
  run(): Promise<void>;
  outcome(): Omit<Outcome, "outputs"> & { outputs: (ResultName & { bytes: number })[] };
}

export async function engineRunFor(
  key: string,
  job: Omit<Job, "openOutput"> & { openOutput(name: ResultName): Sink },
): Promise<EngineRun> {
  const format = documentFormatOf(key);
  if (!format) return new Conversion(job);
  const { Unmarshalling } = await import("../engine/tools/unmarshal/unmarshalling.ts");
  const unmarshalling = new Unmarshalling({ ...job, format, openOutput: () => job.openOutput(CSV) });
  return {
    run: () => unmarshalling.run(),
    outcome() {
      const outcome = unmarshalling.outcome();
      return { ...outcome, outputs: outcome.outputs.map(({ bytes }) => ({ ...CSV, bytes })) };
    },
  };
}
