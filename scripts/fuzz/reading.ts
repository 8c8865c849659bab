// Reads an input into plain objects, for the fuzzers and the tests to compare.
import type { BadValue } from "../../engine/base/errors.ts";
import { type Warning, Warnings } from "../../engine/base/warnings.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../../engine/sources/batch.ts";
import { readRange } from "../../engine/sources/csv/range.ts";
import { openInput } from "../../engine/sources/open.ts";
import {
  type InputLayout,
  RECORD_FAULTY,
  RECORD_FLAGS,
  RECORD_SIZE,
  RECORD_SKIPPED,
  RECORD_START,
  type RecordBatch,
} from "../../engine/sources/records.ts";
import type { InputSettings } from "../../engine/sources/settings.ts";
import { DEFAULT_INPUT } from "../../engine/sources/settings.ts";

export interface PlainRecord {
  cells: string[];
  raw: string;
  line: number;
  offset: number;
  skipped: boolean;
  fault?: BadValue;
}

export interface Reading extends InputLayout {
  sample: string[][];
  records: PlainRecord[];
  /** The cells of the records that are not skipped. */
  rows: string[][];
  warnings: Warning[];
  codes: string[];
}

/** Hands on one buffer again and again, as a file reader may. */
export async function* chunked(input: string | Uint8Array, size = 65536): AsyncGenerator<Uint8Array> {
  const bytes = Buffer.from(input);
  const chunk = Buffer.alloc(size);
  for (let at = 0; at < bytes.length; at += size) yield chunk.subarray(0, bytes.copy(chunk, 0, at, at + size));
}

export function plainRecords(batch: RecordBatch): PlainRecord[] {
  return Array.from({ length: batch.count }, (_, index) => {
    const flags = batch.records[index * RECORD_SIZE + RECORD_FLAGS];
    return {
      cells: cellTextsOf(batch, index),
      raw: rawBytesOf(batch, index).toString(),
      line: lineOf(batch, index),
      offset: batch.offset + batch.records[index * RECORD_SIZE + RECORD_START],
      skipped: (flags & RECORD_SKIPPED) !== 0,
      fault: flags & RECORD_FAULTY ? batch.faults.get(index) : undefined,
    };
  });
}

export async function recordsOf(batches: AsyncIterable<RecordBatch>): Promise<PlainRecord[]> {
  const records: PlainRecord[][] = [];
  for await (const batch of batches) records.push(plainRecords(batch));
  return records.flat();
}

export async function read(
  input: string | Uint8Array,
  settings: Partial<InputSettings> = {},
  chunkSize?: number,
): Promise<Reading> {
  const warnings = new Warnings();
  const opened = await openInput(chunked(input, chunkSize), { ...DEFAULT_INPUT, ...settings }, warnings);
  try {
    const sample = [...opened.sample()];
    const records = await recordsOf(opened.batches());
    return {
      ...opened.layout,
      sample,
      records,
      rows: records.filter((record) => !record.skipped).map((record) => record.cells),
      warnings: warnings.list(),
      codes: warnings.list().map((warning) => warning.code),
    };
  } finally {
    await opened.close();
  }
}

/** Reads plain UTF-8 as ranges of about `size` bytes, each from where the one before it ended. */
export async function readInRanges(
  input: string | Uint8Array,
  settings: Partial<InputSettings>,
  size: number,
): Promise<Pick<Reading, "records" | "warnings">> {
  const bytes = Buffer.from(input);
  const stated = { ...DEFAULT_INPUT, ...settings };
  const warnings = new Warnings();
  const opened = await openInput(chunked(bytes), stated, warnings);
  await opened.close();
  const layout: InputLayout = JSON.parse(JSON.stringify(opened.layout));
  const records: PlainRecord[] = [];
  for (let from = layout.dataOffset, firstLine = layout.dataLine; from < bytes.length; ) {
    const bounds = { from, until: from + size, firstLine, last: from + size >= bytes.length };
    const range = readRange(chunked(bytes.subarray(from)), layout, stated, warnings, bounds);
    records.push(...(await recordsOf(range.batches())));
    from = range.end().offset;
    firstLine += range.end().lines;
  }
  return { records, warnings: warnings.list() };
}
