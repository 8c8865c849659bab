import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { back, roundTrip } from "../tools/unmarshal/harness.ts";
import { attempt, COMPACT, run } from "./harness.ts";

const INPUT = 'input: { quotedNulls: false, nulls: ["NULL"] }\n';
const everyColumn = (empty) => `document: { d/r: { $each: row, $empty: ${empty}, "*": "\${*}" } }\n`;
const CSV = 'id,a,b,c,d\n1,,"",NULL,"NULL"\n';

async function rowsOf(yaml, csv, options) {
  const { jsonl } = await run(yaml, csv, { formats: ["jsonl"], ...options });
  return jsonl.trim().split("\n").map(JSON.parse);
}

test("a quoted cell is text, and only an unquoted one is null", async () => {
  expect(await rowsOf(INPUT + everyColumn("nil"), CSV)).toEqual([{ id: "1", a: null, b: "", c: null, d: "NULL" }]);
  expect(await rowsOf(INPUT + everyColumn("omit"), CSV)).toEqual([{ id: "1", b: "", d: "NULL" }]);
  expect(await rowsOf(`input: { nulls: ["NULL"] }\n${everyColumn("omit")}`, CSV)).toEqual([{ id: "1" }]);
});

test.each([
  ['$empty: omit, "*": "${*}"', "<r><id>1</id><b/><d>NULL</d></r>"],
  ['$empty: omit, "@*": "${*}"', '<r id="1" b="" d="NULL"/>'],
  ['$empty: omit, x/a: "${a}", y/b: "${b}", z/@b: "${b}"', '<r><y><b/></y><z b=""/></r>'],
  ['$empty: omit, b: { "@k": v, $value: "${b}", $cdata: true }', '<r><b k="v"/></r>'],
  ['$empty: omit, v: "${*}"', "<r><v>1</v><v/><v>NULL</v></r>"],
  ['$empty: nil, a: "${a}", b: "${b}"', '<r><a xsi:nil="true"/><b/></r>'],
  ['$empty: omit, e: "${=b == \'\'}", u: "${=upper(b)}", t: "${a}${b}"', "<r><e>true</e></r>"],
])("XML of { %s }", async (nodes, row) => {
  const { xml } = await run(`${INPUT}${COMPACT}document: { d/r: { $each: row, ${nodes} } }`, CSV);
  expect(xml.match(/<r\b.*(?=<\/d>)/)[0]).toBe(row);
});

describe("fields", () => {
  const values = async (keys, cells) => {
    const csv = `id,a\n${cells.map((cell) => `1,${cell}\n`).join("")}`;
    return (await rowsOf(`${INPUT}fields: { a: { ${keys} } }\n${everyColumn("nil")}`, csv)).map(({ a }) => a);
  };

  test.each([
    ["default: x", ["", '""', "NULL"], ["x", "", "x"]],
    ["required: true, maxLength: 3, latin: true", ['""'], [""]],
    ["fill: down", ["x", "", '""', ""], ["x", "x", "", null]],
    ['enum: { "": none, x: y }', ['""', "x"], ["none", "y"]],
    ["type: integer", ['""', '"7"', "NULL"], [null, 7, null]],
    ["type: integer, default: 0", ['""'], [0]],
  ])("{ %s } reads %j", async (keys, cells, expected) => expect(await values(keys, cells)).toEqual(expected));

  test.each([
    ["minLength: 1", '""', "minLength"],
    ["latin: true, pattern: x+", '""', "pattern"],
    ["enum: [x]", '""', "not one of"],
    ["required: true", "NULL", "required"],
    ["type: integer, required: true", '""', "required"],
  ])("{ %s } refuses %s", (keys, cell, cause) => expect(values(keys, [cell])).rejects.toThrow(cause));

  test("a quoted null in a typed field says why it is text", async () => {
    const [fields, csv] = ["fields: { a: integer }\n", 'id,a\n1,"NULL"\n'];
    expect((await attempt(INPUT + fields, csv)).error.hint).toContain("take input.quotedNulls out");
    expect(await rowsOf(`input: { nulls: ["NULL"] }\n${fields}`, csv)).toEqual([{ id: "1", a: null }]);
  });
});

