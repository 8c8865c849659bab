// Picks the file of a zip archive that holds the table.
import { InputError, quoted, shortList } from "../../base/errors.ts";
import type { InputSettings } from "../settings.ts";
import type { Member } from "./archive.ts";

const MAX_LISTED = 20;
/** Folders, and what macOS, Windows and Office leave beside a user's files. */
const SYSTEM_FILE = /\/$|(^|\/)(__MACOSX\/|(\.[^/]*|~\$[^/]*|Thumbs\.db|desktop\.ini)$)/i;
/** Notes, pictures and checksums that come with an export. Any other file might hold data, so it counts. */
const NO_TABLE =
  /(^|\/)(read_?me|licen[cs]e|copying|notice)(\.txt)?$|\.(md|pdf|docx?|rtf|png|jpe?g|gif|svg|md5|sha\d+|sig|asc)$/i;

export function chooseMember(members: readonly Member[], { member: wanted, expected }: InputSettings): Member {
  const ofLookups = expected?.lookupMembers?.flatMap((name) => named(members, name)) ?? [];
  const files = members.filter(({ name }) => !SYSTEM_FILE.test(name));
  if (files.length === 0 && wanted === undefined) {
    throw new InputError("EMPTY_INPUT", "the zip archive holds no files", { hint: "Check the export that wrote it." });
  }
  const fitting =
    wanted === undefined
      ? files.filter((file) => !NO_TABLE.test(file.name) && !ofLookups.includes(file))
      : named(members, wanted);
  if (fitting.length === 1) return fitting[0];
  if (fitting.length > 1) {
    const hint = fitting.every(({ name }) => name === fitting[0].name)
      ? "Pack them again under different names."
      : `Set input.member to the one to read, such as ${JSON.stringify(fitting[0].name)}.`;
    throw new InputError("SEVERAL_MEMBERS", `the zip archive holds several files: ${listed(fitting)}`, { hint });
  }
  const missing = wanted === undefined ? "CSV file or workbook" : `file ${quoted(wanted)}`;
  throw new InputError("MEMBER_NOT_FOUND", `the zip archive has no ${missing}; it holds ${listed(files) || "none"}`, {
    hint: "Set input.member to the file that holds the table.",
  });
}

/** The whole path is tried first, then the name without its folders. */
function named(members: readonly Member[], wanted: string): Member[] {
  const path = wanted.normalize();
  const exact = members.filter(({ name }) => name === path);
  if (exact.length > 0) return exact;
  const ending = `/${path.toLowerCase()}`;
  return members.filter(({ name }) => !SYSTEM_FILE.test(name) && `/${name.toLowerCase()}`.endsWith(ending));
}

function listed(members: readonly Member[]): string {
  return shortList(
    members.map(({ name }) => JSON.stringify(name)),
    MAX_LISTED,
  );
}
