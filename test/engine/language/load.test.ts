import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RowtreeError } from "../../../engine/base/errors.ts";
import { builtInMapping, loadMapping, restoreMapping } from "../../../engine/run/mapping/load.ts";
import { definitionOf, faultsOf, inRow, load, rowOf } from "./loading.ts";

describe("YAML", () => {
  test.each(["040", "1.10", "no", "true", "~", "0x1F", "1e3", "2026-03-14", "NULL"])(
    "%s keeps its text",
    async (text) => {
      expect((await rowOf(`a: ${text}`)).children[0].children[0].template.parts).toEqual([text]);
    },
  );

  test("keys keep their order, whatever they are", async () => {
    const { fields } = await definitionOf("fields: { b: { enum: { 2: x, 1: y } }, 1: date, __proto__: integer }");
    expect(fields.map((field) => field.name)).toEqual(["b", "1", "__proto__"]);
    expect([...fields[0].enum.keys()]).toEqual(["2", "1"]);
  });

  test("anchors and merge keys reuse a block", async () => {
    const row = await rowOf("a: &block { p: 1, q: 2 }", "b: *block", "c: { q: 3, <<: *block }");
    const texts = row.children.map((node) => node.children.map((leaf) => leaf.name + leaf.children[0].template.parts));
    expect(texts).toEqual([
      ["p1", "q2"],
      ["p1", "q2"],
      ["q3", "p1"],
    ]);
  });

  const text = "version: 1\r\ninput:\r\n  comment: é\r\n";
  test.each([
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16BE without a mark", Buffer.from(text, "utf16le").swap16()],
    ["JSON indented with tabs", '{\n\t"version": 1,\n\t"input": {\n\t\t"comment": "\\u00e9"\n\t}\n}'],
  ])("a file in %s is read", async (_, bytes) => {
    expect((await definitionOf("", { files: { "m.yaml": bytes } })).input.comment).toBe("é");
  });

  test("a file in a code page is refused at its line", async () => {
    expect(await faultsOf("", { files: { "m.yaml": Buffer.from(text, "latin1") } })).toMatchObject([
      { code: "BAD_ENCODING", line: 3 },
    ]);
  });

  test.each([
    ["@id: ${id}", '"@id": ${id}'],
    ["*: ${*}", '"*": ${*}'],
    ["a: #red", '"#red"'],
    ["a: Order #${id}", '"Order #${id}"'],
    ["$if: !a", '"!a"'],
    ["$if: !a && b", '"!a && b"'],
    ['$if: "a" == b', `'"a" == b'`],
    ["a: { b: ${x}, @c: y }", '{ b: "${x}", "@c": y }'],
    ["a: ${=x ? 1 : 2} # why", '"${=x ? 1 : 2}" # why'],
    ["a: &amp; b", '"&amp; b"'],
    ["a: *star", '"*star"'],
    ["a: |", '"|"'],
    ["a: %", '"%"'],
  ])("the trap %s shows the quotes to add", async (line, mended) => {
    expect(await faultsOf(inRow(line, "z: 1"))).toMatchObject([
      { code: "NEEDS_QUOTES", line: 5, hint: expect.stringContaining(mended) },
    ]);
  });
});

describe("a fault has its place and a suggestion, and causes no other", () => {
  test.each([
    ["feilds: {}", "UNKNOWN_KEY", "feilds", '"fields"'],
    ["output: { json: { rot: false } }", "UNKNOWN_KEY", "rot", '"root"'],
    ["input: { __proto__: 1 }", "UNKNOWN_KEY", "__proto__", "delimiter"],
    ["input:", "MISSING_VALUE", "input", "indent"],
    ["where: null", "MISSING_VALUE", "null", '"null"'],
    ["where: a\nwhere: b", "DUPLICATE_KEY", "where", "Take one out"],
    ['where: "a\ninput: {}', "BAD_SYNTAX", '"', "Close it"],
    ["fields: { a: int }\nwhere: a > 1", "BAD_SETTING", "int", '"integer"'],
    ["fields: { a: { typ: integer } }\nwhere: a > 1", "UNKNOWN_KEY", "typ", '"type"'],
    ["fields: { a: money }\nwhere: a > 1", "BAD_SETTING", "money", "decimal"],
    ["fields: { a: { type: money, scale: 2 } }", "BAD_SETTING", "money", "decimal"],
    ["fields: { a: { expr: 1 + } }\nwhere: a > 1", "BAD_EXPRESSION", "1 +", "operators"],
    ["fields: { a: { column: 0 } }", "BAD_SETTING", "0", "from 1"],
    ["fields: { a: { enum: [] } }", "BAD_SETTING", "[]", "Add an item"],
    ["input: { trim: no }", "BAD_SETTING", "no", "true or false"],
    ["input: { header: [a, a] }", "BAD_SETTING", "[a, a]", "own name"],
    ["input: { encoding: utf-9 }", "BAD_SETTING", "utf-9", "UTF-8"],
    ["input: { records: { by: 2, layouts: { H: [a] } } }", "BAD_SETTING", "[a]", "every cell"],
    ["output: { encoding: base64 }", "BAD_SETTING", "base64", "UTF-8"],
    ["output: { split: {} }", "MISSING_KEY", "split", "rows"],
    ["output: { prolog: <a/> }", "BAD_PROLOG", "<a/>", "DOCTYPE"],
    ["output: { prolog: <!-- a }", "BAD_PROLOG", "<!-- a", "DOCTYPE"],
    ["output: { prolog: <!DOCTYPE a b> }", "BAD_PROLOG", "<!DOCTYPE a b>", "DOCTYPE"],
    ["errors: { maxRejects: 101% }", "BAD_SETTING", "101%", "1%"],
    ["errors: { fatal: [TRUNCATE] }", "BAD_SETTING", "TRUNCATE", "TRUNCATED"],
    ['lookups: { t: { file: no.csv, key: k } }\nwhere: lookup("t", a, "b")', "FILE_NOT_FOUND", "no.csv", "relative"],
    ["namespaces: { xmlns: urn:a }", "BAD_NAMESPACE", "xmlns", "default"],
  ])("%j", async (text, code, marked, hint) => {
    expect(await faultsOf(text)).toMatchObject([{ code, marked, hint: expect.stringContaining(hint) }]);
  });

  test("all come at once", async () => {
    const faults = await faultsOf("", {
      files: { "m.yaml": `inptu: {}\n${inRow("@a: 1", "b: { c: ${d} }", "1e: ${=f(}")}` },
    });
    expect(faults.map(({ line, code }) => `${line} ${code}`)).toEqual([
      "1 UNKNOWN_KEY",
      "1 MISSING_KEY",
      "5 NEEDS_QUOTES",
      "6 NEEDS_QUOTES",
      "7 BAD_PATH",
      "7 BAD_EXPRESSION",
    ]);
  });
});

