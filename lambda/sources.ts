// From a request to the upload that it means, and to what follows from that upload's key.
import type { S3Address } from "./aws/addresses.ts";
import { headObject, type ObjectVersion } from "./aws/objects.ts";
import type { Config } from "./config.ts";
import type { ObjectRequest } from "./events/shapes.ts";
import type { Invocation } from "./invocation.ts";
import type { MappingChoice } from "./mappings/stores.ts";
import { ResultKeys } from "./publish/keys.ts";
import { readReport, type StoredReport, stampOf } from "./publish/reports.ts";
import { pathOf, reasonToIgnore } from "./selection.ts";

/** Whether the event is about an upload that has since been replaced. */
export function isStale({ etag, versionId }: ObjectRequest, current: ObjectVersion): boolean {
  if (versionId && current.versionId) return versionId !== current.versionId;
  return etag !== undefined && etag !== current.etag;
}

/** The current upload at the request's key, or undefined if there is none or it is not for converting. */
export async function findSource(
  request: ObjectRequest,
  config: Config,
  signal?: AbortSignal,
): Promise<ObjectVersion | undefined> {
  const head = (key: string): Promise<ObjectVersion | undefined> | undefined => {
    const address = { bucket: request.bucket, key };
    const isIgnored = reasonToIgnore({ ...request, key }, config) !== undefined;
    return isIgnored || Buffer.byteLength(key) > 1024 ? undefined : headObject(address, signal);
  };
  const source = await head(request.key);
  if (request.decodedKey === undefined || (source && !isStale(request, source))) return source;
  const other = await head(request.decodedKey);
  return other && !isStale(request, other) ? other : source;
}

/**
 * A deletion has no ETag to tell which spelling of an EventBridge key is meant. It is the decoded one only if that has a
 * report, and the key as it is has neither a report nor an object.
 */
export async function withDeletedKey(request: ObjectRequest, config: Config): Promise<ObjectRequest> {
  if (!request.deletion || request.decodedKey === undefined) return request;
  const asItIs = { ...request, decodedKey: undefined };
  const decoded = { ...asItIs, key: request.decodedKey };
  const hasReport = async (each: ObjectRequest): Promise<boolean> =>
    !reasonToIgnore(each, config) && (await headObject(resultKeysOf(each, config).report())) !== undefined;
  const isDecoded = (await hasReport(decoded)) && !(await hasReport(asItIs)) && !(await findSource(asItIs, config));
  return isDecoded ? decoded : asItIs;
}

/** Whether the upload has a stored report. */
export async function isReported(source: ObjectVersion, config: Config): Promise<boolean> {
  return (await readReport(resultKeysOf(source, config).report()))?.source === stampOf(source);
}

export function resultKeysOf(source: S3Address, config: Config): ResultKeys {
  return new ResultKeys(config.output, pathOf(source, config));
}

/** An upload's event may come after a call has named a mapping for that very upload, and must not undo that call. */
export function withRequestedMapping(
  request: ObjectRequest,
  source: ObjectVersion,
  stored: StoredReport | undefined,
): ObjectRequest {
  if (request.mustExist || stored?.source !== stampOf(source)) return request;
  return { ...request, mapping: stored.report?.requestedMapping };
}

/** A time by which the request had been made. An edit to the mapping before then must count. */
function timeOf({ sentAt, jobFirstSeenAt, mustExist }: ObjectRequest): number {
  // A call that came through no queue carries no time, and may have been made just now.
  return Date.parse(sentAt ?? "") || jobFirstSeenAt || (mustExist ? Date.now() : 0);
}

export function chooseMapping(
  source: ObjectVersion,
  request: ObjectRequest,
  { config, mappings, deadline }: Invocation,
): Promise<MappingChoice> {
  // The event's time counts too, since the time of an upload in parts is when it began.
  const requestedAt = Math.max(source.uploadedAt.getTime(), timeOf(request));
  const options = { fresh: request.force, requestedAt, signal: deadline.converting.signal };
  if (request.mapping !== undefined) return mappings.named(request.mapping, options);
  const [folder] = pathOf(source, config).split("/").slice(0, -1);
  return mappings.forFolder(folder, config.requireMapping, options);
}
