// The messages for malformed text, and for a scanner that cannot be loaded.
import { BadValue, InputError } from "../../base/errors.ts";
import type { RecordExtent } from "./extent.ts";

/** Fatal if the record spans lines: it may contain other rows, and rejecting it would count them all as one. */
export function badQuote({ opened, closed }: NonNullable<RecordExtent["badQuote"]>, lines: number): BadValue {
  const message =
    opened === closed
      ? "text follows the closing quote of a cell"
      : `the quote that opens on line ${opened} is not closed before line ${closed}, where text follows a quote`;
  const fault = new BadValue(
    message,
    "Close the quote, and write a quote inside a quoted cell twice. If the file quotes in another way, set input.escape or input.quote.",
    "BAD_QUOTE",
  );
  fault.fatal = lines > 1;
  fault.namesLine = opened !== closed;
  return fault;
}

export function badEncoding(encoding: string): BadValue {
  return new BadValue(
    `the text holds bytes that are not valid ${encoding}`,
    "Save the whole file as UTF-8, or set input.encoding to the encoding that it has, such as windows-1252.",
    "BAD_ENCODING",
  );
}

export function unclosedQuote(line: number, excerpt: string): InputError {
  return new InputError("UNCLOSED_QUOTE", "a quote opens on this line and never closes", {
    line,
    excerpt,
    hint: 'Close the quote, or check that the file is complete. If its quotes are plain text, set input.quote to "".',
  });
}

export function slowReaderMessage(cause: string): string {
  return `the WebAssembly scanner could not be loaded (${cause}), so reading is several times slower. The output is the same. Run Node without --jitless and without a limit on virtual memory (ulimit -v), on a processor with SIMD.`;
}
