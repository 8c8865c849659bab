import { InputError, quoted } from "../engine/base/errors.ts";
import { formatWarning, harmless } from "../engine/base/messages.ts";
import { type Warning, Warnings } from "../engine/base/warnings.ts";
import { SAMPLE_BYTES } from "../engine/sources/csv/sample.ts";
import { openInput } from "../engine/sources/open.ts";
import type { OpenedInput } from "../engine/sources/records.ts";
import type { InputSettings } from "../engine/sources/settings.ts";
import { tempFiles } from "../library/temp-files.ts";
import { alignedColumns } from "./columns.ts";
import { openMapping, openSource } from "./open.ts";
import { inputName, reportFailure, say } from "./terminal.ts";

const ROWS_SHOWN = 5;
const WIDEST_CELL = 30;

export interface InspectFlags {
  mapping?: string;
  set?: string[];
  json?: boolean;
}

/** What `--json` prints. */
interface Findings {
  encoding: string;
  delimiter: string;
  quote: string;
  escape: string;
  skip: number;
  gzip: boolean;
  member?: string;
  sheet?: string;
  columns: string[];
  rows: string[][];
  warnings: Warning[];
}

export async function inspectCommand(input: string, flags: InspectFlags): Promise<void> {
  try {
    const { definition } = await openMapping(flags.mapping, { set: flags.set });
    const findings = await inspect((await openSource(input)).chunks, definition.input);
    process.stdout.write(`${flags.json ? JSON.stringify(findings, null, 2) : described(findings)}\n`);
    if (!flags.json) for (const warning of findings.warnings) say(formatWarning(warning, inputName(input)));
  } catch (error) {
    process.exitCode = reportFailure(error, input);
  }
}

async function inspect(source: AsyncIterable<Uint8Array>, settings: InputSettings): Promise<Findings> {
  const warnings = new Warnings();
  const opened = await openInput(source, settings, warnings, { temp: tempFiles() });
  try {
    const rows: string[][] = [];
    for (const cells of opened.sample()) if (rows.push(cells) === ROWS_SHOWN) break;
    await warnOfFirstRecords(opened, warnings);
    const { encoding, delimiter, quote, escape: escapeMark, skip, gzip, member, sheet, columns } = opened.layout;
    const written = { encoding, delimiter, quote, escape: escapeMark, skip, gzip, member, sheet };
    return { ...written, columns, rows, warnings: warnings.list() };
  } finally {
    await opened.close();
  }
}

/** Rows of units and footers are warned of as they are read, so this reads on for as long as the sample is. */
async function warnOfFirstRecords(opened: OpenedInput, warnings: Warnings): Promise<void> {
  try {
    for await (const batch of opened.batches()) if (batch.offset > SAMPLE_BYTES) return;
  } catch (error) {
    // What was detected is still the answer, and helps to explain the fault.
    if (!(error instanceof InputError)) throw error;
    warnings.merge({ code: error.code, count: 1, line: error.line, message: error.message });
  }
}

function described(findings: Findings): string {
  const { encoding, delimiter, quote, escape: escapeMark, skip, gzip, member, sheet, columns, rows } = findings;
  const dialect = [
    ["delimiter", quoted(delimiter)],
    ["quote", quoted(quote)],
    ["escape", quoted(escapeMark)],
  ];
  const facts = [
    ...(member === undefined ? [] : [["member", JSON.stringify(member)]]),
    sheet === undefined ? ["encoding", gzip ? `${encoding}, in gzip` : encoding] : ["sheet", quoted(sheet)],
    ...(delimiter === "" ? [] : dialect),
    ["skip", String(skip)],
    ["columns", columns.map((name) => JSON.stringify(name)).join(", ")],
  ];
  const lines = facts.map(([name, value]) => harmless(`${name.padEnd(10)} ${value}`));
  return rows.length === 0
    ? lines.join("\n")
    : [...lines, "", ...aligned(columns.length > 0 ? [columns, ...rows] : rows)].join("\n");
}

function aligned(rows: string[][]): string[] {
  return alignedColumns(rows.map((cells) => cells.map(shortened)));
}

function shortened(cell: string): string {
  const text = cell.length > WIDEST_CELL ? `${cell.slice(0, WIDEST_CELL - 1).toWellFormed()}…` : cell;
  return harmless(text).replaceAll("\t", "\\t");
}
