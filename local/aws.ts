// S3, SQS, SSM and EventBridge on one loopback port, with the few things that a user does to them.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import type { Readable } from "node:stream";
import {
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  GetObjectCommand,
  HeadObjectCommand,
  NoSuchKey,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import { SQSClient } from "@aws-sdk/client-sqs";
import { buildApp } from "fauxqs";
import { OFFLINE_ENVIRONMENT } from "./offline.ts";
import { AwsProxy } from "./proxy.ts";

/** fauxqs refuses a request of more than 11 MiB. */
const PART_BYTES = 10 * 1024 * 1024;

export class LocalAws {
  readonly endpoint: string;
  readonly proxy: AwsProxy;
  readonly s3: S3Client;
  readonly sqs: SQSClient;
  /** What points the SDK of another process here. */
  readonly environment: Record<string, string>;
  private readonly fauxqs: { close(): Promise<unknown> };

  static async start(port = 0): Promise<LocalAws> {
    const fauxqs = buildApp({ logger: false });
    await fauxqs.listen({ host: "127.0.0.1", port: 0 });
    const proxy = new AwsProxy((fauxqs.server.address() as AddressInfo).port);
    try {
      await once(proxy.server.listen(port, "127.0.0.1"), "listening");
    } catch (error) {
      await fauxqs.close();
      throw error;
    }
    return new LocalAws(proxy, fauxqs);
  }

  private constructor(proxy: AwsProxy, fauxqs: LocalAws["fauxqs"]) {
    this.proxy = proxy;
    this.fauxqs = fauxqs;
    this.endpoint = `http://127.0.0.1:${(proxy.server.address() as AddressInfo).port}`;
    this.environment = { ...OFFLINE_ENVIRONMENT, AWS_ENDPOINT_URL: this.endpoint };
    const settings = {
      endpoint: this.endpoint,
      region: OFFLINE_ENVIRONMENT.AWS_REGION,
      credentials: { accessKeyId: "local", secretAccessKey: "local" },
    };
    this.s3 = new S3Client({ ...settings, forcePathStyle: true });
    this.sqs = new SQSClient({ ...settings, useQueueUrlAsEndpoint: false });
  }

  /** Gives the object's ETag, without quotes. */
  async put(bucket: string, key: string, body: string | Uint8Array): Promise<string> {
    const bytes = typeof body === "string" ? Buffer.from(body) : body;
    const address = { Bucket: bucket, Key: key };
    const { ETag = "" } =
      bytes.length > PART_BYTES
        ? await this.putInParts(address, bytes)
        : await this.s3.send(new PutObjectCommand({ ...address, Body: bytes }));
    return ETag.replaceAll('"', "");
  }

  async get(bucket: string, key: string): Promise<Buffer | undefined> {
    try {
      const { Body } = await this.s3.send(new GetObjectCommand({ Bucket: bucket, Key: key }));
      return Buffer.concat(await (Body as Readable).toArray());
    } catch (error) {
      if (error instanceof NoSuchKey) return undefined;
      throw error;
    }
  }

  /** The current version's id, in a versioned bucket. */
  async versionId(bucket: string, key: string): Promise<string | undefined> {
    return (await this.s3.send(new HeadObjectCommand({ Bucket: bucket, Key: key }))).VersionId;
  }

  async keys(bucket: string, prefix = ""): Promise<string[]> {
    const keys: string[] = [];
    for await (const page of paginateListObjectsV2({ client: this.s3 }, { Bucket: bucket, Prefix: prefix })) {
      for (const { Key = "" } of page.Contents ?? []) keys.push(Key);
    }
    return keys.sort();
  }

  async stop(): Promise<void> {
    this.s3.destroy();
    this.sqs.destroy();
    this.proxy.close();
    await this.fauxqs.close();
  }

  private async putInParts(address: { Bucket: string; Key: string }, bytes: Uint8Array): Promise<{ ETag?: string }> {
    const { UploadId } = await this.s3.send(new CreateMultipartUploadCommand(address));
    const Parts: { PartNumber: number; ETag?: string }[] = [];
    for (let offset = 0; offset < bytes.length; offset += PART_BYTES) {
      const part = { PartNumber: Parts.length + 1, Body: bytes.subarray(offset, offset + PART_BYTES) };
      const { ETag } = await this.s3.send(new UploadPartCommand({ ...address, UploadId, ...part }));
      Parts.push({ PartNumber: part.PartNumber, ETag });
    }
    return this.s3.send(new CompleteMultipartUploadCommand({ ...address, UploadId, MultipartUpload: { Parts } }));
  }
}
