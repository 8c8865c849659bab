import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../engine/base/errors.ts";
import { announce } from "./announce.ts";
import { type S3Address, s3Uri } from "./aws/addresses.ts";
import { Conflict, SourceReplaced } from "./aws/errors.ts";
import type { ObjectVersion } from "./aws/objects.ts";
import type { Config } from "./config.ts";
import { type Deletion, deletionOf } from "./deletions.ts";
import type { ObjectRequest } from "./events/shapes.ts";
import { reportFault, sweepDeleted } from "./failures.ts";
import type { Delivery, Invocation } from "./invocation.ts";
import { type Removed, removeResults } from "./publish/removal.ts";
import { digest, NO_OUTCOME, newReport, reportedSource, type ServiceReport } from "./publish/reports.ts";
import { Run } from "./run.ts";
import type { Started } from "./scale/route.ts";
import { reasonToIgnore } from "./selection.ts";
import { findSource, isReported, isStale, withDeletedKey } from "./sources.ts";
import { count, logger, recordReport } from "./telemetry.ts";

/** How often one delivery starts over after another run got in its way. */
const TRIES = 5;

/** An answer that is never stored. */
export interface Passed {
  status: "ignored" | "superseded";
  source?: { uri: string };
  reason: string;
}

export type Result = ServiceReport | Passed | Started | Removed;

function pass(status: Passed["status"], request: ObjectRequest, reason: string): Passed {
  const passed = { status, source: { uri: s3Uri(request) }, reason };
  logger.info("Not converted", passed);
  return passed;
}

/** Not stored: a mistyped key should leave nothing behind, and a deleted input keeps its last report. */
function notFound(request: ObjectRequest): ServiceReport {
  const error = new InputError("SOURCE_NOT_FOUND", `${s3Uri(request)} does not exist`, {
    hint: "Give the key as S3 lists it, without URL encoding.",
  });
  const head = { conversionId: digest(s3Uri(request)), source: reportedSource(request) };
  const report = newReport(head, NO_OUTCOME, { error });
  recordReport(report);
  return report;
}

function isRace(error: unknown): boolean {
  return error instanceof Conflict || error instanceof SourceReplaced;
}

function backOff(tries: number): Promise<void> {
  return sleep(Math.random() * 50 * 2 ** tries);
}

/** Deleting one version, or a delete marker, can make an older upload current, and that has no event of its own. */
async function uncovers(deletion: Deletion, current: ObjectVersion, config: Config): Promise<boolean> {
  return deletion.versionId !== undefined && !(await isReported(current, config));
}

/**
 * Makes one object's results agree with what is now at its key. Bad input or a bad mapping gives a failed report; only
 * what is worth another try throws.
 */
export async function convertObject(asked: ObjectRequest, delivery: Delivery, invocation: Invocation): Promise<Result> {
  const { config, deadline } = invocation;
  if (asked.deletion && !config.deleteOutputs)
    return pass("ignored", asked, "it is a deletion, and deleteOutputs is off");
  const request = await withDeletedKey(asked, config);
  const reason = reasonToIgnore(request, config);
  if (reason && reasonToIgnore({ ...request, key: request.decodedKey ?? request.key }, config)) {
    if (!request.deletion) count("filesIgnored");
    return pass("ignored", request, reason);
  }

  // The newer upload has an event of its own, so a run may leave it to that one, unless it has traces to answer for.
  let wary = delivery.repeated;
  let deletion = config.deleteOutputs && !reason ? deletionOf(request) : undefined;
  let input: S3Address = request;
  for (let tries = 1; ; tries++) {
    const source = await findSource(request, config, deadline.converting.signal);
    if (!source) {
      if (wary) await sweepDeleted(request, config);
      try {
        const removed = deletion && (await removeResults(input, deletion, invocation));
        if (request.mustExist) return notFound(request);
        return removed ?? pass("superseded", request, "it has been deleted");
      } catch (error) {
        if (!isRace(error) || tries === TRIES) throw error;
        wary = true;
        await backOff(tries);
        continue;
      }
    }
    if (!wary && (request.deletion ? !(await uncovers(request.deletion, source, config)) : isStale(request, source))) {
      return pass("superseded", request, "a newer upload has replaced it");
    }
    const run = new Run(source, request, invocation);
    try {
      const report = await run.finish(wary);
      if (report.status !== "started") await announce(config.eventBus, report, run.keys.report());
      return report;
    } catch (error) {
      wary ||= run.leftTraces || error instanceof Conflict;
      // The event of a deletion may have been handled before this run wrote.
      if (run.mustFollowDeletion) [input, deletion] = [source, {}];
      // With `deletion`, the next try finds out whether the source was replaced by an upload or by nothing.
      if (error instanceof SourceReplaced && !wary && !deletion)
        return pass("superseded", request, "a newer upload has replaced it");
      if (!isRace(error) || tries === TRIES) {
        await reportFault(error, source, request, delivery, config);
        throw error;
      }
      await backOff(tries);
    }
  }
}

/** Tries every request, and only then throws the first fault. */
export async function convertAll(
  requests: readonly ObjectRequest[],
  delivery: Delivery,
  invocation: Invocation,
): Promise<Result[]> {
  const results: Result[] = [];
  const faults: unknown[] = [];
  for (const request of requests) {
    await convertObject(request, delivery, invocation).then(
      (result) => results.push(result),
      (error: unknown) => faults.push(error),
    );
  }
  if (faults.length > 0) throw faults[0];
  return results;
}
