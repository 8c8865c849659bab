// Uploads, overwrites, deletions and duplicates, through several processes of the built handler, while requests fail and
// processes are killed. The course of a run depends on timing as well as on the seed.
import { EventEmitter, once } from "node:events";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { type Call, isWrite } from "../../local/calls.ts";
import { FUNCTION_CALLER } from "../../local/function.ts";
import type { Fault } from "../../local/proxy.ts";
import { BUCKETS, LocalService, PARAMETER_PATH } from "../../local/service.ts";
import { csvOf, type Folder, MAPPINGS, outputsOf, type Version } from "./files.ts";

export interface SoakOptions {
  uploads: number;
  workers: number;
  seed: number;
  versioned?: boolean;
  /** Inputs and their versions are deleted too, with `deleteOutputs` on. */
  deletions?: boolean;
}

export interface SoakResult {
  counts: Record<
    "uploads" | "keys" | "deletions" | "duplicates" | "requests" | "faults" | "kills" | "writesChecked",
    number
  >;
  /** Keys whose newest upload has no true report, no event, or not all of its outputs. */
  lost: string[];
  /** Objects that were, at any time, not a whole output of some upload. */
  partial: string[];
  /** Objects that are left from an older or a deleted upload. */
  stale: string[];
  openUploads: number;
  /** Every call that a handler made. */
  calls: Call[];
}

const SHARE = { faults: 0.1, kills: 0.01, holds: 0.08, duplicates: 0.2, deletions: 0.15 };

/** A held write is let go before its sender would take the connection for broken. */
const HOLD_MS = 3000;
const STALL_MS = 4000;

