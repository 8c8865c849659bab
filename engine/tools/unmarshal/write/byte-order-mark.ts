import { MappingError } from "../../../base/errors.ts";
import { encodingName, UTF8 } from "../../../sources/csv/decode.ts";

/** What the CSV file starts with. An `encoding` such as `utf-8-bom` or `utf-8-sig` asks for a mark too. */
export function byteOrderMark(encoding: string | undefined, isAskedFor: boolean): string {
  const name = encodingName(encoding ?? UTF8);
  if (!isAskedFor && !(name === UTF8 && /(bom|sig)\s*$/i.test(encoding ?? ""))) return "";
  // Where the name leaves the byte order open, the encoder writes a mark by itself.
  if (name === "utf-16" || name === "utf-32") return "";
  if (/^utf-(8|16|32)/.test(name)) return "\ufeff";
  const hint = "Set input.encoding to utf-8, or do not ask for a mark.";
  throw new MappingError([{ code: "BAD_CALL", message: `${encoding} has no byte-order mark`, hint }]);
}
