import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, it, vi } from "vitest";
import { Express } from "../../engine/run/express/express.ts";
import { BINARY_PATH, compileKernel } from "../../scripts/kernel.ts";
import { run } from "./run/harness.ts";

it("is what its source compiles to", async () => {
  expect(readFileSync(BINARY_PATH, "utf8")).toBe(await compileKernel());
});

const FIELDS = `fields:
  n: integer
  p: { type: decimal, locale: en-US }
  d: { type: date, format: dd.MM.yyyy, default: 01.01.2000 }
  e: { enum: { a: "<A>", b: "", c: "${"c".repeat(40)}" } }
  t: { truncate: 4 }`;
const LINES = 'lines/l: { $each: row, "@i": "${=position()}", "@v": "${=n * p - 0.5 + sum(n)}", text(): "${note}" }';
const DOCUMENTS = [
  "",
  'document: { d/r: { $each: row, $empty: omit, "@a": "<${note}>", "@d": "${d}", w/x/y: "${=n * p}", e: "${e}" } }',
  'document: { d/r: { $each: row, $empty: omit, w: "${p}" } }',
  `document: { d/g: { $group: { adjacent: id }, "@s": "\${=sum(n * p)}", "@c": "\${=count()}", day: "\${d}", ${LINES} } }`,
  `document: { d: { first: x, g: { $group: { adjacent: [n, id] }, $empty: nil, note: "\${note}", ${LINES}, t: "\${t}" } } }`,
];

/** Mostly the first, so that runs of ordinary rows stand between the others. */
const mostly = (usual, ...rare) =>
  fc.oneof({ weight: 30, arbitrary: fc.constantFrom(...usual) }, fc.constantFrom(...rare));
const row = fc.tuple(
  fc.constantFrom("A", "A", "A", "B", "", "a key of more than sixteen bytes"),
  mostly(["1", "1", "01", "-12", ""], "x", "9007199254740991", "94906267", "12345678901234567890"),
  mostly(["0.10", "-0.05", "7", "", '"1,234.500"'], "0.0000000000000000000000000000001", "94906267.5", "-0.00"),
  mostly(["14.03.2026", "14.03.2026", ""], "15.03.2026", "31.02.2026"),
  mostly(["a", "b", ""], "c", "z"),
  mostly(["ab", "é&", ""], "too long"),
  mostly(["plain", "plain", "", '"a ""b"" <\\\t\r\n😀"'], "&".repeat(30_000), "\u0001", "one,more"),
);

it("writes what the machine writes, and warns and rejects alike", async () => {
  const rows = fc.array(row, { minLength: 20, maxLength: 80, size: "max" });
  const formats = fc.constantFrom("xml", "json", "jsonl, xml, json");
  const written = vi.spyOn(Express.prototype, "write");
  const property = fc.asyncProperty(rows, fc.constantFrom(...DOCUMENTS), formats, async (cells, document, format) => {
    const csv = `id,n,p,d,e,t,note\n${cells.map((each) => each.join(",")).join("\n")}\n`;
    const yaml = `${document}\n${FIELDS}\nerrors: { maxRejects: 999 }\noutput: { formats: [${format}] }`;
    // The kernel takes no mapping with a `where`.
    const [fast, slow] = [await run(yaml, csv), await run(`${yaml}\nwhere: true`, csv)];
    for (const part of ["texts", "rows", "warnings", "rejects"]) expect(fast[part]).toEqual(slow[part]);
  });
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.RUNS ?? 150) });
  const rowsWritten = written.mock.calls.map(([, from], call) => written.mock.results[call].value.end - from);
  expect(rowsWritten.reduce((sum, count) => sum + count)).toBeGreaterThan(1000);
});

it("reads numbers as the engine does, whatever the field's keys and the column's spelling", async () => {
  const keys = [
    "integer",
    "decimal",
    "decimal, scale: 2",
    "decimal, scale: 9",
    "decimal, scale: 1, round: true",
    "decimal, locale: de-DE",
    "integer, locale: en-US",
    "decimal, max: 50",
  ];
  const digits = fc.stringMatching(/^[0159]{0,9}$/);
  const number = fc
    .tuple(fc.constantFrom("", "", "-"), digits, fc.constantFrom("", ".", ",", "-"), digits)
    .map((parts) => parts.join(""));
  const arbitraries = [
    fc.constantFrom(...keys),
    fc.constantFrom("1.5", "1,5"),
    fc.array(number, { minLength: 40, maxLength: 60 }),
  ];
  const property = fc.asyncProperty(...arbitraries, async (key, proof, numbers) => {
    const csv = `k;v\n${[proof, ...numbers].map((each) => `a;${each}\n`).join("")}`;
    const yaml = `fields: { v: { type: ${key} } }\nerrors: { maxRejects: 999 }`;
    const [fast, slow] = [await run(yaml, csv), await run(`${yaml}\nwhere: true`, csv)];
    expect([fast.xml, fast.rejects]).toEqual([slow.xml, slow.rejects]);
  });
  await fc.assert(property, { seed: 5, numRuns: Number(process.env.RUNS ?? 100) });
});

it("confuses no values, of one mapping and the next, or of more than it can remember", async () => {
  const days = Array.from({ length: 30_000 }, (_, row) => [1 + (row % 11), 1 + (row % 12), 1900 + (row % 101)]);
  const csv = `d\n${days.map((day) => day.join("/")).join("\n")}\n`;
  const two = (number) => String(number).padStart(2, "0");
  for (const [format, month, day] of [
    ["d/M/yyyy", 1, 0],
    ["M/d/yyyy", 0, 1],
  ]) {
    const { jsonl } = await run(`fields: { d: { type: date, format: ${format} } }\noutput: { formats: [jsonl] }`, csv);
    expect(jsonl).toBe(days.map((each) => `{"d":"${each[2]}-${two(each[month])}-${two(each[day])}"}\n`).join(""));
  }
});

it("is not needed: without WebAssembly the result is the same", () => {
  const input = `a,b\n${'1," x ""y"" &"\n'.repeat(600)}`;
  const convert = (...flags) =>
    String(execFileSync(process.execPath, [...flags, "dist/cli.js", "convert", "-"], { input }));
  const without = convert("--import", "data:text/javascript,delete globalThis.WebAssembly");
  expect(without).toContain('<b> x "y" &amp;</b>');
  expect(without).toBe(convert());
});
