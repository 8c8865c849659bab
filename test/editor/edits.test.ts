import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { editing, ORDERS } from "./editing.ts";

const ORDER = "OrderBatch/Order";
const HEAD = "version: 1\nschema: orders.xsd\nnamespaces: { default: 'urn:example:orders' }\n";
const PEOPLE = { "input.csv": "id,name,town,born,pay\n1,Ada,Leeds,01/02/1990,1.50\n2,Ben,,03/04/1991,2.25\n" };
const errorsOf = async (editor) =>
  (await editor.problems()).filter(({ severity }) => severity === "error").map(({ message }) => message);

describe("from a schema", () => {
  test("the start has the sure pairs and the groups, and no placeholder for what is missing", async () => {
    const editor = editing(ORDERS);
    await editor.start({ kind: "schema", path: "orders.xsd" });
    expect(editor.text).not.toContain("#");
    expect((await editor.node(`${ORDER}/Line`)).repeat).toEqual({ kind: "row" });
    expect((await editor.node(ORDER)).repeat.columns).toEqual(["Order No", "Order Date", "Customer", "City"]);
    expect((await editor.node(`${ORDER}/Tax`)).repeat).toEqual({ kind: "group", columns: ["VAT %"] });
    expect((await editor.target()).missing).toEqual([
      "OrderBatch/Sender",
      `${ORDER}/Service`,
      `${ORDER}/Tax/Base`,
      `${ORDER}/Total`,
      `${ORDER}/Total/@currency`,
      "OrderBatch/LineCount",
    ]);
    expect(await editor.xml()).toContain("<Number>A-1007</Number><Date>2026-03-14</Date>");
    expect(await editor.suggestions()).toContainEqual({
      column: "Qty",
      node: `${ORDER}/Line/Quantity`,
      confidence: expect.any(Number),
    });
  });

  test.each([
    ["blocks", "document:\n  OrderBatch: {}\n"],
    ["braces", "document: { OrderBatch: { Sender: x } }\n"],
    ["paths", "document:\n  OrderBatch/Order/Buyer/City: ${City}\n"],
    ["paths in a block", "document:\n  OrderBatch:\n    Order/Line/Item: ${Article}\n    Order/Line/Quantity: '1'\n"],
  ])("whatever the order of the edits, nodes land in the schema's order: %s", async (_, document) => {
    const edits = [
      (e) => e.constant("OrderBatch/@version", "2.0"),
      (e) => e.constant("OrderBatch/Sender", "Me"),
      (e) => e.formula("OrderBatch/LineCount", "count()"),
      (e) => e.edit({ kind: "repeat", node: ORDER, repeat: { kind: "group", columns: ["Order No"] } }),
      (e) => e.column(`${ORDER}/Number`, "Order No"),
      (e) => e.column(`${ORDER}/Date`, "Order Date"),
      (e) => e.column(`${ORDER}/Buyer/Name`, "Customer"),
      (e) => e.column(`${ORDER}/Buyer/City`, "City"),
      (e) => e.constant(`${ORDER}/Service`, "S1"),
      (e) => e.edit({ kind: "repeat", node: `${ORDER}/Line`, repeat: { kind: "row" } }),
      (e) => e.formula(`${ORDER}/Line/@position`, "position()"),
      (e) => e.column(`${ORDER}/Line/Item`, "Article"),
      (e) => e.column(`${ORDER}/Line/Handling`, "Warning"),
      (e) => e.column(`${ORDER}/Line/Quantity`, "Qty"),
      (e) => e.column(`${ORDER}/Line/UnitPrice`, "Unit Price"),
      (e) => e.formula(`${ORDER}/Total`, "sum([Qty] * [Unit Price])", 2),
      (e) => e.constant(`${ORDER}/Total/@currency`, "EUR"),
    ];
    const second =
      '<Order><Number>A-1008</Number><Date>2026-03-15</Date><Buyer><Name>Café Ruiz</Name><City>York</City></Buyer><Service>S1</Service><Line position="1"><Item>Green tea</Item><Quantity>12</Quantity><UnitPrice>4.30</UnitPrice></Line><Total currency="EUR">51.60</Total></Order>';
    for (const order of await fc.sample(fc.shuffledSubarray(edits, { minLength: edits.length }), {
      seed: 16,
      numRuns: 8,
    })) {
      const editor = editing(ORDERS, HEAD + document);
      for (const edit of order) await edit(editor);
      expect(await errorsOf(editor), editor.text).toEqual([]);
      expect(await editor.xml(), editor.text).toContain(second);
    }
  });

  test("one member of an optional element or of a branch makes the others required", async () => {
    const editor = editing(ORDERS, `${HEAD}document:\n  OrderBatch: {}\n`);
    const missingIn = async (id) => (await editor.target()).missing.filter((each) => each.startsWith(id));
    expect(await missingIn(`${ORDER}/Carrier`)).toEqual([]);
    await editor.constant(`${ORDER}/Carrier/City`, "Hull");
    expect(await missingIn(`${ORDER}/Carrier`)).toEqual([`${ORDER}/Carrier/Name`]);
    await editor.constant(`${ORDER}/Carrier/FamilyName`, "Oak");
    expect(await missingIn(`${ORDER}/Carrier`)).toEqual([`${ORDER}/Carrier/GivenName`]);
  });

  test("a cell that the schema refuses can be mended by a formula, since no field repeats the schema's limits", async () => {
    const editor = editing({ ...ORDERS, "input.csv": "Order No,Customer,Customer Country\n1,Ada,GB\n2,Ben,de\n" });
    await editor.start({ kind: "schema", path: "orders.xsd" });
    await editor.formula(`${ORDER}/Buyer/Country`, "upper([Customer Country])");
    expect(await editor.xml()).toContain("<Country>DE</Country>");
  });

  test("a value of a list beside the rows that only the first row has does not split the group", async () => {
    const editor = editing({
      ...ORDERS,
      "input.csv": "Order No,Customer,Article,Qty,Tax Rate\n1,Ada,pen,1,20\n1,Ada,ink,2,20\n2,Ben,pen,3,5\n",
    });
    await editor.start({ kind: "schema", path: "orders.xsd" });
    expect((await editor.node(`${ORDER}/Tax/Rate`)).value.column).toBe("Tax Rate");
    editor.folder.write("input.csv", "Order No,Customer,Article,Qty,Tax Rate\n1,Ada,pen,1,20\n1,Ada,ink,2,\n");
    expect((await editor.xml()).match(/<Order>/g)).toHaveLength(1);
  });

  test("an optional element goes with its last value", async () => {
    const editor = editing(ORDERS, `${HEAD}document:\n  OrderBatch:\n    Order:\n      Number: 1\n`);
    const before = editor.text;
    await editor.column(`${ORDER}/Carrier/Agent/City`, "City");
    await editor.edit({ kind: "value", node: `${ORDER}/Carrier/Agent/City`, value: { kind: "none" } });
    await editor.edit({ kind: "schema", path: "./orders.xsd" });
    expect(editor.text).toBe(before);
  });

  test("a type that holds itself opens as deep as it is asked to", async () => {
    const editor = editing(ORDERS, `${HEAD}document:\n  OrderBatch: {}\n`);
    await editor.constant(`${ORDER}/Buyer${"/Agent".repeat(20)}/City`, "Hull");
    expect(await editor.xml()).toContain(`${"<Agent>".repeat(20)}<City>Hull</City>`);
  });

  test("a search finds names, synonyms and documentation", async () => {
    const editor = editing(ORDERS, `${HEAD}document:\n  OrderBatch: {}\n`);
    const found = async (query) => (await editor.target({ query })).rows.map(({ id }) => id);
    expect(await found("fragile")).toEqual([`${ORDER}/Line/Handling`]);
    expect((await found("customer town"))[0]).toBe(`${ORDER}/Buyer/City`);
    expect((await editor.node(`${ORDER}/Service`)).allowed).toEqual([
      { value: "S1", meaning: "Next day" },
      { value: "S2", meaning: "Within a week" },
    ]);
  });

  test("a second element of one name stands beside the first, and can be removed again", async () => {
    const editor = editing(ORDERS, `${HEAD}document:\n  OrderBatch:\n    Remark: one\n    LineCount: 1\n`);
    const before = editor.text;
    const id = await editor.edit({ kind: "addAnother", node: "OrderBatch/Remark" });
    await editor.constant(id, "two");
    expect(await editor.xml()).toContain("<Remark>one</Remark><Remark>two</Remark><LineCount>");
    await editor.edit({ kind: "remove", node: id });
    expect(editor.text).toBe(before);
  });

  test("a prefix is declared when a node first needs it, and an abstract type gets its xsi:type", async () => {
    const xs = 'xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified"';
    const editor = editing(
      {
        ...PEOPLE,
        "geo.xsd": `<xs:schema ${xs} targetNamespace="urn:geo"><xs:element name="Town" type="xs:string"/></xs:schema>`,
        "main.xsd": `<xs:schema ${xs} targetNamespace="urn:main" xmlns="urn:main" xmlns:geo="urn:geo"><xs:import namespace="urn:geo" schemaLocation="geo.xsd"/>
          <xs:complexType name="Who" abstract="true"/>
          <xs:complexType name="Person"><xs:complexContent><xs:extension base="Who"><xs:sequence><xs:element ref="geo:Town"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>
          <xs:element name="Top"><xs:complexType><xs:sequence><xs:element name="Who" type="Who"/></xs:sequence></xs:complexType></xs:element></xs:schema>`,
      },
      "version: 1\nschema: main.xsd\nnamespaces: { m: 'urn:main' }\ndocument:\n  m:Top: {}\n",
    );
    await editor.constant("Top/Who/Town", "Hull");
    expect(await errorsOf(editor)).toEqual([]);
    expect(await editor.xml()).toContain('<m:Who xsi:type="m:Person"><geo:Town>Hull</geo:Town></m:Who>');
  });
});

