// From `rowtree edit` with no arguments to a saved mapping, with no YAML typed.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { ORDERS } from "../editor/editing.ts";
import { browsing } from "./browsing.ts";

const SHARED = resolve("../shared");
const UBL = `${SHARED}/public/xsd/ubl-2.1-invoice/maindoc/UBL-Invoice-2.1.xsd`;

test("with the invoice recipe", async () => {
  const user = await browsing({});
  const { page, act } = user;
  await user.expectAccessible();
  const csv = [
    "Invoice No,Invoice Date,Due Date,Customer,Customer VAT,Street,Postcode,City,Country,Their sign,Description,Quantity,Unit Price,VAT %",
    "2026-17,2026-03-14,2026-04-13,Stone & Daughters BV,NL000099998B57,Molenweg 1,1012 AB,Amsterdam,NL,PO-88,Desk lamp,3,24.95,21",
    "2026-17,2026-03-14,2026-04-13,Stone & Daughters BV,NL000099998B57,Molenweg 1,1012 AB,Amsterdam,NL,PO-88,Handbook,2,14.99,6",
    "2026-18,2026-03-15,2026-04-14,Stone & Daughters BV,NL000099998B57,Molenweg 1,1012 AB,Amsterdam,NL,PO-89,Green tea,12,4.30,6",
  ].join("\n");
  await page
    .getByLabel("Choose a file")
    .setInputFiles({ name: "sales.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });
  await page.getByRole("button", { name: /peppol-invoice@1/ }).waitFor();
  await user.expectAccessible();
  await user.click(/peppol-invoice@1/);
  expect(await user.problems()).toContainEqual(expect.stringContaining('"sellerName"'));
  expect(await user.result()).toContain("<cbc:ID>2026-17</cbc:ID>");

  await user.drag("Their sign", "buyerReference");
  const seller = {
    sellerName: "Lamps & Leaves SRL",
    sellerVat: "BE0123456749",
    sellerStreet: "Rue Haute 1",
    sellerPostcode: "1000",
    sellerCity: "Bruxelles",
    sellerCountry: "BE",
    currency: "EUR",
  };
  for (const [input, text] of Object.entries(seller)) await user.constant(input, text);
  expect(await user.problems()).toEqual([]);
  await user.expectAccessible();
  await user.saveAs("invoices");

  user.write("sales.csv", csv);
  expect(user.run("convert", "sales.csv", "-m", "invoices.yaml", "-o", "out/")).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(user.list("out")).toEqual(["2026-17.xml", "2026-18.xml"]);
  expect(user.read("out/2026-17.xml")).toContain('<cbc:PayableAmount currencyID="EUR">122.35</cbc:PayableAmount>');
  expect(user.read("out/2026-17.xml")).toContain("<cbc:BuyerReference>PO-88</cbc:BuyerReference>");
  // UBL's schema is not ours to ship. Without it, xmllint checks only that the files are well-formed.
  user.xmllint(["out/2026-17.xml", "out/2026-18.xml"], existsSync(UBL) ? UBL : undefined);

  await page.getByRole("button", { name: "Convert" }).click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download sales.zip" }).click(),
  ]);
  expect(readFileSync(await download.path()).includes("2026-18.xml")).toBe(true);
  expect(await page.getByRole("dialog").textContent()).toContain("aws s3 cp sales.csv <InputUri>invoices/");
  await user.expectAccessible();
  await act(page.keyboard.press("Escape"));
});

