import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { read } from "../../../scripts/fuzz/reading.ts";

const TEXT = "id,name\n1,Zoë 😀\n2,\ufffd\n";
const ROWS = [
  ["1", "Zoë 😀"],
  ["2", "\ufffd"],
];
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const faultsOf = ({ records }) =>
  records.filter(({ fault }) => fault).map(({ line, fault }) => [line, fault.code, fault.column]);

describe("Unicode", () => {
  test.each([
    ["utf-8", `\ufeff${TEXT}`],
    ["utf-16le", `\ufeff${TEXT}`],
    ["utf-16be", `\ufeff${TEXT}`],
    ["utf-16le", TEXT],
    ["utf-16be", TEXT],
  ])("%s %j", async (encoding, text) => {
    expect(await read(iconv.encode(text, encoding), {}, 1)).toMatchObject({
      encoding,
      columns: ["id", "name"],
      rows: ROWS,
      codes: [],
    });
  });

  test("UTF-32", async () => {
    expect((await read(iconv.encode("\ufeffa,b\n1,😀\n", "utf-32le"))).rows).toEqual([["1", "😀"]]);
  });

  test("a surrogate pair across two blocks", async () => {
    const cell = `x${"😀".repeat(40_000)}`;
    expect((await read(Buffer.from(`\ufeffab\n${cell}`, "utf16le"))).rows).toEqual([[cell]]);
  });

  test("a byte-order mark outranks input.encoding", async () => {
    expect((await read(`\ufeff${TEXT}`, { encoding: "windows-1252" })).rows).toEqual(ROWS);
  });

  test("a NUL in a cell is not taken for UTF-16", async () => {
    expect(await read("a,b\n1,x\0\n2,y\0\n")).toMatchObject({
      encoding: "utf-8",
      rows: [
        ["1", "x\0"],
        ["2", "y\0"],
      ],
    });
  });
});

describe("code pages", () => {
  test.each([
    ["windows-1252", "Zoë Müller", "São Paulo"],
    ["windows-1252", "Bië Vônâ-Taçtîbô", "Köln"],
    ["windows-1252", "£5", "12 €"],
    ["windows-1252", "café", "x"],
    ["windows-1252", "Søren Ærø", "Åre"],
    ["windows-1252", "it’s “so”", "Größe"],
    ["windows-1252", "MÜLLER", "PEÑA"],
    ["windows-1250", "Łukasz Wałęsa", "Gdańsk"],
    ["windows-1250", "Jiří Dvořák", "Plzeň"],
    ["windows-1252", "Søren Kjær, Curaçao", "Næstved"],
    ["windows-1252", "Guðrún Þórsdóttir", "Hafnarfjörður"],
    ["windows-1252", "Jüri Mägi", "Võru"],
    ["windows-1257", "Mokestis už sąskaitos tvarkymą", "Šiauliai"],
    ["windows-1257", "Rūta Žukauskaitė", "Panevėžys"],
    ["windows-1257", "Jānis Bērziņš", "Rīga"],
    ["windows-1257", "Šokolaad ja želee, Tšehhi", "Jõhvi garaaž, dušš"],
    ["windows-1251", "Иван Петров", "Москва"],
    ["windows-1251", "ООО РОМАШКА", "Київ"],
    ["windows-1251", "Пуре Зилони", "x"],
    ["windows-1253", "Γιώργος Παππάς", "Αθήνα"],
    ["windows-1254", "Ayşe Yılmaz", "Eskişehir"],
    ["windows-1255", "דוד כהן", "ירושלים"],
    ["windows-1256", "محمد علي", "القاهرة"],
    ["shift_jis", "山田太郎", "とうきょう"],
    ["shift_jis", "佐藤", "大阪府"],
    ["gbk", "张伟", "北京市朝阳区"],
    ["gbk", "北京", "成都"],
    ["big5", "陳大文", "台北市中山區"],
    ["euc-kr", "김민준", "서울특별시"],
    ["macintosh", "Frédéric Cézanne", "Zürich, inférieur à"],
  ])("%s: %s", async (encoding, name, city) => {
    const reading = await read(iconv.encode(`id;name;city\n1;${name};${city}\n`, encoding));
    expect(reading).toMatchObject({ encoding, rows: [["1", name, city]], codes: ["ENCODING_GUESSED"] });
    expect(reading.warnings[0].message).toMatch(new RegExp(`${encoding}.*input.encoding`));
  });

  test("a Lithuanian bank statement", async () => {
    const rows = [
      ["2026-03-14", "Mokestis už sąskaitos tvarkymą", "-1,20"],
      ["2026-03-15", "Lėšų pervedimas iš kitų bankų", "40,00"],
      ["2026-03-16", "Grąžinimas už prekes, pirktas Šiauliuose", "12,00"],
    ];
    const text = `Data;Paskirtis;Suma\n${rows.map((row) => row.join(";")).join("\n")}\n`;
    expect(await read(iconv.encode(text, "windows-1257"))).toMatchObject({ encoding: "windows-1257", rows });
  });

  test("a stated one does not warn, and latin1 is read as browsers read it", async () => {
    expect(await read(joined("a\n", [0x80, 0xe9]), { encoding: "Latin1" })).toMatchObject({
      encoding: "windows-1252",
      rows: [["€é"]],
      codes: [],
    });
  });
});

