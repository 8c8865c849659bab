import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { attempt, run } from "../run/harness.ts";
import { fixture, sheetOf, zipOf } from "./packing.ts";
import { errorOf, recordsOf, suggestedIn } from "./reading.ts";

const CSV = "id,name\n1,Zoë\n";
const ZOE = [{ id: "1", name: "Zoë" }];

test.each([
  ["a CSV file", zipOf({ "a.csv": CSV })],
  ["one that is not compressed", zipOf({ "a.csv": CSV }, { method: 0 })],
  ["UTF-16 with tabs", zipOf({ "a.txt": Buffer.from(`\ufeff${CSV.replaceAll(",", "\t")}`, "utf16le") })],
  ["a gzip file", zipOf({ "a.csv.gz": gzipSync(CSV) })],
  [
    "a workbook",
    zipOf({
      "a.xlsx": sheetOf([
        ["id", "name"],
        [1, "Zoë"],
      ]),
    }),
  ],
  ["a table outside its folder", zipOf({ "../a.csv": CSV })],
  [
    "a table among notes",
    zipOf({ "d/": "", "d/a.csv": CSV, "__MACOSX/d/._a.csv": "x", "d/.DS_Store": "x", "README.txt": "x", "a.pdf": "x" }),
  ],
  ["a table, itself in gzip", gzipSync(zipOf({ "a.csv": CSV }))],
])("an archive with %s", async (_, input) => {
  expect(await recordsOf(input, "", { chunk: 3 })).toEqual(ZOE);
});

test("an archive with a fixed-width file", async () => {
  expect(await recordsOf(zipOf({ "a.dat": "id name\n1  Zoë \n" }), "input: { widths: [3, 4] }")).toEqual(ZOE);
});

describe("which member", () => {
  const input = zipOf({
    '2025/Café "a".csv': "id\n2025\n",
    "2026/b.csv": "id\n2026\n",
    "b.csv": "id\n0\n",
    "x/c.txt": "id\n7\n",
  });
  const idIn = async (member) => (await recordsOf(input, `input: { member: ${member} }`))[0].id;

  test("several are listed, and the suggested one can be read", async () => {
    const error = await errorOf(input);
    expect(error).toMatchObject({ code: "SEVERAL_MEMBERS", message: expect.stringContaining('"b.csv", "x/c.txt"') });
    expect(await idIn(suggestedIn(error))).toBe("2025");
  });

  test("a whole path comes before a name, whose case does not matter", async () => {
    expect([await idIn("b.csv"), await idIn("2026/b.csv"), await idIn("C.TXT")]).toEqual(["0", "2026", "7"]);
    expect(await errorOf(input, "input: { member: B.csv }")).toMatchObject({ code: "SEVERAL_MEMBERS" });
  });

  test("a missing one lists the others, and a note can be named", async () => {
    const notes = zipOf({ "table.md": CSV });
    for (const mapping of ["", "input: { member: a.csv }"]) {
      const error = await errorOf(notes, mapping);
      expect(error).toMatchObject({ code: "MEMBER_NOT_FOUND", message: expect.stringContaining('holds "table.md"') });
    }
    expect(await recordsOf(notes, "input: { member: table.md }")).toEqual(ZOE);
  });

  test("errors and the report name it", async () => {
    expect((await run("", zipOf({ "a.csv": CSV }))).input.member).toBe("a.csv");
    const error = await errorOf(zipOf({ "a.xlsx": fixture("two-sheets") }), "input: { sheet: Rates, skipLast: 0 }");
    expect(error.message).toContain('(in "a.xlsx", sheet "Rates", row 5)');
  });
});

test.each([
  ["EMPTY_INPUT", "no files", zipOf({})],
  ["EMPTY_INPUT", '"a.csv"', zipOf({ "a.csv": "" })],
  [
    "SEVERAL_MEMBERS",
    "under different names",
    zipOf([
      ["a.csv", CSV],
      ["a.csv", CSV],
    ]),
  ],
  ["NOT_CSV", "inside another", zipOf({ "a.zip": zipOf({ "a.csv": CSV }) })],
  ["ENCRYPTED", "password", zipOf({ "a.csv": CSV }, { flags: 1 })],
  ["BAD_ZIP", "method 12", zipOf({ "a.csv": CSV }, { method: 12 })],
  ["BAD_ZIP", "cut off", zipOf({ "a.csv": CSV }).subarray(0, -30)],
  ["BAD_ZIP", "checksum", zipOf({ "a.csv": CSV }, { checksum: 1 })],
  ["BAD_ZIP", "smaller than", zipOf({ "a.csv": CSV }, { size: 99 })],
  ["BAD_ZIP", "larger than", zipOf({ "a.csv": CSV }, { size: 5 })],
])("%s: %s", async (code, words, input) => {
  const { error, texts } = await attempt("", input);
  expect([error.code, `${error.message} ${error.hint}`, texts]).toEqual([code, expect.stringContaining(words), {}]);
});

describe("the limit on the unpacked size", () => {
  test("is held against the directory, before anything is unpacked", async () => {
    const error = await errorOf(zipOf({ "a.csv": CSV }, { size: 2 ** 31 + 1 }));
    expect(error).toMatchObject({ code: "ARCHIVE_TOO_LARGE", message: expect.stringContaining("limit is 2147483648") });
  });

  const rows = `id\n${"1\n".repeat(5000)}`;
  test.each([
    ["a member", zipOf({ "a.csv": rows })],
    ["gzip inside the archive", zipOf({ "a.csv.gz": gzipSync(rows) })],
    ["gzip around the archive", gzipSync(zipOf({ "a.csv": "id\n1\n", "a.pdf": rows }, { method: 0 }))],
  ])("holds for %s, and can be raised", async (_, input) => {
    const error = await errorOf(input, "input: { limits: { unpackedBytes: 10000 } }");
    expect(error).toMatchObject({ code: "ARCHIVE_TOO_LARGE", hint: expect.stringContaining("limits.unpackedBytes") });
    expect((await recordsOf(input, "input: { limits: { unpackedBytes: 11000 } }"))[0]).toEqual({ id: "1" });
  });
});

test("a large archive waits in a temporary file, which is closed whether or not it converts", async () => {
  const notes = Array.from({ length: 10_000 }, (_, id) => `${id} ${"x".repeat(1000)}`);
  const input = zipOf({ "a.csv": `id,note\n${notes.map((note, id) => `${id},${note}\n`).join("")}` }, { method: 0 });
  expect((await recordsOf(input)).map(({ note }) => note)).toEqual(notes);
  for (const mapping of ["", "fields: { note: integer }", "input: { member: b.csv }"]) {
    expect((await attempt(mapping, input)).temp).toEqual({ opened: 1, closed: 1 });
  }
});
