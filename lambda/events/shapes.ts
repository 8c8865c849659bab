// From each event that the function takes to the objects that it is about.
import type {
  S3Event,
  S3EventRecord,
  S3ObjectCreatedNotificationEvent,
  S3ObjectDeletedNotificationEvent,
  SNSMessage,
} from "aws-lambda";
import { quoted, RowtreeError } from "../../engine/base/errors.ts";
import { nearest } from "../../engine/base/nearest-name.ts";
import { formDecoded, type S3Address } from "../aws/addresses.ts";
import { bareEtag } from "../aws/objects.ts";
import type { Deletion } from "../deletions.ts";

export interface ObjectRequest extends S3Address {
  /** The upload that the event is about, where it says so. */
  etag?: string;
  versionId?: string;
  /** When S3 sent the event, or a call was queued. */
  sentAt?: string;
  /** For a task of S3 Batch Operations: when this process first heard of its job. */
  jobFirstSeenAt?: number;
  /** What `key` means if it is encoded after all, which EventBridge does not document. */
  decodedKey?: string;
  /** Somebody asked for this object by name, so it is an error if there is none. */
  mustExist?: boolean;
  mapping?: string;
  force?: boolean;
  /** Present if the request is about a deletion, and not an upload. */
  deletion?: Deletion;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function badEvent(problem: string): RowtreeError {
  const hint = 'A direct call is { "bucket": "…", "key": "…" }, and may add "mapping": "name" and "force": true.';
  return new RowtreeError("input", "BAD_EVENT", `the event ${problem}`, { hint });
}

function addressOf(bucket: unknown, key: unknown): S3Address {
  if (typeof bucket === "string" && typeof key === "string" && bucket && key) return { bucket, key };
  throw badEvent("does not name a bucket and a key");
}

export function versionOf(etag: string | null | undefined, id: string | null | undefined): Partial<ObjectRequest> {
  return { etag: etag ? bareEtag(etag) : undefined, versionId: id && id !== "null" ? id : undefined };
}

export function parseMessage(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw badEvent("is not JSON");
  }
}

function fromRecord(record: unknown): ObjectRequest[] {
  if (isObject(record) && isObject(record.Sns)) return requestsOf(parseMessage(String(record.Sns.Message)));
  if (!isObject(record) || !isObject(record.s3)) throw badEvent("has a record that is not from S3");
  const { eventVersion = "2", eventName = "ObjectCreated:", eventTime, s3 } = record as unknown as S3EventRecord;
  if (!/^2(\.|$)/.test(eventVersion)) throw badEvent("is an S3 notification of an unknown version");
  // A lifecycle rule's deletions have names of their own, so they end here.
  if (!/^(s3:)?Object(Created|Removed):/.test(eventName)) return [];
  const { bucket, key } = addressOf(s3.bucket?.name, s3.object?.key);
  const request = { bucket, key: formDecoded(key), sentAt: eventTime };
  if (eventName.includes("ObjectCreated:")) return [{ ...request, ...versionOf(s3.object.eTag, s3.object.versionId) }];
  const versionId = (eventName.endsWith(":Delete") && s3.object.versionId) || undefined;
  return [{ ...request, deletion: { sentAt: eventTime, versionId } }];
}

function fromEventBridge(event: S3ObjectCreatedNotificationEvent | S3ObjectDeletedNotificationEvent): ObjectRequest[] {
  const { detail, time } = event;
  const isDeletion = event["detail-type"] === "Object Deleted" && detail?.reason === "DeleteObject";
  if (event["detail-type"] !== "Object Created" && !isDeletion) return [];
  const address = addressOf(detail?.bucket?.name, detail?.object?.key);
  const decoded = formDecoded(address.key);
  const decodedKey = decoded === address.key ? undefined : decoded;
  const request = { ...address, decodedKey, sentAt: time };
  const { etag, "version-id": id } = detail.object;
  if (!isDeletion) return [{ ...request, ...versionOf(etag, id) }];
  const isPermanent = "deletion-type" in detail && detail["deletion-type"] === "Permanently Deleted";
  return [{ ...request, deletion: { sentAt: time, versionId: (isPermanent && id) || undefined } }];
}

/** Other keys are let through, since a caller such as Step Functions may pass its whole state. */
function refuseNearMisses(call: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(call)) {
    // With two edits, "source" would be taken for "force".
    const meant = nearest(name, ["bucket", "key", "mapping", "force", "versionId"], 1);
    if (meant === "versionId") {
      if (value === null) continue;
      throw badEvent(`has ${quoted(name)}, but a call takes no "versionId": it converts the current version of "key"`);
    }
    if (meant && !(meant in call)) throw badEvent(`has the unknown key ${quoted(name)}. Did you mean "${meant}"?`);
  }
}

function fromDirectCall(call: Record<string, unknown>): ObjectRequest {
  const mapping = call.mapping ?? undefined;
  const force = call.force ?? false;
  if (mapping !== undefined && typeof mapping !== "string") throw badEvent('has a "mapping" that is not a name');
  if (typeof force !== "boolean") throw badEvent('has a "force" that is neither true nor false');
  return { ...addressOf(call.bucket, call.key), mustExist: true, mapping, force };
}

/** The objects that an event, or the body of a queue's message, is about. None for a test or an expiry. */
export function requestsOf(event: unknown): ObjectRequest[] {
  if (!isObject(event)) throw badEvent("is not a JSON object");
  if (event.Event === "s3:TestEvent") return [];
  if (Array.isArray(event.Records)) return (event as unknown as S3Event).Records.flatMap(fromRecord);
  if (event.Type === "Notification") return requestsOf(parseMessage((event as unknown as SNSMessage).Message));
  if ("detail-type" in event) return fromEventBridge(event as unknown as S3ObjectCreatedNotificationEvent);
  refuseNearMisses(event);
  if ("bucket" in event || "key" in event) return [fromDirectCall(event)];
  throw badEvent("has no shape that rowtree knows");
}
