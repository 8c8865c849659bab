// The whole service on loopback: buckets, a notification, queues, and the built handler behind them.
import { setTimeout as sleep } from "node:timers/promises";
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  type Event,
  PutBucketNotificationConfigurationCommand,
} from "@aws-sdk/client-s3";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import type { ServiceReport } from "../lambda/publish/reports.ts";
import { SETTINGS } from "../lambda/settings.ts";
import { LocalAws } from "./aws.ts";
import { LocalFunction } from "./function.ts";
import { backlogOf, createQueue, deliverOne, type Queue } from "./queues.ts";
import { VersionedBucket } from "./versions.ts";

export const BUCKETS = { input: "input", output: "output", mappings: "mappings" } as const;
export const PARAMETER_PATH = "/rowtree/mappings/";

const POLL_MS = 25;
const PATIENCE_MS = 110_000;

export interface ServiceOptions {
  /** Any free one by default. */
  port?: number;
  /** How many processes take messages from the queues. With 0, nothing runs but the functions that you call. */
  workers?: number;
  /** Laid over the function's settings. */
  settings?: Record<string, string>;
  /** Deliveries before a message becomes a dead letter. */
  maxReceiveCount?: number;
  /** All three buckets keep versions and delete markers. */
  versioned?: boolean;
}

/** Sends the input bucket's uploads to the queue, and its deletions if they are wanted. */
async function connectInput(aws: LocalAws, queue: Queue, withDeletions: boolean): Promise<void> {
  const versions = aws.proxy.versioned.get(BUCKETS.input);
  if (versions) {
    versions.notify = async (eventName, MessageBody) => {
      if (!withDeletions && eventName.startsWith("ObjectRemoved:")) return;
      await aws.sqs.send(new SendMessageCommand({ QueueUrl: queue.url, MessageBody }));
    };
    return;
  }
  const Events: Event[] = withDeletions ? ["s3:ObjectCreated:*", "s3:ObjectRemoved:*"] : ["s3:ObjectCreated:*"];
  await aws.s3.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: BUCKETS.input,
      NotificationConfiguration: { QueueConfigurations: [{ QueueArn: queue.arn, Events }] },
    }),
  );
}

export class LocalService {
  readonly aws: LocalAws;
  readonly queue: Queue;
  readonly deadLetterQueue: Queue;
  readonly workers: LocalFunction[];
  private readonly settings: Record<string, string>;
  private readonly functions: LocalFunction[] = [];
  private readonly polling: Promise<void>[];
  private stopped = false;

  static async start(options: ServiceOptions = {}): Promise<LocalService> {
    const { port, workers = 1, settings, maxReceiveCount = 5, versioned } = options;
    const aws = await LocalAws.start(port);
    for (const Bucket of Object.values(BUCKETS)) {
      await aws.s3.send(new CreateBucketCommand({ Bucket }));
      if (versioned) aws.proxy.versioned.set(Bucket, new VersionedBucket());
    }
    const deadLetters = await createQueue(aws.sqs, "dead-letters");
    const queue = await createQueue(aws.sqs, "uploads", { deadLetterTargetArn: deadLetters.arn, maxReceiveCount });
    await connectInput(aws, queue, settings?.[SETTINGS.deleteOutputs] === "true");
    return new LocalService(aws, queue, deadLetters, workers, settings);
  }

  private constructor(aws: LocalAws, queue: Queue, deadLetters: Queue, workers: number, settings = {}) {
    this.aws = aws;
    this.queue = queue;
    this.deadLetterQueue = deadLetters;
    this.settings = {
      [SETTINGS.output]: `s3://${BUCKETS.output}/`,
      [SETTINGS.mappings]: `s3://${BUCKETS.mappings}/,ssm:${PARAMETER_PATH}`,
      [SETTINGS.eventBus]: "default",
      [SETTINGS.deadLetterQueueArn]: deadLetters.arn,
      ...settings,
    };
    this.workers = Array.from({ length: workers }, () => this.newFunction());
    this.polling = this.workers.map((worker) => this.poll(worker));
  }

  /** Another instance of the function, to call directly. It ends with the service. */
  newFunction(settings: Record<string, string> = {}, exported?: string): LocalFunction {
    const instance = new LocalFunction({ ...this.aws.environment, ...this.settings, ...settings }, exported);
    this.functions.push(instance);
    return instance;
  }

  /** Gives the ETag. */
  upload(key: string, body: string | Uint8Array): Promise<string> {
    return this.aws.put(BUCKETS.input, key, body);
  }

  /** Deletes an input, or one version of it. Gives the id of that version, or of the new delete marker. */
  async delete(key: string, versionId?: string): Promise<string | undefined> {
    const command = new DeleteObjectCommand({ Bucket: BUCKETS.input, Key: key, VersionId: versionId });
    return (await this.aws.s3.send(command)).VersionId;
  }

  async putMapping(name: string, body: string | Uint8Array): Promise<void> {
    await this.aws.put(BUCKETS.mappings, name, body);
  }

  /** The text of an object in the output bucket, by its key or its address. */
  async output(keyOrUri: string): Promise<string | undefined> {
    const key = keyOrUri.replace(`s3://${BUCKETS.output}/`, "");
    return (await this.aws.get(BUCKETS.output, key))?.toString();
  }

  async report(inputKey: string): Promise<ServiceReport | undefined> {
    const text = await this.output(`reports/${inputKey}.json`);
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** Waits until the workers have emptied both queues. */
  idle(): Promise<void> {
    return this.backlogBelow(1);
  }

  async backlogBelow(messages: number): Promise<void> {
    const { sqs } = this.aws;
    const end = Date.now() + PATIENCE_MS;
    while ((await backlogOf(sqs, this.queue)) + (await backlogOf(sqs, this.deadLetterQueue)) >= messages) {
      if (Date.now() > end) {
        const logs = this.workers.flatMap((worker) => worker.logs.slice(-10));
        throw new Error(`the queues have not drained in ${PATIENCE_MS} ms\n${logs.join("\n")}`);
      }
      await sleep(POLL_MS);
    }
  }

  /** Uploads a file, lets its notification reach a worker, and gives the report. */
  async convert(key: string, body: string | Uint8Array): Promise<ServiceReport> {
    await this.upload(key, body);
    await this.idle();
    const report = await this.report(key);
    if (!report) throw new Error(`${key} got no report\n${this.workers.flatMap(({ logs }) => logs).join("\n")}`);
    return report;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    const killAll = (): Promise<unknown> => Promise.all(this.functions.map((instance) => instance.kill()));
    await killAll();
    await Promise.all(this.polling);
    // A worker may have been handed one more message meanwhile.
    await killAll();
    await this.aws.stop();
  }

  private async poll(worker: LocalFunction): Promise<void> {
    while (!this.stopped) {
      const { sqs } = this.aws;
      const busy = (await deliverOne(sqs, this.queue, worker)) || (await deliverOne(sqs, this.deadLetterQueue, worker));
      if (!busy) await sleep(POLL_MS);
    }
  }
}