describe("values", () => {
  const people = (more = "") =>
    editing(PEOPLE, `version: 1\n${more}document:\n  all/one:\n    $each: row\n    a: \${pay}\n    b: \${pay}\n`);

  test("a type or a translation for one node leaves the column's other nodes alone", async () => {
    const editor = people();
    await editor.edit({ kind: "reading", of: { node: "all/one/a" }, key: "type", value: "decimal" });
    await editor.edit({ kind: "reading", of: { node: "all/one/a" }, key: "scale", value: "3" });
    expect(await editor.xml()).toContain("<a>1.500</a><b>1.50</b>");
    await editor.edit({
      kind: "translate",
      node: "all/one/b",
      translations: [
        ["1.50", "low"],
        ["2.25", "high"],
      ],
    });
    expect(await editor.xml()).toContain("<a>1.500</a><b>low</b>");
    expect((await editor.node("all/one/b")).reading.translations).toEqual([
      ["1.50", "low"],
      ["2.25", "high"],
    ]);
  });

  test("a date is read by one pattern and written by another", async () => {
    const editor = people();
    await editor.column("all/one/a", "born");
    await editor.edit({ kind: "reading", of: { node: "all/one/a" }, key: "type", value: "date" });
    expect(await errorsOf(editor)).toContainEqual(expect.stringContaining("ambiguous"));
    await editor.edit({ kind: "reading", of: { node: "all/one/a" }, key: "format", value: "MM/dd/yyyy" });
    const value = { kind: "column", column: "born", datePattern: "yyyyMMdd" };
    await editor.edit({ kind: "value", node: "all/one/a", value });
    expect(await editor.xml()).toContain("<a>19900102</a>");
    expect((await editor.node("all/one/a")).value).toEqual(value);
  });

  test("a field goes when nothing reads it any more, unless it has a comment", async () => {
    const editor = people("fields:\n  id: integer # the key\n");
    const before = editor.text;
    await editor.formula("all/one/a", "[id] * [pay]");
    expect(await editor.xml()).toContain("<a>4.50</a><b>2.25</b>");
    await editor.edit({ kind: "value", node: "all/one/a", value: { kind: "template", text: "${pay}" } });
    expect(editor.text).toBe(before);
  });

  test.each([
    "a}b",
    "=1+1",
    "*",
    ".",
    "true",
    'say "hi"',
    "[x]]",
    "${x}",
    "__proto__",
    "a: b #c",
    "1",
    "ä\\",
    "$each",
    "sum",
  ])("a column called %j can be paired, calculated with, grouped by and tested", async (name) => {
    const editor = editing(
      { "input.csv": `id,"${name.replaceAll('"', '""')}"\na,7\nb,8\n` },
      "version: 1\ninput: { header: true }\ndocument:\n  all/one: { a: x, b: y }\n",
    );
    const formula = `[${name.replaceAll("]", "]]")}] * 2`;
    await editor.edit({ kind: "repeat", node: "all/one", repeat: { kind: "group", columns: [name] } });
    await editor.edit({ kind: "condition", node: "all/one/a", condition: { kind: "filled", column: name } });
    await editor.column("all/one/a", name);
    await editor.formula("all/one/b", formula);
    await editor.edit({ kind: "documents", columns: [name] });
    expect(await errorsOf(editor), editor.text).toEqual([]);
    expect(await editor.xml()).toBe("<all><one><a>7</a><b>14</b></one></all>");
    expect(await editor.node("all/one/a")).toMatchObject({ value: { column: name }, condition: { column: name } });
    expect((await editor.node("all/one/b")).value.formula).toBe(formula);
    expect((await editor.target()).documentsBy).toEqual([name]);
  });

  const stock = (csv) =>
    editing({ "input.csv": csv }, "version: 1\ndocument:\n  all/one: { $each: row, a: '${n}', b: '${n}', c: x }\n");
  const read = (editor, node, key, value) =>
    editor.edit({ kind: "reading", of: { node: `all/one/${node}` }, key, value });

  test.each([true, false])(
    "what an empty cell stands for holds in every node and formula (formula first: %s)",
    async (isFirst) => {
      const editor = stock("id,n\na,2\nb,\n");
      if (isFirst) await editor.formula("all/one/c", "[n] * 3");
      await read(editor, "a", "default", "1");
      if (!isFirst) await editor.formula("all/one/c", "[n] * 3");
      expect(await editor.xml()).toContain("<a>1</a><b>1</b><c>3</c>");
    },
  );

  test("how a column is spelled reaches the formulas that were there before, and the places of one node do not", async () => {
    const editor = stock('id,n\na,"1,125"\n');
    await editor.formula("all/one/c", "[n] * 2");
    expect(await errorsOf(editor)).toContainEqual(expect.stringContaining("ambiguous"));
    await read(editor, "a", "type", "decimal");
    await read(editor, "a", "locale", "de-DE");
    expect(await editor.xml()).toContain("<a>1.125</a><b>1,125</b><c>2.250</c>");
    await read(editor, "a", "scale", "2");
    await read(editor, "a", "round", "true");
    expect(await editor.xml()).toContain("<a>1.13</a><b>1,125</b><c>2.250</c>");
    await editor.column("all/one/b", "id");
    await editor.column("all/one/b", "n");
    await read(editor, "b", "type", "decimal");
    expect(await editor.xml()).toContain("<a>1.13</a><b>1.125</b>");
    expect((await editor.node("all/one/c")).value.formula).toBe("[n] * 2");
  });

  test.each([
    ['concat("A-", [n])', "A-007"],
    ["concat(upper([id]), [n], [n] + 1)", "A0078"],
    ['[id] == "a" ? [n] : "none"', "007"],
    ["substring([n], 1, length([id]) + 1)", "00"],
  ])(
    "%s keeps the zeros of a code, though a formula before it has read that as a number",
    async (formula, expected) => {
      const editor = stock("id,n\na,007\n");
      await editor.formula("all/one/c", '"A-" + [n]');
      await editor.formula("all/one/c", formula);
      expect(await editor.xml()).toContain(`<c>${expected}</c>`);
      expect((await editor.node("all/one/c")).value.formula).toBe(formula);
    },
  );

  test("an empty cell can have a code of its own, and is still empty to a condition", async () => {
    const editor = stock("id,n\na,pay\nb,\n");
    await editor.edit({ kind: "translate", node: "all/one/a", translations: [["pay", "SALA"]] });
    await editor.edit({ kind: "condition", node: "all/one/b", condition: { kind: "filled", column: "n" } });
    await read(editor, "a", "default", "OTHR");
    expect(await editor.xml()).toContain("<one><a>SALA</a><b>pay</b><c>x</c></one><one><a>OTHR</a><c>x</c></one>");
  });

  test("a formula may start with =, and one that cannot be read is refused", async () => {
    const editor = stock("id,n\na,2\n");
    await editor.formula("all/one/c", "=[n]*[n]");
    expect(await editor.xml()).toContain("<c>4</c>");
    await expect(editor.formula("all/one/c", "[n] x [n]")).rejects.toThrow("cannot be read");
    await expect(editor.formula("all/one/c", "[n] * 1,22", 2)).rejects.toMatchObject({
      hint: expect.stringContaining("1.22"),
    });
  });

  test("a repeat that has a $sort is not taken away, since the $sort would go with it", async () => {
    const editor = editing(PEOPLE, "version: 1\ndocument:\n  all/one: { $each: row, $sort: name, a: x }\n");
    await expect(editor.edit({ kind: "repeat", node: "all/one", repeat: { kind: "once" } })).rejects.toThrow("$sort");
  });

  test("a formula that names no column of the table is refused", async () => {
    await expect(people().formula("all/one/a", "[pai] * 2")).rejects.toThrow('the table has no column "pai"');
  });

  test("all the different cells of a column are offered for translation, also past the preview", async () => {
    const editor = editing({ "input.csv": `id,kind\n${"1,a\n".repeat(5000)}2,late\n` });
    expect(await editor.cells("kind")).toEqual({ cells: ["a", "late"], isComplete: true });
  });
});

