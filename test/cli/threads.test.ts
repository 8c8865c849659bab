import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { leaf, MANY, parent, sequence, xsd } from "../engine/schema/xsd.ts";
import { folderWith, manyRows } from "./running.ts";

const digest = (text) => createHash("sha256").update(text).digest("hex");

/** Checks that both runs give the same status, messages, report and files, and returns those. */
function convertOnOneAndThreeThreads(files, input, ...flags) {
  const { run, read, list } = folderWith(files);
  const [one, three] = ["1", "3"].map((jobs) => {
    const outputs = ["-o", "out/", "--report", "r.json", "--rejects", "r.jsonl"];
    const { status, stderr } = run("convert", input, ...outputs, "--jobs", jobs, ...flags);
    const { rows, warnings, error } = JSON.parse(read("r.json"));
    const written = list().filter((name) => /^out\/|^r\.jsonl/.test(name));
    return { status, stderr, rows, warnings, error, files: written.map((name) => [name, digest(read(name))]) };
  });
  expect(three).toEqual(one);
  return one;
}

test("writes with threads what it writes with one, also where a range's output outgrows its memory", () => {
  const rows = Array.from(
    { length: 400_000 },
    (_, i) => `k${i >> 2},${i % 50_000 === 7 ? "x" : i},"line\n${i} & more text"`,
  );
  const mapping = `version: 1
errors: { maxRejects: 9 }
fields: { n: integer }
document:
  d: { "@sum": "\${=sum(n)}", g: { $group: { adjacent: id }, r: { $each: row, "@n": "\${n}", text(): "\${note}" } } }`;
  const { run, read } = folderWith({ "m.yaml": mapping, "big.csv": `id,n,note\n${rows.join("\n")}\n` });
  const results = [["1"], ["2"], ["3", "--memory", "2"]].map((flags) => {
    expect(
      run("convert", "big.csv", "-m", "m.yaml", "-o", "o.xml", "--rejects", "r.jsonl", "--jobs", ...flags).status,
    ).toBe(0);
    return [digest(read("o.xml")), read("r.jsonl")];
  });
  expect(results[0][1]).toContain('{"line":300016,');
  expect(results.slice(1)).toEqual([results[0], results[0]]);
});

const ORDERS = `version: 1
errors: { maxRejects: 99 }
output: { formats: [xml, json, jsonl] }
fields: { day: { type: date, format: dd.MM.yyyy }, n: integer }
document:
  d/g:
    $group: { adjacent: id }
    "@sum": \${=sum(n)}
    r: { $each: row, "@day": "\${day}", text(): "\${note}" }`;

/** Each note has quoted lines that look like rows to a range that starts inside the quotes. */
function orders(groupOf, replacedRows = {}) {
  const rows = Array.from({ length: 250_000 }, (_, i) => {
    const day = `${10 + (i % 19)}.0${1 + (i % 7)}.${1900 + (i % 197)}`;
    return replacedRows[i] ?? `k${groupOf(i)},${day},${i},"see\nk1,01.01.2000,1,a\nk2,01.01.2000,1,b & c\nend"`;
  });
  return `id,day,n,note\n${rows.join("\n")}\nExported on Monday\n`;
}

test("agrees on short groups with totals, among bad rows, repeated headers and a footer", () => {
  const csv = orders((i) => i >> 2, { 70001: "k17500,31.02.2000,1,a", 140000: "id,day,n,note" });
  const result = convertOnOneAndThreeThreads({ "m.yaml": ORDERS, "a.csv": csv }, "a.csv", "-m", "m.yaml");
  expect(result).toMatchObject({ status: 0, rows: { converted: 249_998, rejected: 1, skipped: 2 } });
  expect(result.files).toHaveLength(4);
});

test("agrees where groups are longer than ranges", () => {
  const files = { "m.yaml": ORDERS, "a.csv": orders((i) => Math.floor(Math.log2(i + 1))) };
  expect(convertOnOneAndThreeThreads(files, "a.csv", "-m", "m.yaml", "-f", "xml").rows.converted).toBe(250_000);
});

test("checks every thread's rows against the schema", () => {
  const files = {
    "m.yaml": 'version: 1\nschema: s.xsd\ndocument: { d/r: { $each: row, id: "${id}", text: "${text}" } }',
    "s.xsd": xsd(parent("d", sequence(parent("r", sequence(leaf("id", "", "xs:int"), leaf("text")), MANY)))),
    "a.csv": manyRows(450_000).replaceAll(/^\d0000,/gm, "x,"),
  };
  const { rows } = convertOnOneAndThreeThreads(files, "a.csv", "-m", "m.yaml", "--set", "errors.maxRejects=9");
  expect(rows).toMatchObject({ converted: 449_991, rejected: 9 });
});

test("stops its threads where the file cannot be divided, or the mapping is wrong", () => {
  const files = { "a.csv.gz": gzipSync(manyRows(450_000), { level: 0 }), "m.yaml": "version: 1\nnonsense: 1" };
  expect(convertOnOneAndThreeThreads(files, "a.csv.gz")).toMatchObject({ status: 0, rows: { converted: 450_000 } });
  expect(convertOnOneAndThreeThreads(files, "a.csv.gz", "-m", "m.yaml").status).toBe(2);
});

test("writes rejects as CSV with threads as with one, and reads them back with threads", () => {
  const rows = Array.from({ length: 300_000 }, (_, i) => `=k${i},${i % 3 === 0 ? i : "x"},"a\nnote"`);
  const mapping = "version: 1\nfields: { n: integer }\nerrors: { maxRejects: 100%, rejectsFormat: csv }";
  const { run, read, write } = folderWith({ "m.yaml": mapping, "a.csv": `id,n,note\n${rows.join("\n")}\n` });
  const [one, three] = ["1", "3"].map((jobs) => {
    expect(run("convert", "a.csv", "-m", "m.yaml", "-o", "o.xml", "--rejects", "r.csv", "--jobs", jobs).status).toBe(0);
    return read("r.csv");
  });
  expect(digest(three)).toBe(digest(one));
  write("b.csv", three.replaceAll(",x,", ",7,"));
  const lines = run("convert", "b.csv", "-m", "m.yaml", "-f", "jsonl", "--jobs", "3").stdout.trimEnd().split("\n");
  expect([lines.length, lines.at(-1)]).toEqual([200_000, '{"id":"=k299999","n":7,"note":"a\\nnote"}']);
});