test("from a schema, with groups, a total and a code list", async () => {
  const user = await browsing({ "orders.csv": ORDERS["input.csv"] });
  const { page, act } = user;
  await user.click("orders.csv");
  expect(await page.getByRole("row", { name: /Orders of March/ }).textContent()).toContain("Left out: Above the table");
  await page.getByRole("radio", { name: /A schema/ }).check();
  await page.getByLabel("Choose a file").setInputFiles("test/fixtures/editor/orders.xsd");
  await act(page.getByRole("tree").waitFor());
  await user.expectAccessible();

  await user.constant("/Sender", "Lamps & Leaves");
  await user.drag("Speed", "/Service");
  await user.click("Translate its values to codes");
  await user.choose("express", "S1 – Next day");
  await user.choose("normal", "S2 – Within a week");
  await user.expectAccessible();

  expect(await user.row("/Tax").textContent()).toContain("each VAT %");
  await user.sum("/Tax/Base", "Qty", "Unit Price");
  await user.select("/Order");
  await user.choose("Repeat", "For each group with one Order No");
  await user.sum("/Total", "Qty", "Unit Price");
  await user.expectAccessible();
  await user.constant("/@currency", "GBP");
  await user.select("/LineCount");
  await user.kind("Total");
  await user.choose("Total", "Number of rows");

  await act(page.getByRole("searchbox").fill("fragile"));
  await user.drag("Warning", "/Handling");
  expect(await user.problems()).toEqual([expect.stringContaining("above the table was skipped")]);
  await user.saveAs("orders.yaml");

  expect(user.run("convert", "orders.csv", "-m", "orders.yaml", "-o", "orders.xml").status).toBe(0);
  user.xmllint(["orders.xml"], "schemas/orders.xsd");
  const xml = user.read("orders.xml").replace(/\n */g, "");
  expect(await user.result()).toBe(xml);
  expect(xml.match(/<Order>/g)).toHaveLength(3);
  expect(xml).toContain("<Service>S1</Service><Line><Item>Desk lamp</Item><Handling>glass</Handling>");
  expect(xml).toContain(
    '<Tax><Rate>20</Rate><Base>87.45</Base></Tax><Tax><Rate>5</Rate><Base>29.98</Base></Tax><Total currency="GBP">117.43</Total>',
  );
  expect(xml).toContain("<LineCount>6</LineCount>");
});

