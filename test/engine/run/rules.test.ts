import { describe, expect, test } from "vitest";
import { pattern, schematron } from "../rules/harness.ts";
import { attempt, COMPACT, mappingOf, run } from "./harness.ts";

const CSV = "no,qty\nA,1\nB,-2\nA,3\nC,4\nB,5\nD,-6\n";
const POSITIVE = pattern("line", '<assert id="Q" test=". > 0"><value-of select="."/> is negative</assert>');
const withRules = (body, more = {}) => ({ files: { "r.sch": schematron(body), ...more } });
/** Its lines are 2 to 8 of the mapping. */
const INVOICE = `rules: r.sch
fields: { qty: integer }
document:
  invoice:
    "@serial": \${=serial()}
    seller: me
    line: { $each: row, $value: "\${qty}" }
`;
const BY_NUMBER = 'output: { indent: 0, declaration: false, split: { by: no, name: "${no}" } }\n';
const SET_ASIDE = "errors: { maxRejects: 10, reject: document }\n";

test("rules that hold change nothing", async () => {
  const csv = "no,qty\nA,1\nB,2\n";
  const result = await run(INVOICE + BY_NUMBER, csv, withRules(POSITIVE));
  expect(result.texts).toEqual((await run(INVOICE.replace("rules: r.sch", "") + BY_NUMBER, csv)).texts);
  expect(result).not.toHaveProperty("brokenRules");
});

test.each([["xml"], ["json"], ["jsonl"]])("all broken rules are listed, and no %s is written", async (format) => {
  const rules = withRules(pattern("seller", '<assert id="S" test="@id">[S]-No ID.</assert>') + POSITIVE);
  const { error, texts, brokenRules, temp } = await attempt(INVOICE, CSV, { ...rules, formats: [format] });
  expect(texts).toEqual({});
  expect(error).toMatchObject({ kind: "input", code: "RULE_BROKEN", uri: "m.yaml", line: 7 });
  expect(error.message.split("\n")).toEqual([
    "2 rules are broken",
    "[S] No ID. (m.yaml:7, /invoice/seller)",
    "[Q] -2 is negative (line 3, m.yaml:8, /invoice/line[2]; and 1 more, on line 7)",
  ]);
  const place = { mapping: { uri: "m.yaml", line: 8 } };
  expect(brokenRules[1]).toEqual({
    id: "Q",
    severity: "error",
    count: 2,
    places: [
      { ...place, text: "-2 is negative", line: 3, path: "/invoice/line[2]" },
      { ...place, text: "-6 is negative", line: 7, path: "/invoice/line[6]" },
    ],
  });
  expect(temp.closed).toBe(temp.opened);
});

test("a file of rules that applies to no node of any document gives a warning", async () => {
  const warningsWith = async (context) => {
    const rules = withRules(pattern(context, '<assert test="true()">No.</assert>'));
    return (await run(INVOICE + BY_NUMBER, CSV, rules)).warnings;
  };
  expect(await warningsWith("Invoice")).toMatchObject([
    { code: "RULES_UNUSED", message: expect.stringContaining("r.sch") },
  ]);
  expect(await warningsWith("line[. = 4]")).toEqual([]);
});

test("every part is checked before the first is written", async () => {
  const { texts, brokenRules } = await attempt(`${INVOICE}output: { split: { rows: 2 } }`, CSV, withRules(POSITIVE));
  expect(texts).toEqual({});
  expect(brokenRules[0].places.map(({ document, line }) => [document, line])).toEqual([
    ["part-00001", 3],
    ["part-00003", 7],
  ]);
});

