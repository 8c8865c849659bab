// Settles how a file is written, from its start, and then reads its records.
import type { InputSettings } from "../mapping/definition.ts";
import type { Warnings } from "../warnings.ts";
import { Body } from "./body.ts";
import { decoded, UTF8 } from "./decode.ts";
import { detectEncoding } from "./detect/encoding.ts";
import { refuseKnownBinary } from "./detect/foreign.ts";
import { Feed } from "./feed.ts";
import { grammarOf } from "./grammar.ts";
import { gunzipped, isGzip } from "./gzip.ts";
import { Head, SAMPLE_BYTES } from "./head.ts";
import type { InputLayout, OpenedInput } from "./records.ts";
import { Skips } from "./skips.ts";
import { settleTable } from "./table.ts";
import { SMALL_WINDOW_BYTES } from "./window.ts";

/** If this throws, it has let go of the source. */
export async function openInput(
  source: AsyncIterable<Uint8Array>,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput> {
  const feeds: Feed[] = [];
  const feedOn = (chunks: AsyncIterable<Uint8Array>): Feed => {
    feeds.unshift(new Feed(chunks));
    return feeds[0];
  };
  const close = async (): Promise<void> => {
    for (const feed of feeds) await feed.close();
  };
  try {
    let feed = feedOn(source);
    const gzip = isGzip(await feed.peek(2));
    if (gzip) feed = feedOn(gunzipped(feed));
    const undecoded = await feed.peek(SAMPLE_BYTES);
    refuseKnownBinary(undecoded);
    const encoding = await detectEncoding(undecoded, undecoded.length < SAMPLE_BYTES, settings.encoding, warnings);
    if (encoding !== UTF8) feed = feedOn(decoded(feed, encoding));

    const head = await Head.of(feed, encoding);
    const layout: InputLayout = { gzip, encoding, ...(await settleTable(head, settings, warnings)) };
    const start = { offset: layout.dataOffset, line: layout.dataLine };
    head.release(start);
    const windowBytes = head.complete && head.bytes.length < SMALL_WINDOW_BYTES ? SMALL_WINDOW_BYTES : undefined;
    const stretch = { start, until: Number.POSITIVE_INFINITY, windowBytes };
    return {
      layout,
      sample: () => new Skips(layout, settings, warnings).data(head.rows(grammarOf(layout, settings), start)),
      anyCell: (column, test) => head.anyCell(grammarOf(layout, settings), start, column, test),
      batches: () => new Body(feed, layout, settings, warnings, stretch).batches(),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
