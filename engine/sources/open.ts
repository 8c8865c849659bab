import type { Warnings } from "../base/warnings.ts";
import { openCsv } from "./csv/open.ts";
import { Feed } from "./feed.ts";
import { gunzipped, isGzip } from "./gzip.ts";
import type { OpenedInput } from "./records.ts";
import type { InputSettings } from "./settings.ts";

/** Unpacks the input if it is compressed, and opens it as the kind of file that it is. Closes the source if it throws. */
export async function openInput(
  source: AsyncIterable<Uint8Array>,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput> {
  let feed = new Feed(source);
  try {
    const gzip = isGzip(await feed.peek(2));
    if (gzip) feed = feed.through(gunzipped);
    const input = await openCsv(feed, settings, warnings);
    return { ...input, layout: { gzip, ...input.layout } };
  } catch (error) {
    await feed.close();
    throw error;
  }
}
