import { expect, test } from "vitest";
import { randomPayments } from "../../scripts/conformance/recipes/others.ts";
import { convertExport, convertRows, textsOf } from "./using.ts";

const CONSTANTS = { creditorName: "Club", creditorIban: "DE21000000000000009000", creditorId: "DE98ZZZ09999999999" };
const DEBIT = {
  debtorName: "Ada",
  debtorIban: "DE79000000001234567890",
  amount: "5.00",
  date: "2026-04-01",
  mandateId: "M-1",
  mandateDate: "2026-01-02",
};
const convert = (rows, more = "") =>
  convertRows(
    "sepa-direct-debit@1",
    rows.map((row) => ({ ...DEBIT, ...row })),
    CONSTANTS,
    more,
  );
const cents = (texts) => texts.reduce((sum, text) => sum + BigInt(text.replace(".", "")), 0n);

test.each(["sepa-credit-transfer@1", "sepa-credit-transfer-03@1", "sepa-direct-debit@1"])(
  "%s keeps to the character set, and has right counts and sums",
  async (recipe) => {
    const payments = randomPayments(recipe, 100, 200);
    const { xml } = await convertExport(payments);
    const [header, ...batches] = xml.split("<PmtInf>");
    expect([textsOf(header, "NbOfTxs"), textsOf(header, "CtrlSum")]).toEqual([["200"], [payments.sum]]);
    expect(batches).toHaveLength(recipe.includes("debit") ? 12 : 3);
    for (const batch of batches) {
      const amounts = textsOf(batch, "InstdAmt");
      expect([textsOf(batch, "NbOfTxs"), cents(textsOf(batch, "CtrlSum"))]).toEqual([
        [`${amounts.length}`],
        cents(amounts),
      ]);
    }
    expect(new Set(textsOf(xml, "PmtInfId")).size).toBe(batches.length);
    expect(textsOf(xml, "\\w+").filter((text) => !/^[-A-Za-z0-9/?:().,'+ ]+$/.test(text))).toEqual([]);
    expect(Math.max(...textsOf(xml, "Nm").map(({ length }) => length))).toBe(70);
    expect(Math.max(...textsOf(xml, "Ustrd").map(({ length }) => length))).toBe(140);
  },
);

test("files that are made at the same moment have different IDs if their payments differ", async () => {
  const [one, other] = await Promise.all([convert([{}]), convert([{ amount: "5.01" }])]);
  expect(textsOf(one.xml, "MsgId")).not.toEqual(textsOf(other.xml, "MsgId"));
});

test("text is transliterated", async () => {
  const { xml } = await convert([{ debtorName: "Weiß & Żak_#1", remittance: "Иван" }]);
  expect([textsOf(xml, "Nm").at(-1), textsOf(xml, "Ustrd")]).toEqual(["Weiss + Zak 1", ["Ivan"]]);
});

test.each([
  [[{ amount: "0.00" }], "less than the min"],
  [[{ amount: "5.0010" }], "more than 2 digits"],
  [[{ amount: "$5.00" }], "$"],
  [[{ currency: "USD" }], '"USD" is not one of'],
  [[{ mandateId: "M".repeat(36) }], "36 characters"],
  [[{ mandateId: "Müller" }], "does not match"],
  [[{ endToEndId: "a//b" }], "does not match"],
  [[{ endToEndId: "/a" }], "does not match"],
  [[{ debtorIban: "DE79000000001234567891" }], "check digits"],
  [[{ debtorIban: "TR330006100519786457841326" }], "outside the SEPA area"],
  [[{ debtorIban: "CH9300762011623852957" }], "the address of who pays is required"],
  [[{ debtorIban: "CH9300762011623852957", debtorCity: "Bern", debtorCountry: "CH" }], "BIC is required"],
  [[{ debtorStreet: "Road 1" }], "both its town and its country"],
  [[{ debtorName: "###" }], "no character that SEPA allows"],
  [[{ creditorReference: "RF19539007547034" }], "check digits"],
  [[{ creditorReference: "RF18539007547034", remittance: "x" }], "not both"],
  [[{ mandateDate: "2026-04-02" }], "after the collection"],
  [[{ scheme: "B2B" }, { sequence: "FRST" }], "cannot share a file"],
])("refuses %j", async (rows, message) => {
  expect((await convert(rows)).error?.message).toContain(message);
});

test("refuses to write a file without payments", async () => {
  expect((await convert([{}], "where: amount > 9")).error?.message).toContain("no payment");
});
