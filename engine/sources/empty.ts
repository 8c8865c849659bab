// An input with nothing in it, for a host that takes it for a table of no rows. Parallel jobs write such parts.
import type { ByteReader } from "./byte-reader.ts";
import type { OpenedInput } from "./records.ts";

/** A longer file is read in the usual way, even if it is all blank. */
const MOST_BLANK_BYTES = 1024;

/** Whether the file holds at most a byte order mark, spaces and line ends. */
export async function isBlank(reader: ByteReader): Promise<boolean> {
  const start = await reader.peek(MOST_BLANK_BYTES + 1);
  return (
    start.length <= MOST_BLANK_BYTES && /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[ \r\n]*$/.test(start.toString("latin1"))
  );
}

export function openEmpty(reader: ByteReader): OpenedInput {
  const dialect = { encoding: "utf-8", delimiter: "", quote: "", escape: "" };
  return {
    layout: { ...dialect, gzip: false, skip: 0, dataOffset: 0, dataLine: 1, columns: [], isEmpty: true },
    sample: () => [],
    anyCell: () => false,
    async *batches() {},
    close: () => reader.close(),
  };
}
