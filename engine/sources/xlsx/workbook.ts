// Finds the parts of a workbook, and reads its list of sheets.
import { posix } from "node:path";
import { InputError, quoted } from "../../base/errors.ts";
import type { Member } from "../zip/archive.ts";
import type { DateSystem } from "./dates.ts";
import { badWorkbook, isTrue, type PartReader, withoutPrefix } from "./xml.ts";

export interface Sheet {
  name: string;
  isHidden: boolean;
  /** Undefined for a sheet without cells, such as a chart. */
  part: Member | undefined;
}

export interface Workbook {
  sheets: Sheet[];
  sharedStrings: Member | undefined;
  styles: Member | undefined;
  dateSystem: DateSystem;
  /** It asks to be calculated when it is opened. Libraries that cannot calculate formulas write this. */
  isUncalculated: boolean;
}

interface Relationship {
  id: string | undefined;
  /** The last word of the type's URL, which is the same in strict workbooks. */
  type: string;
  path: string;
}

export async function readWorkbook(reader: PartReader): Promise<Workbook> {
  const parts = new Map(reader.archive.members.map((member) => [keyOf(member.name), member]));
  const partAt = (path: string): Member => {
    const part = parts.get(keyOf(path));
    if (!part) throw badWorkbook(`its part ${quoted(path)} is missing`);
    return part;
  };
  const relationshipsOf = (path: string): Promise<Relationship[]> => {
    const folder = posix.dirname(path);
    return readRelationships(reader, partAt(posix.join(folder, "_rels", `${posix.basename(path)}.rels`)), folder);
  };

  const main = (await relationshipsOf("")).find(({ type }) => type === "officeDocument");
  if (!main) {
    throw new InputError("NOT_CSV", "the file is a package that holds no workbook", {
      hint: "Export the data as CSV.",
    });
  }
  const relationships = await relationshipsOf(main.path);
  const byId = new Map(relationships.map((relationship) => [relationship.id, relationship]));
  const partOfType = (wanted: string): Member | undefined => {
    const path = relationships.find(({ type }) => type === wanted)?.path;
    return path === undefined ? undefined : parts.get(keyOf(path));
  };
  const workbook: Workbook = {
    sheets: [],
    sharedStrings: partOfType("sharedStrings"),
    styles: partOfType("styles"),
    dateSystem: { from1904: false, isLibreOffice: false },
    isUncalculated: false,
  };
  await reader.parse(partAt(main.path), {
    open(element, attributes) {
      if (element === "fileVersion") workbook.dateSystem.isLibreOffice = attributes.appName === "Calc";
      // Newer versions of Excel write a second workbookPr, in an extension.
      if (element === "workbookPr") workbook.dateSystem.from1904 ||= isTrue(attributes.date1904);
      if (element === "calcPr") workbook.isUncalculated = isTrue(attributes.fullCalcOnLoad);
      if (element !== "sheet") return;
      const { name = "", state = "visible" } = attributes;
      const id = Object.entries(attributes).find(([key]) => withoutPrefix(key) === "id")?.[1];
      const target = byId.get(id);
      // A module of macros from Excel 5 is listed as a sheet, with an empty ID.
      if (!target && id) throw badWorkbook(`the sheet ${quoted(name)} has no part`);
      const part = target?.type === "worksheet" ? partAt(target.path) : undefined;
      workbook.sheets.push({ name, isHidden: state !== "visible", part });
    },
  });
  return workbook;
}

async function readRelationships(reader: PartReader, part: Member, folder: string): Promise<Relationship[]> {
  const relationships: Relationship[] = [];
  await reader.parse(part, {
    open(element, { Id: id, Type: type = "", Target: written = "" }) {
      if (element !== "Relationship") return;
      const target = written.replaceAll("\\", "/");
      const path = target.startsWith("/") ? target.slice(1) : posix.join(folder, target);
      relationships.push({ id, type: posix.basename(type), path });
    },
  });
  return relationships;
}

/** The names of parts do not mind case. */
function keyOf(path: string): string {
  return path.replace(/^\//, "").toLowerCase();
}
