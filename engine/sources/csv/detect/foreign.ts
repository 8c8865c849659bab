// Refuses files that are not CSV at all, and says what they are.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../../base/errors.ts";
import { isHadoopBlockStream, isZlibStream } from "./compressed.ts";

const SAVE_AS_CSV = 'Open it in a spreadsheet program, and save the sheet as "CSV UTF-8".';
const UNPACK = "Unpack it, and send the CSV file itself, plain or compressed once with gzip.";
const EXPORT = "Export the data as CSV.";

/** How a file starts, in hexadecimal. */
const SIGNATURES: [start: RegExp, what: string, hint: string][] = [
  [/^504b(0304|0506|0708)/, "a zip archive", UNPACK],
  [/^d0cf11e0a1b11ae1/, "an Excel workbook (.xls) or another Office document", SAVE_AS_CSV],
  [/^1f8b/, "compressed with gzip twice", UNPACK],
  [/^425a683.(314159265359|177245385090)/, "a bzip2 archive", UNPACK],
  [/^fd377a585a00/, "an xz archive", UNPACK],
  [/^28b52ffd/, "a Zstandard archive", UNPACK],
  [/^(04224d18|02214c18)/, "an LZ4 archive", UNPACK],
  [/^(ff060000734e61507059|82534e4150505900)/, "a Snappy archive", UNPACK],
  [/^894c5a4f000d0a1a0a/, "an LZO archive", UNPACK],
  [/^377abcaf271c/, "a 7-Zip archive", UNPACK],
  [/^526172211a07/, "a RAR archive", UNPACK],
  [/^.{514}7573746172(00|202000)/, "a tar archive", UNPACK],
  [/^255044462d3.2e/, "a PDF document", EXPORT],
  [/^5041523115/, "a Parquet file", EXPORT],
  [/^53514c69746520666f726d6174203300/, "an SQLite database", EXPORT],
  [/^(89504e470d0a|ffd8ff)/, "an image", EXPORT],
];

function notCsv(what: string, hint: string): InputError {
  return new InputError("NOT_CSV", `the file is ${what}, not CSV`, { hint });
}

export function refuseKnownBinary(start: Buffer): void {
  const hex = start.toString("hex", 0, 512);
  if (hex.startsWith("504b0304")) {
    if (start.includes("xl/")) throw notCsv("an Excel workbook (.xlsx)", SAVE_AS_CSV);
    if (start.includes("opendocument.spreadsheet")) throw notCsv("an OpenDocument workbook (.ods)", SAVE_AS_CSV);
  }
  // Excel wraps a workbook that has a password in the container of the old .xls format.
  if (hex.startsWith("d0cf11e0") && start.includes("EncryptedPackage", 0, "utf16le")) {
    throw new InputError("ENCRYPTED", "the workbook is protected by a password", {
      hint: "Open it, and save it again without a password.",
    });
  }
  for (const [signature, what, hint] of SIGNATURES) if (signature.test(hex)) throw notCsv(what, hint);
  if (isZlibStream(start)) throw notCsv("compressed with zlib (.deflate)", UNPACK);
  if (isHadoopBlockStream(start)) throw notCsv("compressed in Hadoop's block format (.snappy or .lz4)", UNPACK);
}

/** Refuses the documents that are zip archives but no .xlsx workbooks, given the names of their members. */
export function refuseOtherOfficeFile(members: readonly string[]): void {
  if (members.includes("mimetype") && members.includes("content.xml")) {
    throw notCsv("an OpenDocument workbook (.ods) or another OpenDocument file", SAVE_AS_CSV);
  }
  if (members.includes("xl/workbook.bin")) throw notCsv("a binary Excel workbook (.xlsb)", SAVE_AS_CSV);
  if (members.includes("Index/Document.iwa")) throw notCsv("a Numbers workbook or another iWork file", EXPORT);
  if (members.includes("word/document.xml")) throw notCsv("a Word document", EXPORT);
  if (members.includes("ppt/presentation.xml")) throw notCsv("a PowerPoint presentation", EXPORT);
}

/** For input that is not Unicode. Without this check, a code page would turn any bytes into letters. */
export function refuseOtherBinary(start: Buffer): void {
  const bytes = start.subarray(0, 4096);
  const controls = bytes.filter((byte) => (byte > 0x01 && byte < 0x09) || (byte > 0x0d && byte < 0x1b)).length;
  if (controls > 8 && controls > bytes.length / 50 && !isUtf8(bytes)) {
    throw notCsv("binary data", `${EXPORT} If it is text after all, set input.encoding.`);
  }
}

export function refuseMarkup(start: Buffer): void {
  const text = start.toString("utf8", 0, 4096).trimStart();
  if (/^<(!doctype html|html[\s>]|table[\s>])/i.test(text)) throw notCsv("an HTML page", EXPORT);
  if (/^<(\?xml|!DOCTYPE|!--|[\w:.-]+(\s+[\w:.-]+\s*=|\s*\/>|>\s*<[\w/!]|>[^<]*<\/[\w:.-]+>\s*$))/.test(text)) {
    throw notCsv("XML", `${EXPORT} "rowtree unmarshal" does that for XML that fits a mapping.`);
  }
  if (
    /^(\[\s*)*\{\s*"(\\.|[^"\\])*"\s*:|^\[\s*(\[\s*)?("(\\.|[^"\\])*"|-?[\d.]+)\s*,|^(\[\s*\]|\{\s*\})\s*$/.test(text)
  ) {
    throw notCsv("JSON", `${EXPORT} "rowtree unmarshal" does that for JSON that fits a mapping.`);
  }
}
