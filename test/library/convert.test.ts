import { createReadStream, createWriteStream } from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import * as rowtree from "../../dist/index.js";
import { folderWith, manyRows } from "../cli/running.ts";
import { fixture, sheetOf, zipOf } from "../engine/sources/packing.ts";

const { convert, loadMapping, InputError, MappingError } = rowtree;
const CSV = "id,name\n1,Zoë 😀\n";
const JSONL = '{"id":"1","name":"Zoë 😀"}\n';

async function converted(input, options = {}) {
  const output = new PassThrough();
  return (await Promise.all([text(output), convert(input, output, { format: "jsonl", ...options })]))[0];
}

test("the public surface is this and no more", async () => {
  expect(Object.keys(rowtree).sort()).toEqual([
    "InputError",
    "MappingError",
    "RowtreeError",
    "convert",
    "loadMapping",
    "unmarshal",
  ]);
  expect(Object.keys(await loadMapping({ text: "version: 1" }))).toEqual(["uri", "sha256", "warnings"]);
});

test("a workbook, a zip archive and a fixed-width file, as bytes or as a stream", async () => {
  const workbook = sheetOf([
    ["id", "name"],
    [1, "Zoë 😀"],
  ]);
  expect(await converted(new Uint8Array(workbook))).toBe(JSONL);
  expect(await converted(Readable.from([zipOf({ "a.csv": CSV })]))).toBe(JSONL);
  const mapping = await loadMapping({ text: "version: 1\ninput: { widths: [2, 5] }" });
  expect(await converted(Buffer.from("idname\n1 Zoë 😀\n"), { mapping })).toBe(JSONL);
  await expect(converted(fixture("two-sheets"))).rejects.toBeInstanceOf(InputError);
});

test.each([
  ["a path", (path) => path],
  ["a URL", (path) => pathToFileURL(path)],
  ["a Node stream", (path) => createReadStream(path, { highWaterMark: 3 })],
  ["a web stream", () => new Blob([CSV]).stream()],
  ["bytes", () => new TextEncoder().encode(CSV)],
  ["strings cut inside a character", () => Readable.from(CSV.split(""))],
])("reads %s", async (_, input) => {
  expect(await converted(input(folderWith({ "a.csv": CSV }).path("a.csv")))).toBe(JSONL);
});

test("writes several formats from one read, and ends the streams", async () => {
  const { path, read } = folderWith();
  const jsonl = createWriteStream(path("a.txt"));
  const report = await convert(Buffer.from(CSV), { xml: path("a.xml"), jsonl });
  expect(jsonl.writableFinished).toBe(true);
  expect(read("a.txt")).toBe(JSONL);
  expect(read("a.xml")).toContain("<name>Zoë 😀</name>");
  expect(report.outputs.map(({ format, uri }) => [format, uri])).toEqual([
    ["xml", path("a.xml")],
    ["jsonl", "-"],
  ]);
});

test("a slow stream that keeps its chunks gets them unchanged", async () => {
  const { path, read } = folderWith({ "a.csv": manyRows(100_000) });
  const chunks = [];
  const write = (chunk, _, done) => void setTimeout(done, 1, void chunks.push(chunk));
  await convert(path("a.csv"), new Writable({ write }));
  await convert(path("a.csv"), path("a.xml"));
  expect(chunks.length).toBeGreaterThan(1);
  expect(Buffer.concat(chunks).toString() === read("a.xml")).toBe(true);
});

test("one mapping serves conversions at the same time, each with its own context", async () => {
  const mapping = await loadMapping({
    text: 'version: 1\ndocument:\n  r/x:\n    $each: row\n    text(): ${=fileName()} ${=param("p")} ${=now()}',
  });
  const results = ["a", "b"].map((name) =>
    converted(Buffer.from(CSV), { mapping, fileName: name, params: { p: name }, now: new Date(0) }),
  );
  expect(await Promise.all(results)).toEqual(['"a a 1970-01-01T00:00:00Z"\n', '"b b 1970-01-01T00:00:00Z"\n']);
});

test("text names files only under a baseDirectory", async () => {
  const { cwd } = folderWith({ "base.yaml": "version: 1\nfields: { id: integer }" });
  await expect(loadMapping({ text: "extends: base.yaml" })).rejects.toMatchObject({ code: "FILE_NOT_ALLOWED" });
  const mapping = await loadMapping({ text: "extends: base.yaml", baseDirectory: cwd }, { set: ["input.ignore=name"] });
  expect(await converted(Buffer.from(CSV), { mapping })).toBe('{"id":1}\n');
});

describe("a failure", () => {
  test("of the data destroys the streams and leaves no file", async () => {
    const { path, list } = folderWith();
    const json = new PassThrough().resume();
    await expect(
      convert(Buffer.from(`${manyRows(100_000)}1,2,3\n`), { xml: path("a.xml"), json }),
    ).rejects.toBeInstanceOf(InputError);
    expect([json.destroyed, json.writableEnded, list()]).toEqual([true, false, []]);
  });

  test("of a caller's stream is passed on", async () => {
    const { path } = folderWith();
    const own = new Error("mine");
    await expect(convert(createReadStream(path("none.csv")), path("a.xml"))).rejects.toMatchObject({ code: "ENOENT" });
    await expect(convert(Buffer.from(CSV), createWriteStream(path("no/a.xml")))).rejects.toMatchObject({
      code: "ENOENT",
    });
    await expect(convert(Buffer.from(CSV), new Writable({ write: (_, __, done) => done(own) }))).rejects.toBe(own);
  });

  test.each([
    ["CSV text for a path", () => convert(CSV, new PassThrough())],
    ["no input", () => convert(undefined, new PassThrough())],
    ["no output", () => convert(Buffer.from(CSV), {})],
    ["an unknown format", () => convert(Buffer.from(CSV), { yaml: new PassThrough() })],
    ["a path for a mapping", () => convert(Buffer.from(CSV), new PassThrough(), { mapping: "m.yaml" })],
    ["an object for a mapping's text", () => loadMapping({ version: 1 })],
    ["a number for a param", () => convert(Buffer.from(CSV), new PassThrough(), { params: { a: 1 } })],
    ["rows for chunks", () => convert(Readable.from([{ a: 1 }]), new PassThrough())],
  ])("of the call says so: %s", async (_, call) => {
    const error = await call().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MappingError);
    expect(error.code).toBe("BAD_CALL");
  });
});

describe("a signal", () => {
  test("stops a conversion whose input has stalled, and removes its file", async () => {
    const { path, list } = folderWith();
    const controller = new AbortController();
    async function* stalling() {
      yield Buffer.from(manyRows(200_000));
      await new Promise(() => {});
    }
    const running = convert(stalling(), path("a.xml"), { signal: controller.signal });
    await expect.poll(() => list().length, { timeout: 60_000 }).toBe(1);
    controller.abort("enough");
    await expect(running).rejects.toBe("enough");
    expect(list()).toEqual([]);
  });

  test("stops a conversion whose output has stalled", async () => {
    const controller = new AbortController();
    const output = new Writable({ write: () => void setImmediate(() => controller.abort()) });
    await expect(convert(Buffer.from(CSV), output, { signal: controller.signal })).rejects.toMatchObject({
      name: "AbortError",
    });
  });
});
