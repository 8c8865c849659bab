// Reports for files that failed through no fault of their own.
import { RowtreeError } from "../engine/base/errors.ts";
import { announce } from "./announce.ts";
import { download } from "./aws/download.ts";
import { inParallel } from "./aws/in-parallel.ts";
import { abortUpload } from "./aws/multipart.ts";
import { headObject, type ObjectVersion } from "./aws/objects.ts";
import type { Config } from "./config.ts";
import type { ObjectRequest } from "./events/shapes.ts";
import type { Delivery, Invocation } from "./invocation.ts";
import { isLimit } from "./limits.ts";
import { Publication } from "./publish/publication.ts";
import {
  digest,
  isSettled,
  lastConvertedOf,
  NO_OUTCOME,
  newReport,
  readReport,
  reportedSource,
  type ServiceReport,
  type StoredReport,
  stampOf,
  storeReport,
} from "./publish/reports.ts";
import { openUploads } from "./publish/results.ts";
import { reasonToIgnore } from "./selection.ts";
import { chooseMapping, isStale, resultKeysOf, withRequestedMapping } from "./sources.ts";
import { logFault, logger, recordReport } from "./telemetry.ts";

export function asInfrastructure(error: unknown): RowtreeError {
  if (error instanceof RowtreeError) return error;
  const hint = "This is a fault in rowtree. The function's log has the stack trace.";
  return new RowtreeError("infrastructure", "INTERNAL", String(error), { hint });
}

function failedReport(
  source: ObjectRequest & Partial<ObjectVersion>,
  request: ObjectRequest,
  error: RowtreeError,
): ServiceReport {
  const reported = reportedSource(source);
  const head = {
    conversionId: digest([reported, source.uploadedAt]),
    source: reported,
    requestedMapping: request.mapping,
  };
  return newReport(head, NO_OUTCOME, { error });
}

/** `finishedAt` is cut to the second. False where the request's time is unknown. */
function predates(report: ServiceReport, request: ObjectRequest): boolean {
  return Date.parse(report.finishedAt) + 1000 <= Date.parse(request.sentAt ?? "");
}

/** Whether the report has the mapping that a call asked for and, for a forced call, was written after it. */
function servesCall(report: ServiceReport, call: ObjectRequest): boolean {
  return report.requestedMapping === call.mapping && !(call.force && predates(report, call));
}

/** The stored report, if it is about this upload, answers the request, and no unfinished run has made it untrue. */
async function standingReport(
  stored: StoredReport | undefined,
  source: ObjectVersion,
  request: ObjectRequest,
  publication: Publication,
): Promise<ServiceReport | undefined> {
  if (!stored?.report || stored.source !== stampOf(source)) return undefined;
  if (request.mustExist && !servesCall(stored.report, request)) return undefined;
  // A deletion that was killed may have taken outputs of the upload that came after it.
  if (request.deletion && !(await publication.agreesWith(stored))) return undefined;
  // A missing output does not count against a converted report, since a consumer may have taken it.
  return stored.report.status === "failed" || !(await publication.isOverwritten(stored)) ? stored.report : undefined;
}

/**
 * Stores a fault that is about to be thrown, if it can. A queue's retries end in a dead letter, which gets its report
 * then, so for a queue only a limit is stored: the dead letter could not tell which one was met.
 */
export async function reportFault(
  fault: unknown,
  source: ObjectVersion,
  request: ObjectRequest,
  delivery: Delivery,
  config: Config,
): Promise<void> {
  const error = asInfrastructure(fault);
  if (delivery.queued && !isLimit(error)) return;
  const publication = new Publication(source, config);
  try {
    const stored = await publication.storedReport();
    const standing = await standingReport(stored, source, request, publication);
    if (standing && (isSettled(standing) || (delivery.queued && standing.error?.code === error.code))) return;
    const asked = withRequestedMapping(request, source, stored);
    const report = await publication.fail(failedReport(source, asked, error), stored);
    recordReport(report);
    if (!delivery.queued) await announce(config.eventBus, report, publication.keys.report());
  } catch (second) {
    logFault("The fault could not be reported", second, { source: reportedSource(source) });
  }
}

/** Aborts the uploads that a killed run has left open for an input that no longer exists. */
export async function sweepDeleted(request: ObjectRequest, config: Config): Promise<void> {
  if (reasonToIgnore(request, config)) return;
  const uploads = await openUploads(resultKeysOf(request, config));
  if (uploads.length > 0 && !(await headObject(request))) await inParallel(uploads, (upload) => abortUpload(upload));
}

/** The earlier tries left no word, so the likely causes are tried again: the mapping store, and reading the input. */
async function causeOfDeadLetter(
  source: ObjectVersion,
  request: ObjectRequest,
  invocation: Invocation,
): Promise<RowtreeError> {
  try {
    await chooseMapping(source, request, invocation);
    // HeadObject does not use the object's KMS key, so only reading a byte shows that the key is denied.
    const until = Math.min(1, source.bytes);
    for await (const _ of download(source, invocation.deadline.converting.signal, { until }));
  } catch (error) {
    return asInfrastructure(error);
  }
  return new RowtreeError("infrastructure", "DEAD_LETTER", "every try to convert the file failed or was killed", {
    hint: "Find the cause in the function's log (a killed try may have run out of memory), then run rowtree retry.",
  });
}

/**
 * For an input that cannot even be looked at, such as one that a bucket policy hides. Which upload is the newest cannot be
 * confirmed, so a report that was finished after the event was sent, or is about the same bytes, is left alone.
 */
export async function reportUnreadable(request: ObjectRequest, error: RowtreeError, config: Config): Promise<void> {
  const keys = resultKeysOf(request, config);
  const stored = await readReport(keys.report());
  let report = stored?.report;
  const stands = (old: ServiceReport): boolean =>
    request.mustExist ? servesCall(old, request) : !predates(old, request) || old.source.etag === request.etag;
  if (!report || !stands(report)) {
    const failed = { ...failedReport(request, request, error), lastConverted: lastConvertedOf(report) };
    report = await storeReport(keys.report(), failed, { source: "", outputs: stored?.outputs ?? "" }, stored);
    recordReport(report);
  }
  await announce(config.eventBus, report, keys.report());
}

/** Converts nothing. It sees that the file has a report, announces that report, and aborts what was left open. */
export async function reportDeadLetter(
  request: ObjectRequest,
  source: ObjectVersion,
  invocation: Invocation,
): Promise<void> {
  const { config } = invocation;
  const publication = new Publication(source, config);
  const stored = await publication.storedReport();
  if (isStale(request, source) && stored?.source !== stampOf(source)) {
    logger.info("A newer upload has replaced the dead letter's", { source: reportedSource(request) });
    return;
  }
  let report = await standingReport(stored, source, request, publication);
  if (!report) {
    const asked = withRequestedMapping(request, source, stored);
    const cause = await causeOfDeadLetter(source, asked, invocation);
    report = await publication.fail(failedReport(source, asked, cause), stored);
    recordReport(report);
  } else if (report.lastConverted && !(await publication.lastConverted(stored))) {
    // The failure stands, but a killed try may have changed the outputs that it says were kept.
    report = await publication.fail(report, stored);
  }
  await publication.sweep();
  await announce(config.eventBus, report, publication.keys.report());
}
