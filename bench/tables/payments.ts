// Payments for examples/sepa-credit-transfer, with ten execution dates in no order.
import { digits, pick, type Random, type Table, twoDigits } from "./generator.ts";

const words = (text: string): string[] => text.split(" ");

const FIRST_NAMES = words(
  "Ada Anna Ben Carla Daniel Elena Eva Farid Felix Grace Hana Ingrid Ivan Jan Julia Karl Kim Lars Lena Luca Marco " +
    "Maria Nina Omar Paul Petra Rosa Sofia Sven Thomas Vera Yusuf",
);
const ACCENTED_FIRST_NAMES = words("André Björn Chloé Éloïse François Inês Jörg José Łukasz Søren Tomáš Zoë");
const TRADES = words("Atelier Autohaus Druckerei Elektro Garage Hotel Logistik Praxis Spedition Studio");
const LEGAL_FORMS = ["GmbH", "AG", "GmbH & Co. KG", "S.L.", "SARL", "B.V.", "e.K.", "S.p.A."];
// Surnames are put together from three parts, so that few payees repeat.
const SURNAME_STARTS = words("Alt Berg Brand Dal Eich Falk Gold Hart Kauf Lind Mar Neu Ober Ros Stein Wald");
const ACCENTED_SURNAME_STARTS = words("Bäck Grün Höf Kør Mül Nuñ Röt Schön Weiß Żel");
const SURNAME_MIDDLES = ["", ...words("a e en er el i in o ers")];
const SURNAME_ENDS = words("bach berg chand dorf feld hof huber mann meier qvist ski son stra tal ton wald");

/** A third of the names have accents. One in 500 is longer than the 70 characters that SEPA allows. */
function payee(random: Random): string {
  const isCompany = random(2) === 0;
  const accented = random(3) === 0;
  const accentInFirstName = accented && !isCompany && random(2) === 0;
  const start = pick(random, accented && !accentInFirstName ? ACCENTED_SURNAME_STARTS : SURNAME_STARTS);
  const surname = start + pick(random, SURNAME_MIDDLES) + pick(random, SURNAME_ENDS);
  const name = isCompany
    ? `${pick(random, TRADES)} ${surname} ${pick(random, LEGAL_FORMS)}`
    : `${pick(random, accentInFirstName ? ACCENTED_FIRST_NAMES : FIRST_NAMES)} ${surname}`;
  return random(500) === 0 ? `${name}, c/o Treuhand- und Verwaltungsgesellschaft am Alten Hafen, Abteilung 4` : name;
}

/** Each country, with the length of its account numbers. Germany is there three times, as the commonest. */
const COUNTRIES = [
  ["DE", 18],
  ["DE", 18],
  ["DE", 18],
  ["FR", 23],
  ["ES", 20],
  ["AT", 16],
  ["BE", 12],
  ["DK", 14],
] as const;

function germanAmount(random: Random): string {
  const euros = 1 + random([100, 1000, 10_000, 100_000][random(4)]);
  return `${String(euros).replace(/\B(?=\d{3}$)/, ".")},${twoDigits(random(100))}`;
}

function details(random: Random): string {
  if (random(4) === 0) return "";
  if (random(500) === 0) return `Invoices ${Array.from({ length: 20 }, () => digits(random, 6)).join("; ")}`;
  const subject = pick(random, ["Invoice", "Invoice", "Rechnung", "Facture", "Refund of order", "Gebühr für Vertrag"]);
  return `${subject} ${digits(random, 6)}${random(3) === 0 ? `, customer ${digits(random, 5)}` : ""}`;
}

const DATES = words("11.01 18.01 25.01 01.02 08.02 15.02 22.02 01.03 08.03 15.03");

export const PAYMENTS: Table = {
  header: ["Reference", "Payee", "IBAN", "BIC", "Amount", "Pay on", "Details"],
  delimiter: ";",
  rows: (random) => (index) => {
    const [country, accountLength] = COUNTRIES[random(COUNTRIES.length)];
    const bank = pick(random, ["EXMP", "SMPL", "TEST", "DEMO"]);
    return [
      `${random(10) === 0 ? "REF" : "INV"}-${1_000_000 + index}`,
      payee(random),
      country + digits(random, 2 + accountLength),
      random(5) < 2 ? "" : bank + country + pick(random, ["FF", "MM", "PPXXX", "2A100"]),
      germanAmount(random),
      `${pick(random, DATES)}.2027`,
      details(random),
    ];
  },
};
