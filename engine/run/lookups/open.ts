// Gets the lookups ready for one conversion, and afterwards reports those of their rows that nothing matched.

import { InputError, quoted } from "../../base/errors.ts";
import { Warnings } from "../../base/warnings.ts";
import { placeInLookup } from "../../codegen/runtime/lookup-faults.ts";
import type { Lookup } from "../../language/definition.ts";
import { LIMITS } from "../../language/load/limits.ts";
import type { LookupTable } from "../../language/lookup-table.ts";
import { readLookupTable, withLookupSettings } from "../../language/read-lookup-table.ts";
import { ByteStore } from "../../sources/byte-store.ts";
import { locatedError } from "../../sources/location.ts";
import { openInput } from "../../sources/open.ts";
import type { OpenedInput } from "../../sources/records.ts";
import { DEFAULT_INPUT } from "../../sources/settings.ts";
import type { BareJob } from "../job.ts";

const CHUNK_BYTES = 256 * 1024;

export class OpenLookups {
  /** The mapping's, each with its table. */
  readonly lookups = new Map<string, Lookup>();
  private readonly job: BareJob;
  private readonly warnings: Warnings;
  private readonly budget = { bytes: LIMITS.lookupBytes };
  /** The whole input, where it is read once for each of its tables. */
  private copy: ByteStore | undefined;

  constructor(job: BareJob, warnings: Warnings) {
    this.job = job;
    this.warnings = warnings;
  }

  /** Gives the input, from which the main table is still to be read. */
  async open(): Promise<AsyncIterable<Uint8Array>> {
    for (const lookup of this.job.mapping.definition.lookups.values()) {
      const table = lookup.table ?? (await this.readFromInput(lookup));
      const matched = lookup.many || lookup.inInput ? new Uint8Array(table.keyCount) : undefined;
      this.lookups.set(lookup.name, { ...lookup, table, matched });
    }
    return this.copy ? chunksOf(this.copy) : this.job.input;
  }

  /** After all has been written. One warning names each lookup, since a report keeps one message for each code. */
  reportUnmatched(): void {
    const found = [...this.lookups.values()].flatMap((lookup) => unmatchedRowsOf(lookup) ?? []);
    if (found.length === 0) return;
    const count = found.reduce((sum, each) => sum + each.count, 0);
    this.warnings.merge({ code: "LOOKUP_UNMATCHED", count, message: found.map(({ message }) => message).join("; ") });
  }

  close(): void {
    this.copy?.close();
    for (const { inInput, table } of this.lookups.values()) if (inInput) table?.close();
  }

  private async readFromInput(lookup: Lookup): Promise<LookupTable> {
    const { job, budget } = this;
    const { limits, member, encoding } = job.mapping.definition.input;
    const settings = { ...DEFAULT_INPUT, limits, member, encoding, ...lookup.inInput };
    const source = chunksOf(await this.copyOfInput());
    const warnings = new Warnings();
    let input: OpenedInput | undefined;
    let table: LookupTable;
    try {
      input = await openInput(source, settings, warnings, job);
      requireArchive(lookup, input);
      table = await readLookupTable(input, lookup, lookup.many ? { temp: job.temp } : { budget });
    } catch (error) {
      throw inLookup(lookup, locatedError(error, input?.layout));
    } finally {
      await input?.close();
    }
    // It is listed before a warning can fail the file, so that `close` frees it.
    this.lookups.set(lookup.name, { ...lookup, table });
    for (const { line, message, ...rest } of warnings.list())
      this.warnings.merge({
        ...rest,
        message: `${placeInLookup(lookup.name, line)}: ${withLookupSettings(message, lookup)}`,
      });
    return table;
  }

  private async copyOfInput(): Promise<ByteStore> {
    const { input, temp, signal } = this.job;
    if (this.copy) return this.copy;
    this.copy = new ByteStore(temp);
    for await (const chunk of input) {
      signal?.throwIfAborted();
      this.copy.append(chunk);
    }
    return this.copy;
  }
}

async function* chunksOf(store: ByteStore): AsyncIterable<Uint8Array> {
  for (let at = 0; at < store.length; at += CHUNK_BYTES) yield store.read(at, Math.min(at + CHUNK_BYTES, store.length));
}

/** The readers pass over `sheet` and `member` for a plain file, which would make the input its own lookup. */
function requireArchive({ inInput }: Lookup, { layout }: OpenedInput): void {
  if (inInput?.member !== undefined && layout.member === undefined) {
    const hint = "Send a zip archive that holds both tables, or give the lookup a file.";
    throw new InputError(
      "MEMBER_NOT_FOUND",
      `the input is no zip archive, so it has no file ${quoted(inInput.member)}`,
      { hint },
    );
  }
  if (inInput?.sheet !== undefined && layout.sheet === undefined) {
    const hint = "Send a workbook that holds both tables, or give the lookup a file.";
    throw new InputError(
      "SHEET_NOT_FOUND",
      `the input is no workbook, so it has no sheet ${quoted(String(inInput.sheet))}`,
      { hint },
    );
  }
}

function inLookup(lookup: Lookup, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const { code, message, line, excerpt, hint } = error;
  return new InputError(code, `${placeInLookup(lookup.name, line)}: ${message}`, {
    excerpt,
    hint: hint && withLookupSettings(hint, lookup),
  });
}

function unmatchedRowsOf({ name, table, matched }: Lookup): { count: number; message: string } | undefined {
  const firstKey = matched?.indexOf(0) ?? -1;
  if (!table || !matched || firstKey < 0) return undefined;
  const count = matched.reduce((sum, isMatched, key) => sum + (isMatched ? 0 : table.rowsOf(key).length), 0);
  const { line, cells } = table.row(table.rowsOf(firstKey)[0]);
  const rows = count === 1 ? "1 row matches" : `${count} rows match`;
  const first = `line ${line}, with the key ${quoted(cells[table.keyColumn])}`;
  return {
    count,
    message: `in the lookup ${quoted(name)}, ${rows} no row that was written (${count > 1 ? "first " : ""}${first})`,
  };
}
