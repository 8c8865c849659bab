// Reads the CSV files that a mapping's `lookups` name into tables.
import { InputError, type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { Warnings } from "../../base/warnings.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../../sources/batch.ts";
import { openTextInput } from "../../sources/open.ts";
import type { OpenedInput } from "../../sources/records.ts";
import { DEFAULT_INPUT } from "../../sources/settings.ts";
import { Columns } from "../columns.ts";
import type { LookupTable } from "../definition.ts";
import type { FaultCollector } from "./faults.ts";
import { delimiterOf } from "./input.ts";
import { LIMITS } from "./limits.ts";
import type { MappingReader } from "./mapping-reader.ts";
import type { LOOKUP } from "./mapping-shape.ts";
import type { Settings } from "./settings.ts";
import { type Tree, valueAt } from "./tree.ts";

type LookupSettings = Settings<typeof LOOKUP>;

export async function readLookups(
  settings: Map<string, LookupSettings> | undefined,
  tree: Tree,
  reader: MappingReader,
  faults: FaultCollector,
): Promise<Map<string, LookupTable>> {
  const tables = new Map<string, LookupTable>();
  const budget = { bytes: LIMITS.lookupBytes };
  for (const [name, { place, value }] of tree.kind === "map" ? tree.entries : []) {
    if (budget.bytes < 0) throw faults.toError();
    if (tables.size >= LIMITS.lookups) {
      faults.stop("MAPPING_LIMIT", `a mapping may have at most ${LIMITS.lookups} lookups`, place, "Join some tables.");
    }
    const lookup = settings?.get(name);
    const file = valueAt(value, "file");
    const uri = lookup && file?.kind === "scalar" ? reader.resolve(file) : undefined;
    const bytes = uri === undefined ? undefined : await reader.read(uri, LIMITS.lookupBytes, file?.place);
    const table = lookup && uri && bytes && (await readTable({ name, uri, place, budget, ...lookup }, bytes, faults));
    if (table) tables.set(name, table);
    else faults.faultyNames.add(name);
  }
  return tables;
}

/** Any text can be a key, so no line is guessed to be a title, units or a total, and the first is the header. */
const NO_GUESSES = { skip: 0, skipLast: 0, headerIsStated: true };

interface Lookup extends LookupSettings {
  name: string;
  uri: string;
  place: Place;
  /** How many more bytes all tables together may hold, after unzipping. */
  budget: { bytes: number };
}

async function readTable(lookup: Lookup, bytes: Uint8Array, faults: FaultCollector): Promise<LookupTable | undefined> {
  const { name, uri, place, delimiter, encoding } = lookup;
  const warnings = new Warnings();
  const source = (async function* (): AsyncGenerator<Uint8Array> {
    yield bytes;
  })();
  let input: OpenedInput | undefined;
  try {
    const settings = { ...DEFAULT_INPUT, delimiter: delimiterOf(delimiter), encoding, ...NO_GUESSES };
    input = await openTextInput(source, settings, warnings);
    const table = await readRows(input, lookup);
    // SLOW_READER is about the machine and not the table, and the conversion itself will report it.
    const aboutTable = warnings.list().filter(({ code }) => code !== "SLOW_READER");
    for (const { code, message } of aboutTable) faults.warn(code, `in ${uri}: ${message}`, place);
    return table;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { line, excerpt = "" } = error;
    const hint = error.hint?.replace(/\binput\.(delimiter|encoding)/g, (_, key) => `lookups.${name}.${key}`);
    const at = line === undefined ? place : { uri, line, column: 1, length: 0, lineText: excerpt };
    return faults.add("BAD_LOOKUP", `lookup ${quoted(name)}: ${error.message}`, at, hint);
  } finally {
    await input?.close();
  }
}

async function readRows(input: OpenedInput, { key, budget }: Lookup): Promise<LookupTable> {
  const { columns } = input.layout;
  const keyAt = keyPosition(key, columns);
  const rows = new Map<string, string[]>();
  for await (const batch of input.batches()) {
    for (let index = 0; index < batch.count; index++) {
      const raw = rawBytesOf(batch, index);
      const refuse = (message: string, hint: string | undefined): never => {
        throw new InputError("BAD_LOOKUP", message, { line: lineOf(batch, index), excerpt: raw.toString(), hint });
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
      if (rows.has(cells[keyAt])) refuse(`the key ${quoted(cells[keyAt])} repeats`, "Keep one row for each key.");
      rows.set(cells[keyAt], cells);
    }
  }
  return { columns, rows };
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
