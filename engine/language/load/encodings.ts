// Checks the names of encodings in `input.encoding` and `output.encoding`.
import { type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { FaultCollector } from "./faults.ts";

const COMMON = ["UTF-8", "UTF-16", "ISO-8859-1", "ISO-8859-15", "windows-1252", "US-ASCII", "Shift_JIS", "GBK", "Big5"];

/** iconv-lite knows these too, but they are not character sets. */
const NOT_FOR_TEXT = /^(base64|hex|binary|_.*)$/i;

/** Returns the name if iconv-lite knows it, and reports a fault if not. */
export async function knownEncoding(
  name: string,
  place: Place | undefined,
  faults: FaultCollector,
): Promise<string | undefined> {
  if (/^utf[-_]?8$/i.test(name)) return "UTF-8";
  const { default: iconv } = await import("iconv-lite");
  if (/^[A-Za-z][\w.-]*$/.test(name) && !NOT_FOR_TEXT.test(name) && iconv.encodingExists(name)) return name;
  return faults.add("BAD_SETTING", `unknown encoding ${quoted(name)}`, place, hintFor(name));
}

/** From a name in lower case and without punctuation to the IANA name, which is the one that XML parsers know. */
const IANA_NAMES: [RegExp, string][] = [
  [/^utf(8|16|32)$/, "UTF-$1"],
  [/^utf(16|32)le$/, "UTF-$1LE"],
  [/^utf(16|32)be$/, "UTF-$1BE"],
  [/^(us)?ascii$/, "US-ASCII"],
  [/^iso8859(\d\d?)$/, "ISO-8859-$1"],
  [/^latin([1-4])$/, "ISO-8859-$1"],
  [/^latin5$/, "ISO-8859-9"],
  [/^latin9$/, "ISO-8859-15"],
  [/^(?:windows|win|cp)(125\d|874)$/, "windows-$1"],
  [/^(?:ibm|cp)(437|775|85[0257]|86[0-69])$/, "IBM$1"],
  [/^(shiftjis|sjis)$/, "Shift_JIS"],
  [/^(windows31j|cp932)$/, "Windows-31J"],
  [/^eucjp$/, "EUC-JP"],
  [/^euckr$/, "EUC-KR"],
  [/^(gbk|cp936)$/, "GBK"],
  [/^gb(2312|18030)$/, "GB$1"],
  [/^big5$/, "Big5"],
  [/^big5hkscs$/, "Big5-HKSCS"],
  [/^koi8r$/, "KOI8-R"],
  [/^koi8u$/, "KOI8-U"],
  [/^tis620$/, "TIS-620"],
  [/^mac(intosh|roman)$/, "macintosh"],
];

/** The name for the XML declaration. A name that differs from the IANA name only in case stays as it was written. */
export async function declaredEncoding(
  written: string,
  place: Place | undefined,
  faults: FaultCollector,
): Promise<string | undefined> {
  const name = await knownEncoding(written, place, faults);
  if (name === undefined) return undefined;
  const bare = name.toLowerCase().replace(/[^a-z\d]/g, "");
  const row = IANA_NAMES.find(([pattern]) => pattern.test(bare));
  if (!row)
    return faults.add("BAD_SETTING", `${quoted(name)} is no encoding that XML can declare`, place, hintFor(name));
  const registered = bare.replace(...row);
  return registered.toLowerCase() === name.toLowerCase() ? name : registered;
}

function hintFor(name: string): string {
  const meant = nearest(name, COMMON);
  return meant ? `Did you mean ${quoted(meant)}?` : `Common ones are ${COMMON.join(", ")}.`;
}
