// The first rows of a file, by column, and what a field makes of them.
import { BadValue } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import { cellTextsOf } from "../../sources/batch.ts";
import { openInput } from "../../sources/open.ts";
import { type InputHost, RECORD_FLAGS, RECORD_SIZE, RECORD_SKIPPED } from "../../sources/records.ts";
import type { InputSettings } from "../../sources/settings.ts";
import { compileField, NO_INPUT } from "../../values/field.ts";
import { attempt } from "../../values/spelling.ts";
import type { Value } from "../../values/value.ts";

const SAMPLE_ROWS = 1000;

export interface SampledColumn {
  name: string;
  /** One for each row, with "" for an empty or null one. */
  cells: string[];
  /** Those that are not empty. */
  filled: string[];
  delimiter: string;
}

export async function sampleOf(
  source: AsyncIterable<Uint8Array>,
  settings: InputSettings,
  warnings: Warnings,
  host?: InputHost,
): Promise<SampledColumn[]> {
  const input = await openInput(source, settings, warnings, host);
  try {
    const rows: string[][] = [];
    for await (const batch of input.batches()) {
      for (let index = 0; index < batch.count && rows.length < SAMPLE_ROWS; index++) {
        const isSkipped = batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_SKIPPED;
        if (!isSkipped && !batch.faults.has(index)) rows.push(cellTextsOf(batch, index));
      }
      if (rows.length >= SAMPLE_ROWS) break;
    }
    const { layout } = input;
    return layout.columns.map((name, at): SampledColumn => {
      const cells = rows.map((row) => (settings.nulls.includes(row[at]) ? "" : (row[at] ?? "")));
      return { name, cells, filled: cells.filter((cell) => cell !== ""), delimiter: layout.delimiter };
    });
  } finally {
    await input.close();
  }
}

/** One for each row, and null for an empty cell. The field's libraries must have been loaded. */
export function valuesOf(column: SampledColumn, field: FieldDefinition): (Value | BadValue)[] {
  const reader = compileField(field, { ...NO_INPUT, samples: () => column.filled, delimiter: column.delimiter });
  return column.cells.map((cell) => (cell === "" ? null : attempt(() => reader.convert(cell))));
}

export function badValuesOf(column: SampledColumn, field: FieldDefinition): BadValue[] {
  return valuesOf(column, field).filter((value) => value instanceof BadValue);
}
