import * as fc from "fast-check";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { checkMapping } from "../../../engine/run/mapping/checked-plan.ts";
import { convertInto, Piece } from "../../../engine/run/ranges/piece.ts";
import { RangeWorker } from "../../../engine/run/ranges/worker.ts";
import { whyIndivisible } from "../../../engine/run/strategy.ts";
import { Workspace } from "../../../engine/store/workspace.ts";
import { constructsInMapping } from "../../reference/constructs.ts";
import { seededDice } from "../../reference/dice.ts";
import { generateMapping } from "../../reference/generate-mapping.ts";
import { HEADER as GENERATED_HEADER, generateRows, LOOKUPS } from "../../reference/generate-rows.ts";
import { attempt, inChunks, mappingOf, recorder } from "./harness.ts";

/** Helpers in this thread, with everything between them sent through JSON as it is between functions. */
function threadsFor(yaml, csv, rangeBytes, used) {
  const bytes = Buffer.from(csv);
  const read = (offset) => inChunks(bytes.subarray(offset), 4096);
  const sent = (value) => JSON.parse(JSON.stringify(value));
  const start = (division) => {
    used.push(true);
    const { job } = recorder();
    const worker = mappingOf(yaml).then((mapping) => RangeWorker.start({ ...job, mapping }, sent(division), read));
    const convertNow = async (range, slabs) => {
      const pieces = slabs.map((slab) => new Piece(new Workspace(job.temp), slab));
      const result = await convertInto(await worker, sent(range), pieces);
      return { result: sent(result), lengths: pieces.map((piece) => piece.held) };
    };
    let latest = Promise.resolve();
    const convert = (range, slabs) => {
      latest = latest.then(() => convertNow(range, slabs));
      return latest;
    };
    return [{ convert, close: async () => {} }];
  };
  return { size: bytes.length, rangeBytes, read, start };
}

const LINES = '{ $each: row, "@n": "${n}", text(): "${note}" }';
const DOCUMENTS = [
  "",
  `document: { d: { "@count": "\${=count()}", "@max": "\${=max(note)}", r: ${LINES}, sum: "\${=sum(n)}", last: "\${=last(id)}" } }`,
  `document: { d/w: { $empty: omit, r: { $each: row, $if: n > 5, $value: "\${note}" } } }`,
  `document: { d: { "r[1]": first, "r[2]": { $each: row, $value: "\${=10 / n}" }, "r[3]": last } }`,
  `document: { d: { "@sum": "\${=sum(n)}", g: { $group: { adjacent: id }, "@s": "\${=sum(n)}", "@note": "\${note}", r: ${LINES} } } }`,
  `document: { d/g: { $group: { adjacent: [id] }, $if: n != 1, $check: count() != 1 || n != 7, r: ${LINES} } }`,
  `document: { d/g: { $group: { adjacent: id }, "@s": "\${=sum(n)}", "@note": "\${note}", r: ${LINES} } }`,
  `document: { d/g: { $group: { adjacent: [n, id] }, $empty: omit, r: { $each: row, $value: "\${note}" } } }`,
  `document: { d/g: { $group: { starting: n > 6 }, "@c": "\${=count()}", r: ${LINES} } }`,
];

/** Cells that look like rows from a cut inside them. */
const NOTES = [
  "",
  "plain",
  "é&",
  '"a\nb"',
  '"x\r\nA,1,y\nB,7,z\nA,9,w\nC,2,""q"""',
  '"\nA,7,\nB,8,\n"',
  '",\n"',
  'in"side',
];
const row = fc.oneof(
  {
    weight: 30,
    arbitrary: fc
      .tuple(fc.constantFrom("A", "A", "B"), fc.integer({ min: 0, max: 9 }), fc.constantFrom(...NOTES))
      .map((cells) => cells.join(",")),
  },
  fc.constantFrom(
    "",
    "A,x,bad",
    "A,1",
    'A,2,"a"b',
    "Total,3,",
    "id,n,note",
    "Source: the ledger of the shop",
    "\nsku,title,note",
  ),
);

async function expectSameInRanges(yaml, csv, rangeBytes, used) {
  const whole = await attempt(yaml, csv);
  const cut = await attempt(yaml, csv, { threads: threadsFor(yaml, csv, rangeBytes, used) });
  const facts = ({ texts, rejects, rows, warnings, outputs }) => ({ texts, rejects, rows, warnings, outputs });
  const story = [yaml, csv, rangeBytes].join("\n");
  // Of several faults, either may be met first.
  if (whole.error) expect(cut.error?.kind, story).toBe("input");
  else expect([cut.error, facts(cut)], story).toEqual([undefined, facts(whole)]);
}

it("gives from tiny ranges what one thread gives", async () => {
  const used = [];
  const arbitraries = [
    fc.constantFrom(...DOCUMENTS),
    fc.constantFrom(
      "errors: { maxRejects: 99 }",
      "errors: { maxRejects: 99 }\ninput: { skipLast: 2 }",
      "errors: { maxRejects: 2 }",
      "where: n != 3",
    ),
    fc.array(row, { minLength: 3, maxLength: 50, size: "max" }),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.integer({ min: 5, max: 150 }),
  ];
  const property = fc.asyncProperty(...arbitraries, async (document, settings, rows, end, rangeBytes) => {
    const yaml = `${document}\n${settings}\nfields: { n: integer }\noutput: { formats: [xml, json, jsonl] }`;
    const csv = ["id,n,note", "A,2,x", "B,4,y", ...rows].join(end);
    await expectSameInRanges(yaml, csv, rangeBytes, used);
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 120) });
  expect(used.length).toBeGreaterThan(60);
});

