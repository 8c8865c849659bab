import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, linkSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { BIN, folderWith, manyRows } from "./running.ts";

const CSV = "id,land\n1,DE\n2,FR\n3,DE\n";
const JSONL = '{"id":"1","land":"DE"}\n{"id":"2","land":"FR"}\n{"id":"3","land":"DE"}\n';

test("a late failure leaves the earlier file as it was", () => {
  const { run, read, list } = folderWith({ "a.csv": `${manyRows(100_000)}1,2,3\n`, "a.xml": "earlier" });
  expect(run("convert", "a.csv", "-o", "a.xml").status).toBe(1);
  expect(read("a.xml")).toBe("earlier");
  expect(list()).toEqual(["a.csv", "a.xml"]);
});

test("a replaced file keeps its mode", () => {
  const { run, path } = folderWith({ "a.csv": CSV, "a.xml": "" });
  chmodSync(path("a.xml"), 0o660);
  expect(run("convert", "a.csv", "-o", "a.xml").status).toBe(0);
  expect(statSync(path("a.xml")).mode & 0o777).toBe(0o660);
});

test.each(["there/old", "there/new"])("a link to %s stays a link", (target) => {
  const { run, path, read } = folderWith({ "a.csv": CSV, "there/old": "" });
  symlinkSync(target, path("a.jsonl"));
  expect(run("convert", "a.csv", "-o", "a.jsonl").status).toBe(0);
  expect(lstatSync(path("a.jsonl")).isSymbolicLink()).toBe(true);
  expect(read(target)).toBe(JSONL);
});

test("a pipe is written, not replaced", () => {
  const { shell, path } = folderWith({ "a.csv": CSV });
  expect(shell("mkfifo p; rowtree convert a.csv -f jsonl -o p & cat p; wait").stdout).toBe(JSONL);
  expect(lstatSync(path("p")).isFIFO()).toBe(true);
});

test("/dev/stdout appends where the shell appends", () => {
  const { shell, read } = folderWith({ "a.csv": CSV, log: "first\n" });
  shell("rowtree convert a.csv -f jsonl -o /dev/stdout >> log");
  expect(read("log")).toBe(`first\n${JSONL}`);
});

test.each([
  "a.csv -o a.csv",
  "a.csv -o soft",
  "a.csv -o hard",
  "- -o a.csv < a.csv",
  "- >> a.csv < a.csv",
  "a.csv --rejects a.csv",
  "a.csv --report a.csv",
  "a.csv -m m.yaml -o m.yaml",
  "a.csv -m m.yaml --report base.yaml",
  "a.csv -o x --rejects ./x",
])("convert %s destroys nothing", (args) => {
  const files = { "a.csv": CSV, "m.yaml": "extends: base.yaml", "base.yaml": "version: 1" };
  const { shell, path, read } = folderWith(files);
  symlinkSync("a.csv", path("soft"));
  linkSync(path("a.csv"), path("hard"));
  expect(shell(`rowtree convert ${args}`)).toMatchObject({ status: 2, stderr: expect.stringContaining("it is also") });
  for (const [name, content] of Object.entries(files)) expect(read(name)).toBe(content);
});

