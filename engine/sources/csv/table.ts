// Detects all of the layout except the encoding: the dialect, which table is read, and the notes above it.
import { Warnings } from "../../base/warnings.ts";
import type { InputSettings } from "../settings.ts";
import { noSuchTableError } from "../table/messages.ts";
import { type PreambleEntry, preambleEntries } from "../table/preamble.ts";
import { columnNames } from "./columns.ts";
import { refuseMarkup } from "./detect/foreign.ts";
import { detectGrammar } from "./detect/grammar.ts";
import { type Grammar, grammarOf } from "./grammar.ts";
import { NextTableSearch } from "./next-table-search.ts";
import { recordsIn, type Sample } from "./sample.ts";
import { sumsInSample } from "./sample-sums.ts";
import { type Layout, layoutOf } from "./table-layout.ts";

export async function detectTable(sample: Sample, settings: InputSettings, warnings: Warnings): Promise<Layout> {
  // With no header and a stated delimiter, the first cell may really hold JSON or XML, so the file is not refused.
  if (settings.header === true || settings.delimiter === undefined) refuseMarkup(sample.bytes);
  const top = sample.bytes;
  // Excel's way to name the delimiter.
  const declared = /^"?sep=([^\r\n"])"?[,;\t]*(\r|\n|$)/i.exec(sample.bytes.toString("utf8", 0, 1024))?.[1];
  await sample.skipLines(Math.max(settings.skip ?? 0, declared ? 1 : 0));
  const grammar = await detectGrammar(sample, { ...settings, delimiter: settings.delimiter ?? declared }, warnings);
  return findLayout(sample, grammar, settings, warnings, (first) => preambleOf(top, first, settings));
}

/** Finds the wanted table once the dialect is known. `preambleAbove` reads the lines above the first table. */
export async function findLayout(
  sample: Sample,
  grammar: Grammar,
  settings: InputSettings,
  warnings: Warnings,
  preambleAbove: (first: Layout) => PreambleEntry[],
): Promise<Layout> {
  const wanted = settings.table ?? 1;
  const warningsFor = (number: number): Warnings => (number === wanted ? warnings : new Warnings());
  let layout = layoutOf(sample, grammar, settings, warningsFor(1));
  const preamble = settings.expected?.readsPreamble ? preambleAbove(layout) : undefined;
  for (let number = 2; number <= wanted; number++) {
    if (!(await seekNextTable(sample, grammar, layout, settings))) throw noSuchTableError(wanted, number - 1);
    // A later table is known by its header, so it has one.
    const own = { ...settings, skip: undefined, header: true, headerIsStated: true };
    layout = layoutOf(sample, grammar, own, warningsFor(number));
    if (Array.isArray(settings.header)) layout = { ...layout, columns: columnNames(settings.header), spareColumns: [] };
  }
  if (layout.table && settings.skipLast === undefined)
    Object.assign(layout.table.profile, sumsInSample(sample, layout, layout.table, settings));
  return { ...layout, preamble };
}

function seekNextTable(sample: Sample, grammar: Grammar, layout: Layout, settings: InputSettings): Promise<boolean> {
  const search = layout.table && new NextTableSearch(layout.table, settings.nulls);
  return sample.seek(grammar, { offset: layout.dataOffset, line: layout.dataLine }, (batch) => {
    const next = search?.find(batch);
    return next && { offset: next.offset, line: next.header.number };
  });
}

/** `top` is the start of the input. Its comments are read too, since exports often put their notes in them. */
function preambleOf(top: Buffer, layout: Layout, settings: InputSettings): PreambleEntry[] {
  const grammar = grammarOf(layout, { ...settings, comment: undefined });
  const lines = top.toString().split(/\r\n?|\n/, layout.skip);
  // `input.skip` ignores quotes, so one in these lines may never close.
  const records = recordsIn(lines.join("\n"), grammar) ?? lines.flatMap((line) => recordsIn(line, grammar) ?? []);
  return records.flatMap((record) => preambleEntries(record, layout.delimiter));
}
