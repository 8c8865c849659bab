import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { back } from "./harness.ts";

const RUNS = { seed: 14, numRuns: Number(process.env.ROUND_TRIPS ?? 150) };

/** Records whose keys change their kind from one record to the next. Each value is `true` until it is numbered. */
const recordsWith = (...keys) => {
  const object = (value) => fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 4 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constant(true),
      fc.constant(null),
      object(tie("value")),
      fc.array(tie("value"), { maxLength: 3 }),
    ),
  }));
  return fc.array(object(value), { minLength: 2, maxLength: 5 }).map((records) => {
    let count = 0;
    const numbered = JSON.stringify(records.map((record) => ({ k: { k: true }, ...record })));
    return JSON.parse(numbered, (_, inner) => (inner === true ? `v${count++}` : inner));
  });
};

const leavesOf = (value, path = []) =>
  typeof value === "string"
    ? [[path.join("."), value]]
    : Object.entries(value ?? {}).flatMap(([key, inner]) => leavesOf(inner, [...path, key]));

const elementOf = (name, value) => {
  if (Array.isArray(value)) return value.map((item) => elementOf(name, item)).join("\n");
  if (typeof value === "string" || value === null) return `<${name}>${value ?? ""}</${name}>`;
  const entries = Object.entries(value);
  const attributes = entries
    .filter(([key]) => key[0] === "@")
    .map(
      ([key, inner]) =>
        ` ${key.slice(1)}="${leavesOf(inner)
          .map(([, text]) => text)
          .join(" ")}"`,
    );
  const children = entries.filter(([key]) => key[0] !== "@").map(([key, inner]) => elementOf(key, inner));
  return `<${name}${attributes.join("")}>${children.join("\n")}</${name}>`;
};

async function rowsOf(document, options) {
  const { csv, codes } = await back("", document, { chunk: 7, ...options });
  // A header with a number in it gets a warning, as it may be misread later.
  expect(codes.filter((code) => code !== "CONVERTS_DIFFERENTLY")).toEqual([]);
  const [header, ...rows] = parse(csv);
  expect(new Set(header).size).toBe(header.length);
  return rows.map((cells) => cells.map((cell, at) => [header[at], cell]).filter(([, cell]) => cell !== ""));
}

test("each JSON value stands in its record's row, in the column named by its path", async () => {
  const property = fc.asyncProperty(recordsWith("a", "b", "c d", "é"), async (records) => {
    const expected = records.map((record) => Object.fromEntries(leavesOf(record)));
    const documents = [
      [JSON.stringify(records), { format: "json" }],
      [records.map((record) => JSON.stringify(record)).join("\n"), { format: "jsonl" }],
      [JSON.stringify({ answer: { list: records } }, null, 1), { format: "json", record: "list" }],
    ];
    for (const [document, options] of documents)
      expect((await rowsOf(document, options)).map(Object.fromEntries)).toEqual(expected);
  });
  await fc.assert(property, RUNS);
});

test.each([
  ["json", ["a", "a.b", "b", "0", "a.0", "", "_", "a\\.b", "a_2"], JSON.stringify],
  ["xml", ["a", "@a", "a.b", "b", "@b", "a.0", "row"], (records) => `<root>${elementOf("row", records)}</root>`],
])("no value is lost or repeated in %s, however the names clash", async (format, keys, write) => {
  const property = fc.asyncProperty(recordsWith(...keys), async (records) => {
    const rows = await rowsOf(write(records), { format });
    const found = rows.map((cells) => cells.flatMap(([, cell]) => cell.split(" ")).sort());
    expect(found).toEqual(
      records.map((record) =>
        leavesOf(record)
          .map(([, value]) => value)
          .sort(),
      ),
    );
  });
  await fc.assert(property, RUNS);
});
