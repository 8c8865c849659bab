import type { TempStorage } from "../../engine/base/host.ts";
import type { S3Address } from "../aws/addresses.ts";
import { inParallel } from "../aws/in-parallel.ts";
import type { ResultName } from "./keys.ts";
import { StagedOutput } from "./staged-output.ts";
import { Transfers } from "./transfers.ts";

const CONTENT_TYPES: Record<ResultName["format"], string> = {
  csv: "text/csv",
  xml: "application/xml",
  json: "application/json",
  jsonl: "application/x-ndjson",
};

/** A gzipped output has no Content-Encoding, which would make some clients unpack it and keep the `.gz`. */
export function contentTypeOf({ format, gzip }: ResultName): string {
  return gzip ? "application/gzip" : CONTENT_TYPES[format];
}

/** All that one conversion has written and not yet published. */
export class Staging {
  readonly outputs: StagedOutput[] = [];
  private readonly transfers: Transfers;
  private readonly metadata: Record<string, string>;
  private readonly signal: AbortSignal | undefined;

  constructor(metadata: Record<string, string>, signal?: AbortSignal, temp?: TempStorage) {
    this.transfers = new Transfers(temp);
    this.metadata = metadata;
    this.signal = signal;
  }

  /** `own` is metadata that only this output has. */
  open(address: S3Address, contentType: string, own?: Record<string, string>): StagedOutput {
    const metadata = own ? { ...this.metadata, ...own } : this.metadata;
    const output = new StagedOutput(address, { contentType, metadata }, this.transfers, this.signal);
    this.outputs.push(output);
    return output;
  }

  /** Waits until S3 has every part. */
  async finish(): Promise<void> {
    await this.transfers.settle();
    this.transfers.throwIfFailed();
  }

  /** Aborts every upload that was not published. One that cannot be aborted does not stop the others. */
  async discard(): Promise<void> {
    await this.transfers.settle();
    this.transfers.held.close();
    const failures: unknown[] = [];
    await inParallel(this.outputs, (output) => output.discard().catch((error: unknown) => void failures.push(error)));
    if (failures.length > 0) throw failures[0];
  }
}
