// Reads the rows of one lookup, from a file of the mapping or from the input. Faults are thrown as an InputError.

import { InputError, quoted } from "../base/errors.ts";
import type { TempStorage } from "../base/host.ts";
import { nearest } from "../base/nearest-name.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../sources/batch.ts";
import { type OpenedInput, RECORD_FLAGS, RECORD_SIZE, RECORD_SKIPPED } from "../sources/records.ts";
import { Columns } from "./columns.ts";
import type { Lookup } from "./definition.ts";
import { LIMITS } from "./load/limits.ts";
import { LookupTable } from "./lookup-table.ts";

/** How many more bytes the tables that stay in memory may hold, after unzipping. */
export interface LookupBudget {
  bytes: number;
}

/** The table needs no budget where it may move to `temp`. */
export async function readLookupTable(
  input: OpenedInput,
  { key, many }: Lookup,
  room: { budget?: LookupBudget; temp?: TempStorage },
): Promise<LookupTable> {
  const table = new LookupTable(input.layout, keyPosition(key, input.layout.columns), room.temp);
  try {
    await addRows(table, input, many, room.budget ?? { bytes: Infinity });
    return table;
  } catch (error) {
    table.close();
    throw error;
  }
}

async function addRows(table: LookupTable, input: OpenedInput, many: boolean, budget: LookupBudget): Promise<void> {
  const { columns, keyColumn } = table;
  for await (const batch of input.batches()) {
    for (let index = 0; index < batch.count; index++) {
      if (batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_SKIPPED) continue;
      const [raw, line] = [rawBytesOf(batch, index), lineOf(batch, index)];
      const refuse = (message: string, hint: string | undefined): never => {
        throw new InputError("BAD_LOOKUP", message, { line, excerpt: raw.toString(), hint });
      };
      budget.bytes -= raw.length + 1;
      if (budget.bytes < 0) {
        const message = `the tables hold more than ${LIMITS.lookupBytes / 2 ** 20} MiB`;
        refuse(message, "Keep only the rows and columns in use.");
      }
      const fault = batch.faults.get(index);
      if (fault) refuse(fault.message, fault.hint);
      const cells = cellTextsOf(batch, index);
      if (cells.length < columns.length || cells.slice(columns.length).some((cell) => cell !== "")) {
        refuse(`the row has ${cells.length} cells, and the header ${columns.length}`, "Fix the row.");
      }
      const isNew = table.add({
        line,
        cells: cells.slice(0, columns.length),
        stored: batch.storedRows?.[index].stored,
      });
      if (!isNew && !many) {
        const hint =
          "Keep one row for each key. Or set many: true, and write the rows with $each: { lookup: …, key: … }.";
        refuse(`the key ${quoted(cells[keyColumn])} repeats`, hint);
      }
    }
  }
}

function keyPosition(key: string, columns: string[]): number {
  const matches = new Columns(columns).matches(key);
  if (matches.length === 1) return matches[0];
  const meant = nearest(key, columns);
  const hint = meant
    ? `Did you mean ${quoted(meant)}?`
    : `Its columns are ${columns.slice(0, 20).map(quoted).join(", ")}.`;
  throw new InputError("BAD_LOOKUP", `there is no column ${quoted(key)}`, { hint });
}

/** The readers' advice names settings of `input`, which a lookup has under its own name. */
export function withLookupSettings(text: string, { name }: Lookup): string {
  return text.replace(
    /\binput\.(delimiter|encoding|skip|skipLast|sheet|member)\b/g,
    (_, key) => `lookups.${name}.${key}`,
  );
}