describe("with no schema", () => {
  test("nodes are added, renamed and removed", async () => {
    const editor = editing(PEOPLE);
    await editor.start({ kind: "nothing" });
    await editor.edit({ kind: "rename", node: "root", name: "people" });
    await editor.edit({ kind: "rename", node: "people/row/id", name: "@id" });
    for (const name of ["town", "born", "pay"]) await editor.edit({ kind: "remove", node: `people/row/${name}` });
    const home = await editor.edit({ kind: "addChild", node: "people/row", name: "home" });
    await editor.column(await editor.edit({ kind: "addChild", node: home, name: "@town" }), "town");
    expect(await editor.xml()).toContain('<people><row id="1"><name>Ada</name><home town="Leeds"/></row>');
    await expect(editor.edit({ kind: "rename", node: home, name: "my home" })).rejects.toThrow("not an XML name");
  });

  test("a sample gives the tree, and its constants", async () => {
    const sample =
      '<Staff office="Hull"><Person><Name>X</Name><Town>Y</Town></Person><Person><Name>Z</Name><Town>W</Town></Person></Staff>';
    const editor = editing({ ...PEOPLE, "sample.xml": sample });
    await editor.start({ kind: "sample" });
    expect(await editor.target()).toMatchObject({ kind: "sample", missing: [] });
    const [guess] = (await editor.check()).problems;
    expect(guess).toMatchObject({ code: "UNCHECKED_GUESS", node: "Staff/@office" });
    const started = editor.text;
    for (const answer of [
      guess.fix.edit,
      { kind: "value", node: guess.node, value: { kind: "constant", text: "York" } },
    ]) {
      await editor.edit(answer);
      expect(await editor.problems()).toEqual([]);
      editor.text = started;
    }
    expect(await editor.xml()).toContain('<Staff office="Hull"><Person><Name>Ada</Name><Town>Leeds</Town></Person>');
  });

  test("what a base mapping writes is overridden or removed, and the base stays as it is", async () => {
    const base = "version: 1\ndocument:\n  all/one:\n    $each: row\n    a: ${id}\n    b: ${name}\n";
    const editor = editing({ ...PEOPLE, "base.yaml": base }, "version: 1\nextends: base.yaml\n");
    await editor.column("all/one/a", "town");
    await editor.edit({ kind: "remove", node: "all/one/b" });
    expect(await editor.xml()).toBe("<all><one><a>Leeds</a></one><one><a/></one></all>");
    expect(editor.folder.read("base.yaml")).toBe(base);
  });
});

