// Settles how a file is written, from its start, and then reads its records.

import type { Warnings } from "../base/warnings.ts";
import { Body } from "./csv/body.ts";
import { decoded, UTF8 } from "./csv/decode.ts";
import { detectEncoding } from "./csv/detect/encoding.ts";
import { refuseKnownBinary } from "./csv/detect/foreign.ts";
import { grammarOf } from "./csv/grammar.ts";
import { Head, SAMPLE_BYTES } from "./csv/head.ts";
import { Skips } from "./csv/skips.ts";
import { settleTable } from "./csv/table.ts";
import { SMALL_WINDOW_BYTES } from "./csv/window.ts";
import { Feed } from "./feed.ts";
import { gunzipped, isGzip } from "./gzip.ts";
import type { InputLayout, OpenedInput } from "./records.ts";
import type { InputSettings } from "./settings.ts";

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
