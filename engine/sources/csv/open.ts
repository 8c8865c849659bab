import type { Warnings } from "../../base/warnings.ts";
import type { Feed } from "../feed.ts";
import type { CommonLayout, OpenedInput } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { Body } from "./body.ts";
import { decoded, UTF8 } from "./decode.ts";
import { detectEncoding } from "./detect/encoding.ts";
import { refuseKnownBinary } from "./detect/foreign.ts";
import { grammarOf } from "./grammar.ts";
import { Head, SAMPLE_BYTES } from "./head.ts";
import type { CsvLayout } from "./layout.ts";
import { Skips } from "./skips.ts";
import { settleTable } from "./table.ts";
import { SMALL_WINDOW_BYTES } from "./window.ts";

/** Detects how a CSV file is written, from its start. Its records are read only when `batches` is called. */
export async function openCsv(
  file: Feed,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput<CommonLayout & CsvLayout>> {
  const undecoded = await file.peek(SAMPLE_BYTES);
  refuseKnownBinary(undecoded);
  const encoding = await detectEncoding(undecoded, undecoded.length < SAMPLE_BYTES, settings.encoding, warnings);
  const feed = encoding === UTF8 ? file : file.through((bytes) => decoded(bytes, encoding));

  const head = await Head.of(feed, encoding);
  const layout = { encoding, ...(await settleTable(head, settings, warnings)) };
  const start = { offset: layout.dataOffset, line: layout.dataLine };
  head.release(start);
  const windowBytes = head.complete && head.bytes.length < SMALL_WINDOW_BYTES ? SMALL_WINDOW_BYTES : undefined;
  const stretch = { start, until: Number.POSITIVE_INFINITY, windowBytes };
  return {
    layout,
    sample: () => new Skips(layout, settings, warnings).data(head.rows(grammarOf(layout, settings), start)),
    anyCell: (column, test) => head.anyCell(grammarOf(layout, settings), start, column, test),
    batches: () => new Body(feed, layout, settings, warnings, stretch).batches(),
    close: () => feed.close(),
  };
}
