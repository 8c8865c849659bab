import { describe, expect, test } from "vitest";
import { DIRECTIVES } from "../../../engine/language/load/directive-table.ts";
import { definitionOf, faultsOf, inRow, rowOf } from "./loading.ts";

/** `a(@b c(text))` */
function outline(node) {
  const inside = [
    ...(node.attributes ?? []).map((attribute) => `@${attribute.name ?? "*"}`),
    ...(node.children ?? []).map(outline),
  ];
  return `${node.name ?? node.kind}${inside.length > 0 ? `(${inside.join(" ")})` : ""}`;
}

test.each([
  [["a/b: 1", "c: {}", "a/d: 2"], "x(a(b(text) d(text)) c)"],
  [["a: { b/c: {} }", "a/b/d: {}"], "x(a(b(c d)))"],
  [["a[1]: {}", "a[2]/b: {}", "a[01]/c: {}"], "x(a(c) a(b))"],
  [["a/b: {}", "a: { $if: y, c: {} }", "a/d: {}"], "x(a(b d) a(c))"],
  [["a[@t='1/2']/@u: 1", 'a[@t="1/2"]/b: {}', "a[@t='3']: {}"], "x(a(@t @u b) a(@t))"],
  [["a/b: {}", '.: { a/c: {}, "@d": 1 }'], "x(@d a(b c))"],
  [["text()[1]: a", "b: {}", "text()[2]: c"], "x(text b text)"],
  [['"@*": ${*}', ".: { $if: y, a: {} }"], "x(@* inline(a))"],
])("%j makes %s", async (lines, expected) => {
  expect(outline(await rowOf(...lines))).toBe(expected);
});

test("an attribute lifted out of . blocks keeps their conditions and policy", async () => {
  const row = await rowOf('.: { $if: a, $empty: omit, .: { $if: b, "@c": { $if: d, $value: 1 } } }');
  expect(row.attributes).toMatchObject([
    { empty: "omit", conditions: [{ source: "a" }, { source: "b" }, { source: "d" }] },
  ]);
});

test("$empty and $cdata reach all below, also through another path, but no wrapper", async () => {
  const [wrapper] = (await rowOf("w/a/b: ${y}", "w/a: { $empty: omit, $cdata: true }")).children;
  expect(wrapper.empty).toBe("keep");
  expect(wrapper.children[0].children[0].children).toMatchObject([{ empty: "omit", cdata: true, direct: true }]);
});

test("repeats and their order", async () => {
  const { root } = await definitionOf(`document:
  r:
    a: { $group: [k, l], $sort: [-k, l] }
    b: { $group: { adjacent: k } }
    c: { $group: { starting: k == "H" } }`);
  expect(root.children).toMatchObject([
    {
      repeat: { kind: "group", keys: [{ name: "k" }, { name: "l" }] },
      sort: [{ name: "k", descending: true }, { descending: false }],
    },
    { repeat: { kind: "adjacent", keys: [{ name: "k" }] } },
    { repeat: { kind: "starting", test: { source: 'k == "H"' } } },
  ]);
});

test.each([
  ['a: { $value: "${y}", $empty: nil }', ["b", "", "xsi"]],
  ['"@xsi:type": t', ["b", "", "xsi"]],
  ['"@xml:lang": de', ["b", ""]],
])("%s declares %j", async (line, prefixes) => {
  const { namespaces } = await definitionOf(`namespaces: { b: urn:b, default: urn:a }\n${inRow(line)}`);
  expect(namespaces.map(({ prefix }) => prefix)).toEqual(prefixes);
});

describe("templates", () => {
  const name = (text) => ({ kind: "name", name: text });
  const text = (value) => ({ kind: "text", text: value });
  const number = (digits) => ({ kind: "number", digits });
  test.each([
    ["", []],
    ["a $${b} $c {d}", ["a ${b} $c {d}"]],
    ['${Order "Date}${ b }!', [name('Order "Date'), name("b"), "!"]],
    ["${=\"}\"}${='\\'}'}", [text("}"), text("'}")]],
    ['${=col("a b")}${=this}', [name("a b"), name("this")]],
    [
      "${=1.10}${=.5}${=1.5e3}${=25e-3}${=12345678901234567890}",
      ["1.10", "0.5", "1500", "0.025", "12345678901234567890"].map(number),
    ],
    ['${="\\u00e9\\u{1F600}\\x41\\n\\d\\\\d"}', [text("é😀A\n\\d\\d")]],
  ])("%s", async (template, expected) => {
    const { parts } = (await rowOf(`text(): ${JSON.stringify(template)}`)).children[0].template;
    expect(parts.map((part) => part.syntax ?? part)).toEqual(expected);
  });
});

