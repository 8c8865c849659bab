// Random exports of payments, products and pages.
import { decimalText, type Export, exportOf, Random, type Row, TEXTS } from "./random.ts";

export function randomPayments(recipe: string, seed: number, count: number): Export & { sum: string } {
  const random = new Random(seed);
  const isDebit = recipe.includes("direct-debit");
  const [own, other] = isDebit ? ["creditor", "debtor"] : ["debtor", "creditor"];
  const hasAddresses = seed % 2 === 0;
  const address = (party: string): Row => ({
    [`${party}Street`]: random.maybe(random.pick(TEXTS)),
    [`${party}Postcode`]: random.maybe("8001"),
    [`${party}City`]: random.pick(TEXTS).repeat(1 + random.below(3)),
    [`${party}Country`]: random.pick(["Schweiz", "DE", "aut"]),
  });
  let sum = 0n;
  const rows = Array.from({ length: count }, (_, at): Row => {
    const cents = BigInt(1 + random.below(random.pick([100, 100_000, 99_999_999_999])));
    sum += cents;
    const isSwiss = hasAddresses && random.chance(20);
    const remittance = random.maybe(random.pick(TEXTS).repeat(1 + random.below(12)));
    const mandate = {
      mandateId: `M/${at}`,
      mandateDate: "02.01.2024",
      sequence: random.pick(["", "frst", "RCUR", "einmalig", "FNAL"]),
    };
    return {
      amount: decimalText(cents, 2) + random.maybe(" €"),
      date: random.pick(["2026-04-01", "02.04.2026", "2026-03-30"]),
      remittance,
      creditorReference: remittance ? "" : random.maybe("RF18 5390 0754 7034"),
      endToEndId: random.maybe(`E2E/${at}`),
      purposeCode: random.maybe("OTHR"),
      [`${other}Name`]: random.pick(TEXTS).repeat(1 + random.below(6)),
      [`${other}Iban`]: random.iban(isSwiss ? "CH" : random.pick(["DE", "AT"])),
      [`${other}Bic`]: isSwiss ? "EXMPCHZZ" : random.maybe("exmpdeffxxx"),
      ...(isSwiss || (hasAddresses && random.chance(50)) ? address(other) : {}),
      ...(isDebit ? mandate : {}),
    };
  });
  const constants = {
    [`${own}Name`]: random.pick(TEXTS),
    [`${own}Iban`]: random.iban("DE"),
    [`${own}Bic`]: random.maybe("EXMPDEFF"),
    batchBooking: random.maybe("true"),
    ...(hasAddresses ? address(own) : {}),
    ...(isDebit ? { creditorId: "DE98ZZZ09999999999" } : {}),
  };
  return { ...exportOf(random, recipe, rows, constants), sum: decimalText(sum, 2) };
}

export function randomProducts(seed: number, count: number): Export {
  const random = new Random(seed);
  const rows = Array.from({ length: count }, (_, at): Row => {
    const cents = BigInt(2 + random.below(100_000));
    return {
      id: `P-${at}`,
      title: random.pick(TEXTS).repeat(1 + random.below(15)),
      description: random.pick(TEXTS),
      link: `p/${random.pick(TEXTS)}`,
      image: Array.from({ length: 1 + random.below(14) }, (_, each) => `https://img.example.com/${each},a.jpg`).join(
        ", ",
      ),
      price: decimalText(cents, 2),
      salePrice: random.maybe(decimalText(cents / 2n, 2)),
      availability: random.maybe(random.pick(["In stock", "ausverkauft", "preorder"])),
      availabilityDate: "2026-05-01",
      stock: String(random.below(5) - 1),
      brand: random.maybe(random.pick(TEXTS)),
      gtin: random.maybe("2000000000015"),
    };
  });
  return exportOf(random, "google-product-feed@1", rows, {
    currency: "EUR",
    shopName: random.pick(TEXTS),
    shopUrl: "https://shop.example.com",
  });
}

export function randomPages(seed: number, count: number): Export {
  const random = new Random(seed);
  const rows = Array.from(
    { length: count },
    (_, at): Row => ({
      url: `${random.pick(["/", "", "https://www.example.com/"])}${at}/${random.pick(TEXTS)}${random.maybe("?a=[1]&b=100%")}`,
      modified: random.maybe("14.03.2026"),
      modifiedAt: random.maybe("2026-03-14 09:30+01:00"),
      changeFrequency: random.maybe("Weekly"),
      priority: random.maybe(decimalText(BigInt(random.below(11)), 1)),
    }),
  );
  return exportOf(random, "sitemap@1", rows, { site: "https://www.example.com" });
}