it("gives the same for the generated mappings that can be divided", { timeout: 600_000 }, async () => {
  const files = Object.fromEntries(Object.entries(LOOKUPS).map(([name, { csv }]) => [`${name}.csv`, csv]));
  const seen = new Set();
  for (let seed = 0; seed < Number(process.env.PROPERTY_RUNS ?? 300); seed++) {
    const dice = seededDice(seed);
    const dirty = dice.chance(30);
    const { version: _, ...mapping } = generateMapping(dice, { dirty, split: false });
    const yaml = stringify(mapping, { lineWidth: 0 });
    if (whyIndivisible(await checkMapping(await mappingOf(yaml, files), { columns: GENERATED_HEADER }))) continue;
    const used = [];
    for (const rangeBytes of [40, 150, 300])
      await expectSameInRanges(yaml, generateRows(dice, dirty).csv, rangeBytes, used);
    if (used.length > 0) for (const name of constructsInMapping(mapping)) seen.add(name);
  }
  expect([...seen]).toEqual(
    expect.arrayContaining(["$name on an element", "comment()", "the type xml", "lineEnd", "bom"]),
  );
});

it.each([
  ["A,x,", { code: "BAD_VALUE", line: 402, column: "n", excerpt: "A,x," }],
  ['A,1,"open', { code: "UNCLOSED_QUOTE", line: 402 }],
])("gives the true line of %s in a late range", async (bad, error) => {
  const csv = `id,n,note\n${'A,1,"a\nb"\n'.repeat(200)}${bad}\nA,1,c\n`;
  const yaml = "fields: { n: integer }";
  expect((await attempt(yaml, csv, { threads: threadsFor(yaml, csv, 100, []) })).error).toMatchObject(error);
});

it("judges currencies, guessed marks and empty texts in ranges as one thread does", async () => {
  const yaml = `input: { quotedNulls: false }
fields: { a: { type: decimal, accounting: true }, w: decimal }
document: { d/r: { $each: row, $empty: omit, "*": "\${*}" } }
errors: { maxRejects: 99 }
output: { formats: [jsonl] }`;
  const csv = `a,w,t\n$1,1.250,""\n${"€2,1.500,x\n".repeat(30)}${'($3),2.000,""\n$4,3,\n'.repeat(30)}`;
  const used = [];
  const facts = ({ jsonl, rejects, warnings }) => ({ jsonl, rejects, warnings });
  const whole = facts(await attempt(yaml, csv));
  expect(whole.jsonl).toContain('{"a":-3,"w":2.000,"t":""}\n{"a":4,"w":3}\n');
  expect(whole).toMatchObject({ rejects: { length: 30 }, warnings: [{ code: "DECIMAL_MARK_GUESSED", count: 31 }] });
  expect(facts(await attempt(yaml, csv, { threads: threadsFor(yaml, csv, 50, used) }))).toEqual(whole);
  expect(used).toHaveLength(1);
});

const HEADER = "id,n,note";
const SWALLOWING = 'A,1,"x\nB,2,y\nC,3,z"';

it.each([
  ["a bad row before a repeated header", ["A,x,", HEADER], "BAD_VALUE", 42],
  ["a repeated header before a bad row", [HEADER, "A,x,"], "HEADER_REPEATED", 42],
  ["a bad row before doubtful quotes", ["A,x,", SWALLOWING], "BAD_VALUE", 42],
  ["a repeated header before doubtful quotes", [HEADER, SWALLOWING], "HEADER_REPEATED", 42],
  ["a bad row before a footer", [...Array(40).fill("A,1,a"), "A,x,a", "Exported on Monday"], "BAD_VALUE", 82],
  ["a footer", [...Array(40).fill("A,1,a"), "Exported on Monday"], "FOOTER_SKIPPED", 82],
])("fails on the first fault, whole or in ranges, where warnings are fatal: %s", async (_, odd, code, line) => {
  const yaml = "fields: { n: integer }\nerrors: { fatal: [HEADER_REPEATED, QUOTE_DOUBTFUL, FOOTER_SKIPPED] }";
  const usual = Array(40).fill("A,1,a");
  const csv = [HEADER, ...usual, ...odd, ...(odd.length > 2 ? [] : usual)].join("\n");
  for (const threads of [undefined, threadsFor(yaml, csv, 50, [])]) {
    expect(await attempt(yaml, csv, { threads })).toMatchObject({ error: { code, line }, rows: { read: line - 1 } });
  }
});

it.each(["$check: count() == 5", 'z: "${=1 / (count() - 100)}"'])(
  "reports a fault of the whole document, %s, as one thread does",
  async (fault) => {
    const yaml = `where: id != "skip"\ndocument: { d: { r: { $each: row, $value: "\${id}" }, ${fault} } }`;
    const csv = `id,n\n${"skip,0\n".repeat(50)}${"A,1\n".repeat(100)}`;
    const facts = ({ error: { code, line, excerpt, message } }) => ({ code, line, excerpt, message });
    const whole = facts(await attempt(yaml, csv));
    expect(whole).toMatchObject({ line: 52, excerpt: "A,1" });
    expect(facts(await attempt(yaml, csv, { threads: threadsFor(yaml, csv, 50, []) }))).toEqual(whole);
  },
);

it.each([
  ["document: { d/g: { $group: id } }", "$group gathers rows"],
  ['document: { d/r: { $each: row, $value: "${=position()}" } }', "position()"],
  ['document: { d/r: { $each: row, $value: "${=count()}" } }', "a total of the whole document"],
  ["fields: { a: { fill: down } }", "fill: down"],
  ["fields: { a: { unique: true } }", "unique"],
  ["input: { table: 1 }", "input.table"],
  ["output: { gzip: true }", "gzip"],
])("says why %s cannot be divided", async (yaml, reason) => {
  expect(whyIndivisible(await checkMapping(await mappingOf(yaml)))).toContain(reason);
});
