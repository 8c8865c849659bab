// Opens an input that starts like a zip archive: a workbook, or an archive that holds a table. Import this file with
// `await import()`.
import { InputError } from "../../base/errors.ts";
import type { Warnings } from "../../base/warnings.ts";
import { ByteReader } from "../byte-reader.ts";
import { refuseOtherOfficeFile } from "../csv/detect/foreign.ts";
import { locatedError } from "../location.ts";
import type { InputHost, OpenedInput } from "../records.ts";
import type { InputSettings } from "../settings.ts";
import { ZipArchive } from "./archive.ts";
import { chooseMember } from "./choose-member.ts";
import { checkUnpackedSize } from "./limit.ts";

type MemberOpener = (content: ByteReader) => Promise<OpenedInput>;

/** `openMember` is undefined if this archive is itself a member of one. */
export async function openZip(
  reader: ByteReader,
  openMember: MemberOpener | undefined,
  settings: InputSettings,
  warnings: Warnings,
  host: InputHost,
): Promise<OpenedInput> {
  const archive = await ZipArchive.open(reader, host);
  try {
    await reader.close();
    const names = archive.members.map(({ name }) => name);
    refuseOtherOfficeFile(names);
    let input: OpenedInput;
    if (isWorkbook(names)) {
      checkUnpackedSize(archive.members, settings.limits.unpackedBytes);
      input = await (await import("../xlsx/open.ts")).openWorkbook(archive, settings, warnings, host);
    } else if (openMember) input = await openTableIn(archive, settings, openMember);
    else {
      const message = "the file is a zip archive inside another";
      throw new InputError("NOT_CSV", message, { hint: "Unpack the outer archive, and send the inner one." });
    }
    return { ...input, close: () => input.close().finally(() => archive.close()) };
  } catch (error) {
    archive.close();
    throw error;
  }
}

/** By the names of an archive's members. */
export function isWorkbook(names: readonly string[]): boolean {
  return names.some((name) => /^\/?_rels\/\.rels$/i.test(name));
}

async function openTableIn(
  archive: ZipArchive,
  settings: InputSettings,
  openMember: MemberOpener,
): Promise<OpenedInput> {
  const member = chooseMember(archive.members, settings);
  checkUnpackedSize([member], settings.limits.unpackedBytes);
  await archive.verify(member);
  try {
    const input = await openMember(new ByteReader(archive.read(member)));
    return { ...input, layout: { ...input.layout, member: member.name } };
  } catch (error) {
    throw locatedError(error, { member: member.name });
  }
}
