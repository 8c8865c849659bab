// Random invoice exports, with each invoice's totals worked out in whole cents, apart from the recipes.
import { decimalText, type Export, exportOf, Random, type Row, TEXTS } from "./random.ts";

export interface InvoiceTotals {
  net: string;
  vat: string;
  payable: string;
}

const SELLERS: Row[] = [
  { sellerCountry: "Deutschland", sellerVat: "DE 123456788", sellerTaxNumber: "12/345/67890" },
  { sellerCountry: "FR", sellerVat: "FR11123456782" },
  { sellerCountry: "NL", sellerVat: "NL123456782B01", sellerRegistration: "12345678" },
  { sellerCountry: "Sverige", sellerVat: "SE123456789701", sellerRegistration: "123456-7897" },
  { sellerCountry: "DK", sellerVat: "DK12345674", sellerRegistration: "12345674" },
  { sellerCountry: "BE", sellerVat: "BE0123456749" },
  { sellerCountry: "IT", sellerVat: "IT12345670017" },
  { sellerCountry: "NO", sellerVat: "NO123456785MVA" },
];
const BUYERS: Row[] = [
  { buyerCountry: "DE", buyerVat: "123456788" },
  { buyerCountry: "Belgique", buyerVat: "BE 0123.456.749" },
  { buyerCountry: "Nederland", buyerVat: "NL123456782B01", buyerRegistration: "87654321" },
  { buyerCountry: "DNK", buyerVat: "DK12345674" },
  { buyerCountry: "se", buyerVat: "SE123456789701" },
  { buyerCountry: "France", buyerVat: "FR11123456782" },
];
const UNITS = ["pcs", "Stk.", "h", "KG", "m²", "szt", "H87", ""];

/** Half away from zero. */
function divided(dividend: bigint, divisor: bigint): bigint {
  return (dividend * 2n + (dividend < 0n ? -divisor : divisor)) / (divisor * 2n);
}

export function randomInvoices(
  recipe: string,
  seed: number,
  count: number,
): Export & { totals: Map<string, InvoiceTotals> } {
  const random = new Random(seed);
  const seller = SELLERS[seed % SELLERS.length];
  const isCredit = recipe.includes("credit-note");
  const totals = new Map<string, InvoiceTotals>();
  const rows: Row[] = [];
  for (let serial = 1; serial <= count; serial++) {
    const invoice = randomInvoice(random, seller, isCredit);
    totals.set(`N-${serial}`, invoice.totals);
    // The lines of one invoice need not be next to each other.
    for (const row of invoice.rows) rows.splice(random.below(rows.length + 1), 0, { number: `N-${serial}`, ...row });
  }
  const constants = {
    ...seller,
    sellerName: random.pick(TEXTS),
    sellerStreet: "1 Example Road",
    sellerPostcode: "01234",
    sellerCity: "Exampleton",
    sellerContact: "Accounts",
    sellerPhone: "+00 555 0100",
    sellerEmail: "accounts@example.com",
    iban: random.iban("DE"),
    bic: random.maybe("EXMPDEFFXXX"),
  };
  return { ...exportOf(random, recipe, rows, constants), totals };
}

