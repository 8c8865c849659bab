// The objects in the output bucket that have the keys of one input's results.
import { s3Uri } from "../aws/addresses.ts";
import { Conflict, lostRace } from "../aws/errors.ts";
import { inParallel } from "../aws/in-parallel.ts";
import { listUploads, type Upload } from "../aws/multipart.ts";
import { deleteObject, listObjects } from "../aws/objects.ts";
import type { ResultKeys } from "./keys.ts";

/** ETags by key. */
export type Listing = Map<string, string>;

/** Outputs and rejects. One whose key `isShared` may be another input's. */
export async function listResults(keys: ResultKeys, signal?: AbortSignal, withFailedRejects = true): Promise<Listing> {
  const listing: Listing = new Map();
  await inParallel(keys.prefixes(withFailedRejects), async (prefix) => {
    for await (const { key, etag } of listObjects(prefix, signal)) if (keys.mayOwn(key)) listing.set(key, etag);
  });
  return listing;
}

/** The unfinished uploads of one input's results. */
export async function openUploads(keys: ResultKeys, signal?: AbortSignal): Promise<Upload[]> {
  const uploads: Upload[] = [];
  await inParallel(keys.prefixes(), async (prefix) => {
    for await (const upload of listUploads(prefix, signal)) if (keys.mayOwn(upload.key)) uploads.push(upload);
  });
  return uploads;
}

/** Deletes each object on condition that it still has its ETag, and throws Conflict for one that has not. */
export function deleteResults(
  keys: ResultKeys,
  objects: Iterable<[key: string, etag: string]>,
  signal?: AbortSignal,
): Promise<void> {
  return inParallel(objects, async ([key, etag]) => {
    await deleteObject(keys.at(key), etag, signal).catch((error: unknown) => {
      throw lostRace(error) ? new Conflict(s3Uri(keys.at(key))) : error;
    });
  });
}
