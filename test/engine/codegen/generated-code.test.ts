import * as fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { identifier, js } from "../../../engine/base/code.ts";
import { checkMapping } from "../../../engine/run/mapping/checked-plan.ts";
import { COMPACT, mappingOf, run } from "../run/harness.ts";

const HOSTILE = ["`", "'", '"', "\\", "*/", "//", ");", "{", "}", "\u2028", "<", "&", "]]>", "\\u0041", "é", "😀"];
const WORDS = ["globalThis.escaped=1", "constructor", "__proto__", "process.exit(3)", "row", "out", "at", "view"];
const hostileText = fc.array(fc.constantFrom(...HOSTILE, ...WORDS), { minLength: 1, maxLength: 6 });
const NAMES = ["constructor", "__proto__", "toString", "view", "out", "yield", "eval", "é-é", "a.b"];

const literal = (text) => `"${text.replace(/["\\]/g, "\\$&")}"`;
const csvLine = (cells) => `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(",")}\n`;

/** Puts a text into each place where a mapping or a file can hold one. */
async function convertWith([column, field, constant, argument, choice, separator, cell, param], [element, attribute]) {
  const mapping = {
    input: { delimiter: ",", quote: '"', skip: 0, header: true },
    lookups: { table: { file: "table.csv", key: "key" } },
    fields: {
      [field]: { column: "plain", default: constant, maxLength: 200 },
      kind: { enum: { [choice]: argument } },
      parts: { column: "plain", split: separator },
    },
    where: `col(${literal(column)}) != ${literal(argument)}`,
    document: {
      "root/group": {
        $group: "kind",
        "@count": `\${=count(col(${literal(column)}) == ${literal(cell)})}`,
        [element]: {
          $each: "row",
          $if: `kind == ${literal(argument)}`,
          [`@${attribute}`]: `${constant}\${=col(${literal(field)})}`,
          cell: { $value: `\${=col(${literal(column)})}`, $cdata: true },
          replaced: `\${=replace(kind, ${literal(argument)}, ${literal(constant)})}`,
          found: `\${=lookup("table", kind, "value")}`,
          param: `\${=param(${literal(param)})}`,
          part: { $each: "${parts}", $value: "${.}" },
        },
      },
    },
    output: { formats: ["xml", "json"], json: { root: true, attributePrefix: "@" } },
  };
  const sources = [];
  const result = await run(stringify(mapping), csvLine([column, "plain", "kind"]) + csvLine([cell, "", choice]), {
    files: { "table.csv": csvLine(["key", "value"]) + csvLine([argument, choice]) },
    context: { fileName: "input", now: new Date(0), params: { [param]: cell } },
    onSource: (source) => sources.push(source),
  });
  return { ...result, sources };
}

/** How many stores a piece of markup takes depends on its length, and a long one is written by a call. */
function vocabularyOf(sources) {
  const code = sources.join("\n").replaceAll('"use strict";', "");
  return new Set(code.replace(/\d+/g, "").match(/[$\w]+|\S/g));
}