describe("a split output", () => {
  test("makes a folder of every format", () => {
    const { run, list } = folderWith({ "a.csv": CSV });
    expect(
      run("convert", "a.csv", "-o", "out", "--set", "output={ split: { rows: 2 }, formats: [xml, json] }").status,
    ).toBe(0);
    expect(list("out")).toEqual(["part-00001.json", "part-00001.xml", "part-00002.json", "part-00002.xml"]);
  });

  test("replaces earlier parts and nothing else", () => {
    const kept = ["notes.txt", "old/part-00001.xml", "part-00001.json"];
    const stale = ["part-00007.xml", "land=IT/part-00001.xml", "land=DE/part-00001.xml"];
    const earlier = Object.fromEntries([...kept, ...stale].map((name) => [`out/${name}`, "earlier"]));
    const { run, list, read } = folderWith({ "a.csv": CSV, ...earlier });
    expect(run("convert", "a.csv", "-o", "out", "--set", "output.split.by=land").status).toBe(0);
    expect(list("out")).toEqual(
      ["land=DE", "land=DE/part-00001.xml", "land=FR", "land=FR/part-00001.xml", "old", ...kept].sort(),
    );
    expect(read("out/land=DE/part-00001.xml")).toContain("<id>3</id>");
  });

  const NAMED = ["--set", 'output.split={ by: land, name: "${land}" }'];

  test("with names replaces the files of those names, and says which others are left", () => {
    const earlier = ["DE.xml", "IT.xml", "notes.txt", "land=DE/part-00001.xml"];
    const files = Object.fromEntries(earlier.map((name) => [`out/${name}`, "earlier"]));
    const { run, list, read } = folderWith({ "a.csv": CSV, ...files });
    expect(run("convert", "a.csv", "-o", "out", ...NAMED)).toMatchObject({
      status: 0,
      stderr: "rowtree: out also holds 1 file that this run did not write: IT.xml\n",
    });
    expect(list("out")).toEqual(["DE.xml", "FR.xml", "IT.xml", "notes.txt"]);
    expect(read("out/DE.xml")).toContain("<id>3</id>");
  });

  test.each([
    ["the mapping", ["-m", "FR.json"]],
    ["the report", ["--report", "DE.json"]],
  ])("with names does not replace %s", (_, flags) => {
    const { run, read } = folderWith({ "a.csv": CSV, "FR.json": '{ "version": 1 }' });
    const { status, stderr } = run("convert", "a.csv", "-o", ".", "-f", "json", ...NAMED, ...flags);
    expect([status, stderr, read("FR.json")]).toEqual([2, expect.stringContaining("it is also"), '{ "version": 1 }']);
  });

  test("names the row whose key is too long for a folder", () => {
    const { run, list } = folderWith({ "a.csv": `k,n\nok,1\n${"名".repeat(30)},1\n` });
    const call = ["convert", "a.csv", "-o", "out/", "--set", "output.split.by=k"];
    expect(run(...call)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^a\.csv:3: .*名.*KEY_TOO_LONG/) });
    expect(run(...call, "--set", "errors.maxRejects=5").status).toBe(0);
    expect(list("out")).toEqual(["k=ok", "k=ok/part-00001.xml"]);
  });

  test("is validated part by part, and its index against a schema of its own", () => {
    const schemaOf = (name) =>
      `<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="${name}" type="int"/></schema>`;
    const mapping = `version: 1
schema: d.xsd
document: { d: "\${=count()}" }
output: { split: { by: land, index: { schema: m.xsd, document: { m: "\${=sum(rows)}" } } } }`;
    const { run, read } = folderWith({
      "a.csv": CSV,
      "m.yaml": mapping,
      "d.xsd": schemaOf("d"),
      "m.xsd": schemaOf("m"),
    });
    expect(run("convert", "a.csv", "-m", "m.yaml", "-o", "out", "--validate")).toMatchObject({ status: 0, stderr: "" });
    expect(read("out/index.xml")).toContain("<m>3</m>");
  });

  test("that fails leaves no folder", () => {
    const { run, list } = folderWith({ "a.csv": `${manyRows(100_000)}1,2,3\n` });
    expect(run("convert", "a.csv", "-o", "out", "--set", "output.split.rows=20000").status).toBe(1);
    expect(list()).toEqual(["a.csv"]);
  });
});

test.each([
  ["SIGINT", []],
  ["SIGTERM", ["--set", "output.split.rows=1"]],
])("%s leaves nothing behind %j", async (signal, flags) => {
  const { cwd, list } = folderWith();
  const child = spawn(process.execPath, [BIN, "convert", "-", "-o", "out", "--report", "r.json", ...flags], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  // An input that stays open, or a great many parts, keeps the conversion under way.
  await new Promise((resolve) => child.stdin.write(manyRows(200_000), resolve));
  if (flags.length > 0) child.stdin.end();
  await expect.poll(() => list().length, { timeout: 60_000 }).toBeGreaterThan(0);
  child.kill(signal);
  expect(await once(child, "exit")).toEqual([null, signal]);
  expect(list()).toEqual([]);
});

test("mended rejects add their parts to a folder, and never replace one", () => {
  const { run, list, read, write } = folderWith({
    "m.yaml":
      "version: 1\nfields: { n: integer }\nerrors: { maxRejects: 9, rejectsFormat: csv }\noutput: { split: { by: k } }",
    "in.csv": "k,n\nA,1\nB,x\n",
  });
  const convert = (input) => run("convert", input, "-m", "m.yaml", "-o", "out/", "--rejects", `rejects-of-${input}`);
  convert("in.csv");
  const rejects = read("rejects-of-in.csv");
  write("mended.csv", rejects.replace("B,x,", "B,2,"));
  expect(convert("mended.csv").status).toBe(0);
  expect(list("out").filter((name) => name.endsWith(".xml"))).toEqual(["k=A/part-00001.xml", "k=B/part-00001.xml"]);

  write("mended.csv", rejects.replace("B,x,", "A,2,"));
  expect(convert("mended.csv")).toMatchObject({ status: 2, stderr: expect.stringContaining("another folder") });
  expect(read("out/k=A/part-00001.xml")).toContain("<n>1</n>");
});
