import { describe, expect, test } from "vitest";
import { randomInvoices } from "../../scripts/conformance/recipes/invoices.ts";
import { convertExport, convertRows, textsOf } from "./using.ts";

const CONSTANTS = {
  currency: "EUR",
  buyerReference: "R",
  sellerName: "Seller",
  sellerVat: "BE0123456749",
  sellerStreet: "Road 1",
  sellerPostcode: "9000",
  sellerCity: "Gent",
  sellerCountry: "België",
};
const LINE = {
  number: "1",
  date: "2026-03-14",
  buyerName: "Buyer",
  buyerCountry: "DE",
  buyerVat: "123456788",
  itemName: "Pen",
  quantity: "1",
  price: "10.00",
  vatRate: "21",
};
const convert = (recipe, lines, constants = {}, more = "") =>
  convertRows(
    recipe,
    lines.map((line) => ({ ...LINE, ...line })),
    { ...CONSTANTS, ...constants },
    more,
  );

test.each([
  ["peppol-invoice@1", ["TaxExclusiveAmount", "TaxAmount", "PayableAmount"]],
  ["peppol-credit-note@1", ["TaxExclusiveAmount", "TaxAmount", "PayableAmount"]],
  ["cii-invoice@1", ["TaxBasisTotalAmount", "TaxTotalAmount", "DuePayableAmount"]],
])("%s gives the totals that arithmetic in whole cents gives", async (recipe, names) => {
  const invoices = randomInvoices(recipe, 101, 150);
  const { texts, error } = await convertExport(invoices);
  expect(error).toBeUndefined();
  const written = Object.values(texts).map((xml) => {
    const [net, vat, payable] = names.map((name) => textsOf(xml, name)[0]);
    return [/N-[1-9]\d*/.exec(xml)[0], { net, vat, payable }];
  });
  expect(new Map(written)).toEqual(invoices.totals);
});