test("no name or constant of a mapping, and no text of a file, becomes code", async () => {
  const tame = await convertWith(
    [..."abcdefgh"].map((letter) => letter.repeat(80)),
    ["element", "attribute"],
  );
  const short = await convertWith([..."abcdefgh"], ["e", "a"]);
  const allowed = vocabularyOf([...tame.sources, ...short.sources]);
  for (const quote of "\"'`\\") expect(allowed).not.toContain(quote);

  const texts = fc.array(hostileText, { minLength: 8, maxLength: 8 });
  const names = fc.array(fc.constantFrom(...NAMES), { minLength: 2, maxLength: 2 });
  const property = fc.asyncProperty(texts, names, async (pieces, [element, attribute]) => {
    const marked = pieces.map((each, index) => `MARK${index}${each.join("")}MARK`);
    const { sources, json } = await convertWith(marked, [element, attribute]);
    expect(sources.join("\n")).not.toContain("MARK");
    expect([...vocabularyOf(sources)].filter((token) => !allowed.has(token))).toEqual([]);
    expect(globalThis).not.toHaveProperty("escaped");

    const [, , constant, , choice, , cell] = marked;
    const [group] = JSON.parse(json).root.group;
    const [written] = Object.getOwnPropertyDescriptor(group, element).value;
    expect(group["@count"]).toBe(1);
    expect(written).toEqual({
      [`@${attribute}`]: constant + constant,
      cell,
      replaced: constant,
      found: choice,
      param: cell,
      part: [],
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("code cannot be made of a string, a fraction or a look-alike", () => {
  for (const piece of ["x", 1.5, { toString: () => "x" }, ["x"]]) expect(() => js`${piece}`).toThrow("only code");
  expect(() => identifier("a;b", 1)).toThrow("cannot start an identifier");
});

test("a plan is plain data", async () => {
  const mapping = await mappingOf(`
fields: { n: integer, day: { type: dateTime, zone: Europe/Oslo }, tags: { split: "|", pattern: "[a-z]+" } }
where: n > 1.5 && day < "2030-01-01"
document:
  d/g:
    $group: id
    $sort: n
    "@sum": \${=sumBy(day, max(n))} of \${=count()}
    tag: { $each: "\${tags}", $if: 'matches(col("."), "a.*")', $value: "\${=upper(col(\\".\\"))}" }`);
  const { plan, faults } = await checkMapping(mapping, { columns: ["id", "n", "day", "tags"] });
  expect(faults).toEqual([]);
  // Cloning throws for a function, and turns an instance of a class into a plain object.
  expect(structuredClone(plan)).toStrictEqual(plan);
});

test("a number is copied from its cell only where that is its own spelling", async () => {
  const cells = ["0", "-0", "007", "-0.0", "00.50", "0.50", "-12.5", "1,234.5", "+3", "1e2"];
  const { xml } = await run(
    `${COMPACT}input: { delimiter: ";" }\nfields: { a: { type: decimal, locale: en }, b: { column: a, type: decimal, locale: en, scale: 2 }, c: { type: integer, fill: down } }
document: { d/r: { $each: row, $value: "\${a} \${b} \${c}" } }`,
    `a;c\n${cells.map((cell, index) => `${cell};${index % 2 === 0 ? `${"0".repeat(index % 4)}12` : ""}`).join("\n")}\n`,
  );
  expect(xml.match(/(?<=<r>)[^<]*/g)).toEqual(
    [
      "0 0.00",
      "0 0.00",
      "7 7.00",
      "0.0 0.00",
      "0.50 0.50",
      "0.50 0.50",
      "-12.5 -12.50",
      "1234.5 1234.50",
      "3 3.00",
      "100 100.00",
    ].map((pair) => `${pair} 12`),
  );
});

test("functions that are applied while writing give what they give in a field", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."aZ09 <&>\"'%/~\t\nßİΣ😀"), minLength: 1, maxLength: 20 });
  const names = ["upper", "lower", "urlEncode"];
  const written = (value) => names.map((name) => `${name}: { "@a": "${value(name)}", $value: "x${value(name)}" }`);
  const mapping = (value) => `input: { delimiter: ",", skip: 0, header: true }
fields: { copy: { expr: t }, ${names.map((name) => `${name}Of: { expr: "${name}(t)" }`)} }
document: { d/r: { $each: row, ${written(value)} } }`;
  const property = fc.asyncProperty(fc.array(text, { minLength: 1 }), async (texts) => {
    const csv = [["n", "t"], ...texts.map((each) => ["1", each])].map(csvLine).join("");
    const options = { formats: ["xml", "json"] };
    const expected = await run(
      mapping((name) => `\${${name}Of}`),
      csv,
      options,
    );
    for (const argument of ["t", "copy"]) {
      const actual = await run(
        mapping((name) => `\${=${name}(${argument})}`),
        csv,
        options,
      );
      expect(actual.texts).toEqual(expected.texts);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test("hundreds of columns and fields are written as a few are", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `c${index}`);
  const typed = names.filter((_, index) => index >= 200);
  const cellOf = (row, index) => (index >= 200 ? `0${row + index}` : ["", "a&b", "x".repeat(index)][(row + index) % 3]);
  const rows = [0, 1, 2].map((row) => names.map((_, index) => cellOf(row, index)));
  const { xml } = await run(
    `${COMPACT}fields: { ${typed.map((name) => `${name}: integer`)} }`,
    [names, ...rows].map((cells) => `${cells.join(",")}\n`).join(""),
  );
  const element = (cell, index) =>
    cell === "" ? `<c${index}/>` : `<c${index}>${cell.replace("&", "&amp;").replace(/^0/, "")}</c${index}>`;
  expect(xml.match(/(?<=<row>).*?(?=<\/row>)/g)).toEqual(rows.map((cells) => cells.map(element).join("")));
});