test("settings get their forms and defaults", async () => {
  const { input, fields, output, errors } =
    await definitionOf(`input: { nulls: "-", limits: { columns: 9 }, records: { by: 1, layouts: { 01: [k] } } }
fields: { a: { column: 1 }, b: { column: "2", optional: true, type: decimal, min: 0.10 } }
output: { encoding: utf8, formats: json, prolog: '<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY a "b>">]><?pi x?><!-- c -->' }
errors: { maxRejects: 0.5% }`);
  expect(input).toMatchObject({ nulls: ["-"], header: false, limits: { columns: 9, cellBytes: 2 ** 24 } });
  expect([...input.records.layouts]).toEqual([["01", ["k"]]]);
  expect(fields).toMatchObject([{ column: 1 }, { column: ["2"], min: "0.10" }]);
  expect(output).toMatchObject({ encoding: "UTF-8", formats: ["json"], json: { root: false, wrappers: false } });
  expect(errors.maxRejects).toEqual({ percent: 0.5 });
});

describe("extends", () => {
  const files = {
    "lib/base.yaml":
      "version: 1\nfields: { a: integer, b: date, c: time }\ninput: { nulls: [x, y] }\nlookups: { t: { file: t.csv, key: K } }",
    "lib/t.csv": "k;v\n1;one\n",
  };

  test("merges maps, replaces lists, removes with null, and keeps files relative to who names them", async () => {
    const own =
      "extends: lib/base.yaml\nfields: { z: string, a: { required: true }, b: null }\ninput: { nulls: [null] }";
    const { fields, input, lookups } = await definitionOf(own, { files });
    expect(fields).toMatchObject([{ name: "a", type: "integer", required: true }, { name: "c" }, { name: "z" }]);
    expect(input.nulls).toEqual(["null"]);
    const { table } = lookups.get("t");
    expect([table.columns, ...table.cells()]).toEqual([
      ["k", "v"],
      ["1", "one"],
    ]);
  });

  test("warns of a null that removes nothing", async () => {
    const { warnings } = await load("extends: lib/base.yaml\ninput: { nuls: null }", { files });
    expect(warnings).toMatchObject([{ code: "NOTHING_TO_REMOVE", hint: 'Did you mean "nulls"?' }]);
  });

  test("a snapshot loads the same mapping, and the hash covers every file and override", async () => {
    const text = "extends: lib/base.yaml";
    const mapping = await load(text, { files, set: ["output.indent=0"] });
    const restored = await restoreMapping(JSON.parse(JSON.stringify(mapping.snapshot())));
    const contentOf = ({ definition, sha256 }) => [
      { ...definition, lookups: definition.lookups.get("t").table.cells() },
      sha256,
    ];
    expect(contentOf(restored)).toEqual(contentOf(mapping));
    const others = [load(text, { files }), load(text, { files: { ...files, "lib/t.csv": "k;v\n" } })];
    expect(new Set([mapping, ...(await Promise.all(others))].map(({ sha256 }) => sha256)).size).toBe(3);
  });

  test.each([
    ["k,v\n1,a\n1,b\n", { uri: "t.csv", line: 3, message: expect.stringContaining("repeats") }],
    ["k,v\n1,a\n2,b,c\n3,d\n", { uri: "t.csv", line: 3 }],
    ["key,v\n1,a\n", { uri: "m.yaml", message: expect.stringContaining('no column "k"') }],
  ])("the table %j is refused", async (table, fault) => {
    expect(await faultsOf("lookups: { t: { file: t.csv, key: k } }", { files: { "t.csv": table } })).toMatchObject([
      fault,
    ]);
  });

  test("a store that fails is not the mapping's fault", async () => {
    const down = new RowtreeError("infrastructure", "DOWN", "down");
    await expect(loadMapping("m", { resolve: (name) => name, read: () => Promise.reject(down) })).rejects.toBe(down);
  });
});

