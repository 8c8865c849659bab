import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { termsOf } from "../../../../engine/tools/pairing/terms.ts";
import { WORDS } from "../../../../engine/tools/pairing/vocabulary.ts";
import { block, leaf, MANY, narrowed, OPTIONAL, outputOf, rows, schema, starterOf } from "./starting.ts";

const documented = (name, text, type = "xs:string") =>
  `<xs:element name="${name}" type="${type}"><xs:annotation><xs:documentation>${text}</xs:documentation></xs:annotation></xs:element>`;
const party = (name) => block(name, leaf("Name", "xs:string", OPTIONAL) + leaf("City", "xs:string", OPTIONAL));

test.each([
  ["Rechnungsnummer", "Invoice No"],
  ["N° facture", "invoice_id"],
  ["Quantità", "QTY"],
  ["Fälligkeitsdatum", "DueDt"],
  ["Faelligkeitsdatum", "due date"],
  ["Ilość", "Menge"],
  ["Absender", "Sender"],
  ["Versanddatum", "ShipDate"],
  ["MwSt-Satz", "VAT %"],
  ["Kod pocztowy", "PostalZone"],
  ["SpecifiedTradeProduct", "Articles"],
])("%s means %s", (a, b) => {
  const concepts = (name) =>
    termsOf(name)
      .map(({ concept }) => concept)
      .sort();
  expect(concepts(a)).toEqual(concepts(b));
  expect(concepts(a)).not.toEqual([]);
});

test("no word of the vocabulary has two meanings", () => {
  const words = Object.entries(WORDS).flatMap(([key, text]) => [key, ...(text.match(/\S+/g) ?? [])]);
  expect(words.filter((word, at) => words.indexOf(word) !== at)).toEqual([]);
});

describe("a column finds its node", () => {
  test("without its accents, and in the one attribute of an element", async () => {
    const date = block("transaction-date", "", "", '<xs:attribute name="iso-date" type="xs:date" use="required"/>');
    const xsd = schema(rows(leaf("Quantita", "xs:decimal") + date));
    expect(await outputOf(xsd, "Quantità,Transaction Date\n1,2026-03-14\n")).toBe(
      '<r><row><Quantita>1</Quantita><transaction-date iso-date="2026-03-14"/></row></r>',
    );
  });

  test("by an abbreviation that no table has", async () => {
    const xsd = schema(rows(leaf("SttlmDt", "xs:date") + leaf("AccptncDt", "xs:date") + leaf("freq")));
    expect(await outputOf(xsd, "Acceptance Date,Settlement Date,Frequency\n2026-01-01,2026-02-02,daily\n")).toBe(
      "<r><row><SttlmDt>2026-02-02</SttlmDt><AccptncDt>2026-01-01</AccptncDt><freq>daily</freq></row></r>",
    );
  });

  test("by documentation in another language", async () => {
    const fields = documented("P_8B", "Ilość towarów", "xs:int") + documented("P_9A", "Cena jednostkowa", "xs:int");
    expect(await outputOf(schema(rows(fields)), "Price,Qty\n9,2\n")).toBe(
      "<r><row><P_8B>2</P_8B><P_9A>9</P_9A></row></r>",
    );
  });

  test("by the type that its cells fit", async () => {
    const due = leaf("DueAmount", "xs:decimal", OPTIONAL) + leaf("DueDate", "xs:date", OPTIONAL);
    expect(await outputOf(schema(rows(due)), "Due\n31.01.2026\n")).toContain("<DueDate>2026-01-31<");
    expect(await outputOf(schema(rows(due)), "Due\n1.50\n")).toContain("<DueAmount>1.50<");
  });

  test("by a list that has all its values", async () => {
    const xsd = schema(rows(leaf("id") + narrowed("x1", "string", { enumeration: "CRDT" })));
    expect(await outputOf(xsd, "id,Direction\n1,CRDT\n")).toContain("<x1>CRDT<");
  });

  test("by the party that it varies with", async () => {
    const xsd = schema(
      block(
        "r",
        block("Invoice", leaf("No") + party("Seller") + party("Buyer") + leaf("Item", "xs:string", MANY), MANY),
      ),
    );
    const csv = "No,Kunde,Ort,Item\n1,Ada,Leeds,pen\n1,Ada,Leeds,ink\n2,Ben,York,pen\n";
    expect(await outputOf(xsd, csv)).toContain("<Seller/><Buyer><Name>Ada</Name><City>Leeds</City></Buyer>");
    expect(await outputOf(xsd, csv.replace("Kunde", "Vendor"))).toContain("<City>Leeds</City></Seller><Buyer/>");
  });

  test("in the line, if it changes within an invoice", async () => {
    const taxes = block("Tax", leaf("Rate", "xs:int") + leaf("Base", "xs:int", OPTIONAL), `${OPTIONAL} ${MANY}`);
    const xsd = schema(
      block("r", block("Invoice", leaf("No") + leaf("Date") + taxes + block("Line", leaf("Item") + taxes, MANY), MANY)),
    );
    const csv = "No,Date,Item,VAT %\n1,a,pen,19\n1,a,map,7\n2,b,ink,19\n";
    expect(await outputOf(xsd, csv)).toContain("</Date><Line><Item>pen</Item><Tax><Rate>19</Rate></Tax></Line>");
  });

  test("in the row, if it changes with each row", async () => {
    const account = (name) => block(name, leaf("IBAN", "xs:string", OPTIONAL));
    const xsd = schema(block("r", account("Dbtr") + block("Tx", leaf("Amt", "xs:int") + account("Cdtr"), MANY)));
    expect(await outputOf(xsd, "IBAN,Betrag\nA,1\nB,2\n")).toMatch(/^<r><Dbtr\/><Tx><Amt>1<\/Amt><Cdtr><IBAN>A</);
  });
});

