// A zip archive. Its directory is at its end, so the input is first copied to where it can be read at any position.
import { isUtf8 } from "node:buffer";
import { pipeline, Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { InputError, quoted, RowtreeError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import { ByteStore } from "../byte-store.ts";
import type { InputHost } from "../records.ts";

const CHUNK_BYTES = 64 * 1024;
const SEND_AGAIN = "Save or pack the file again, and send all of it.";

/** A file or a folder in an archive. */
export interface Member {
  /** Its path, with `/` between folders. */
  name: string;
  entry: yauzl.Entry;
}

export class ZipArchive {
  readonly members: readonly Member[];
  private readonly zip: yauzl.ZipFile;
  private readonly store: ByteStore;
  private readonly signal: AbortSignal | undefined;

  /** Reads `input` to its end. */
  static async open(input: ByteReader, { temp, signal }: InputHost): Promise<ZipArchive> {
    const store = new ByteStore(temp);
    try {
      const chunk = Buffer.allocUnsafeSlow(16 * CHUNK_BYTES);
      for (let length = await input.fill(chunk); length > 0; length = await input.fill(chunk)) {
        signal?.throwIfAborted();
        store.append(chunk.subarray(0, length));
      }
      const { zip, members } = await readDirectory(store);
      return new ZipArchive(zip, members, store, signal);
    } catch (error) {
      store.close();
      throw error;
    }
  }

  private constructor(zip: yauzl.ZipFile, members: Member[], store: ByteStore, signal: AbortSignal | undefined) {
    this.zip = zip;
    this.members = members;
    this.store = store;
    this.signal = signal;
  }

  /** A member's content. Its size is checked as it is unpacked, and its checksum at the end. */
  async *read(member: Member): AsyncGenerator<Buffer> {
    const { name, entry } = member;
    refuseUnreadable(member);
    let length = 0;
    let checksum = 0;
    try {
      const { fileDataStart } = await this.zip.readLocalFileHeaderPromise(entry, { minimal: true });
      const packed = this.chunks(fileDataStart, fileDataStart + entry.compressedSize);
      for await (const chunk of entry.isCompressed() && entry.compressedSize > 0 ? inflated(packed) : packed) {
        if (this.signal?.aborted) break;
        length += chunk.length;
        if (length > entry.uncompressedSize) throw new Error("it is larger than the archive says");
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw damaged(error, name);
    }
    this.signal?.throwIfAborted();
    if (length < entry.uncompressedSize) throw damaged(new Error("it is smaller than the archive says"), name);
    if (checksum !== entry.crc32) throw damaged(new Error("its CRC-32 checksum is wrong"), name);
  }

  /** Throws if the member is damaged. Read without this check, damage could first show as a bad row. */
  async verify(member: Member): Promise<void> {
    for await (const _ of this.read(member));
  }

  close(): void {
    this.store.close();
  }

  private *chunks(start: number, end: number): Generator<Buffer> {
    for (let at = start; at < end; at += CHUNK_BYTES) yield this.store.read(at, Math.min(end, at + CHUNK_BYTES));
  }
}

function inflated(packed: Iterable<Buffer>): AsyncIterable<Buffer> {
  // A failure of either stream reaches whoever iterates the last one, so the callback has nothing to do.
  return pipeline(Readable.from(packed), createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
}

async function readDirectory(store: ByteStore): Promise<{ zip: yauzl.ZipFile; members: Member[] }> {
  const reader = new StoreReader(store);
  try {
    // yauzl would refuse names such as ../a.csv. They do no harm here, since no member is written under its name.
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, store.length, options);
    const members: Member[] = [];
    for await (const entry of zip.eachEntry()) members.push({ name: nameOf(entry), entry });
    return { zip, members };
  } catch (error) {
    const { message } = error as Error;
    if (message.includes("encryption")) throw encrypted("the zip archive");
    if (!message.startsWith("End of central directory")) throw damaged(error);
    const cutOff = "the zip archive or workbook is cut off: the directory at its end is missing";
    throw new InputError("BAD_ZIP", cutOff, { cause: error, hint: SEND_AGAIN });
  }
}

/** macOS and Linux write names in UTF-8 without setting the flag that says so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  const flags = isUtf8(fileNameRaw) ? generalPurposeBitFlag | 0x800 : generalPurposeBitFlag;
  return yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false).normalize();
}

class StoreReader extends yauzl.RandomAccessReader {
  private readonly store: ByteStore;

  constructor(store: ByteStore) {
    super();
    this.store = store;
  }

  override read(target: Buffer, offset: number, length: number, at: number, done: (error: Error | null) => void): void {
    let failure: Error | null = null;
    try {
      if (at + length > this.store.length) throw new Error("it points past its own end");
      this.store.read(at, at + length).copy(target, offset);
    } catch (error) {
      failure = error as Error;
    }
    setImmediate(done, failure);
  }
}

function refuseUnreadable({ name, entry }: Member): void {
  if (entry.isEncrypted()) throw encrypted(`${quoted(name)} in the zip archive`);
  if (entry.canDecodeFileData()) return;
  const message = `${quoted(name)} in the zip archive is compressed with method ${entry.compressionMethod}, and only Deflate can be read`;
  throw new InputError("BAD_ZIP", message, { hint: "Pack it again with Deflate, or send the file itself." });
}

function encrypted(what: string): InputError {
  return new InputError("ENCRYPTED", `${what} is protected by a password`, {
    hint: "Pack it again without a password, or send the file itself.",
  });
}

/** A failure of the temporary storage is not the archive's fault, and is passed on as it is. */
function damaged(cause: unknown, member?: string): RowtreeError {
  if (cause instanceof RowtreeError) return cause;
  const where = member === undefined ? "" : ` at ${quoted(member)}`;
  const message = `the zip archive or workbook is damaged${where} (${(cause as Error).message})`;
  return new InputError("BAD_ZIP", message, { cause, hint: SEND_AGAIN });
}
