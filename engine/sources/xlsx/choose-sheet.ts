// Picks the sheet that holds the table.
import { InputError, quoted, shortList } from "../../base/errors.ts";
import type { InputSettings } from "../settings.ts";
import type { Member } from "../zip/archive.ts";
import type { Sheet } from "./workbook.ts";

const MAX_LISTED = 40;

export type Worksheet = Sheet & { part: Member };

/** Unless one is named, it is the only sheet with data. Hidden ones count, since leaving one out could lose rows. */
export async function chooseSheet(
  sheets: readonly Sheet[],
  { sheet: wanted, expected }: InputSettings,
  holdsData: (sheet: Worksheet) => Promise<boolean>,
): Promise<Worksheet> {
  const worksheets = sheets.filter(isWorksheet);
  if (wanted !== undefined) {
    const sheet = find(sheets, wanted);
    if (sheet && isWorksheet(sheet)) return sheet;
    const name = typeof wanted === "number" ? wanted : quoted(wanted);
    const message = `the workbook has no sheet ${name}${sheet ? " with cells" : ""}; it has ${listed(worksheets)}`;
    throw new InputError("SHEET_NOT_FOUND", message, { hint: "Set input.sheet to one of these names." });
  }
  const withData: Worksheet[] = [];
  const ofLookups = expected?.lookupSheets?.map((name) => find(sheets, name)) ?? [];
  for (const sheet of worksheets) if (!ofLookups.includes(sheet) && (await holdsData(sheet))) withData.push(sheet);
  if (withData.length === 1) return withData[0];
  if (withData.length > 1) {
    const { name } = withData.find(({ isHidden }) => !isHidden) ?? withData[0];
    throw new InputError("SEVERAL_SHEETS", `several sheets hold data: ${listed(withData)}`, {
      hint: `Set input.sheet to the one to read, such as ${quoted(name)}.`,
    });
  }
  throw new InputError("EMPTY_INPUT", "the workbook is empty: no sheet holds data", {
    hint: "Check the export that wrote it.",
  });
}

/** YAML reads `2026` and `03` as numbers, so a sheet with such a name comes before the one at that position. */
function find(sheets: readonly Sheet[], wanted: string | number): Sheet | undefined {
  const text = String(wanted);
  const loose = (name: string): string => name.trim().normalize().toLowerCase();
  const named = sheets.find(({ name }) => name === text) ?? sheets.find(({ name }) => loose(name) === loose(text));
  if (named || typeof wanted === "string") return named;
  const numbered = sheets.find(({ name }) => name.replace(/^0+/, "") === text);
  const atPosition: Sheet | undefined = sheets.filter(({ isHidden }) => !isHidden)[wanted - 1];
  // Among sheets named for months, a missing "03" must not be read from "04" because that is the third.
  return numbered ?? (atPosition && !/^\d\d?$/.test(atPosition.name) ? atPosition : undefined);
}

function isWorksheet(sheet: Sheet): sheet is Worksheet {
  return sheet.part !== undefined;
}

function listed(sheets: readonly Sheet[]): string {
  const names = sheets.map(({ name, isHidden }) => quoted(name) + (isHidden ? " (hidden)" : ""));
  return shortList(names, MAX_LISTED) || "none";
}
