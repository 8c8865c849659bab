// From a request to the upload that it means, and to what follows from that upload's key.
import { isUnder, parseS3Uri, type S3Address, s3Uri } from "./aws/addresses.ts";
import { headObject, type ObjectVersion } from "./aws/objects.ts";
import type { Config } from "./config.ts";
import type { ObjectRequest } from "./events/shapes.ts";
import type { Invocation } from "./invocation.ts";
import type { MappingChoice } from "./mappings/stores.ts";
import { documentFormatOf, isInputKey, ResultKeys } from "./publish/keys.ts";
import { type StoredReport, stampOf } from "./publish/reports.ts";

/** Why an object is not for converting, if it is not. */
export function reasonToIgnore(address: S3Address, { input, output, stores, unmarshal }: Config): string | undefined {
  if (!isInputKey(address.key) && !(unmarshal && documentFormatOf(address.key))) {
    return `it is not a .csv, .tsv, .txt, .xlsx, .xlsm or .zip file${unmarshal ? ", nor a .xml, .json or .jsonl file" : ""}`;
  }
  if (input && !isUnder(address, input)) return `it lies outside the input ${s3Uri(input)}`;
  const own = [output, ...stores.map(parseS3Uri)].find((folder) => folder && isUnder(address, folder));
  return own && `it lies in ${s3Uri(own)}, which holds outputs or mappings and may not overlap the input`;
}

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
    return reasonToIgnore(address, config) || Buffer.byteLength(key) > 1024 ? undefined : headObject(address, signal);
  };
  const source = await head(request.key);
  if (request.decodedKey === undefined || (source && !isStale(request, source))) return source;
  const other = await head(request.decodedKey);
  return other && !isStale(request, other) ? other : source;
}

function pathOf({ key }: S3Address, config: Config): string {
  return key.slice(config.input?.key.length ?? 0);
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

export function chooseMapping(
  source: S3Address,
  request: ObjectRequest,
  { config, mappings, deadline }: Invocation,
): Promise<MappingChoice> {
  const options = { fresh: request.force, signal: deadline.converting.signal };
  if (request.mapping !== undefined) return mappings.named(request.mapping, options);
  const [folder] = pathOf(source, config).split("/").slice(0, -1);
  return mappings.forFolder(folder, config.requireMapping, options);
}
