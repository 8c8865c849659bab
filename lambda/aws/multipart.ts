// An upload in parts is invisible until it is completed, which is what lets a large output wait for its verdict.
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  ListMultipartUploadsCommand,
  UploadPartCommand,
  UploadPartCopyCommand,
} from "@aws-sdk/client-s3";
import { formDecoded, type S3Address, s3Uri } from "./addresses.ts";
import { patientS3Client, s3Client } from "./clients.ts";
import { AwsError, attempt, undefinedOn } from "./errors.ts";
import { bareEtag, conditionOf, type Expected, headObject, type ObjectHeaders } from "./objects.ts";

export interface Upload extends S3Address {
  id: string;
}

const MIB = 1024 * 1024;

/** 8 MiB for the first 2,000 parts, then twice as much for each further 1,000. S3's 10,000 parts hold 3.9 TiB. */
export function partSize(partNumber: number): number {
  return 8 * MIB * 2 ** Math.max(0, Math.ceil(partNumber / 1000) - 2);
}

function target(upload: Upload): { Bucket: string; Key: string; UploadId: string } {
  return { Bucket: upload.bucket, Key: upload.key, UploadId: upload.id };
}

/** `repeated` says that the SDK asked more than once, so that an upload with an unknown id may be open too. */
export async function createUpload(
  address: S3Address,
  headers: ObjectHeaders,
  signal?: AbortSignal,
): Promise<Upload & { repeated: boolean }> {
  const command = new CreateMultipartUploadCommand({
    Bucket: address.bucket,
    Key: address.key,
    ContentType: headers.contentType,
    Metadata: headers.metadata,
    ChecksumAlgorithm: "CRC32",
  });
  const { UploadId = "", $metadata } = await attempt(`write ${s3Uri(address)}`, signal, (options) =>
    s3Client().send(command, options),
  );
  return { ...address, id: UploadId, repeated: ($metadata.attempts ?? 1) > 1 };
}

export async function uploadPart(
  upload: Upload,
  partNumber: number,
  body: Uint8Array,
  signal?: AbortSignal,
): Promise<CompletedPart> {
  const input = { ...target(upload), PartNumber: partNumber, Body: body, ChecksumAlgorithm: "CRC32" } as const;
  const { ETag, ChecksumCRC32 } = await attempt(`write ${s3Uri(upload)}`, signal, (options) =>
    s3Client().send(new UploadPartCommand(input), options),
  );
  return { PartNumber: partNumber, ETag, ChecksumCRC32 };
}

/** S3 copies the bytes itself, and works out their checksum. A stretch needs a source of more than 5 MiB. */
export async function copyPart(
  upload: Upload,
  partNumber: number,
  source: S3Address & { bytes: number },
  { from, until }: { from: number; until: number },
  signal?: AbortSignal,
): Promise<CompletedPart> {
  const command = new UploadPartCopyCommand({
    ...target(upload),
    PartNumber: partNumber,
    CopySource: `${source.bucket}/${source.key.split("/").map(encodeURIComponent).join("/")}`,
    CopySourceRange: until - from < source.bytes ? `bytes=${from}-${until - 1}` : undefined,
  });
  const { CopyPartResult: result } = await attempt(`write ${s3Uri(upload)}`, signal, (options) =>
    patientS3Client().send(command, options),
  );
  return { PartNumber: partNumber, ETag: result?.ETag, ChecksumCRC32: result?.ChecksumCRC32 };
}

/** Gives the new object's ETag. */
export async function completeUpload(
  upload: Upload,
  parts: CompletedPart[],
  expected: Expected,
  signal?: AbortSignal,
): Promise<string> {
  const input = { ...target(upload), MultipartUpload: { Parts: parts }, ...conditionOf(expected) };
  const action = `write ${s3Uri(upload)}`;
  const { ETag, VersionId = "null" } = await attempt(action, signal, (options) =>
    patientS3Client().send(new CompleteMultipartUploadCommand(input), options),
  );
  // A versioned bucket orders versions by when their uploads started, so a write since then may still be the current one.
  if (VersionId !== "null" && (await headObject(upload, signal))?.versionId !== VersionId) {
    throw new AwsError(action, { name: "ConditionalRequestConflict", message: "another version is the current one" });
  }
  return bareEtag(ETag);
}

export async function abortUpload(upload: Upload, signal?: AbortSignal): Promise<void> {
  await attempt(`abort the upload of ${s3Uri(upload)}`, signal, (options) =>
    s3Client().send(new AbortMultipartUploadCommand(target(upload)), options),
  ).catch(undefinedOn("NoSuchUpload"));
}

export async function* listUploads(prefix: S3Address, signal?: AbortSignal): AsyncGenerator<Upload> {
  let after: { KeyMarker?: string; UploadIdMarker?: string } | undefined = {};
  while (after) {
    const command: ListMultipartUploadsCommand = new ListMultipartUploadsCommand({
      Bucket: prefix.bucket,
      Prefix: prefix.key,
      EncodingType: "url",
      ...after,
    });
    const page = await attempt(`list the uploads under ${s3Uri(prefix)}`, signal, (options) =>
      s3Client().send(command, options),
    );
    const decoded = (key = ""): string => (page.EncodingType ? formDecoded(key) : key);
    for (const { Key, UploadId = "" } of page.Uploads ?? []) {
      yield { bucket: prefix.bucket, key: decoded(Key), id: UploadId };
    }
    after = page.IsTruncated
      ? { KeyMarker: decoded(page.NextKeyMarker), UploadIdMarker: page.NextUploadIdMarker }
      : undefined;
  }
}
