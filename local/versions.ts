// Versioned buckets, which fauxqs lacks. It still assembles what is written; reads, listings, conditions, deletes and
// notifications are answered from the versions here.
import { randomUUID } from "node:crypto";
import { type Answer, errorAnswer, xmlAnswer } from "./answers.ts";
import type { Call } from "./calls.ts";

interface Version {
  id: string;
  /** Its place among the key's versions. As on S3, that of an upload in parts is settled when the upload starts. */
  order: number;
  /** What a GetObject gave when it was written. A delete marker has none. */
  object?: Answer;
}

/** What fauxqs can do for one call. */
export interface Upstream {
  /** Makes the call, without its conditions. */
  perform(): Promise<Answer>;
  /** Reads the object at the call's key. */
  read(): Promise<Answer>;
}

const CREATIONS: Record<string, string> = {
  PutObject: "Put",
  CopyObject: "Copy",
  CompleteMultipartUpload: "CompleteMultipartUpload",
};

const PAGE_KEYS = 1000;

export class VersionedBucket {
  /** Gets each S3 notification, before the call that caused it is answered. */
  notify: ((eventName: string, notification: string) => Promise<unknown>) | undefined;
  /** By key, the current one last. */
  private readonly versions = new Map<string, Version[]>();
  /** The `order` of each upload in parts, by its id. */
  private readonly uploads = new Map<string, number>();
  private clock = 0;

  /** Writes to one key must take turns. */
  async answer(call: Call, upstream: Upstream): Promise<Answer> {
    const { operation, query } = call;
    if (operation === "GetObject" || operation === "HeadObject") return this.read(call);
    if (operation === "DeleteObjects" || query.has("delimiter")) return errorAnswer(call, 501, "NotImplemented");
    if (operation === "ListObjectsV2") return this.list(call);
    if (operation === "DeleteObject") return this.refusal(call) ?? this.delete(call);
    if (operation in CREATIONS) return this.refusal(call) ?? this.create(call, upstream);
    const answer = await upstream.perform();
    const uploadId = operation === "CreateMultipartUpload" && /<UploadId>(.*?)</.exec(answer.body.toString())?.[1];
    if (uploadId) this.uploads.set(uploadId, ++this.clock);
    return answer;
  }

  private current(key: string): Answer | undefined {
    return this.versions.get(key)?.at(-1)?.object;
  }

  /** The answer to a write whose condition does not hold. */
  private refusal(call: Call): Answer | undefined {
    const { "if-match": wanted, "if-none-match": unwanted } = call.headers;
    const current = this.current(call.key);
    if (wanted && !current) return errorAnswer(call, 404, "NoSuchKey");
    const fails = wanted ? wanted !== current?.headers.etag : unwanted && current;
    return fails ? errorAnswer(call, 412, "PreconditionFailed") : undefined;
  }

  private read(call: Call): Answer {
    const id = call.query.get("versionId");
    const version = this.versions.get(call.key)?.findLast((each) => id === null || each.id === id);
    if (!version) return errorAnswer(call, 404, id === null ? "NoSuchKey" : "NoSuchVersion");
    const { object } = version;
    if (!object) {
      const refused = id === null ? errorAnswer(call, 404, "NoSuchKey") : errorAnswer(call, 405, "MethodNotAllowed");
      return withHeaders(refused, { "x-amz-delete-marker": "true", "x-amz-version-id": version.id });
    }
    const wanted = call.headers["if-match"];
    if (wanted && wanted !== object.headers.etag) return errorAnswer(call, 412, "PreconditionFailed");
    const whole = withHeaders(object, { "x-amz-version-id": version.id });
    const [, from, last] = /^bytes=(\d+)-(\d*)$/.exec(call.headers.range ?? "") ?? [];
    if (from === undefined) return whole;
    const body = object.body.subarray(Number(from), last ? Number(last) + 1 : undefined);
    if (body.length === 0) return errorAnswer(call, 416, "InvalidRange");
    const range = `bytes ${from}-${Number(from) + body.length - 1}/${object.body.length}`;
    return withHeaders({ ...whole, status: 206, body }, { "content-length": body.length, "content-range": range });
  }

  private list({ query }: Call): Answer {
    const after = decodeURIComponent(query.get("continuation-token") ?? "");
    const keys = [...this.versions.keys()]
      .filter((key) => key.startsWith(query.get("prefix") ?? "") && key > after && this.current(key))
      .sort();
    const isEncoded = query.has("encoding-type");
    const contents = keys.slice(0, PAGE_KEYS).map((key) => {
      const { headers, body } = this.current(key) as Answer;
      const name = isEncoded ? encodeURIComponent(key) : key.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
      const modified = new Date(String(headers["last-modified"])).toISOString();
      const facts = `<ETag>${headers.etag}</ETag><Size>${body.length}</Size><LastModified>${modified}</LastModified>`;
      return `<Contents><Key>${name}</Key>${facts}</Contents>`;
    });
    const isTruncated = keys.length > PAGE_KEYS;
    const head = [
      isEncoded ? "<EncodingType>url</EncodingType>" : "",
      `<IsTruncated>${isTruncated}</IsTruncated>`,
      isTruncated ? `<NextContinuationToken>${encodeURIComponent(keys[PAGE_KEYS - 1])}</NextContinuationToken>` : "",
    ];
    return xmlAnswer(`<ListBucketResult>${head.join("")}${contents.join("")}</ListBucketResult>`);
  }

  private async create(call: Call, upstream: Upstream): Promise<Answer> {
    const answer = await upstream.perform();
    if (answer.status !== 200) return answer;
    const object = await upstream.read();
    const id = this.add(call.key, object, this.uploads.get(call.query.get("uploadId") ?? ""));
    await this.send(call, `ObjectCreated:${CREATIONS[call.operation]}`, id, object);
    return withHeaders(answer, { "x-amz-version-id": id });
  }

  private async delete(call: Call): Promise<Answer> {
    const named = call.query.get("versionId");
    if (named !== null) {
      const others = this.versions.get(call.key)?.filter((version) => version.id !== named);
      this.versions.set(call.key, others ?? []);
    }
    const id = named ?? this.add(call.key, undefined);
    await this.send(call, named === null ? "ObjectRemoved:DeleteMarkerCreated" : "ObjectRemoved:Delete", id);
    const headers = { "x-amz-version-id": id, ...(named === null && { "x-amz-delete-marker": "true" }) };
    return { status: 204, headers, body: Buffer.alloc(0) };
  }

  /** Gives the new version's id. */
  private add(key: string, object: Answer | undefined, order = ++this.clock): string {
    const id = randomUUID();
    const versions = [...(this.versions.get(key) ?? []), { id, order, object }];
    versions.sort((a, b) => a.order - b.order);
    this.versions.set(key, versions);
    return id;
  }

  private async send({ bucket, key }: Call, eventName: string, versionId: string, created?: Answer): Promise<void> {
    const object = {
      key: encodeURIComponent(key).replaceAll("%2F", "/").replaceAll("%20", "+"),
      size: created?.body.length,
      eTag: created && String(created.headers.etag).replaceAll('"', ""),
      versionId,
    };
    const eventTime = new Date().toISOString();
    const s3 = { bucket: { name: bucket }, object };
    const record = { eventVersion: "2.5", eventSource: "aws:s3", eventTime, eventName, s3 };
    await this.notify?.(eventName, JSON.stringify({ Records: [record] }));
  }
}

function withHeaders(answer: Answer, more: Answer["headers"]): Answer {
  return { ...answer, headers: { ...answer.headers, ...more } };
}
