// What becomes of a file above the threshold: the state machine if it can be divided, and else this function.
import { RowtreeError } from "../../engine/base/errors.ts";
import type { Warning } from "../../engine/base/warnings.ts";
import { Conversion } from "../../engine/run/convert.ts";
import type { Task } from "../../engine/run/job.ts";
import type { Division } from "../../engine/run/ranges/range.ts";
import { DISCARD } from "../../engine/run/sink-writer.ts";
import manifest from "../../package.json" with { type: "json" };
import { s3Uri } from "../aws/addresses.ts";
import { download } from "../aws/download.ts";
import { Conflict } from "../aws/errors.ts";
import type { ObjectVersion } from "../aws/objects.ts";
import type { Invocation } from "../invocation.ts";
import { documentFormatOf } from "../publish/keys.ts";
import { digest, type ReportHead, readReport } from "../publish/reports.ts";
import { SETTINGS } from "../settings.ts";
import { resultKeysOf } from "../sources.ts";
import { logger } from "../telemetry.ts";
import { JobFolder } from "./folder.ts";
import { JOB_FILE, type JobFile } from "./job.ts";
import { SizeGuard } from "./too-large.ts";

/** An answer that is never stored: the report and the event come when the execution ends. */
export interface Started {
  status: "started";
  conversionId: string;
  source: ReportHead["source"];
  executionArn: string;
  report: { uri: string };
}

export interface LargeFile {
  source: ObjectVersion;
  task: Task;
  head: ReportHead;
  warnings: Warning[];
  /** The ETag of the stored report. */
  replaces: string | undefined;
  called: JobFile["called"];
}

/** Gives a guard for a file that stays here, and nothing for one whose start is bad, which converting will report. */
export async function route(file: LargeFile, invocation: Invocation): Promise<Started | SizeGuard | undefined> {
  const { stateMachineArn } = invocation.config;
  const division = await divide(file, invocation);
  if (!division) return undefined;
  if (stateMachineArn && "layout" in division) return start(file, division, stateMachineArn, invocation);
  const reason = "reason" in division ? division.reason : `${SETTINGS.stateMachineArn} names no state machine`;
  logger.info("A large file stays in one function", { source: file.head.source, reason });
  return new SizeGuard(file.source.bytes, invocation.deadline.convertingMs, reason);
}

async function divide(
  { source, task }: LargeFile,
  { config }: Invocation,
): Promise<Division | { reason: string } | undefined> {
  if (documentFormatOf(source.key)) return { reason: "only CSV is cut into ranges" };
  const input = download(source, task.signal);
  try {
    const { formats, gzip } = task.mapping.definition.output;
    // A key that is too long should not be found only after all the work.
    for (const format of formats) resultKeysOf(source, config).output({ format, gzip });
    return await new Conversion({ ...task, input, openOutput: () => DISCARD }).divide();
  } catch (error) {
    if (error instanceof RowtreeError && error.kind !== "infrastructure") return undefined;
    throw error;
  } finally {
    void input.return(undefined).catch(() => {});
  }
}

/**
 * The execution is named after the conversion and the report that it is to replace. So a duplicate joins the running
 * execution, and `force` or a retry gets a new one. A name stays taken for 90 days, hence the count at its end.
 */
async function start(
  { source, task, head, warnings, replaces, called }: LargeFile,
  division: Division,
  stateMachineArn: string,
  { config }: Invocation,
): Promise<Started> {
  const { startExecution } = await import("../aws/executions.ts");
  const { signal } = task;
  const report = resultKeysOf(source, config).report();
  const file: JobFile = {
    version: manifest.version,
    stateMachineArn,
    startedAt: Date.now(),
    source: { ...source, uploadedAt: source.uploadedAt.toISOString() },
    head,
    replaces,
    called,
    mapping: task.mapping.snapshot(),
    warnings,
    division,
  };
  const stem = `${head.conversionId.slice(0, 32)}-${digest([replaces]).slice(0, 16)}`;
  for (let count = 1; ; count++) {
    const folder = new JobFolder(config.output, `${stem}-${count}`, signal);
    await folder.writeOnce(JOB_FILE, file);
    const executionArn = await startExecution(stateMachineArn, folder.name, { job: folder.name, round: 1 }, signal);
    if (executionArn) {
      const { conversionId } = head;
      logger.info("Started", { conversionId, source: head.source, executionArn });
      return { status: "started", conversionId, source: head.source, executionArn, report: { uri: s3Uri(report) } };
    }
    await folder.empty();
    // That execution may have reported just now.
    if ((await readReport(report, signal))?.etag !== replaces) throw new Conflict(s3Uri(report));
  }
}
