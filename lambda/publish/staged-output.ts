import type { CompletedPart } from "@aws-sdk/client-s3";
import type { Sink } from "../../engine/base/host.ts";
import { type S3Address, s3Uri } from "../aws/addresses.ts";
import { Conflict, lostRace } from "../aws/errors.ts";
import { abortUpload, completeUpload, createUpload, partSize, uploadPart } from "../aws/multipart.ts";
import { type Expected, type ObjectHeaders, putObject } from "../aws/objects.ts";
import type { HeldOutput } from "./held-outputs.ts";
import type { Transfers } from "./transfers.ts";

/** A whole object that no reader can see yet. */
export interface Staged {
  readonly address: S3Address;
  /** It lists the others, so it is published after them. */
  readonly isIndex?: boolean;
  /** Makes it visible, and gives its ETag. */
  publish(expected: Expected, signal?: AbortSignal): Promise<string>;
}

/** A last part up to this size is copied, so that many small outputs do not each keep a whole buffer. */
const COPIED_BYTES = 1024 * 1024;

const NOTHING: HeldOutput = () => new Uint8Array(0);

/** Takes one output's bytes. A small output waits on this machine, any other in an upload that is not completed. */
export class StagedOutput implements Sink, Staged {
  readonly address: S3Address;
  isIndex = false;
  /** A request to start the upload got no answer, so one may be open whose id is unknown. */
  mayHaveOrphan = false;
  /** How many it has been given. */
  bytes = 0;
  private readonly headers: ObjectHeaders;
  private readonly transfers: Transfers;
  private readonly signal: AbortSignal | undefined;
  private readonly parts: CompletedPart[] = [];
  private partNumber = 1;
  /** The part being filled. The engine has at most one output of each format open at a time. */
  private buffer: Buffer | undefined;
  private pending = 0;
  private held: HeldOutput = NOTHING;
  private upload: ReturnType<typeof createUpload> | undefined;
  private completed = false;

  constructor(address: S3Address, headers: ObjectHeaders, transfers: Transfers, signal?: AbortSignal) {
    this.address = address;
    this.headers = headers;
    this.transfers = transfers;
    this.signal = signal;
  }

  get inParts(): boolean {
    return this.upload !== undefined;
  }

  async write(chunk: Uint8Array): Promise<void> {
    this.bytes += chunk.length;
    for (let offset = 0; offset < chunk.length; ) {
      this.buffer ??= this.transfers.takeBuffer(partSize(this.partNumber));
      const piece = chunk.subarray(offset, offset + this.buffer.length - this.pending);
      this.buffer.set(piece, this.pending);
      this.pending += piece.length;
      offset += piece.length;
      if (this.pending === this.buffer.length) await this.sendPart(this.buffer);
    }
    await this.transfers.breathe();
  }

  async end(): Promise<void> {
    const { buffer } = this;
    if (!buffer) return;
    const held = this.upload ? undefined : this.transfers.held.keep(buffer.subarray(0, this.pending));
    if (!held) return this.sendPart(buffer);
    this.held = held;
    this.take(buffer);
    this.transfers.giveBack(buffer);
  }

  async publish(expected: Expected, signal?: AbortSignal): Promise<string> {
    if (!this.upload) return putObject(this.address, this.held(), this.headers, expected, signal);
    const etag = await completeUpload(await this.upload, this.parts, expected, signal);
    this.completed = true;
    return etag;
  }

  /** Call it once the transfers have settled: a part in flight can outlive an abort. */
  async discard(): Promise<void> {
    const upload = await this.upload?.catch(() => undefined);
    if (upload && !this.completed) await abortUpload(upload);
  }

  private take(buffer: Buffer): Buffer {
    const bytes = buffer.subarray(0, this.pending);
    this.buffer = undefined;
    this.pending = 0;
    return bytes;
  }

  private takeCopy(buffer: Buffer): Buffer {
    const bytes = Buffer.from(this.take(buffer));
    this.transfers.giveBack(buffer);
    return bytes;
  }

  private async sendPart(buffer: Buffer): Promise<void> {
    const copied = this.pending <= COPIED_BYTES;
    const bytes = copied ? this.takeCopy(buffer) : this.take(buffer);
    const partNumber = this.partNumber++;
    await this.transfers.start(copied ? bytes.length : buffer.length, async () => {
      try {
        this.upload ??= createUpload(this.address, this.headers, this.signal);
        const upload = await this.upload;
        this.mayHaveOrphan = upload.repeated;
        this.parts[partNumber - 1] = await uploadPart(upload, partNumber, bytes, this.signal);
      } catch (error) {
        // A run that finished first has taken this upload for an abandoned one.
        throw lostRace(error) ? new Conflict(s3Uri(this.address)) : error;
      } finally {
        if (!copied) this.transfers.giveBack(buffer);
      }
    });
  }
}