describe("setting documents aside", () => {
  test("leaves the numbers, the index and the counts right", async () => {
    const index = `index: { document: { all: { "@rows": "\${=sum(rows)}", f: { $each: row, $value: "\${serial}\${name}" } } } }`;
    const output = BY_NUMBER.replace("by: no,", `by: no, ${index},`);
    // C is third in the file, but is checked with the number that it gets.
    const numbered = pattern("invoice[line = 4]", '<assert test="@serial = 2"/>');
    const { texts, rejects, rows } = await run(INVOICE + output + SET_ASIDE, CSV, withRules(POSITIVE + numbered));
    expect(texts).toEqual({
      "A.xml": '<invoice serial="1"><seller>me</seller><line>1</line><line>3</line></invoice>\n',
      "C.xml": '<invoice serial="2"><seller>me</seller><line>4</line></invoice>\n',
      "index.xml": '<all rows="3"><f>1A</f><f>2C</f></all>\n',
    });
    expect(rejects.map(({ line, code, message }) => [line, code, message])).toEqual([
      [3, "RULE_BROKEN", "[Q] -2 is negative (line 3, m.yaml:8, /invoice/line[1])"],
      [6, "DOCUMENT_REJECTED", "its document breaks a rule, on line 3"],
      [7, "RULE_BROKEN", "[Q] -6 is negative (line 7, m.yaml:8, /invoice/line)"],
    ]);
    expect(rows).toEqual({ read: 6, converted: 3, rejected: 3, skipped: 0 });
  });

  test("takes all the parts of a key, beside documents with bad values", async () => {
    const output = "output: { split: { by: no, rows: 1 } }\n";
    const { texts, rejects } = await run(INVOICE + output + SET_ASIDE, `${CSV}A,x\n`, withRules(POSITIVE));
    expect(Object.keys(texts)).toEqual(["no=C/part-00001.xml"]);
    expect(rejects.map(({ line }) => line)).toEqual([2, 3, 4, 6, 7, 8]);
  });

  test.each(["1", "10%"])("counts towards maxRejects: %s", async (limit) => {
    const result = await attempt(INVOICE + BY_NUMBER + SET_ASIDE.replace("10", limit), CSV, withRules(POSITIVE));
    expect([result.error.code, result.texts, result.brokenRules[0].id]).toEqual(["TOO_MANY_REJECTS", {}, "Q"]);
  });

  test("needs reject: document", async () => {
    const { error } = await attempt(`${INVOICE + BY_NUMBER}errors: { maxRejects: 10 }`, CSV, withRules(POSITIVE));
    expect(error).toMatchObject({ code: "RULE_BROKEN", line: 3, hint: expect.stringContaining("reject: document") });
  });
});

test("a warning only warns, unless it is fatal", async () => {
  const rules = withRules(POSITIVE.replace("<assert", '<assert flag="warning"'));
  const { texts, warnings, brokenRules } = await run(INVOICE + BY_NUMBER + SET_ASIDE, CSV, rules);
  expect(Object.keys(texts)).toHaveLength(4);
  expect(warnings).toEqual([{ code: "RULE_WARNING", count: 2, line: 3, message: expect.stringContaining("[Q] -2") }]);
  expect(brokenRules).toMatchObject([{ id: "Q", severity: "warning", count: 2 }]);
  expect((await attempt(`${INVOICE}errors: { fatal: [RULE_WARNING] }`, CSV, rules)).error.code).toBe("RULE_WARNING");
});

test("other warnings count once, and $check still runs", async () => {
  const mapping = 'document: { d: { "@no": "${no}", line: { $each: row, $value: "${qty}" } } }\n';
  const rules = withRules(pattern("d", '<assert flag="warning" test="false()"/>'));
  const { warnings } = await run(`rules: r.sch\n${mapping}`, CSV, rules);
  expect(warnings.filter(({ code }) => code === "VALUE_DIFFERS")).toEqual((await run(mapping, CSV)).warnings);
  const checked = `rules: r.sch\n${mapping.replace("{ d: {", "{ d: { $check: count() == 1,")}`;
  expect((await attempt(checked, CSV, rules)).error.code).toBe("CHECK_FAILED");
});

test("the report and the message stay small for many documents", async () => {
  const csv = `no,qty\n${Array.from({ length: 300 }, (_, no) => `${no},-1\n`).join("")}`;
  const asserts = Array.from({ length: 40 }, (_, id) => `<assert id="R${id}" test="0">${"x".repeat(2000)}</assert>`);
  const { error, brokenRules } = await attempt(INVOICE + BY_NUMBER, csv, withRules(pattern("line", asserts.join(""))));
  expect(brokenRules.map(({ count }) => count)).toEqual(new Array(40).fill(300));
  expect(brokenRules.flatMap(({ places }) => places)).toHaveLength(500);
  expect(error.message.length).toBeLessThan(21_000);
  for (const { id } of brokenRules) expect(error.message).toMatch(new RegExp(`\\b${id}\\b`));
});

