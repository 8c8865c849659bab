import { RowtreeError } from "../../engine/base/errors.ts";
import { type S3Address, s3Uri } from "../aws/addresses.ts";
import { lostRace } from "../aws/errors.ts";
import { inParallel } from "../aws/in-parallel.ts";
import { abortUpload, listUploads, type Upload } from "../aws/multipart.ts";
import { deleteObject, expecting, headObject, listObjects, putObject, readObject } from "../aws/objects.ts";
import type { Staged } from "../publish/staged-output.ts";
import { WORK_FOLDER } from "../settings.ts";

const JSON_HEADERS = { contentType: "application/json", metadata: {} };

/** Bytes that wait in the folder to become part of an output. */
export interface Piece extends S3Address {
  etag: string;
  bytes: number;
}

/** All that the steps of one execution hand to each other. A step that runs twice finds what it wrote before. */
export class JobFolder {
  /** Also the execution's. */
  readonly name: string;
  private readonly root: S3Address;
  private readonly signal: AbortSignal | undefined;

  constructor(output: S3Address, name: unknown, signal?: AbortSignal) {
    if (typeof name !== "string" || !/^[\w-]+$/.test(name)) {
      throw new RowtreeError("input", "BAD_EVENT", "the event names no job of the state machine");
    }
    this.name = name;
    this.root = { bucket: output.bucket, key: `${output.key}${WORK_FOLDER}${name}/` };
    this.signal = signal;
  }

  at(name: string): S3Address {
    return { bucket: this.root.bucket, key: this.root.key + name };
  }

  async has(name: string): Promise<boolean> {
    return (await headObject(this.at(name), this.signal)) !== undefined;
  }

  async read<T>(name: string): Promise<T | undefined> {
    const object = await readObject(this.at(name), Number.POSITIVE_INFINITY, this.signal);
    return object && JSON.parse(object.body.toString());
  }

  async need<T>(name: string): Promise<T> {
    const value = await this.read<T>(name);
    if (value !== undefined) return value;
    const hint = "An execution cannot be redriven: run rowtree retry.";
    throw new RowtreeError("infrastructure", "EXECUTION_FAILED", `${s3Uri(this.at(name))} is gone`, { hint });
  }

  /** Gives what the folder then holds, which is the first value that was written. */
  async writeOnce<T>(name: string, value: T): Promise<T> {
    try {
      await putObject(this.at(name), Buffer.from(JSON.stringify(value)), JSON_HEADERS, "absent", this.signal);
      return value;
    } catch (error) {
      if (!lostRace(error)) throw error;
      return this.need(name);
    }
  }

  async overwrite(name: string, value: unknown): Promise<void> {
    const expected = expecting((await headObject(this.at(name), this.signal))?.etag);
    await putObject(this.at(name), Buffer.from(JSON.stringify(value)), JSON_HEADERS, expected, this.signal);
  }

  /** A piece that is already there has the same bytes. */
  async keep(staged: Staged, bytes: number): Promise<Piece> {
    const etag = await staged.publish("absent", this.signal).catch(async (error: unknown) => {
      const present = lostRace(error) && (await headObject(staged.address, this.signal));
      if (!present) throw error;
      return present.etag;
    });
    return { ...staged.address, etag, bytes };
  }

  async remove(name: string): Promise<void> {
    const present = await headObject(this.at(name), this.signal);
    if (present) await deleteObject(present, present.etag, this.signal);
  }

  async empty(): Promise<void> {
    const uploads: Upload[] = [];
    for await (const upload of listUploads(this.root, this.signal)) uploads.push(upload);
    await inParallel(uploads, (upload) => abortUpload(upload, this.signal));
    const objects: { key: string; etag: string }[] = [];
    for await (const object of listObjects(this.root, this.signal)) objects.push(object);
    await inParallel(objects, ({ key, etag }) => deleteObject({ bucket: this.root.bucket, key }, etag, this.signal));
  }
}