test.each([
  ["a//b: 1", "BAD_PATH", "a//b", "a/b"],
  ["Order Date: 1", "BAD_PATH", "Order Date", "Order_Date"],
  ["a/@b/c: 1", "BAD_PATH", "a/@b/c", "last step"],
  ["a[b]: 1", "BAD_PATH", "a[b]", "[2]"],
  ["a[@b='${c}']: 1", "BAD_PATH", "a[@b='${c}']", '"@b"'],
  ["${a}: 1", "BAD_PATH", "${a}", "${*}"],
  ['"@a": { b: 1 }', "BAD_PATH", "b", "$value"],
  ["text(): { $if: a }", "MISSING_KEY", "text()", "$value"],
  ["p:a: 1", "UNDECLARED_PREFIX", "p:a", "namespaces"],
  ['"@xmlns": urn:a', "BAD_NAMESPACE", '"@xmlns"', "default"],
  ["a[@b='1']/@b: 2", "DUPLICATE_NODE", "a[@b='1']/@b", "Keep one"],
  ["a: { b/c: 1, b: { c: 2 } }", "DUPLICATE_NODE", "2", "c[1]"],
  ['.: { $each: "${*}", "@a": 1 }', "DUPLICATE_NODE", '"@a"', "Move it"],
  ['a: { $value: "${b}", $empty: nil, "@xsi:nil": true }', "DUPLICATE_NODE", '"@xsi:nil"', "Keep one"],
  ["a: { $iff: b }", "UNKNOWN_KEY", "$iff", '"$if"'],
  ["a: { $sort: b }", "MISPLACED_DIRECTIVE", "$sort", "repeats"],
  ["a: { $each: row, $group: b }", "MISPLACED_DIRECTIVE", "$each", "child"],
  ['a: { $each: "${*}", $separator: x }', "MISPLACED_DIRECTIVE", "$separator", "text()"],
  ['"@a": { $value: b, $cdata: true }', "MISPLACED_DIRECTIVE", "$cdata", "element"],
  ['a: { $each: tags, $value: "${.}" }', "BAD_SETTING", "tags", "${tags}"],
  ['a: { $group: "${b}" }', "BAD_SETTING", '"${b}"', '"b"'],
  ["a: [b]", "BAD_SETTING", "[b]", "quotes"],
  ['a: "b\\u0001"', "ILLEGAL_CHARACTER", '"b\\u0001"', "Take it out"],
  ["a: b ${c", "BAD_TEMPLATE", "${c", "$${"],
  ["a: b ${} c", "BAD_TEMPLATE", "${}", "${name}"],
  ["a: b ${=c = 1} d", "BAD_EXPRESSION", "${=c = 1}", "=="],
  ["$if: ${a}", "BAD_EXPRESSION", "${a}", "without ${}"],
  ["$if: a and b", "BAD_EXPRESSION", "a and b", "&&"],
  ["$if: Order Date", "BAD_EXPRESSION", "Order Date", "col("],
  ["$if: coalesce(a b)", "BAD_EXPRESSION", "coalesce(a b)", "col("],
  ["$if: a === b", "BAD_EXPRESSION", "a === b", "Write ==."],
  ["$if: a.length", "BAD_EXPRESSION", "a.length", "col("],
  ["$if: a == null", "BAD_EXPRESSION", "a == null", '""'],
  ["$if: col(a)", "BAD_EXPRESSION", "col(a)", "col("],
])("%s is one fault", async (line, code, marked, hint) => {
  expect(await faultsOf(inRow(line))).toMatchObject([{ code, line: 5, marked, hint: expect.stringContaining(hint) }]);
});

test.each([
  "{}",
  "a",
  "{ a: 1, b: 2 }",
  '{ a: 1, "@b": 2 }',
  "{ a: { $each: row } }",
  "{ a: { $if: b } }",
  "{ text(): a }",
])("the document %s has no single, certain root", async (document) => {
  expect(await faultsOf(`document: ${document}`)).toMatchObject([{ code: "BAD_ROOT" }]);
});

test("two prefixes for one URI make one attribute", async () => {
  const faults = await faultsOf(`namespaces: { a: urn:x, b: urn:x }\n${inRow('"@a:n": 1', '"@b:n": 2')}`);
  expect(faults).toMatchObject([{ code: "DUPLICATE_NODE", line: 7 }]);
});

describe("where a directive may stand", () => {
  const VALUES = {
    $value: "x",
    $each: "row",
    $group: "k",
    $tree: "{ level: k }",
    $from: "{ lookup: t }",
    $name: "x",
    $if: "k",
    $sort: "k",
    $separator: "x",
    $check: "k",
    $empty: "omit",
    $cdata: "true",
  };

  /** The directives that are refused when each in turn is written into this document. */
  async function refusedIn(document) {
    const refused = [];
    for (const name of Object.keys(DIRECTIVES)) {
      const faults = await faultsOf(`document: ${document.replace("HERE", `${name}: ${VALUES[name]}`)}`);
      if (faults.some(({ message }) => message.startsWith(`${name} cannot stand on`))) refused.push(name);
    }
    return refused;
  }

  test.each([
    ["{ HERE, r: {} }", "$value $each $group $tree $from $name $if $sort $separator"],
    ["{ r/a: { HERE } }", "$separator"],
    ["{ r: { .: { HERE } } }", "$tree $name $separator"],
    ['{ "r/*": { HERE } }', "$tree $name $separator"],
    ["{ r/text(): { HERE } }", "$tree $name"],
    ["{ r/comment(): { HERE } }", "$tree $name $separator $cdata"],
    ['{ "r/@a": { HERE } }', "$each $group $tree $from $sort $separator $cdata"],
    ['{ "r/@*": { HERE } }', "$each $group $tree $from $name $sort $separator $cdata"],
  ])("%s refuses %j", async (document, expected) => {
    expect(await refusedIn(document)).toEqual(expected.split(" "));
  });
});
