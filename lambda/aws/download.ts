import { setTimeout as sleep } from "node:timers/promises";
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { InputError } from "../../engine/base/errors.ts";
import { s3Uri } from "./addresses.ts";
import { s3Client } from "./clients.ts";
import { ARCHIVED, AwsError, attempt, SourceReplaced } from "./errors.ts";
import { conditionOf, type ObjectVersion } from "./objects.ts";

/** How many responses in a row may break before their first byte. */
const FRUITLESS_TRIES = 5;

/** Of the kind `input`, since a restore takes hours and no retry would outlast it. */
function archived(uri: string): InputError {
  return new InputError("SOURCE_ARCHIVED", `${uri} is in an archive storage class, and cannot be read`, {
    hint: "Restore it (aws s3api restore-object). Once that has finished, convert it again, as rowtree retry does.",
  });
}

/**
 * The bytes of exactly this version: all of them, or a stretch.
 * A connection that drops or stalls is resumed from its offset.
 * The socket's buffer reads ahead while the caller works, and fills no further than its size.
 */
export async function* download(
  source: Omit<ObjectVersion, "uploadedAt" | "metadata">,
  signal?: AbortSignal,
  { from = 0, until = source.bytes }: { from?: number; until?: number } = {},
): AsyncGenerator<Uint8Array> {
  const uri = s3Uri(source);
  let offset = from;
  let fruitless = 0;
  const last = until < source.bytes ? until - 1 : "";
  while (offset < until) {
    const input = {
      Bucket: source.bucket,
      Key: source.key,
      VersionId: source.versionId,
      Range: offset > 0 || last !== "" ? `bytes=${offset}-${last}` : undefined,
      ...conditionOf(source),
    };
    const response = await attempt(`read ${uri}`, signal, (options) =>
      s3Client().send(new GetObjectCommand(input), options),
    ).catch((error: unknown) => {
      if (error instanceof AwsError && error.awsCode === ARCHIVED) throw archived(uri);
      const replaced = error instanceof AwsError && (error.status === 412 || error.status === 404);
      throw replaced ? new SourceReplaced(uri) : error;
    });
    const start = offset;
    let cause: unknown = new Error("the body ended early");
    try {
      for await (const chunk of response.Body as AsyncIterable<Uint8Array>) {
        offset += chunk.length;
        if (offset > until) break;
        yield chunk;
      }
    } catch (error) {
      signal?.throwIfAborted();
      cause = error;
    }
    if (offset > until) throw new AwsError(`read ${uri}`, new Error("more bytes came than were asked for"));
    if (offset > start) fruitless = 0;
    else if (++fruitless === FRUITLESS_TRIES) throw new AwsError(`read ${uri}`, cause);
    else await sleep(Math.random() * 100 * 2 ** fruitless);
  }
}
