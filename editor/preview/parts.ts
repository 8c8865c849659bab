// The sheets of a workbook or the files of an archive, for the user to choose from.
import { RowtreeError } from "../../engine/base/errors.ts";
import { ByteReader } from "../../engine/sources/byte-reader.ts";
import { isZip } from "../../engine/sources/open.ts";
import { DEFAULT_INPUT } from "../../engine/sources/settings.ts";
import type { InputSource } from "../../library/input.ts";
import { tempFiles } from "../../library/temp-files.ts";

export interface Parts {
  sheets: string[];
  members: string[];
}

const NONE: Parts = { sheets: [], members: [] };

export async function partsOf({ chunks }: InputSource): Promise<Parts> {
  const reader = new ByteReader(chunks);
  try {
    return isZip(await reader.peek(4)) ? await partsOfArchive(reader) : NONE;
  } catch (error) {
    // Reading the table runs into the same fault, and reports it.
    if (error instanceof RowtreeError) return NONE;
    throw error;
  } finally {
    await reader.close();
  }
}

async function partsOfArchive(reader: ByteReader): Promise<Parts> {
  const [{ ZipArchive }, { isWorkbook }, { readWorkbook }, { PartReader }] = await Promise.all([
    import("../../engine/sources/zip/archive.ts"),
    import("../../engine/sources/zip/open.ts"),
    import("../../engine/sources/xlsx/workbook.ts"),
    import("../../engine/sources/xlsx/xml.ts"),
  ]);
  const archive = await ZipArchive.open(reader, { temp: tempFiles() });
  try {
    const names = archive.members.map(({ name }) => name);
    if (!isWorkbook(names)) return { sheets: [], members: names.filter((name) => !name.endsWith("/")) };
    const { sheets } = await readWorkbook(new PartReader(archive, DEFAULT_INPUT.limits.cellBytes));
    return { sheets: sheets.filter(({ part }) => part).map(({ name }) => name), members: [] };
  } finally {
    archive.close();
  }
}