test("by keyboard alone", async () => {
  const user = await browsing({ "orders.csv": ORDERS["input.csv"], "orders.xsd": ORDERS["orders.xsd"] });
  const { page, act } = user;
  const press = async (...keys) => {
    for (const key of keys) await act(page.keyboard.press(key));
  };
  const tabTo = async (locator, key = "Tab") => {
    await locator.waitFor();
    for (let left = 60; !(await locator.evaluate((element) => element === document.activeElement)); left--) {
      expect(left, `${key} never reaches ${locator}`).toBeGreaterThan(0);
      await page.keyboard.press(key);
    }
  };
  /** A closed list takes the option that starts with what is typed. */
  const type = (text) => act(page.keyboard.type(text));
  const focused = () =>
    page.evaluate(() => document.activeElement.labels?.[0]?.textContent ?? document.activeElement.dataset.node);
  const button = (name) => page.getByRole("button", { name, exact: true });

  await tabTo(button("orders.csv"));
  await press("Enter");
  await tabTo(page.getByRole("radio", { name: /A recipe/ }));
  await press("ArrowDown");
  await tabTo(button("orders.xsd"));
  await press("Enter");

  await press("F8");
  expect(await focused()).toBe("Column");
  await press("Shift+Tab", "ArrowRight", "Tab");
  await type("Lamps");
  await press("F8");
  await type("S1");
  await press("Escape");
  expect(await focused()).toBe("OrderBatch/Order/Service");

  await tabTo(page.getByRole("searchbox"), "Shift+Tab");
  await type("fragile");
  await press("ArrowDown", "Enter", "Shift+Tab", "ArrowLeft", "Tab");
  await type("W");
  await tabTo(page.getByRole("searchbox"), "Shift+Tab");
  await press("Escape", "ArrowDown");
  await tabTo(user.row("/Order/Tax"), "ArrowDown");
  await press("Enter");
  await tabTo(button("Remove"));
  await press("Enter", "F8", "Shift+Tab", "ArrowRight", "ArrowRight", "ArrowRight", "Tab");
  expect(await focused()).toBe("Formula");
  await type("sum([Qty] * [Unit Price])");
  await press("F8", "Shift+Tab", "ArrowRight", "Tab");
  await type("G");
  await press("F8", "Shift+Tab", "ArrowRight", "Tab");
  await type("N");
  await press("ArrowDown", "ArrowDown");

  await tabTo(page.getByRole("textbox", { name: "The result" }));
  await press("ControlOrMeta+Home", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown");
  expect(await page.getByRole("status", { name: "Where the value comes from" }).textContent()).toContain(
    "Table line 4Order No: “A-1007”",
  );
  expect(await user.problems()).toEqual([expect.stringContaining("above the table was skipped")]);
  await press("ControlOrMeta+s");
  await type("keys");
  await press("Enter");

  expect(user.run("convert", "orders.csv", "-m", "keys.yaml", "-o", "orders.xml").status).toBe(0);
  user.xmllint(["orders.xml"], "orders.xsd");
  expect(user.read("orders.xml")).toMatch(
    /<Sender>Lamps<.*<Handling>glass<.*<Total currency="GBP">117.43<.*<LineCount>6</s,
  );
});

test.runIf(existsSync(SHARED))("an Italian export reaches valid FatturaPA", async () => {
  const schemas = `${SHARED}/public/xsd/fatturapa-1.2.2`;
  const user = await browsing({});
  const { page, act } = user;
  await page.getByLabel("Choose a file").setInputFiles(`${SHARED}/exports/fatturapa-1.2.2/input.csv`);
  await page.getByRole("radio", { name: /A schema/ }).check();
  await page.getByLabel("Choose a folder").setInputFiles(schemas);
  await page.getByRole("button", { name: /Schema_del_file/ }).click();
  await act(page.getByRole("tree").waitFor());
  await user.choose("Write", "a document for each Numero fattura");

  const constants = {
    "/@versione": "FPR12",
    "IdTrasmittente/IdPaese": "IT",
    "IdTrasmittente/IdCodice": "01234567890",
    "/FormatoTrasmissione": "FPR12",
    "CedentePrestatore/DatiAnagrafici/IdFiscaleIVA/IdPaese": "IT",
    "CedentePrestatore/DatiAnagrafici/IdFiscaleIVA/IdCodice": "01234567890",
    "CedentePrestatore/DatiAnagrafici/Anagrafica/Denominazione": "Alfa Srl",
    "/RegimeFiscale": "RF01",
    "CedentePrestatore/Sede/Indirizzo": "Via Roma 1",
    "CedentePrestatore/Sede/CAP": "00100",
    "CedentePrestatore/Sede/Comune": "Roma",
    "CessionarioCommittente/DatiAnagrafici/IdFiscaleIVA/IdPaese": "IT",
    "/TipoDocumento": "TD01",
    "/Divisa": "EUR",
    "/CondizioniPagamento": "TP02",
    "/ModalitaPagamento": "MP05",
  };
  for (const [id, text] of Object.entries(constants)) await user.constant(id, text);
  for (const _ of ["seller", "buyer"]) await user.click('Write "IT"');
  await user.drag("Codice SDI", "/CodiceDestinatario");
  await user.formula("/ProgressivoInvio", "serial()");
  await user.formula("/NumeroLinea", "position()");
  await user.formula("/PrezzoTotale", "[Quantità] * [Prezzo unitario]");
  await user.select("/DatiRiepilogo");
  await user.choose("Repeat", "For each group with one IVA %");
  await user.drag("IVA %", "DatiRiepilogo/AliquotaIVA");
  await user.sum("/ImponibileImporto", "Quantità", "Prezzo unitario");
  await user.formula("/Imposta", "sum([Quantità] * [Prezzo unitario]) * [IVA %] / 100");
  await user.formula(
    "/ImportoPagamento",
    "sumBy([IVA %], round(sum([Quantità] * [Prezzo unitario]) * (100 + [IVA %]) / 100, 2))",
  );
  expect(await user.problems()).toEqual([]);
  await user.saveAs("fatture.yaml");

  expect(
    user.run("convert", `${SHARED}/exports/fatturapa-1.2.2/input.csv`, "-m", "fatture.yaml", "-o", "out/").status,
  ).toBe(0);
  const files = user.list("out").map((name) => `out/${name}`);
  expect(files).toHaveLength(3);
  // The schema imports another by its web address, and xmllint is to take the copy beside it.
  const web = "http://www.w3.org/TR/2002/REC-xmldsig-core-20020212/";
  user.write(
    "catalog.xml",
    `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><rewriteSystem systemIdStartString="${web}" rewritePrefix="${schemas}/"/></catalog>`,
  );
  user.xmllint(files, `${schemas}/Schema_del_file_xml_FatturaPA_v1.2.2.xsd`);
  expect(user.read(files[0]).replace(/\s/g, "")).toMatch(
    /<ImponibileImporto>74.85<\/ImponibileImporto><Imposta>16.47<.*<Imposta>1.20<.*<ImportoPagamento>122.50</,
  );
});
