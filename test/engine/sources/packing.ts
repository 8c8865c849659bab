// Writes zip archives and workbooks, also ones that no spreadsheet program would write.
import { readFileSync } from "node:fs";
import { crc32, deflateRawSync } from "node:zlib";

export const fixture = (name) => readFileSync(`test/fixtures/workbooks/${name}.xlsx`);

/** `files` is an object or a list of pairs. `stated` replaces what the headers say of every member. */
export function zipOf(files, stated = {}) {
  const bodies = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of Array.isArray(files) ? files : Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const { flags = 0, method = 8, checksum = crc32(bytes), size = bytes.length } = stated;
    const packed = method === 8 ? deflateRawSync(bytes, { level: 1 }) : bytes;
    const shared = [u16(20), u16(flags), u16(method), u32(0), ...[checksum, packed.length, size].map(u32)];
    shared.push(u16(name.length), u16(0));
    bodies.push(Buffer.concat([u32(0x04034b50), ...shared, name, packed]));
    directory.push(Buffer.concat([u32(0x02014b50), u16(20), ...shared, Buffer.alloc(10), u32(offset), name]));
    offset += bodies.at(-1).length;
  }
  const list = Buffer.concat(directory);
  const count = u16(directory.length);
  return Buffer.concat([...bodies, list, u32(0x06054b50), u32(0), count, count, u32(list.length), u32(offset), u16(0)]);
}

const u16 = (number) => Buffer.from(Uint16Array.of(number).buffer);
const u32 = (number) => Buffer.from(Uint32Array.of(number).buffer);
const escaped = (text) => text.replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);

/**
 * The parts of a workbook. A sheet is `{ name, rows, merges, state }`, and `rows` its XML or a list of rows. A cell is
 * a text, a number, null, or `{ value, format, type, formula }` with the value as the file is to have it.
 */
export function partsOf(sheets, { properties = "", shared } = {}) {
  const formats = ["General"];
  const cellXml = (cell, reference) => {
    if (cell === null) return "";
    if (typeof cell === "string") return `<c r="${reference}" t="inlineStr"><is><t>${escaped(cell)}</t></is></c>`;
    const { value, format = "General", type = "n", formula } = typeof cell === "number" ? { value: cell } : cell;
    if (!formats.includes(format)) formats.push(format);
    const content = `${formula ? `<f>${formula}</f>` : ""}${value === undefined ? "" : `<v>${value}</v>`}`;
    return `<c r="${reference}" t="${type}" s="${formats.indexOf(format)}">${content}</c>`;
  };
  const rowXml = (cells, at) =>
    `<row r="${at + 1}">${cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (at + 1))).join("")}</row>`;
  const link = (id, type, target) => `<Relationship Id="${id}" Type="urn:x/${type}" Target="${target}"/>`;
  const parts = { "_rels/.rels": `<Relationships>${link("w", "officeDocument", "xl/workbook.xml")}</Relationships>` };
  let links = link("s", "styles", "styles.xml") + link("t", "sharedStrings", "/xl/strings.xml");
  let list = "";
  for (const [at, { name = "Data", rows, merges = [], state = "visible" }] of sheets.entries()) {
    const data = typeof rows === "string" ? rows : rows.map(rowXml).join("");
    const merged = merges.map((range) => `<mergeCell ref="${range}"/>`).join("");
    parts[`xl/${at}.xml`] = `<worksheet><sheetData>${data}</sheetData><mergeCells>${merged}</mergeCells></worksheet>`;
    links += link(`r${at}`, "worksheet", `${at}.xml`);
    list += `<sheet name="${escaped(name)}" state="${state}" r:id="r${at}"/>`;
  }
  // A format that is a number is one of the built-in ones.
  const idOf = (format, at) => (typeof format === "number" ? format : 164 + at);
  const codes = formats.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escaped(String(code))}"/>`);
  const styles = formats.map((format, at) => `<xf numFmtId="${idOf(format, at)}"/>`);
  return {
    ...parts,
    "xl/workbook.xml": `<workbook xmlns:r="urn:r">${properties}<sheets>${list}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellXfs>${styles.join("")}</cellXfs></styleSheet>`,
    ...(shared && { "xl/strings.xml": `<sst>${shared.map((text) => `<si>${text}</si>`).join("")}</sst>` }),
  };
}

export const workbookOf = (sheets, options) => zipOf(partsOf(sheets, options));
export const sheetOf = (rows, options = {}) => workbookOf([{ rows, merges: options.merges }], options);

/** Many rows of distinct shared texts, numbers and dates, as an export has them. */
export function largeWorkbook(count) {
  const numbers = Array.from({ length: count }, (_, id) => id);
  const shared = ["id", "note", "day", ...numbers.map(largeNote)].map((text) => `<t>${text}</t>`);
  const text = (index) => `<c t="s"><v>${index}</v></c>`;
  const rows = numbers.map((id) => `<row><c><v>${id}</v></c>${text(id + 3)}<c s="1"><v>46095</v></c></row>`);
  const parts = partsOf([{ rows: `<row>${[0, 1, 2].map(text).join("")}</row>${rows.join("")}` }], { shared });
  const styles = '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>';
  return zipOf({ ...parts, "xl/styles.xml": styles });
}

export const largeNote = (id) =>
  `Note ${id} for Müller, which is long enough to fill the memory if all were kept there`;
