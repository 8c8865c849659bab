// Cuts UTF-8 into lines, which may end in LF, CRLF or CR.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import { CR, LF } from "../csv/bytes.ts";

/** The first lines show how the file is written, so there are many. Later ones come in few at a time, to save memory. */
const FIRST_CHUNK_BYTES = 64 * 1024;
const CHUNK_BYTES = 4 * 1024;

/** It is a class for the same reason as `SourceRow`. */
export class Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  /** Its bytes were valid in the file's encoding. */
  readonly isValid: boolean;
  /** A line break follows it. Only a file's last line can lack one. */
  readonly isEnded: boolean;

  constructor(number: number, text: string, isValid: boolean, isEnded: boolean) {
    this.number = number;
    this.text = text;
    this.isValid = isValid;
    this.isEnded = isEnded;
  }
}

/** Gives the lines some at a time. A byte-order mark is left out, also where files were joined. */
export async function* linesOf(reader: ByteReader, maxBytes: number): AsyncGenerator<Line[]> {
  let number = 0;
  for (let size = FIRST_CHUNK_BYTES; ; ) {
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
      return new Line(++number, withoutMark, !bytes || isUtf8(bytes), index !== unended);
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
