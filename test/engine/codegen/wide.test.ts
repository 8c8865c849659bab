// Mappings that are too wide for one generated function.
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { FULL_FUNCTION_SIZE } from "../../../engine/codegen/context.ts";
import { interpret } from "../../reference/interpret.ts";
import { comparable } from "../../reference/json-tokens.ts";
import { attempt, mappingOf, run } from "../run/harness.ts";

const TYPES = [
  ["integer", (number) => `0${number}`],
  ["decimal", (number) => `${number}.50`],
  ["date", (number) => `2026-03-${10 + (number % 19)}`],
  [{ maxLength: 99 }, (number) => `<"&${"é".repeat(number % 20)}]]`],
];

const namesOf = (width) => Array.from({ length: width }, (_, index) => `c${index}`);
const byName = (names, entry) => Object.fromEntries(names.map(entry));
const read = (name) => `\${${name}}`;
const elements = (names) => byName(names, (name) => [name, read(name)]);
const eachRow = (content) => ({ r: { $each: "row", ...content } });

/** By what is repeated for each column, the content of the root. */
const SHAPES = {
  elements: (names) => eachRow(elements(names)),
  attributes: (names) => eachRow(byName(names, (name) => [`@${name}`, read(name)])),
  conditions: (names) => eachRow(byName(names, (name) => [name, { $if: `${name} != ""`, $value: read(name) }])),
  templates: (names) => eachRow(byName(names, (name) => [name, `${read(name)}&${read("key")}`])),
  "values in one template": (names) => eachRow({ "@a": names.map(read).join('"'), t: names.map(read).join("<") }),
  "values in one CDATA section": (names) => eachRow({ t: { $cdata: true, $value: names.map(read).join(">") } }),
  "items of ${*}": () => eachRow({ item: { $each: "${*}", $value: "${.}" } }),
  "nested elements that may vanish": (names) =>
    eachRow({ outer: { $empty: "omit", ...byName(names, (name) => [`${name}/v`, read(name)]) } }),
  "elements inside a list": (names) =>
    eachRow({ tag: { $each: "${tags}", ...elements(names), last: "${.} ${=position()}" } }),
  lists: (names) => eachRow(byName(names, (name) => [name, { $each: "${tags}", $value: `\${.}${read(name)}` }])),
  totals: (names) => ({
    g: { $group: "key", ...byName(names, (name) => [name, `\${=max(${name})}`]), ...eachRow({ $value: "${c0}" }) },
  }),
  "keys of adjacent groups": (names) => ({ g: { $group: { adjacent: names }, $value: "${=count()}" } }),
  "totals before the rows": (names) => ({
    ...byName(names, (name) => [name, `\${=min(${name})}`]),
    ...eachRow({ $value: "${c0}" }),
  }),
  "values before rows that stream": (names) => ({
    ...byName(names, (name) => [name, read(name)]),
    ...eachRow({ $value: "${c0}" }),
  }),
  "repeats of rows": (names) => ({
    g: { $group: { adjacent: "key" }, ...byName(names, (name) => [name, { $each: "row", $value: read(name) }]) },
  }),
};

/** The last two rows are empty in all of the numbered columns. */
function example(shape, width) {
  const names = namesOf(width);
  const typeOf = (index) => TYPES[index % TYPES.length];
  const records = [0, 1, 2, 3, 4].map((row) => {
    const cells = names.map((_, index) => (row > 2 || (row + index) % 3 === 0 ? "" : typeOf(index)[1](row + index)));
    return { line: row + 2, cells: [`k${row >> 1}`, "a&b| c", ...cells] };
  });
  const header = ["key", "tags", ...names];
  const yaml = stringify(
    {
      input: { delimiter: ",", header: true, skip: 0 },
      fields: { tags: { split: "|" }, ...byName(names, (name, index) => [name, typeOf(index)[0]]) },
      document: { d: SHAPES[shape](names) },
      output: { formats: ["xml", "json"], json: { attributePrefix: "@" } },
    },
    { aliasDuplicateObjects: false },
  );
  const lineOf = (cells) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(",")}\n`;
  return { yaml, header, records, csv: [header, ...records.map(({ cells }) => cells)].map(lineOf).join("") };
}

async function sourcesOf({ yaml, csv }) {
  const sources = [];
  await run(yaml, csv, { onSource: (source) => sources.push(source) });
  return sources;
}

test.each(Object.keys(SHAPES))("hundreds of %s are written as the reference writes them", async (shape) => {
  const { yaml, csv, header, records } = example(shape, 200);
  const { outputs } = interpret((await mappingOf(yaml)).definition, header, records);
  const { xml, json } = await run(yaml, csv);
  expect(xml).toBe(outputs.xml);
  expect(comparable("json", json)).toBe(comparable("json", outputs.json));
});

test.each(Object.keys(SHAPES))("twice as many %s need no larger function, and hardly more code", async (shape) => {
  const [wide, wider] = [await sourcesOf(example(shape, 300)), await sourcesOf(example(shape, 600))];
  const functionSizes = wider.map((source) => source.length - source.indexOf("return function"));
  expect(Math.max(...functionSizes)).toBeLessThan(FULL_FUNCTION_SIZE * 1.25);
  expect(wider.join("").length).toBeLessThan(wide.join("").length * 1.1);
});

test.each([
  ["a field", "${c199}", "x"],
  ["an expression", "${=1 / c199}", "0"],
])("a fault in %s of the last column names it, and its row can be set aside", async (_, last, bad) => {
  const names = namesOf(200);
  const mapping = {
    fields: byName(names, (name) => [name, "integer"]),
    document: { d: eachRow({ ...elements(names), last }) },
  };
  const csv = [names, names.map(() => 1), names.map(() => 2).with(-1, bad), names.map(() => 4)].join("\n");
  expect((await attempt(stringify(mapping), csv)).error).toMatchObject({ line: 3, column: "c199" });

  const { xml, rejects } = await run(stringify({ ...mapping, errors: { maxRejects: 1 } }), csv);
  expect(rejects).toMatchObject([{ line: 3, column: "c199" }]);
  expect(xml.match(/(?<=<c(0|198)>)\d/g)).toEqual(["1", "1", "4", "4"]);
});