describe("a starter says that it is unsure", () => {
  test("of a column that fits two nodes equally", async () => {
    const city = (name) => block(name, leaf("City"));
    const xsd = schema(block("Invoice", city("Seller") + city("Buyer") + leaf("Item", "xs:string", MANY)));
    const { text, doubtful } = await starterOf(xsd, "Customer,City,Item\nAda,Leeds,pen\n");
    expect(doubtful).toEqual(["City"]);
    expect(text).toMatch(/City fits these equally:\n.*Invoice\/Seller\/City\n.*Invoice\/Buyer\/City\n/);
    expect(text).not.toMatch(/\$\{(City|Customer)\}/);
  });

  test("of a column whose cells cannot be the node's", async () => {
    const { text } = await starterOf(
      schema(rows(leaf("id") + leaf("Weight", "xs:int", OPTIONAL))),
      "id,Gewicht\n1,heavy\n",
    );
    expect(text).not.toContain("${Gewicht}");
  });

  test("of values that differ where a document has one", async () => {
    const xsd = schema(block("Invoice", leaf("No") + block("Line", leaf("Item") + leaf("Qty"), MANY)));
    const { lostValues } = await starterOf(xsd, "No,Item,Qty\n1,pen,1\n1,ink,2\n2,pen,3\n");
    expect(lostValues).toEqual({ columns: ["No"], key: "No", advice: expect.stringContaining('--document-by "No"') });
    expect((await starterOf(xsd, "No,Item,Qty\n1,pen,1\n1,ink,2\n")).lostValues).toBeUndefined();
  });
});

describe("optional branches", () => {
  const reference = block("Reference", block("Transform", leaf("Algorithm"), MANY) + leaf("Digest"), MANY);
  const line = block("Line", leaf("Item") + leaf("Price", "xs:decimal"), MANY);
  const invoices = schema(
    block("Batch", block("Invoice", leaf("No") + line + block("Signature", reference, OPTIONAL), MANY)),
  );

  test.each(["Article,Cost\npen,1\nink,2\n", "x1,x2\npen,1\nink,2\n"])("get no rows from %j", async (csv) => {
    const { Invoice } = parse((await starterOf(invoices, csv)).text).document.Batch;
    expect(Object.keys(Invoice)).toEqual(["$group", "No", "Line"]);
    expect(Invoice.Line.$each).toBe("row");
  });

  test("are listed to the last, and a repeating one is offered for --rows", async () => {
    const many = Array.from({ length: 60 }, (_, at) => leaf(`P_${at}`, "xs:string", OPTIONAL)).join("");
    const xsd = schema(block("r", leaf("No") + many + block("Line", leaf("Item"), `${OPTIONAL} ${MANY}`)));
    const { text } = await starterOf(xsd, "other\npen\n");
    expect(text).toMatch(/--rows PATH:\n# +r\/Line\n/);
    expect(text.match(/P_\d+/g)).toHaveLength(60);
    expect(text).not.toContain("$each");
    expect(parse((await starterOf(xsd, "Article\npen\n")).text).document.r.Line.$each).toBe("row");
  });
});

test("a field meets a pattern that demands decimal places, or an IBAN without spaces", async () => {
  const xsd = schema(
    rows(
      narrowed("price", "decimal", { pattern: "[0-9]+\\.[0-9]{2,8}" }) +
        narrowed("IBAN", "string", { pattern: "[A-Z0-9]+" }),
    ),
  );
  expect(await outputOf(xsd, "price,IBAN\n3,DE89 3704 0044 0532 0130 00\n1.5,DE89370400440532013000\n")).toMatch(
    /<price>3.00<\/price><IBAN>DE89370400440532013000<.*<price>1.50</,
  );
});

describe("a number that may be a rate or an amount, net or gross", () => {
  test.each([
    ["NetAmount VatRate", "Amount,VAT | 119.00,19.00 | 10.70,0.70", {}],
    ["NetAmount VatRate", "Amount,VAT | 12.34,19 | 56.78,7", { NetAmount: "Amount", VatRate: "VAT" }],
    ["NetAmount VatRate VatAmount", "Amount,VAT | 80.00,20.00 | 24.00,6.00", { NetAmount: "Amount", VatAmount: "VAT" }],
    ["VatAmount VatRate", "VAT | 19 | 7", { VatRate: "VAT" }],
    ["VatAmount", "VAT | 19 | 7", {}],
    ["VatRate", "VAT | 3 | 2", {}],
    ["DiscountPercent", "Discount | 5 | 10", {}],
    ["DiscountAmount DiscountPercent", "Discount | 5% | 10%", { DiscountPercent: "Discount" }],
    ["Discount", "Discount | 5 | 10", { Discount: "Discount" }],
  ])("among %s, %s gives %j", async (nodes, lines, expected) => {
    const leaves = nodes.split(" ").map((name) => leaf(name, "xs:decimal", OPTIONAL));
    const csv = lines.split(" | ").map((line, at) => `${at === 0 ? "Item" : `pen${at}`},${line}\n`);
    const { text, unused } = await starterOf(schema(rows(leaf("Item") + leaves.join(""))), csv.join(""));
    const placed = Object.entries(parse(text).document.r.row).filter(([key]) => nodes.split(" ").includes(key));
    expect(Object.fromEntries(placed.map(([key, value]) => [key, value.slice(2, -1)]))).toEqual(expected);
    expect(unused).toEqual([]);
  });
});
