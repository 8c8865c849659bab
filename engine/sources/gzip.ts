import { InputError } from "../base/errors.ts";
import type { ByteReader } from "./byte-reader.ts";

const CHUNK_BYTES = 64 * 1024;

export function isGzip(start: Uint8Array): boolean {
  return start[0] === 0x1f && start[1] === 0x8b;
}

/** Unpacks every gzip member. It never reads ahead, so no read is pending when the caller closes the source. */
export async function* gunzipped(reader: ByteReader): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import("node:zlib");
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  let wake = (): void => {};
  let wantsInput = true;
  let bytesGiven = 0;
  let input: Buffer = Buffer.alloc(0);
  for (const event of ["readable", "end", "error"]) gunzip.on(event, () => wake());
  try {
    for (;;) {
      const chunk: Buffer | null = gunzip.errored ? null : gunzip.read();
      if (chunk) yield chunk;
      else if (gunzip.errored) throw badGzip(gunzip.errored);
      else if (gunzip.readableEnded) break;
      else if (wantsInput && gunzip.bytesWritten === bytesGiven) {
        wantsInput = false;
        input = await reader.take(CHUNK_BYTES);
        bytesGiven += input.length;
        if (input.length === 0) gunzip.end();
        else {
          gunzip.write(input, () => {
            wantsInput = true;
            wake();
          });
        }
      } else
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
    }
    // zlib stops at a zero byte after a member. That is padding only if nothing else follows.
    let rest = input.subarray(Math.max(0, input.length - (bytesGiven - gunzip.bytesWritten)));
    do {
      if (rest.some((byte) => byte !== 0)) throw badGzip(new Error("other data follows its end"));
      rest = await reader.take(CHUNK_BYTES);
    } while (rest.length > 0);
  } finally {
    gunzip.destroy();
  }
}

function badGzip(cause: NodeJS.ErrnoException): InputError {
  const message =
    cause.code === "Z_BUF_ERROR" ? "the gzip data is cut off" : `the gzip data is damaged (${cause.message})`;
  return new InputError("BAD_GZIP", message, { cause, hint: "Compress the file again, and send all of it." });
}