test("an empty text is held to the schema", async () => {
  const schema = (type) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="d"><xs:complexType>
    <xs:sequence><xs:element name="e" type="xs:${type}" minOccurs="0"/></xs:sequence>
    <xs:attribute name="t" type="xs:${type}" use="required"/></xs:complexType></xs:element></xs:schema>`;
  const errorOf = async (type, empty, cells) => {
    const yaml = `${INPUT}schema: s.xsd\ndocument: { d: { $empty: ${empty}, "@t": "\${t}", e: "\${e}" } }`;
    return (await attempt(yaml, `t,e\n${cells}\n`, { files: { "s.xsd": schema(type) } })).error?.message;
  };
  expect(await errorOf("string", "nil", '"",""')).toBeUndefined();
  expect(await errorOf("NCName", "omit", "x,")).toBeUndefined();
  expect(await errorOf("NCName", "omit", 'x,""')).toContain("an empty value");
  expect(await errorOf("NCName", "omit", '"",x')).toContain("an empty value");
});

const CELLS = [
  ["", null],
  [" ", null],
  ["NULL", null],
  ["\\N", null],
  ['""', ""],
  [' "" ', ""],
  ['"NULL"', "NULL"],
  ['"\\N"', "\\N"],
  ['"a""b\n,"', 'a"b\n,'],
  ['5"', '5"'],
  ["x\x01", "x"],
];

test("it holds for the scanner and csv-parse, and for rows in temporary files", async () => {
  const rows = fc.array(fc.array(fc.constantFrom(...CELLS), { minLength: 3, maxLength: 3 }), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  });
  let filesOpened = 0;
  const property = fc.asyncProperty(
    rows,
    fc.constantFrom(",", "||"),
    fc.boolean(),
    async (table, delimiter, sorted) => {
      const lines = table.map(([a, b, c], index) => [a[0], 100 + index, b[0], c[0]].join(delimiter));
      const yaml = `input: { quotedNulls: false, nulls: ["NULL", '\\N'], delimiter: "${delimiter}", quote: '"', escape: '"', skip: 0, skipLast: 0 }
errors: { illegalCharacters: remove }
document: { d/r: { $each: row, ${sorted ? "$sort: -n," : ""} $empty: nil, a: "\${a}", b: "\${b}", c: "\${c}" } }`;
      const csv = [["a", "n", "b", "c"].join(delimiter), ...lines].join("\n");
      const { jsonl, temp } = await run(yaml, csv, { formats: ["xml", "jsonl"], memoryBudget: 1024, chunk: 7 });
      const expected = table.map(([a, b, c]) => ({ a: a[1], b: b[1], c: c[1] }));
      expect(jsonl.trim().split("\n").map(JSON.parse)).toEqual(sorted ? expected.reverse() : expected);
      filesOpened += temp.opened;
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
  expect(filesOpened).toBeGreaterThan(0);
});

test("it holds in each of several layouts", async () => {
  const input = "input: { quotedNulls: false, records: { by: 1, layouts: { H: [k, a], D: [k, b, a] } } }\n";
  expect(await rowsOf(input + everyColumn("omit"), 'H,""\nD,"",\n')).toEqual([
    { k: "H", a: "" },
    { k: "D", b: "" },
  ]);
});

describe("unmarshal", () => {
  const NAMED = 'id: "${id}", a: "${a}", b: "${b}", "@c": "${c}", "@d": "${d}"';
  const documents = ["nil", "omit"].flatMap((empty) =>
    ['"*": "${*}"', NAMED, 'c: { $each: "${*}", "@n": "${=name()}", text(): "${.}" }'].map(
      (nodes) => `$empty: ${empty}, ${nodes}`,
    ),
  );

  test.each(
    documents.flatMap((nodes) => [
      [nodes, "xml"],
      [nodes, "json"],
    ]),
  )("{ %s } goes round in %s", async (nodes, format) => {
    const csv = 'id,a,b,c,d\n1,x,x,x,x\n2,,"",NULL,"NULL"\n3,"",,"",\n';
    const { first, second, codes } = await roundTrip(
      `${INPUT}document: { d/r: { $each: row, ${nodes} } }`,
      csv,
      format,
    );
    expect([second, codes]).toEqual([first, []]);
  });

  test("`keep` gives a null, unless the field is never without a value", async () => {
    const { csv } = await roundTrip(`${INPUT}fields: { b: { required: true } }`, 'id,a,b\n1,"",""\n');
    expect(csv).toBe('id,a,b\n1,,""\n');
  });

  test("warns of a row of nulls, which needs quotes to be a row", async () => {
    const { codes } = await back(INPUT + everyColumn("nil"), '{"a":"x","b":"y"}\n{"a":null,"b":null}\n', {
      format: "jsonl",
    });
    expect(codes).toEqual(["CONVERTS_DIFFERENTLY"]);
  });
});