describe.each(["peppol-invoice@1", "cii-invoice@1"])("%s", (recipe) => {
  test.each([
    [[{ vatRate: "0" }], "0% VAT, but no category"],
    [[{ vatRate: "" }], "no VAT rate"],
    [[{ vatRate: "0.19" }], "looks like a fraction"],
    [[{ vatCategory: "AE" }], "AE does not go with a rate of 21.00%"],
    [[{ vatRate: "0", vatCategory: "exempt" }], "needs its reason"],
    [[{ vatRate: "0", vatCategory: "AE", buyerVat: "" }], "the customer's VAT number"],
    [[{ vatRate: "0", vatCategory: "K" }], "its day of delivery"],
    [
      [{ sellerRegistration: "1" }, { vatRate: "0", vatCategory: "O", sellerRegistration: "1" }],
      "cannot share an invoice",
    ],
    [[{ buyerVat: "DE123456789" }], "check digits"],
    [[{ unit: "barrel" }], '"barrel" is not one of'],
    [[{ itemName: " " }], "does not match"],
    [[{ lineTotal: "12.10" }], "quantity, price and discount give 10.00"],
    [[{ discountPercent: "10", discountAmount: "2.00" }], "a discount of 10% is 1.00"],
    [[{ discountAmount: "15.00" }], "is more than the line's amount of 10.00"],
    [[{ prepaid: "-5" }], "has the wrong sign"],
    [[{ price: "10.00 CHF" }], "another currency than the invoice's EUR"],
    [[{ price: "$10.00" }], "another currency"],
    [[{ price: "10.00 €", prepaid: "£1.00" }], "another currency"],
    [[{ lineType: "discount" }], "has no item"],
    [[{ invoiceDiscountAmount: "1" }, { invoiceDiscountAmount: "1", vatRate: "6" }], "several VAT rates"],
    [[{ invoiceDiscountPercent: "5" }, { vatRate: "6" }], "on some lines"],
    [[{ invoiceDiscountPercent: "5" }, { invoiceDiscountPercent: "6", vatRate: "6" }], "different discounts"],
    [[{}, { buyerName: "Other" }], '"buyerName" is "Other" here'],
    [[{}, { date: "2026-03-15" }], '"date" is "2026-03-15" here'],
    [[{}, { currency: "CHF" }], '"currency" is "CHF" here'],
    [[{}, { prepaid: "5" }], '"prepaid" is "5.00" here'],
  ])("refuses %j", async (lines, message) => {
    expect((await convert(recipe, lines)).error?.message).toContain(message);
  });

  test.each([
    ["10.00 €", "EUR"],
    ["EUR 10.00", "euro"],
    ["$10.00", "CAD"],
    ["10.00 kr", "SEK"],
    ["10.00 zł", "PLN"],
    ["Fr. 10.00", "CHF"],
    ["10.00 Kč", "CZK"],
    ["10.00 Ft", "HUF"],
    ["10.00 lei", "RON"],
  ])("takes the price %s in %s", async (price, currency) => {
    expect((await convert(recipe, [{ price }], { currency })).error).toBeUndefined();
  });

  test.each([
    [{ discountAmount: "10 %" }, "The field is an amount"],
    [{ discountPercent: "10 €" }, "The field is a percentage"],
  ])("does not advise reading %j as the other kind of discount", async (line, hint) => {
    expect((await convert(recipe, [line])).error.hint).toContain(hint);
  });

  test("writes a constant reason for exempt lines only, and a column's for any", async () => {
    const reasons = async (...args) => {
      const [xml] = Object.values((await convert(recipe, ...args)).texts);
      return textsOf(xml, recipe.startsWith("cii") ? "ExemptionReason" : "TaxExemptionReason").toSorted();
    };
    const [exempt, reverse] = ["E", "AE"].map((vatCategory) => ({ vatRate: "0", vatCategory }));
    const constants = { exemptionReason: "Care" };
    expect(await reasons([exempt, reverse], constants)).toEqual(["Care", "Reverse charge"]);
    expect(await reasons([reverse], { reverseChargeText: "Btw verlegd" })).toEqual(["Btw verlegd"]);
    expect(await reasons([{ ...reverse, exemptionReason: "Art. 196" }], constants)).toEqual(["Art. 196"]);
  });

  test("keeps its fatal warning beside the user's, unless the user's list is empty", async () => {
    const codeWith = async (list) =>
      (await convert(recipe, [{}, { buyerName: "Other" }], {}, `errors: { fatal: ${list} }`)).error?.code;
    expect([await codeWith("[TRUNCATED]"), await codeWith("[]")]).toEqual(["VALUE_DIFFERS", undefined]);
  });

  test("sets a whole invoice aside for one bad line", async () => {
    const lines = [{}, { number: "2" }, { vatRate: "0" }];
    const { texts, rejects } = await convert(recipe, lines, {}, "errors: { maxRejects: 9 }");
    expect(Object.values(texts).map((xml) => textsOf(xml, "ID").includes("2"))).toEqual([true]);
    expect(rejects.map(({ line, code, column }) => [line, code, column])).toEqual([
      [2, "DOCUMENT_REJECTED", null],
      [4, "CHECK_FAILED", "vatRate"],
    ]);
  });
});

test("rounds each line, then VAT once for each rate, and moves a price's sign to the quantity", async () => {
  const lines = [
    { price: "0.0250" },
    { price: "0.0250" },
    { price: "0.0250", vatRate: "21.0" },
    { price: "-0.0050", unit: "Stk." },
  ];
  const [xml] = Object.values((await convert("peppol-invoice@1", lines)).texts);
  expect(textsOf(xml, "LineExtensionAmount")).toEqual(["0.08", "0.03", "0.03", "0.03", "-0.01"]);
  expect(textsOf(xml, "TaxAmount")).toEqual(["0.02", "0.02"]);
  expect(xml).toContain('<cbc:InvoicedQuantity unitCode="H87">-1<');
  expect(xml).toContain('<cbc:EndpointID schemeID="9930">DE123456788<');
});

test("a credit note and an invoice are not taken for each other", async () => {
  const messageOf = async (...args) => (await convert(...args)).error?.message;
  expect(await messageOf("peppol-invoice@1", [{ documentType: "Gutschrift" }])).toContain("belongs to a credit note");
  expect(await messageOf("peppol-credit-note@1", [{ documentType: "facture" }])).toContain("belongs to an invoice");
  expect(await messageOf("peppol-credit-note@1", [{ quantity: "-1" }])).toContain("total is negative");
  const [xml] = Object.values((await convert("peppol-credit-note@1", [{ quantity: "-1" }], { negated: "true" })).texts);
  expect(textsOf(xml, "PayableAmount")).toEqual(["12.10"]);
});
