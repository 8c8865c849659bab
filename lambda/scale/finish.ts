// The ends of an execution: its results or its failure are published, and its folder is emptied.
import type { CompletedPart } from "@aws-sdk/client-s3";
import { RowtreeError } from "../../engine/base/errors.ts";
import { announce } from "../announce.ts";
import { s3Uri } from "../aws/addresses.ts";
import { Conflict, SourceReplaced } from "../aws/errors.ts";
import { inParallel } from "../aws/in-parallel.ts";
import { abortUpload, completeUpload } from "../aws/multipart.ts";
import { convertObject } from "../convert-object.ts";
import type { ObjectRequest } from "../events/shapes.ts";
import { reportUnreadable } from "../failures.ts";
import { isSettled, NO_OUTCOME, newReport, type ServiceReport, stampOf } from "../publish/reports.ts";
import type { Staged } from "../publish/staged-output.ts";
import { withRequestedMapping } from "../sources.ts";
import { recordReport } from "../telemetry.ts";
import type { JobFolder } from "./folder.ts";
import { JOB_FILE, type Job } from "./job.ts";
import { batchesOf, batchFile, type Joined, joinedFile } from "./join.ts";

/** The last fault of any step, as text. A Map's own error does not say why its item failed. */
export const FAULT_FILE = "fault.json";

/** How often the outputs are joined, if other runs keep getting in the way. */
export const MOST_ROUNDS = 5;

const ENDINGS: Record<string, string> = { TIMED_OUT: "ran out of time", ABORTED: "was stopped" };

/** It throws Conflict and SourceReplaced. */
export async function publish(job: Job, round: number): Promise<void> {
  const { publication, file } = job;
  const joined = await job.folder.need<Joined>(joinedFile(round));
  const { outcome, result } = joined;
  const told = { ...outcome, warnings: [...file.warnings, ...outcome.warnings] };
  const stored = await publication.storedReport();
  // An event's execution gives way to a call that has named another mapping meanwhile, as it does to a newer upload.
  if (!file.called && withRequestedMapping(requestOf(job), job.source, stored).mapping !== file.head.requestedMapping) {
    throw new SourceReplaced(s3Uri(job.source));
  }
  const staged = await stagedOf(job, joined, round);
  let report: ServiceReport;
  if ("error" in result) {
    const { kind, code, message, ...details } = result.error;
    const error = new RowtreeError(kind, code, message, details);
    report = await publication.fail(newReport(file.head, told, { error, rejects: result.rejects }), stored, staged[0]);
  } else {
    report = await publication.succeed(staged, newReport(file.head, told, result), stored);
  }
  recordReport(report, Date.now() - file.startedAt);
  await conclude(job, report);
}

async function stagedOf(job: Job, joined: Joined, round: number): Promise<Staged[]> {
  const parts = joined.uploads.map((): CompletedPart[] => []);
  await inParallel(batchesOf(joined), async (item) => {
    const [index, first] = item;
    const batch = await job.folder.read<CompletedPart[]>(batchFile(round, item));
    if (!batch) throw new Conflict(s3Uri(joined.uploads[index].upload));
    for (const [offset, part] of batch.entries()) parts[index][first + offset] = part;
  });
  return joined.uploads.map(({ upload }, index) => ({
    address: upload,
    publish: (expected, signal) => completeUpload(upload, parts[index], expected, signal),
  }));
}

/** For an execution that has not come to its end. A verdict that it, or another run, reached meanwhile stands. */
export async function reportFailure(job: Job, status: string): Promise<void> {
  const { publication, file, folder } = job;
  const fault = await folder.read<string>(FAULT_FILE);
  const message = `the execution ${folder.name} ${ENDINGS[status] ?? "failed"}${fault ? `. Its last fault: ${fault}` : ""}`;
  const hint = "Find the cause in the execution's history and the function's log, then run rowtree retry.";
  const error = new RowtreeError("infrastructure", "EXECUTION_FAILED", message, { hint });
  try {
    await job.isReplaced();
  } catch {
    const request = { ...requestOf(job), etag: file.source.etag, sentAt: new Date(file.startedAt).toISOString() };
    return reportUnreadable(request, error, job.invocation.config);
  }
  const stored = await publication.storedReport();
  const fresh = stored?.etag !== file.replaces && stored?.source === stampOf(job.source);
  let report = fresh && stored.report && isSettled(stored.report) ? stored.report : undefined;
  if (!report) {
    report = await publication.fail(newReport(file.head, NO_OUTCOME, { error }), stored);
    recordReport(report);
  }
  await conclude(job, report);
}

async function conclude({ publication, invocation, keys }: Job, report: ServiceReport): Promise<void> {
  await publication.sweep();
  await announce(invocation.config.eventBus, report, keys.report());
}

/** This execution may have written results since its source was replaced or deleted, so the bucket is put right. */
export async function yieldToNewer(job: Job): Promise<void> {
  const { file, invocation } = job;
  const config = { ...invocation.config, stateMachineArn: file.stateMachineArn };
  await convertObject(
    { ...requestOf(job), mapping: undefined, deletion: job.publication.followsDeletion ? {} : undefined },
    { queued: false, repeated: true },
    { ...invocation, config },
  );
}

function requestOf({ source, file }: Job): ObjectRequest {
  return { bucket: source.bucket, key: source.key, mapping: file.head.requestedMapping };
}

/** The job's file goes first. A step that is still at work sees that when it is done, and cleans up after itself. */
export async function cleanUp(folder: JobFolder): Promise<void> {
  await folder.remove(JOB_FILE);
  for (let round = 1; round <= MOST_ROUNDS; round++) {
    const joined = await folder.read<Joined>(joinedFile(round));
    await inParallel(joined?.uploads ?? [], ({ upload }) => abortUpload(upload));
  }
  await folder.empty();
}
