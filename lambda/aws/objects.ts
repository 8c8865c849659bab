// Whole S3 objects. ETags are bare here, without the quotes of HTTP.
import { setTimeout as sleep } from "node:timers/promises";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
} from "@aws-sdk/client-s3";
import { formDecoded, type S3Address, s3Uri } from "./addresses.ts";
import { s3Client } from "./clients.ts";
import { AwsError, attempt, undefinedOn, wasContended } from "./errors.ts";

/** One version of an object. */
export interface ObjectVersion extends S3Address {
  etag: string;
  versionId?: string;
  bytes: number;
  uploadedAt: Date;
  /** From when a lifecycle rule may remove it, in milliseconds since 1970. */
  expiresAt?: number;
  metadata: Record<string, string>;
}

export interface ObjectHeaders {
  contentType: string;
  metadata: Record<string, string>;
}

/** What a write expects to find: this ETag, or no object. */
export type Expected = { etag: string } | "absent";

const TRIES = 4;

export function bareEtag(etag: string | undefined): string {
  return (etag ?? "").replaceAll('"', "");
}

export function expecting(etag: string | undefined): Expected {
  return etag === undefined ? "absent" : { etag };
}

export function conditionOf(expected: Expected): { IfMatch?: string; IfNoneMatch?: string } {
  return expected === "absent" ? { IfNoneMatch: "*" } : { IfMatch: `"${expected.etag}"` };
}

export async function headObject(address: S3Address, signal?: AbortSignal): Promise<ObjectVersion | undefined> {
  const { bucket, key } = address;
  const head = await attempt(`read ${s3Uri(address)}`, signal, (options) =>
    s3Client().send(new HeadObjectCommand({ Bucket: bucket, Key: key }), options),
  ).catch(undefinedOn("NotFound", "NoSuchKey"));
  if (!head) return undefined;
  return {
    bucket,
    key,
    etag: bareEtag(head.ETag),
    // "null" is the version of what was uploaded while versioning was off, and the next such upload takes it over.
    versionId: head.VersionId === "null" ? undefined : head.VersionId,
    bytes: head.ContentLength ?? 0,
    uploadedAt: head.LastModified ?? new Date(0),
    expiresAt: Date.parse(/expiry-date="([^"]+)"/.exec(head.Expiration ?? "")?.[1] ?? "") || undefined,
    metadata: head.Metadata ?? {},
  };
}

/** A small object, or undefined if its bucket has no such key. Reading stops soon after `maxBytes`. */
export async function readObject(
  address: S3Address,
  maxBytes: number,
  signal?: AbortSignal,
): Promise<{ body: Buffer; etag: string; metadata: Record<string, string> } | undefined> {
  const action = `read ${s3Uri(address)}`;
  for (let tries = 1; ; tries++) {
    const response = await attempt(action, signal, (options) =>
      s3Client().send(new GetObjectCommand({ Bucket: address.bucket, Key: address.key }), options),
    ).catch(undefinedOn("NoSuchKey"));
    if (!response) return undefined;
    try {
      const chunks: Uint8Array[] = [];
      let bytes = 0;
      for await (const chunk of response.Body as AsyncIterable<Uint8Array>) {
        chunks.push(chunk);
        bytes += chunk.length;
        if (bytes > maxBytes) break;
      }
      if (bytes <= maxBytes && bytes < (response.ContentLength ?? 0)) throw new Error("the body ended early");
      return { body: Buffer.concat(chunks), etag: bareEtag(response.ETag), metadata: response.Metadata ?? {} };
    } catch (cause) {
      // The SDK's retries end at the headers.
      signal?.throwIfAborted();
      if (tries === TRIES) throw new AwsError(action, cause);
    }
  }
}

/** Gives the new ETag. */
export async function putObject(
  address: S3Address,
  body: Uint8Array,
  headers: ObjectHeaders,
  expected: Expected,
  signal?: AbortSignal,
): Promise<string> {
  const input = {
    Bucket: address.bucket,
    Key: address.key,
    Body: body,
    ContentType: headers.contentType,
    Metadata: headers.metadata,
    ...conditionOf(expected),
  };
  for (let tries = 1; ; tries++) {
    try {
      const { ETag } = await attempt(`write ${s3Uri(address)}`, signal, (options) =>
        s3Client().send(new PutObjectCommand(input), options),
      );
      return bareEtag(ETag);
    } catch (error) {
      if (!wasContended(error) || tries === TRIES) throw error;
      await sleep(Math.random() * 100 * tries);
    }
  }
}

export async function deleteObject(address: S3Address, etag: string, signal?: AbortSignal): Promise<void> {
  const input = { Bucket: address.bucket, Key: address.key, ...conditionOf({ etag }) };
  await attempt(`delete ${s3Uri(address)}`, signal, (options) =>
    s3Client().send(new DeleteObjectCommand(input), options),
  ).catch(undefinedOn("NoSuchKey"));
}

export async function* listObjects(
  prefix: S3Address,
  signal?: AbortSignal,
): AsyncGenerator<{ key: string; etag: string; modifiedAt: Date }> {
  let token: string | undefined;
  do {
    // Without the encoding, a key with a control character would not survive the XML of the answer.
    const input = { Bucket: prefix.bucket, Prefix: prefix.key, EncodingType: "url", ContinuationToken: token } as const;
    const page = await attempt(`list ${s3Uri(prefix)}`, signal, (options) =>
      s3Client().send(new ListObjectsV2Command(input), options),
    );
    for (const { Key = "", ETag, LastModified = new Date(0) } of page.Contents ?? []) {
      yield { key: page.EncodingType ? formDecoded(Key) : Key, etag: bareEtag(ETag), modifiedAt: LastModified };
    }
    token = page.IsTruncated ? page.NextContinuationToken : undefined;
  } while (token);
}
