import { createHash, type Hash } from "node:crypto";
import { createGzip, type Gzip } from "node:zlib";
import type { Sink } from "../base/host.ts";
import { isUtf8, transcoder } from "../base/output-encoding.ts";

/** Takes UTF-8 to a sink, in the output's encoding and compressed if it is to be. */
export class SinkWriter {
  /** What the sink was given. */
  bytes = 0;
  private readonly open: () => Sink;
  private readonly encode: ((chunk: Buffer) => Buffer) | undefined;
  private readonly gzip: Gzip | undefined;
  private readonly compressed: Buffer[] = [];
  private readonly hash: Hash | undefined;
  private sink: Sink | undefined;

  constructor(open: () => Sink, encoding: string, gzip: boolean, isHashed = false) {
    this.open = open;
    this.hash = isHashed ? createHash("sha256") : undefined;
    this.encode = isUtf8(encoding) ? undefined : transcoder(encoding);
    this.gzip = gzip
      ? createGzip({ chunkSize: 128 * 1024 }).on("data", (chunk) => this.compressed.push(chunk))
      : undefined;
  }

  async write(chunk: Buffer): Promise<void> {
    const { gzip } = this;
    if (chunk.length === 0) return;
    const encoded = this.encode?.(chunk) ?? chunk;
    if (!gzip) return this.pass(encoded);
    await new Promise<void>((resolve, reject) => gzip.write(encoded, (error) => (error ? reject(error) : resolve())));
    await this.passCompressed();
  }

  async end(): Promise<void> {
    const { gzip } = this;
    if (gzip) await new Promise((resolve, reject) => gzip.once("end", resolve).once("error", reject).end());
    await this.passCompressed();
    this.sink ??= this.open();
    await this.sink.end();
  }

  /** Of what the sink was given, in hex. Call it once, after `end`, on a writer that `isHashed`. */
  sha256(): string {
    return (this.hash as Hash).digest("hex");
  }

  private async passCompressed(): Promise<void> {
    for (const chunk of this.compressed.splice(0)) await this.pass(chunk);
  }

  private async pass(chunk: Buffer): Promise<void> {
    this.sink ??= this.open();
    this.bytes += chunk.length;
    this.hash?.update(chunk);
    await this.sink.write(chunk);
  }
}

export const DISCARD: Sink = { write: async () => {}, end: async () => {} };

/** It only counts the bytes. */
export function discardingWriter(encoding = "UTF-8"): SinkWriter {
  return new SinkWriter(() => DISCARD, encoding, false);
}

const CHUNK_CHARACTERS = 128 * 1024;

/** Joins short texts into chunks that are worth a write each. */
export function* inChunks(texts: Iterable<string>): Iterable<string> {
  let chunk = "";
  for (const text of texts) {
    chunk += text;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk) yield chunk;
}

/** Writes a whole text file, and ends the sink. */
export async function writeLines(
  lines: Iterable<string>,
  sink: Sink,
  encode: (text: string) => Buffer = Buffer.from,
): Promise<void> {
  for (const chunk of inChunks(lines)) await sink.write(encode(chunk));
  await sink.end();
}
