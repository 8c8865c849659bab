// Inputs and mappings at s3:// and ssm: addresses. Loaded only for those, since the SDK is slow to start.
import { type LoadOptions, loadMapping } from "../engine/run/mapping/load.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { parseS3Uri } from "../lambda/aws/addresses.ts";
import { download } from "../lambda/aws/download.ts";
import { headObject } from "../lambda/aws/objects.ts";
import { storeFiles } from "../lambda/mappings/files.ts";
import { callError } from "../library/call-errors.ts";
import { fileNameOf, type InputSource } from "../library/input.ts";

export async function remoteSource(uri: string): Promise<InputSource> {
  const address = parseS3Uri(uri);
  if (!address?.key) throw callError("CANNOT_READ", `cannot read ${uri}`, "Name an object: s3://bucket/key.");
  const object = await headObject(address);
  if (!object) {
    const hint = "Give the key as S3 lists it, without URL encoding.";
    throw callError("CANNOT_READ", `cannot read ${uri}: there is no such object`, hint);
  }
  return { uri, fileName: fileNameOf(object.key), bytes: object.bytes, etag: object.etag, chunks: download(object) };
}

/** As in the service, the mapping can name only files in or below its own folder. */
export function remoteMapping(uri: string, options: LoadOptions): Promise<Mapping> {
  if (!uri.startsWith("ssm:") && !parseS3Uri(uri)?.key) {
    throw callError("CANNOT_READ", `cannot read ${uri}`, "Name an object: s3://bucket/key.");
  }
  return loadMapping(uri, storeFiles(uri.slice(0, uri.lastIndexOf("/") + 1) || "ssm:"), options);
}
