import { createReadStream, fstatSync, type Stats, statSync } from "node:fs";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { callError, fileError, onFile } from "./call-errors.ts";
import { BLOCK_BYTES, FileBlocks } from "./file-blocks.ts";

/** A path, the file's bytes, or its chunks: a Node or web stream, or any async iterable. */
export type Input = string | URL | Uint8Array | AsyncIterable<Uint8Array | string>;

/** An input, wherever it comes from. Nothing is opened until `chunks` is iterated. */
export interface InputSource {
  uri: string;
  /** What `fileName()` returns: the name without folder or extension. */
  fileName: string;
  bytes?: number;
  etag?: string;
  /** Only for a local file. */
  stats?: Stats;
  /** Called with the progress of worker threads, which read the file themselves and not through `chunks`. */
  onProgress?(offset: number): void;
  /** A chunk may be overwritten by the next. */
  chunks: AsyncIterable<Uint8Array>;
}

const TEXT_HINT = "For CSV text, pass Buffer.from(text).";

export function sourceOf(input: Input): InputSource {
  if (input instanceof URL) return fileSource(fileURLToPath(input));
  if (typeof input === "string") return fileSource(input);
  if (input instanceof Uint8Array) return { uri: "-", fileName: "", bytes: input.length, chunks: inBlocks([input]) };
  if (typeof input?.[Symbol.asyncIterator] !== "function") {
    throw callError("BAD_CALL", "the input is not a path, a stream or bytes", TEXT_HINT);
  }
  const path = input instanceof Readable && "path" in input && typeof input.path === "string" ? input.path : undefined;
  return { uri: path ?? "-", fileName: fileNameOf(path ?? ""), chunks: inBlocks(input) };
}

export function standardInput(): InputSource {
  const stats = onFile("read", "standard input", () => fstatSync(0));
  if (!stats.isFile()) return { uri: "-", fileName: "", chunks: streamed("standard input", () => process.stdin) };
  return { uri: "-", fileName: "", bytes: stats.size, stats, chunks: new FileBlocks("standard input", 0) };
}

export function fileNameOf(path: string): string {
  return basename(path)
    .replace(/(?<=.)\.gz$/i, "")
    .replace(/(?<=.)\.[^.]*$/, "");
}

function fileSource(path: string): InputSource {
  if (/[\n\0]/.test(path)) {
    throw callError("BAD_CALL", "a string is taken for a path, and this is none", TEXT_HINT);
  }
  const stats = onFile("read", path, () => statSync(path));
  if (stats.isDirectory()) throw callError("CANNOT_READ", `cannot read ${path}: it is a folder`, "Name a file.");
  const named = { uri: path, fileName: fileNameOf(path) };
  // A read from a pipe can block, so it is asynchronous: signals must still be handled meanwhile.
  if (!stats.isFile()) return { ...named, chunks: streamed(path, () => createReadStream(path)) };
  return { ...named, bytes: stats.size, stats, chunks: new FileBlocks(path) };
}

async function* streamed(name: string, open: () => AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* open();
  } catch (cause) {
    throw fileError("read", name, cause);
  }
}

/** Turns a caller's chunks into blocks of bytes, and yields to the event loop between them. */
async function* inBlocks(chunks: AsyncIterable<Uint8Array | string> | Uint8Array[]): AsyncGenerator<Uint8Array> {
  let bytesSinceYield = 0;
  let highSurrogate = "";
  for await (const chunk of chunks) {
    let bytes: Uint8Array;
    if (typeof chunk === "string") {
      // A surrogate pair can be split between two strings.
      const text = highSurrogate + chunk;
      highSurrogate = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : "";
      bytes = Buffer.from(text.slice(0, text.length - highSurrogate.length));
    } else if (chunk instanceof Uint8Array) bytes = chunk;
    else
      throw callError("BAD_CALL", "the input gave a chunk that is neither bytes nor text", "Pass the CSV file itself.");
    for (let start = 0; start < bytes.length; start += BLOCK_BYTES) {
      const block = bytes.subarray(start, start + BLOCK_BYTES);
      yield block;
      bytesSinceYield += block.length;
      if (bytesSinceYield < BLOCK_BYTES) continue;
      bytesSinceYield = 0;
      await setImmediate();
    }
  }
  if (highSurrogate) yield Buffer.from(highSurrogate);
}
