// Cuts UTF-8 into lines, which may end in LF, CRLF or CR.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import { CR, LF } from "../csv/bytes.ts";

const CHUNK_BYTES = 64 * 1024;

export interface Line {
  /** From 1. */
  number: number;
  text: string;
  /** Its bytes were valid in the file's encoding. */
  isValid: boolean;
  /** A line break follows it. Only a file's last line can lack one. */
  isEnded: boolean;
}

/** Gives the lines some at a time. A byte-order mark is left out, also where files were joined. */
export async function* linesOf(reader: ByteReader, maxBytes: number): AsyncGenerator<Line[]> {
  let number = 0;
  for (let size = CHUNK_BYTES; ; ) {
    const chunk = await reader.take(size);
    const isLast = chunk.length < size;
    // A CR in the last place may be half of a CRLF, so it waits for the next chunk.
    const end = isLast ? chunk.length : Math.max(chunk.lastIndexOf(LF), chunk.lastIndexOf(CR, -2)) + 1;
    if (!isLast && end === 0 && size > maxBytes) throw lineTooLong(number + 1, maxBytes);
    const whole = chunk.subarray(0, end);
    const isValid = isUtf8(whole);
    // Latin-1 keeps every byte, so that each line of a chunk with invalid ones can be checked on its own.
    const texts = whole.toString(isValid ? "utf8" : "latin1").split(/\r\n?|\n/);
    const unended = texts.length - 1;
    if (texts[unended] === "") texts.pop();
    yield texts.map((text, index) => {
      const bytes = isValid ? undefined : Buffer.from(text, "latin1");
      const decoded = bytes ? bytes.toString() : text;
      const withoutMark = decoded.startsWith("\ufeff") ? decoded.slice(1) : decoded;
      return { number: ++number, text: withoutMark, isValid: !bytes || isUtf8(bytes), isEnded: index !== unended };
    });
    if (isLast) return;
    reader.putBack(chunk.subarray(end));
    size = end === 0 ? 2 * size : Math.max(CHUNK_BYTES, 2 * (chunk.length - end));
  }
}

function lineTooLong(line: number, limit: number): InputError {
  return new InputError("RECORD_TOO_LARGE", `a record is longer than the limit of ${limit} bytes`, {
    line,
    hint: "Check that the file has line ends, or raise input.limits.recordBytes.",
  });
}
