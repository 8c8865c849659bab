// Opens one sheet of an .xlsx workbook. Import this file with `await import()`.
import type { Warnings } from "../../base/warnings.ts";
import { locatedError } from "../location.ts";
import type { InputHost, OpenedInput } from "../records.ts";
import { openRows } from "../rows/open.ts";
import type { InputSettings } from "../settings.ts";
import type { ZipArchive } from "../zip/archive.ts";
import { CellReader } from "./cells.ts";
import { chooseSheet, type Worksheet } from "./choose-sheet.ts";
import { readFormats } from "./formats.ts";
import { asGrid } from "./grid.ts";
import { type MergedRow, Merges } from "./merges.ts";
import { rowsOfSheet, type SheetRow } from "./sheet.ts";
import { SharedStrings } from "./strings.ts";
import { readWorkbook } from "./workbook.ts";
import { PartReader } from "./xml.ts";

export async function openWorkbook(
  archive: ZipArchive,
  settings: InputSettings,
  warnings: Warnings,
  { temp }: InputHost,
): Promise<OpenedInput> {
  const { cellBytes } = settings.limits;
  const reader = new PartReader(archive, cellBytes);
  const strings = new SharedStrings(temp);
  let current: Worksheet | undefined;
  try {
    const workbook = await readWorkbook(reader);
    const formats = workbook.styles ? await readFormats(reader, workbook.styles) : [];
    if (workbook.sharedStrings) await strings.load(reader, workbook.sharedStrings, cellBytes);
    const cells = new CellReader(workbook, strings, formats, settings);
    const rowsOf = ({ part }: Worksheet): AsyncGenerator<SheetRow[]> => rowsOfSheet(reader, part, cells, cellBytes);

    const sheet = await chooseSheet(workbook.sheets, settings, async (candidate) => {
      current = candidate;
      const holdsData = await yieldsAny(rowsOf(candidate));
      current = undefined;
      return holdsData;
    });
    current = sheet;
    const rows = withMerges(rowsOf(sheet), await Merges.of(reader, sheet.part));
    const input = await openRows(asGrid(rows, settings), "sheet", settings, warnings);
    return {
      ...input,
      layout: { ...input.layout, sheet: sheet.name },
      close: () => input.close().finally(() => strings.close()),
    };
  } catch (error) {
    strings.close();
    throw locatedError(error, { sheet: current?.name });
  }
}

async function yieldsAny(items: AsyncIterable<unknown>): Promise<boolean> {
  for await (const _ of items) return true;
  return false;
}

async function* withMerges(groups: AsyncIterable<SheetRow[]>, merges: Merges): AsyncGenerator<MergedRow[]> {
  for await (const rows of groups) yield rows.flatMap((row) => merges.fill(row) ?? []);
}
