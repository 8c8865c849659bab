// Reads a mapping's `lookups`, and the files that they name.
import { InputError, type Place, quoted } from "../../base/errors.ts";
import { Warnings } from "../../base/warnings.ts";
import { openInput } from "../../sources/open.ts";
import type { OpenedInput } from "../../sources/records.ts";
import { DEFAULT_INPUT, type InputSettings } from "../../sources/settings.ts";
import type { Lookup } from "../definition.ts";
import type { LookupTable } from "../lookup-table.ts";
import { type LookupBudget, readLookupTable, withLookupSettings } from "../read-lookup-table.ts";
import type { FaultCollector } from "./faults.ts";
import { readFields } from "./fields.ts";
import { delimiterOf } from "./input.ts";
import { LIMITS } from "./limits.ts";
import type { MappingReader } from "./mapping-reader.ts";
import type { LOOKUP } from "./mapping-shape.ts";
import type { Settings } from "./settings.ts";
import { type Entry, type Tree, valueAt } from "./tree.ts";

type LookupSettings = Settings<typeof LOOKUP>;

/** Any text can be a key, so no line of a file is guessed to be a title, units or a total, and the first is the header. */
const NO_GUESSES = { skip: 0, skipLast: 0, headerIsStated: true };
/** These look at the other rows, and a lookup's rows are read only as they are asked for. */
const KEYS_OF_INPUT_ONLY = ["fill", "unique", "ref"];

export async function readLookups(
  settings: Map<string, LookupSettings> | undefined,
  tree: Tree,
  reader: MappingReader,
  faults: FaultCollector,
): Promise<Map<string, Lookup>> {
  const lookups = new Map<string, Lookup>();
  const budget = { bytes: LIMITS.lookupBytes };
  for (const [name, entry] of tree.kind === "map" ? tree.entries : []) {
    if (budget.bytes < 0) throw faults.toError();
    if (lookups.size >= LIMITS.lookups) {
      faults.stop(
        "MAPPING_LIMIT",
        `a mapping may have at most ${LIMITS.lookups} lookups`,
        entry.place,
        "Join some tables.",
      );
    }
    const written = settings?.get(name);
    const lookup = written && (await readLookup(name, written, entry, { reader, budget, faults }));
    if (lookup) lookups.set(name, lookup);
    else faults.faultyNames.add(name);
  }
  return lookups;
}

interface Loading {
  reader: MappingReader;
  budget: LookupBudget;
  faults: FaultCollector;
}

async function readLookup(
  name: string,
  written: LookupSettings,
  { place, value }: Entry,
  loading: Loading,
): Promise<Lookup | undefined> {
  const { reader, faults } = loading;
  const { file: _, key, many = false, fields, delimiter, ...rest } = written;
  const settings: Partial<InputSettings> = { ...rest, delimiter: delimiterOf(delimiter) };
  const lookup: Lookup = { name, key, many, fields: readFields(fields, valueAt(value, "fields"), faults) };
  checkFields(lookup, faults);

  const file = valueAt(value, "file");
  if (!file) {
    if (rest.sheet !== undefined || rest.member !== undefined) return { ...lookup, inInput: settings };
    const hint = "Name a file beside the mapping, or a sheet or a zip member of the input.";
    return faults.add("MISSING_KEY", `lookups.${name} needs the key "file", "sheet" or "member"`, value.place, hint);
  }
  const uri = file.kind === "scalar" ? reader.resolve(file) : undefined;
  const bytes = uri === undefined ? undefined : await reader.read(uri, LIMITS.lookupBytes, file.place);
  const table = uri && bytes && (await readFile(lookup, { uri, bytes, settings, place }, loading));
  return table ? { ...lookup, table } : undefined;
}

function checkFields({ many, fields }: Lookup, faults: FaultCollector): void {
  if (!many && fields.length > 0) {
    const hint = "Set many: true. What lookup() gives is text, which a field with expr can convert.";
    faults.add("BAD_SETTING", "only a lookup with many: true has fields", fields[0].place, hint);
  }
  for (const [key, place] of fields.flatMap(({ places }) => Object.entries(places))) {
    if (KEYS_OF_INPUT_ONLY.includes(key))
      faults.add("BAD_SETTING", `a lookup's field cannot have ${key}`, place, "Take it out.");
  }
}

interface LookupFile {
  uri: string;
  bytes: Uint8Array;
  settings: Partial<InputSettings>;
  place: Place;
}

async function readFile(
  lookup: Lookup,
  { uri, bytes, settings, place }: LookupFile,
  { budget, faults }: Loading,
): Promise<LookupTable | undefined> {
  const warnings = new Warnings();
  const source = (async function* (): AsyncGenerator<Uint8Array> {
    yield bytes;
  })();
  // A workbook's markup is several times the size of its cells.
  const limits = { ...DEFAULT_INPUT.limits, unpackedBytes: 8 * LIMITS.lookupBytes };
  let input: OpenedInput | undefined;
  try {
    input = await openInput(source, { ...DEFAULT_INPUT, ...NO_GUESSES, limits, ...settings }, warnings);
    const table = await readLookupTable(input, lookup, { budget });
    // SLOW_READER is about the machine and not the table, and the conversion itself will report it.
    const aboutTable = warnings.list().filter(({ code }) => code !== "SLOW_READER");
    for (const { code, message } of aboutTable) faults.warn(code, `in ${uri}: ${message}`, place);
    return table;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { line, excerpt = "", hint } = error;
    const at = line === undefined ? place : { uri, line, column: 1, length: 0, lineText: excerpt };
    return faults.add(
      "BAD_LOOKUP",
      `lookup ${quoted(lookup.name)}: ${error.message}`,
      at,
      hint && withLookupSettings(hint, lookup),
    );
  } finally {
    await input?.close();
  }
}
