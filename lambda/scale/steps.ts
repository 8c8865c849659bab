// The state machine's side of the function. infra/scale-out-definition.ts has the order of the steps.
import { RowtreeError } from "../../engine/base/errors.ts";
import manifest from "../../package.json" with { type: "json" };
import { Conflict, SourceReplaced } from "../aws/errors.ts";
import type { Invocation } from "../invocation.ts";
import type { ScaleOutStep } from "../settings.ts";
import { logFault, loggable, logger } from "../telemetry.ts";
import { cleanUp, FAULT_FILE, MOST_ROUNDS, publish, reportFailure, yieldToNewer } from "./finish.ts";
import { JobFolder } from "./folder.ts";
import { JOB_FILE, Job, type JobFile } from "./job.ts";
import { type BatchItem, batchesOf, copyBatch, joinRanges } from "./join.ts";
import { convertRange, type RangeItem } from "./ranges.ts";

interface StepEvent {
  step: ScaleOutStep;
  job: string;
  round: number;
  item?: unknown;
  /** For `fail`, how the execution ended, if it has. */
  status?: string;
}

/** The state machine's whole state. The items of a Map answer with nothing, since their answers are added up. */
type Answer = { job: string; round: number; next: ScaleOutStep; items?: unknown[] } | Record<string, never>;

export async function runStep(event: unknown, invocation: Invocation): Promise<Answer> {
  const call = { ...(event as StepEvent) };
  const folder = new JobFolder(invocation.config.output, call.job);
  logger.appendKeys({ execution: folder.name, step: call.step });
  if (call.step === "fail") {
    const file = await folder.read<JobFile>(JOB_FILE);
    const job = file && new Job(file, folder, invocation);
    if (job) await reportFailure(job, call.status ?? "FAILED").catch(ifOvertaken(job));
  }
  if (call.step === "fail" || call.step === "clean") return cleanUp(folder).then(() => ({}));

  try {
    return await advance(call, new Job(await folder.need<JobFile>(JOB_FILE), folder, invocation));
  } catch (error) {
    await folder.overwrite(FAULT_FILE, loggable(error).message).catch((fault: unknown) => {
      logFault("The fault could not be noted", fault);
    });
    throw error;
  } finally {
    // Stopping an execution does not stop its functions.
    if (!(await folder.has(JOB_FILE))) await cleanUp(folder);
  }
}

function ifOvertaken(job: Job): (error: unknown) => Promise<void> {
  return (error) => (error instanceof SourceReplaced ? yieldToNewer(job) : Promise.reject(error));
}

async function advance({ step, round, item }: StepEvent, job: Job): Promise<Answer> {
  const then = (next: ScaleOutStep, items?: unknown[]): Answer => ({ job: job.folder.name, round, next, items });
  if (job.file.version !== manifest.version) {
    throw new RowtreeError("infrastructure", "EXECUTION_FAILED", "another version of rowtree was deployed meanwhile");
  }
  if (step === "publish") {
    try {
      await publish(job, round).catch(ifOvertaken(job));
      return then("clean");
    } catch (error) {
      if (!(error instanceof Conflict) || round >= MOST_ROUNDS) throw error;
      return { job: job.folder.name, round: round + 1, next: "plan" };
    }
  }
  // The newer upload has an event of its own. It may have passed, though, before an earlier round wrote.
  const superseded = async (): Promise<Answer> => {
    if (step !== "plan") return {};
    logger.info("Not converted", { status: "superseded", source: job.file.head.source });
    if (round > 1) await yieldToNewer(job);
    return then("clean");
  };
  if (await job.isReplaced()) return superseded();
  try {
    if (step === "convert") return await convertRange(job, item as RangeItem).then(() => ({}));
    if (step === "copy") return await copyBatch(job, round, item as BatchItem).then(() => ({}));
    const joined = await joinRanges(job, round);
    if ("wanted" in joined) return then("convert", joined.wanted);
    return joined.uploads.length > 0 ? then("copy", batchesOf(joined)) : then("publish");
  } catch (error) {
    if (error instanceof SourceReplaced && (await job.isReplaced())) return superseded();
    throw error;
  }
}