function randomInvoice(random: Random, seller: Row, isCredit: boolean): { rows: Row[]; totals: InvoiceTotals } {
  const rates = seller.sellerCountry === "Sverige" ? [2500n, 1200n, 600n] : [1900n, 700n, 550n, 810n];
  const mayBeOutside = seller.sellerRegistration !== undefined || seller.sellerTaxNumber !== undefined;
  // An intra-EU supply has a country of delivery, which Germany's own rules refuse between two Germans.
  const buyer = random.pick(BUYERS);
  const categories = ["S", "S", "S", "Z", "E", "AE", "G", ...(buyer.buyerCountry === "DE" ? [] : ["K"])];
  const isOutside = mayBeOutside && random.chance(10);
  const groups = Array.from({ length: 1 + random.below(4) }, () => {
    const category = isOutside ? "O" : random.pick(categories);
    return { category, rate: category === "S" ? random.pick(rates) : 0n };
  });
  const percent = random.chance(30) ? BigInt(1 + random.below(2000)) : 0n;
  const amount = percent === 0n && groups.length === 1 && random.chance(50) ? BigInt(1 + random.below(500)) : 0n;
  const prepaid = random.chance(20) ? BigInt(random.below(300)) : 0n;
  const head = {
    ...randomHead(random),
    ...buyer,
    invoiceDiscountPercent: cell(percent),
    invoiceDiscountAmount: cell(amount),
    prepaid: cell(prepaid),
  };

  const sums = new Map<string, { rate: bigint; items: bigint; others: bigint }>();
  const rows = Array.from({ length: 1 + random.below(8) }, (_, at): Row => {
    const { category, rate } = random.pick(groups);
    const lineType = at === 0 ? "" : random.pick(["", "", "", "item", "discount", "charge"]);
    // A credit note's first line outweighs its others, so that the total is positive.
    const line = randomLine(random, lineType, isCredit && at === 0);
    const sum = sums.get(category + rate) ?? { rate, items: 0n, others: 0n };
    sums.set(category + rate, sum);
    if (lineType === "discount") sum.others -= line.cents;
    else if (lineType === "charge") sum.others += line.cents;
    else sum.items += line.cents;
    return {
      ...head,
      ...line.row,
      lineType,
      vatRate: `${decimalText(rate, 2)}${random.maybe("%")}`,
      vatCategory: category === "S" ? random.maybe("S") : category,
      exemptionReason: category === "E" ? "Exempt under Article 132" : "",
    };
  });
  let [net, vat] = [0n, 0n];
  for (const { rate, items, others } of sums.values()) {
    const taxable = items + others - divided(items * percent, 10_000n) - amount;
    net += taxable;
    vat += divided(taxable * rate, 10_000n);
  }
  return {
    rows,
    totals: { net: decimalText(net, 2), vat: decimalText(vat, 2), payable: decimalText(net + vat - prepaid, 2) },
  };
}

function cell(hundredths: bigint): string {
  return hundredths === 0n ? "" : decimalText(hundredths, 2);
}

function randomHead(random: Random): Row {
  return {
    date: "14.03.2026",
    dueDate: random.maybe("2026-04-13"),
    deliveryDate: "2026-03-10",
    periodStart: random.maybe("2026-02-01"),
    periodEnd: random.maybe("2026-02-28"),
    currency: random.pick(["EUR", "€", "sek", "CHF"]),
    buyerReference: "04011000-12345-03",
    orderReference: random.maybe("PO 7"),
    precedingInvoice: "N-0",
    note: random.pick([...TEXTS, "", " "]),
    buyerName: random.pick(TEXTS),
    buyerId: random.maybe("C-17"),
    buyerStreet: random.pick(TEXTS),
    buyerPostcode: "04109",
    buyerCity: random.pick(TEXTS),
    buyerEmail: random.maybe("ap@example.org"),
    paymentReference: random.maybe("RF18539007547034"),
    paymentTerms: random.maybe("30 days net"),
  };
}

function randomLine(random: Random, lineType: string, isLarge: boolean): { row: Row; cents: bigint } {
  const mayBeNegative = !isLarge && (lineType === "" || lineType === "item");
  const sign = (): bigint => (mayBeNegative && random.chance(12) ? -1n : 1n);
  // In thousandths and ten-thousandths. Prices that end in 50 put a whole quantity's total on half a cent.
  const quantity =
    sign() * BigInt(isLarge ? 1_000_000 : random.chance(60) ? 1000 * random.below(20) : random.below(20_000));
  const price =
    sign() *
    BigInt(isLarge ? 9_999_950 : random.chance(50) ? random.below(20_000) * 100 + 50 : random.below(2_000_000));
  const before = divided(quantity * price, 100_000n);
  const percent = random.chance(25) ? BigInt(1 + random.below(5000)) : 0n;
  const amount = percent === 0n && before * before > 90_000n && random.chance(25) ? BigInt(random.below(300)) : 0n;
  const cents = before - divided(before * percent, 10_000n) - (before < 0n ? -amount : amount);
  const row = {
    itemName: random.pick(TEXTS),
    itemDescription: random.pick([...TEXTS, "", " "]),
    itemId: random.maybe("A-1"),
    itemGtin: random.maybe("2000000000015"),
    unit: random.pick(UNITS),
    // Four places, since a column of numbers such as 1.500 could be thousands.
    quantity: decimalText(quantity * 10n, 4),
    price: decimalText(price, 4),
    discountPercent: cell(percent),
    discountAmount: cell(amount),
    lineTotal: random.maybe(decimalText(cents, 2)),
  };
  return { row, cents };
}
