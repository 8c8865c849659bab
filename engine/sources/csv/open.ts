import type { Warnings } from "../../base/warnings.ts";
import type { ByteReader } from "../byte-reader.ts";
import type { CommonLayout, OpenedInput } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { BodyReader } from "./body.ts";
import { decodedText } from "./detect/text.ts";
import { grammarOf } from "./grammar.ts";
import type { CsvLayout } from "./layout.ts";
import { Sample } from "./sample.ts";
import { hasCell, rowCellsOf, sampleBatches } from "./sample-rows.ts";
import { detectTable } from "./table.ts";
import { SMALL_WINDOW_BYTES } from "./window.ts";

/** Detects how a CSV file is written, from its start. Its records are read only when `batches` is called. */
export async function openCsv(
  file: ByteReader,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput<CommonLayout & CsvLayout>> {
  const { reader, encoding } = await decodedText(file, settings, warnings);
  const sample = await Sample.of(reader, encoding);
  const layout = await detectTable(sample, settings, warnings);
  const isSmall = sample.complete && sample.bytes.length < SMALL_WINDOW_BYTES;
  return openTable(sample, layout, settings, warnings, isSmall ? SMALL_WINDOW_BYTES : undefined);
}

/** Opens the table that was found in the sample. Its records are read `windowBytes` at a time. */
export function openTable(
  sample: Sample,
  layout: CommonLayout & CsvLayout,
  settings: InputSettings,
  warnings: Warnings,
  windowBytes: number | undefined,
): OpenedInput<CommonLayout & CsvLayout> {
  const { reader } = sample;
  const start = { offset: layout.dataOffset, line: layout.dataLine };
  sample.release(start);
  const bounds = { start, until: Number.POSITIVE_INFINITY, windowBytes };
  return {
    layout,
    sample: () => rowCellsOf(sampleBatches(sample, layout, settings)),
    anyCell: (column, test) => hasCell(sample.readableBatches(grammarOf(layout, settings), start), column, test),
    batches: () => new BodyReader(reader, layout, settings, warnings, bounds).batches(),
    close: () => reader.close(),
  };
}