describe("overrides", () => {
  test.each([[";"], [","], ["|"], ["#"], ["="], ["["], [" "], ["\t"], ["\\t", "\t"], ["tab", "\t"]])(
    "input.delimiter=%s",
    async (text, meant = text) => {
      expect((await builtInMapping({ set: [`input.delimiter=${text}`] })).definition.input.delimiter).toBe(meant);
    },
  );

  test("reach any key, in order", async () => {
    const set = [
      "input.nulls=[a, b]",
      "input.quote=",
      'fields."a.b"=decimal',
      'fields."a.b".scale=2',
      "fields.c.pattern=[A-Z]",
      "where=null",
      "document.r/x.p[@t='a.b']=${c}",
    ];
    const { input, fields, where, root } = await definitionOf(`where: a\n${inRow()}`, { set });
    expect(input).toMatchObject({ nulls: ["a", "b"], quote: "" });
    expect(fields).toMatchObject([{ name: "a.b", type: "decimal", scale: 2 }, { pattern: "[A-Z]" }]);
    expect(where).toBeUndefined();
    expect(root.children[0].children[0].attributes[0].template.parts).toEqual(["a.b"]);
  });

  test.each(["input", "=1", "a..b=1", "extends=b.yaml", "document.a=b"])("%s is refused", async (override) => {
    expect(await faultsOf("", { set: [override] })).toMatchObject([{ code: "BAD_OVERRIDE", uri: "--set" }]);
  });

  test.each([false, true])("the built-in mapping is an empty one, with attributes %s", async (attributes) => {
    const mapping = await builtInMapping({ attributes });
    expect(mapping.definition).toEqual((await builtInMapping({ attributes, set: ["version=1"] })).definition);
    expect((await restoreMapping(mapping.snapshot())).definition).toEqual(mapping.definition);
  });
});

describe("limits", () => {
  const laughs = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`).join("\n");
  const chain = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`${n}.yaml`, `extends: ${n + 1}.yaml`]));
  test.each([
    ["size", `# ${"x".repeat(2 ** 20)}`, "MAPPING_LIMIT"],
    ["aliases", `a0: &a0 x\n${laughs}`, "MAPPING_LIMIT"],
    ["an alias inside its anchor", "document: &a { r: *a }", "BAD_SYNTAX"],
    ["brackets", `a: ${"[".repeat(500_000)}`, "MAPPING_LIMIT"],
    ["blocks", `document: ${"{a: ".repeat(5000)}1${"}".repeat(5000)}`, "MAPPING_LIMIT"],
    ["steps", `document: { ${"a/".repeat(200)}a: 1 }`, "MAPPING_LIMIT"],
    ["an expression's depth", `where: a == ${"-(".repeat(3000)}1${")".repeat(3000)}`, "BAD_EXPRESSION"],
    ["an expression's chain", `where: 1${"+1".repeat(1000)}`, "BAD_EXPRESSION"],
    ["items", `a: [${"1,".repeat(400_000)}]`, "MAPPING_LIMIT"],
    ["a template", `document:\n  r: ${"${a}".repeat(200_000)}`, "MAPPING_LIMIT"],
    ["a cycle", "extends: m.yaml", "EXTENDS_CYCLE"],
    ["a chain", "extends: 0.yaml", "MAPPING_LIMIT"],
  ])("%s", async (_, text, code) => {
    expect(await faultsOf(text, { files: chain })).toMatchObject([{ code }]);
  });
});

test("a damaged mapping loads or is refused, and never crashes", async () => {
  const sound = `fields: { a: &t { type: decimal, enum: [1, 2] }, b: *t }\nnamespaces: { p: urn:p }\n${inRow("p:a[@b='c']/@d: ${a}", 'e: { $value: "${=round(a, 1)}", $empty: nil }', ".:", "  $if: a > 1", "  text()[1]: x")}`;
  const edit = fc.tuple(
    fc.nat(sound.length),
    fc.nat(4),
    fc.constantFrom(..."{}[]:,'\"@*&!#|>?-$/.= \n\\", "", "null", "<<: ", "? ", "---\n"),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    const text = edits.reduce((done, [at, cut, put]) => done.slice(0, at) + put + done.slice(at + cut), sound);
    for (const fault of await faultsOf(text)) expect(fault.line).toBeGreaterThan(0);
  });
  await fc.assert(property, { seed: 7, numRuns: 1000 });
});
