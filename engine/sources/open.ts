import type { Warnings } from "../base/warnings.ts";
import { ByteReader } from "./byte-reader.ts";
import { openCsv } from "./csv/open.ts";
import { gunzipped, isGzip } from "./gzip.ts";
import type { OpenedInput } from "./records.ts";
import type { InputSettings } from "./settings.ts";

/** Unpacks the input if it is compressed, and picks the reader for its kind. If this throws, the source is closed. */
export async function openInput(
  source: AsyncIterable<Uint8Array>,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput> {
  let reader = new ByteReader(source);
  try {
    const gzip = isGzip(await reader.peek(2));
    if (gzip) reader = reader.through(gunzipped);
    const input = await openCsv(reader, settings, warnings);
    return { ...input, layout: { gzip, ...input.layout } };
  } catch (error) {
    await reader.close();
    throw error;
  }
}
