// What convert and unmarshal share: opening, progress, messages, the report, and cleaning up after an interrupt.
import { RowtreeError } from "../engine/base/errors.ts";
import { formatWarning } from "../engine/base/messages.ts";
import type { Report } from "../engine/base/report.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { callError } from "../library/call-errors.ts";
import type { InputSource } from "../library/input.ts";
import { protectFiles } from "../library/local-conversion.ts";
import { Destinations } from "../library/output/destinations.ts";
import { fileTarget, STANDARD_OUTPUT } from "../library/output/file.ts";
import type { OutputTarget } from "../library/output/target.ts";
import { cleanUpOnInterrupt } from "./interrupt.ts";
import { isRemote, openMapping, openSource, sayWarnings } from "./open.ts";
import { Progress } from "./progress.ts";
import { inputName, reportFailure, say } from "./terminal.ts";

export interface FileFlags {
  mapping?: string;
  output?: string;
  report?: string;
  set?: string[];
  attributes?: boolean;
  adapters?: string;
}

export async function runOnFile<Work extends { report(error?: RowtreeError): Report }>(
  input: string,
  flags: FileFlags,
  Kind: new (uri: string, destinations: Destinations) => Work,
  run: (work: Work, opened: { source: InputSource; mapping: Mapping; output: string }) => Promise<void>,
  onSuccess?: (report: Report, mapping: Mapping) => void,
): Promise<void> {
  const output = pathOf(flags.output ?? "-");
  const progress = new Progress();
  const destinations = new Destinations();
  const work = new Kind(input, destinations);
  let reportFile: OutputTarget | undefined;
  destinations.onFirstCreate = () =>
    cleanUpOnInterrupt(() => {
      progress.clear();
      destinations.discard();
      reportFile?.discard();
    });

  let failure: { error: unknown } | undefined;
  let mapping: Mapping | undefined;
  try {
    destinations.protect(input, "the input");
    destinations.protect(flags.mapping, "the mapping");
    destinations.protect(flags.adapters, "the adapters' file");
    let source: InputSource;
    try {
      mapping = await openMapping(flags.mapping, flags);
      source = await openSource(input);
      protectFiles(destinations, source, mapping);
    } finally {
      // After the files that it must not replace are known, but also if one of them is at fault.
      if (flags.report !== undefined) reportFile = fileTarget(pathOf(flags.report), destinations);
    }
    sayWarnings(mapping.warnings);
    await run(work, {
      source: Progress.isWanted(output === STANDARD_OUTPUT) ? progress.watch(source) : source,
      mapping,
      output,
    });
  } catch (error) {
    failure = { error };
  }
  progress.clear();

  const report = work.report(failure && asRowtreeError(failure.error));
  for (const warning of report.warnings) say(formatWarning(warning, inputName(input)));
  if (failure) process.exitCode = reportFailure(failure.error, input);
  else if (mapping) onSuccess?.(report, mapping);
  if (reportFile) {
    await reportFile.open().write(Buffer.from(`${JSON.stringify(report, null, 2)}\n`));
    await reportFile.publish();
  }
}

export function pathOf(address: string): string {
  if (isRemote(address)) {
    throw callError("CANNOT_WRITE", `cannot write ${address}`, "Write a local file, and copy it with aws s3 cp.");
  }
  return address === "-" ? STANDARD_OUTPUT : address;
}

function asRowtreeError(error: unknown): RowtreeError {
  return error instanceof RowtreeError ? error : new RowtreeError("infrastructure", "INTERNAL", String(error));
}