describe("a recipe", () => {
  const SITE = { "input.csv": "Page,Weight,Often\n/a,0.5,nightly\n" };

  test("a formula keeps its column when an input gets another, and can read its own input's column", async () => {
    const editor = editing({ "input.csv": "Page,Priority,Other\n/a,0.8,0.1\n" });
    await editor.start({ kind: "recipe", name: "sitemap@1" });
    await editor.constant("site", "https://example.com");
    await editor.formula("url", 'concat([Page], "/", [Priority] * 10)');
    await editor.column("priority", "Other");
    expect(await errorsOf(editor), editor.text).toEqual([]);
    expect(await editor.xml()).toContain("<loc>https://example.com/a/8.0</loc><priority>0.1</priority>");
  });

  test("a column's spelling and its default reach every input and formula that reads it", async () => {
    const editor = editing({
      "input.csv": "Invoice No,Invoice Date,Item,Quantity,Unit Price,VAT %\n1,03/12/2026,Ink,,5.00,21\n",
    });
    await editor.start({ kind: "recipe", name: "peppol-invoice@1" });
    const read = (node, key, value) => editor.edit({ kind: "reading", of: { node }, key, value });
    await read("date", "format", "dd/MM/yyyy");
    await editor.formula("discountAmount", "[Quantity] * 0.10");
    await read("quantity", "default", "3");
    await editor.formula("quantity", "[Quantity] * 2");
    await editor.formula("dueDate", "addDays([Invoice Date], 30)");
    await editor.column("deliveryDate", "Invoice Date");
    const xml = await editor.xml();
    for (const part of [
      ">2027-01-02</cbc:DueDate>",
      ">2026-12-03</cbc:ActualDeliveryDate>",
      ">6</cbc:InvoicedQuantity>",
      ">0.30</cbc:Amount>",
    ])
      expect(xml, editor.text).toContain(part);
  });

  test("lists its inputs, and takes columns, constants, formulas and translations", async () => {
    const editor = editing(SITE);
    await editor.start({ kind: "recipe", name: "sitemap@1" });
    expect(await editor.target()).toMatchObject({ kind: "recipe", missing: ["site"] });
    await editor.constant("site", "https://example.com");
    await editor.formula("priority", "[Weight] / 5");
    await editor.column("changeFrequency", "Often");
    await editor.edit({ kind: "translate", node: "changeFrequency", translations: [["nightly", "daily"]] });
    expect(await errorsOf(editor), editor.text).toEqual([]);
    expect(await editor.xml()).toContain(
      "<loc>https://example.com/a</loc><changefreq>daily</changefreq><priority>0.1</priority>",
    );
    for (const node of ["priority", "changeFrequency"])
      await editor.edit({ kind: "value", node, value: { kind: "none" } });
    expect(editor.text).toBe(
      "version: 1\nextends: rowtree:sitemap@1\ncolumns:\n  url: Page\nconstants:\n  site: https://example.com\n",
    );
  });
});