describe("undecodable bytes", () => {
  test.each([
    ["among UTF-8", joined("a,b\n1,Köln\n2,Zo", [0xeb], "\n"), {}, 3],
    ["that outnumber the UTF-8", joined("a,b\n1,Köln\n2,d", [0xe9], "j", [0xe0], " vu\n"), {}, 3],
    ["past the sample", joined(`a,b\n${"1,x\n".repeat(300_000)}2,`, [0xe9], "\n3,y\n"), {}, 300_002],
    ["in a record for csv-parse", joined("a||b\n1||", [0xe9], "\n"), { encoding: "utf-8", delimiter: "||" }, 2],
    ["in a code page", joined("a,b\n1,", [0x81], "\n"), { encoding: "windows-1252" }, 2],
    ["cut off in Shift_JIS", joined("a,b\n1,", [0x82]), { encoding: "shift_jis" }, 2],
    ["in UTF-16", Buffer.from("\ufeffa,b\n1,\ud83dx\n", "utf16le"), {}, 2],
    ["cut off in UTF-16", Buffer.from("\ufeffa,b\n1,xy", "utf16le").subarray(0, -1), {}, 2],
  ])("%s spoil their record alone", async (_, bytes, settings, line) => {
    const reading = await read(bytes, settings);
    expect(faultsOf(reading)).toEqual([[line, "BAD_ENCODING", "b"]]);
    expect(reading.records.find(({ fault }) => fault).fault.hint).toContain("input.encoding");
  });
});

describe("gzip", () => {
  const packed = gzipSync(TEXT);

  test.each([
    ["one member", packed],
    ["several members", joined(gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9)))],
    ["padding", joined(packed, Buffer.alloc(200_000))],
    ["UTF-16 inside", gzipSync(Buffer.from(`\ufeff${TEXT}`, "utf16le"))],
  ])("%s", async (_, bytes) => {
    expect(await read(bytes, {}, 7)).toMatchObject({ gzip: true, rows: ROWS });
  });

  test.each([
    ["cut off", packed.subarray(0, -3), /cut off/],
    ["with a wrong checksum", joined(packed.subarray(0, -8), "12345678"), /damaged/],
    ["with text after it", joined(packed, "3,more\n"), /damaged/],
    ["with a member after padding", joined(packed, [0, 0], packed), /damaged/],
  ])("%s is refused", async (_, bytes, message) => {
    await expect(read(bytes)).rejects.toMatchObject({ code: "BAD_GZIP", message: expect.stringMatching(message) });
  });

  test("a gigabyte of one letter is refused at the limit", async () => {
    const member = gzipSync(Buffer.alloc(2 ** 24, "x"));
    const limits = { cellBytes: 2 ** 21, recordBytes: 2 ** 22, columns: 10 };
    await expect(read(joined(...Array(64).fill(member)), { limits })).rejects.toMatchObject({ code: "CELL_TOO_LARGE" });
  });
});

describe("other formats", () => {
  test.each([
    ["workbook (.xls)", Buffer.from("d0cf11e0a1b11ae100", "hex")],
    ["PDF", "%PDF-1.7\n"],
    ["gzip twice", gzipSync(gzipSync("a,b"))],
    ["binary", Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 37) % 256))],
    ["JSON", '[\n  { "a": 1, "b": 2 }\n]'],
    ["JSON", '{"a":1,"b":2}\n{"a":3,"b":4}\n'],
    ["JSON", '[["a","b"],[1,2]]'],
    ["XML", '\ufeff<?xml version="1.0"?><a/>'],
    ["XML", "<root>\n  <row>1</row>\n</root>"],
    ["HTML", "<!DOCTYPE html><title>Not found</title>"],
  ])("%s is named", async (what, bytes) => {
    await expect(read(bytes)).rejects.toMatchObject({ code: "NOT_CSV", message: expect.stringContaining(what) });
  });

  test.each(["<TICKER>,<DATE>", "[id],[name]", "{a},{b}", "PK,name"])("%s is a header", async (header) => {
    expect((await read(`${header}\n1,2\n`)).columns).toEqual(header.split(","));
  });
});