function seeded(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

function faultFor({ service }: Call, random: () => number): Fault {
  const throttled = service === "s3" ? { status: 503, code: "SlowDown" } : { status: 400, code: "ThrottlingException" };
  const faults: Fault[] = [
    { kind: "error", ...throttled },
    { kind: "error", status: 500, code: "InternalError" },
    { kind: "drop" },
    { kind: "lose-answer" },
    { kind: random() < 0.1 ? "stall" : "cut", afterBytes: Math.floor(random() * 60) },
  ];
  return faults[Math.floor(random() * faults.length)];
}

interface Upload {
  version: Version;
  etag: string;
}

/** What a key holds after one write: an upload, or nothing. Only a versioned bucket gives it an id. */
interface KeyState {
  upload?: Upload;
  versionId?: string;
}

class Soak {
  readonly result: SoakResult = {
    counts: { uploads: 0, keys: 0, deletions: 0, duplicates: 0, requests: 0, faults: 0, kills: 0, writesChecked: 0 },
    lost: [],
    partial: [],
    stale: [],
    openUploads: 0,
    calls: [],
  };
  private readonly service: LocalService;
  /** Each key's uploads, oldest first. */
  private readonly history = new Map<string, Upload[]>();
  /** Each key's states, without the versions that were deleted for good. The last is the current one. */
  private readonly states = new Map<string, KeyState[]>();
  /** Those that S3 has sent, to be sent again. */
  private readonly notifications: string[] = [];
  private readonly versions = new Map<number, { key: string; version: Version }>();
  /** Keys with a write held up, which the next uploads overwrite. */
  private readonly contested: string[] = [];
  /** Emits a key when its report has been written. */
  private readonly reported = new EventEmitter().setMaxListeners(0);

  constructor(service: LocalService) {
    this.service = service;
  }

  injectFaults(random: () => number): void {
    const { counts, calls } = this.result;
    const { proxy } = this.service.aws;
    proxy.maxRetrySeconds = 0;
    proxy.intercept = async (call) => {
      if (!call.caller.startsWith(FUNCTION_CALLER)) return undefined;
      calls.push(call);
      counts.requests++;
      if (isWrite(call) && random() < SHARE.holds) await this.holdForOvertaking(call);
      if (random() >= SHARE.faults) return undefined;
      counts.faults++;
      return faultFor(call, random);
    };
    proxy.afterCall = async (call, { status }) => {
      if (call.bucket !== BUCKETS.output || !isWrite(call)) return;
      if (status === 200 && /PutObject|Complete/.test(call.operation)) await this.checkWhole(call.key);
      if (call.key.startsWith("reports/")) this.reported.emit(call.key.slice("reports/".length, -".json".length));
      if (random() >= SHARE.kills) return;
      counts.kills++;
      await this.service.workers.find(({ caller }) => caller === call.caller)?.kill();
    };
  }

  async upload({ uploads: total, deletions }: SoakOptions, random: () => number): Promise<void> {
    const { counts } = this.result;
    const keys: string[] = [];
    const recent = <T>(items: T[], span: number): T =>
      items[items.length - 1 - Math.floor(random() * Math.min(span, items.length))];
    for (let id = 0; id < total; id++) {
      if (id === 0 || (this.contested.length === 0 && random() < 0.4)) {
        const folder: Folder = keys.length % 40 === 3 ? "large" : random() < 0.5 ? "plain" : "split";
        keys.push(`${folder}/day=${id % 7}/file ${id}+é%.csv`);
      }
      const key = this.contested.pop() ?? recent(keys, 3);
      if (deletions && this.history.has(key) && random() < SHARE.deletions) {
        await this.delete(key, random);
        // The others are uploaded again at once, while the deletion is being handled.
        if (random() < 0.6) {
          id--;
          await this.service.backlogBelow(this.service.workers.length);
          continue;
        }
      }
      const earlier = this.history.get(key) ?? [];
      const rows = (key.startsWith("large/") ? 300 : 1) + Math.floor(random() * 14);
      const luck = random();
      const fresh: Version = { id, rows, badRows: luck < 0.05 ? 2 : luck < 0.25 ? 1 : 0 };
      // Going back to earlier bytes is the case that a condition on an ETag cannot see.
      const version = earlier.length > 1 && random() < 0.3 ? earlier[earlier.length - 2].version : fresh;
      this.versions.set(version.id, { key, version });
      const etag = await this.service.upload(key, csvOf(key, version));
      this.history.set(key, [...earlier, { version, etag }]);
      counts.uploads++;

      const versionId = await this.service.aws.versionId(BUCKETS.input, key);
      this.states.set(key, [...(this.states.get(key) ?? []), { upload: { version, etag }, versionId }]);
      this.noteNotification("ObjectCreated:Put", key, versionId, etag);
      if (random() < SHARE.duplicates) {
        const message = { QueueUrl: this.service.queue.url, MessageBody: recent(this.notifications, 20) };
        await this.service.aws.sqs.send(new SendMessageCommand(message));
        counts.duplicates++;
      }
      await this.service.backlogBelow(this.service.workers.length);
    }
    counts.keys = this.history.size;
  }

  async audit(): Promise<void> {
    const { lost, stale } = this.result;
    const { aws } = this.service;
    const unexplained = new Set(await aws.keys(BUCKETS.output));
    const announced = new Set(aws.proxy.events.map(({ detail }) => detail.conversionId));
    for (const [key, uploads] of this.history) {
      const current = this.states.get(key)?.at(-1);
      // Whatever a deleted input has left stays unexplained.
      if (!current?.upload) continue;
      const { version, etag } = current.upload;
      const report = await this.service.report(key);
      unexplained.delete(`reports/${key}.json`);
      const bad = version.badRows === 2;
      const told = report?.source.etag === etag && report.error?.kind === (bad ? "input" : undefined);
      if (!told || report.source.versionId !== current.versionId || !announced.has(report.conversionId)) lost.push(key);
      const badRows = `failed-rejects/${key}.jsonl`;
      if (bad && !unexplained.delete(badRows)) lost.push(badRows);
      else if (bad && !(await this.service.output(badRows))?.includes(`v${version.id},`)) stale.push(badRows);

      const kept = bad
        ? uploads.find((upload) => upload.etag === report?.lastConverted?.source.etag)?.version
        : version;
      const rejects = `rejects/${key}.jsonl`;
      if (!kept) {
        // After a failure, whole files of any earlier upload may remain.
        for (const upload of uploads)
          for (const name of outputsOf(key, upload.version).keys()) unexplained.delete(name);
        unexplained.delete(rejects);
        continue;
      }
      const finding = (name: string): string => (bad ? `${name} (named by lastConverted)` : name);
      for (const [name, text] of outputsOf(key, kept)) {
        if (!unexplained.delete(name)) lost.push(finding(name));
        else if ((await this.service.output(name)) !== text) stale.push(finding(name));
      }
      if (kept.badRows === 0) continue;
      if (!unexplained.delete(rejects)) lost.push(finding(rejects));
      else if (!(await this.service.output(rejects))?.includes(`v${kept.id},`)) stale.push(finding(rejects));
    }
    stale.push(...unexplained);
    this.result.openUploads = aws.proxy.openUploads.size;
  }

  /** Deletes the input or, in a versioned bucket, perhaps its current version or an older one. */
  private async delete(key: string, random: () => number): Promise<void> {
    const states = this.states.get(key) ?? [];
    const luck = random();
    const target = luck < 0.5 ? undefined : states.at(luck < 0.8 ? -1 : Math.floor(random() * states.length));
    const versionId = await this.service.delete(key, target?.versionId);
    this.states.set(key, target?.versionId ? states.filter((state) => state !== target) : [...states, { versionId }]);
    const isMarker = versionId !== undefined && !target;
    this.noteNotification(isMarker ? "ObjectRemoved:DeleteMarkerCreated" : "ObjectRemoved:Delete", key, versionId);
    this.result.counts.deletions++;
  }

  private noteNotification(eventName: string, key: string, versionId: string | undefined, eTag?: string): void {
    const s3 = { bucket: { name: BUCKETS.input }, object: { key: encodeURIComponent(key), eTag, versionId } };
    const record = { eventVersion: "2.5", eventTime: new Date().toISOString(), eventName, s3 };
    this.notifications.push(JSON.stringify({ Records: [record] }));
  }

  /** Keeps a write back while its input is overwritten, until another run has finished with that. */
  private async holdForOvertaking(call: Call): Promise<void> {
    const key = [...this.history.keys()].find((input) => call.key.includes(input.slice(0, -"csv".length)));
    if (key === undefined) return;
    if (!this.contested.includes(key)) this.contested.push(key);
    await once(this.reported, key, { signal: AbortSignal.timeout(HOLD_MS) }).catch(() => {});
  }

  /** Reads an object as soon as it is visible, as a consumer might. */
  private async checkWhole(name: string): Promise<void> {
    const text = await this.service.output(name);
    if (text === undefined) return;
    this.result.counts.writesChecked++;
    const origin = this.versions.get(Number(/"v(\d+)"/.exec(text)?.[1]));
    const lines = name.startsWith("failed-rejects/") ? /^(\{.*\}\n){2}$/ : /^\{.*\}\n$/;
    const whole = /^(reports|(failed-)?rejects)\//.test(name)
      ? lines.test(text)
      : origin && outputsOf(origin.key, origin.version).get(name) === text;
    if (!whole) this.result.partial.push(name);
  }
}

export async function soak(options: SoakOptions): Promise<SoakResult> {
  const { workers, seed, versioned, deletions = false } = options;
  // The kills here are far more frequent than real ones, and five in a row should not end a file's tries.
  const service = await LocalService.start({
    workers,
    maxReceiveCount: 20,
    versioned,
    settings: { ROWTREE_STALL_MS: String(STALL_MS), ROWTREE_DELETE_OUTPUTS: String(deletions) },
  });
  try {
    await service.putMapping("plain.yaml", MAPPINGS.plain);
    await service.putMapping("large.yaml", MAPPINGS.large);
    service.aws.proxy.parameters.set(`${PARAMETER_PATH}split`, MAPPINGS.split);
    const run = new Soak(service);
    run.injectFaults(seeded(seed + 1));
    await run.upload(options, seeded(seed));
    await service.idle();
    await run.audit();
    return run.result;
  } finally {
    await service.stop();
  }
}