describe("the line that wrote a node", () => {
  // Each `at` holds the line that its row is on, so the document itself says what is right.
  const csv = "at,key,parent,note,tags,xml\n2,b,,,p|q,<i/>\n3,a,2,n,,\n4,b,3,,r,<i><j/></i>\n5,a,,m,,\n";
  const fields = 'fields: { tags: { split: "|" }, xml: { type: xml } }\n';
  const EVERY = pattern(
    "*[ancestor-or-self::*/@at] | @at",
    `<report id="N" test="1"><value-of select="ancestor-or-self::*[@at][1]/@at"/></report>`,
  );

  test.each([
    [
      "sorted rows, with elements left out",
      'row: { $each: row, $sort: key, $empty: omit, "@at": "${at}", note: "${note}", k: "${key}" }',
    ],
    ["groups", 'g: { $group: key, "@at": "${at}", sum: "${=count()}", row: { $each: row, "@at": "${at}" }, end: x }'],
    [
      "lists and names",
      'row: { $each: row, $name: "${key}", "@at": "${at}", tag: { $each: "${tags}", $value: "${.}" } }',
    ],
    ["a tree", 'node: { $tree: { id: at, parent: parent }, "@at": "${at}", k: "${key}" }'],
    ["markup from a cell", 'row: { $each: row, "@at": "${at}", body: "${xml}" }'],
    ["the first row", 'head: { "@at": "${at}" }, row: { $each: row, $if: key == "a", "@at": "${at}" }'],
    ["a join", 'row: { $each: row, "@at": "${at}", part: { $each: { lookup: parts, key: key }, $value: "${name}" } }'],
  ])("%s", async (name, content) => {
    const lookups = name === "a join" ? "lookups: { parts: { file: parts.csv, key: key, many: true } }\n" : "";
    const mapping = `rules: r.sch\n${fields}${lookups}document: { d: { ${content} } }`;
    const { brokenRules, error } = await attempt(
      mapping,
      csv,
      withRules(EVERY, { "parts.csv": "key,name\na,x\nb,y\nb,z\n" }),
    );
    expect(error.code, error.message).toBe("RULE_BROKEN");
    const [{ places }] = brokenRules;
    expect(places.length).toBeGreaterThan(5);
    expect(places.map(({ line }) => line)).toEqual(places.map(({ text }) => Number(text)));
  });

  test("an attribute has its own line of the mapping, and a subject moves the blame", async () => {
    const rules = withRules(
      pattern("invoice", '<assert test="0" subject="@serial"/><assert test="0" id="B" subject="line[4]"/>'),
    );
    const { brokenRules } = await attempt(INVOICE, CSV, rules);
    expect(brokenRules.map(({ places: [{ path, line, mapping }] }) => [path, line, mapping.line])).toEqual([
      ["/invoice/@serial", undefined, 6],
      ["/invoice/line[4]", 5, 8],
    ]);
  });
});

test.each([
  "{ encoding: UTF-16, gzip: true }",
  "{ encoding: ISO-8859-1, lineEnd: crlf }",
  `{ bom: true, prolog: '<!DOCTYPE d SYSTEM "d.dtd">' }`,
])("rules see the same text with the output %s", async (output) => {
  const mapping = `rules: r.sch\ndocument: { d: { a: { $each: row, $cdata: true, $value: "\${a}" } } }\noutput: ${output}`;
  const rules = withRules(pattern("a", '<report id="T" test="1"><value-of select="text()[1]"/></report>'));
  expect((await attempt(mapping, "a\né€ ]]> <b>\n", rules)).brokenRules[0].places[0].text).toBe("é€ ]]> <b>");
});

test("a file that has no rows is checked too", async () => {
  const rules = withRules(pattern("root", '<assert id="E" test="row">empty</assert>'));
  expect((await attempt("rules: r.sch", "a\n", rules)).error.message).toContain("[E] empty");
});

test("a document over the limit is refused", async () => {
  const csv = `a\n${`${"x".repeat(100_000)}\n`.repeat(170)}`;
  const { error, texts } = await attempt(`rules: r.sch\n${COMPACT}`, csv, withRules(POSITIVE));
  expect([error.code, texts]).toEqual(["DOCUMENT_TOO_LARGE", {}]);
});

describe("the setting", () => {
  const phased = `<phase id="p"><active pattern="a"/></phase>${pattern("seller", '<assert id="A" test="0"/>', 'id="a"')}
    ${pattern("seller", '<assert id="B" test="0"/>')}`;
  const { files } = withRules(POSITIVE, { "s.sch": schematron(phased) });

  test.each([
    ["[r.sch, s.sch]", ["Q", "A", "B"]],
    ["[r.sch, { file: s.sch, phase: p }]", ["Q", "A"]],
    ["{ file: s.sch, phase: p }", ["A"]],
  ])("%s", async (setting, ids) => {
    const { brokenRules } = await attempt(INVOICE.replace("r.sch", setting), CSV, { files });
    expect(brokenRules.map(({ id }) => id)).toEqual(ids);
  });

  test.each([
    ["none.sch", "FILE_NOT_FOUND"],
    ["{ phase: p }", "MISSING_KEY"],
    ["[[r.sch]]", "BAD_SETTING"],
  ])("%s is refused", async (setting, code) => {
    await expect(mappingOf(`rules: ${setting}`, files)).rejects.toMatchObject({ code, uri: "m.yaml", line: 2 });
  });

  test("the rules count towards the mapping's hash", async () => {
    const hashOf = async (body) => (await mappingOf("rules: r.sch", withRules(body).files)).sha256;
    expect(await hashOf(POSITIVE)).not.toBe(await hashOf(phased));
  });
});
