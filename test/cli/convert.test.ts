import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { folderWith, manyRows } from "./running.ts";

const CSV = "id,qty\nA,1\nB,2\n";
const JSONL = '{"id":"A","qty":"1"}\n{"id":"B","qty":"2"}\n';
const TYPED = "version: 1\nfields: { qty: integer }\n";

describe("the format", () => {
  test.each([
    ["a.jsonl", [], JSONL],
    ["a.NDJSON", [], JSONL],
    ["a.xml", ["-f", "jsonl"], JSONL],
    ["a.out", ["--set", "output.formats=jsonl"], JSONL],
  ])("of %s %j", (name, flags, expected) => {
    const { run, read } = folderWith({ "a.csv": CSV });
    expect(run("convert", "a.csv", "-o", name, ...flags)).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(read(name)).toBe(expected);
  });

  test("is the mapping's first where nothing chooses, with a note", () => {
    const { stdout, stderr } = folderWith({ "a.csv": CSV }).run(
      "convert",
      "a.csv",
      "--set",
      "output.formats=[jsonl, xml]",
    );
    expect(stdout).toBe(JSONL);
    expect(stderr).toContain("wrote only jsonl of jsonl, xml");
  });

  test.each([
    ["a.jsonl.gz", []],
    ["a.jsonl", ["--set", "output.gzip=true"]],
  ])("is compressed for %s %j", (name, flags) => {
    const { run, path, list } = folderWith({ "a.csv": CSV });
    expect(run("convert", "a.csv", "-o", name, ...flags).status).toBe(0);
    expect(list()).toEqual(["a.csv", "a.jsonl.gz"]);
    expect(gunzipSync(readFileSync(path("a.jsonl.gz"))).toString()).toBe(JSONL);
  });
});

test.each(["cat a.csv | rowtree convert -", "rowtree convert - < a.csv", "rowtree convert <(gzip < a.csv)"])(
  "reads %s",
  (call) => {
    expect(folderWith({ "a.csv": CSV }).shell(`${call} -f jsonl`)).toMatchObject({ status: 0, stdout: JSONL });
  },
);

test("--attributes writes columns as attributes, also beside fields", () => {
  const { run } = folderWith({ "a.csv": "id,qty\nA,01\n", "m.yaml": TYPED });
  expect(run("convert", "a.csv", "--attributes").stdout).toContain('<row id="A" qty="01"/>');
  expect(run("convert", "a.csv", "--attributes", "-m", "m.yaml").stdout).toContain('<row id="A" qty="1"/>');
});

test.each([
  ["f.mjs", "export const twice = (text) => text + text;"],
  ["f.cjs", "module.exports = { twice: (text) => text + text };"],
])("a mapping sees --param, the file's name and the adapters in %s", (name, source) => {
  const mapping = `version: 1
fields: { id: { adapter: twice } }
document:
  r/x:
    $each: row
    text(): \${id} \${=param("k")} \${=fileName()}`;
  const { run } = folderWith({ "in/a.b.csv": CSV, "m.yaml": mapping, [name]: source });
  const flags = ["--param", "k=v=w", "--adapters", name, "--jobs", "2", "--memory", "1", "-f", "jsonl"];
  expect(run("convert", "in/a.b.csv", "-m", "m.yaml", ...flags).stdout).toBe('"AA v=w a.b"\n"BB v=w a.b"\n');
});

describe("reports and rejects", () => {
  const files = { "a.csv": "id,qty\nA,1\nB,x\u001b[2J\n", "m.yaml": TYPED };
  const call = ["convert", "a.csv", "-m", "m.yaml", "-o", "a.xml", "--report", "r.json", "--rejects", "r.jsonl"];

  test("account for every row", () => {
    const { run, read } = folderWith(files);
    const { status, stderr } = run(...call, "--set", "errors.maxRejects=1");
    expect(status).toBe(0);
    expect(stderr).toContain("a.csv: 1 of 2 rows set aside; see r.jsonl");
    expect(JSON.parse(read("r.json"))).toMatchObject({
      version: 1,
      status: "converted",
      source: { uri: "a.csv", bytes: files["a.csv"].length },
      mapping: { uri: "m.yaml" },
      rows: { read: 2, converted: 1, rejected: 1, skipped: 0 },
      outputs: [{ format: "xml", uri: "a.xml", bytes: read("a.xml").length }],
      rejects: { uri: "r.jsonl" },
    });
    expect(JSON.parse(read("r.jsonl"))).toMatchObject({ line: 3, column: "qty" });
  });

  test("a bad row leaves a failed report, no output, and a message that a terminal cannot obey", () => {
    const { run, read, list } = folderWith(files);
    const { status, stderr } = run(...call);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^a\.csv:3: column "qty": .* \[\w+\]\n {2}B,x\\u001b\[2J\n {2}\S.*\n$/);
    expect(list()).toEqual(["a.csv", "m.yaml", "r.json"]);
    expect(JSON.parse(read("r.json"))).toMatchObject({
      status: "failed",
      outputs: [],
      error: { kind: "input", line: 3 },
    });
  });

  test("a faulty mapping leaves a failed report", () => {
    const { run, read } = folderWith({ ...files, "m.yaml": "version: 1\nfeilds: {}" });
    expect(run(...call).status).toBe(2);
    expect(JSON.parse(read("r.json")).error).toMatchObject({ kind: "mapping", code: "UNKNOWN_KEY", line: 2 });
  });

  test("a clean run empties the rejects of an earlier one", () => {
    const { run, read } = folderWith({ ...files, "a.csv": CSV, "r.jsonl": "old" });
    expect(run(...call).status).toBe(0);
    expect(read("r.jsonl")).toBe("");
  });
});

test.each([
  [[], "Usage"],
  [["convrt"], "Did you mean convert"],
  [["convert"], "missing required argument"],
  [["convert", "a.csv", "-f", "yaml"], "xml, json, jsonl"],
  [["convert", "a.csv", "--jobs", "0"], "whole number"],
  [["convert", "a.csv", "--param", "k"], "name=value"],
  [["convert", "a.csv", "--set", "input.delimter=;"], 'Did you mean "delimiter"'],
  [["convert", "a.csv", "-o", ""], "not a path"],
  [["convert", "b.csv"], "cannot read b.csv: no such file"],
  [["convert", "."], "it is a folder"],
  [["convert", "a.csv", "-m", "no.yaml"], "there is no file no.yaml"],
  [["convert", "a.csv", "-m", "."], "cannot read ."],
  [["convert", "a.csv", "-o", "no/a.xml"], "cannot write no/a.xml"],
  [["convert", "a.csv", "-o", "a.csv/a.xml"], "cannot write a.csv/a.xml"],
  [["convert", "a.csv", "--report", "no/r.json"], "cannot write no/r.json"],
  [["convert", "a.csv", "--adapters", "a.csv"], "cannot load a.csv"],
  [["convert", "a.csv", "--set", "output.split.rows=1"], "needs a folder"],
])("the wrong call %j exits 2, with no trace", (args, message) => {
  const { status, stdout, stderr } = folderWith({ "a.csv": CSV }).run(...args);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
});

test("--help and --version succeed", () => {
  const { run } = folderWith();
  expect(run("convert", "--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("--rejects") });
  expect(run("--version").stdout.trim()).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});

test("a reader that leaves early ends it in silence", () => {
  const { shell } = folderWith({ "a.csv": manyRows(50_000) });
  expect(shell("set -o pipefail; rowtree convert a.csv | head -c 5")).toMatchObject({
    status: 141,
    stdout: "<?xml",
    stderr: "",
  });
});
