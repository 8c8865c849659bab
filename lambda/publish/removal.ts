// How the results of a deleted input are deleted, while the input may be uploaded again. The steps mirror those of
// publication.ts:
//
//   1. Note the ETags of the report and of every output that rowtree wrote for this input.
//   2. Confirm that the input is absent.
//   3. Delete each output on condition that it is as noted, and send the event.
//   4. Delete the report on the same condition. It goes last, so that a redelivery still has something to announce.
//   5. Confirm again that the input is absent.
//
// A condition does not protect an output that a new upload has written with the same bytes. So after a Conflict or
// SourceReplaced, or a redelivery, `convert-object.ts` checks the bucket against the new upload's report.
import { announceDeletion } from "../announce.ts";
import { type S3Address, s3Uri } from "../aws/addresses.ts";
import { SourceReplaced } from "../aws/errors.ts";
import { inParallel } from "../aws/in-parallel.ts";
import { headObject } from "../aws/objects.ts";
import { type Deletion, endsUpload } from "../deletions.ts";
import type { Invocation } from "../invocation.ts";
import { resultKeysOf } from "../sources.ts";
import { count, logger } from "../telemetry.ts";
import type { ResultKeys } from "./keys.ts";
import { CONVERSION_ID, PART_OF } from "./publication.ts";
import { readReport } from "./reports.ts";
import { deleteResults, type Listing, listResults } from "./results.ts";

/** An answer that is never stored. */
export interface Removed {
  status: "deleted";
  source: { uri: string };
  /** How many outputs and rejects. */
  deleted: number;
}

/** Gives undefined if there is nothing to delete. It throws Conflict and SourceReplaced. */
export async function removeResults(
  input: S3Address,
  deletion: Deletion,
  { config, deadline }: Invocation,
): Promise<Removed | undefined> {
  const { signal } = deadline.publishing;
  const uri = s3Uri(input);
  const keys = resultKeysOf(input, config);
  const confirmAbsent = async (): Promise<void> => {
    if (await headObject(input, signal)) throw new SourceReplaced(uri);
  };

  const stored = await readReport(keys.report(), signal);
  // Without an input prefix, the same key in another bucket has the same results.
  if (stored && stored.report?.source.uri !== uri) return undefined;
  if (!endsUpload(deletion, stored?.report)) return undefined;
  const results = await writtenFor(keys, signal);
  if (!stored && results.size === 0) return undefined;

  await confirmAbsent();
  await deleteResults(keys, results, signal);
  const removed: Removed = { status: "deleted", source: { uri }, deleted: results.size };
  logger.info("Outputs deleted", { ...removed });
  count("outputsDeleted", results.size);
  await announceDeletion(config.eventBus, removed, stored?.report);
  if (stored) await deleteResults(keys, [[keys.report().key, stored.etag]], signal);
  await confirmAbsent();
  return removed;
}

/** Each object's own metadata decides. The report may list a key that another input, or a person, has since taken. */
async function writtenFor(keys: ResultKeys, signal: AbortSignal): Promise<Listing> {
  const own: Listing = new Map();
  await inParallel((await listResults(keys, signal)).keys(), async (key) => {
    const head = await headObject(keys.at(key), signal);
    if (head?.metadata[CONVERSION_ID] && head.metadata[PART_OF] === keys.markOf(key)) own.set(key, head.etag);
  });
  return own;
}
