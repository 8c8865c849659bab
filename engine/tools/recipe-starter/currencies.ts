// The currency that a header names, as in "Betrag (CHF)".

const CODES =
  "EUR GBP USD CHF SEK NOK DKK ISK PLN CZK HUF RON BGN RSD UAH TRY CAD AUD NZD SGD HKD JPY CNY INR BRL MXN ZAR AED";

/** For each word, the currencies that it can mean. Any other currency is an unknown word, which leaves its column out. */
export const CURRENCY_WORDS: Readonly<Record<string, readonly string[]>> = {
  ...Object.fromEntries(CODES.split(" ").map((code) => [code.toLowerCase(), [code]])),
  euro: ["EUR"],
  sterling: ["GBP"],
  sfr: ["CHF"],
  franken: ["CHF"],
  zl: ["PLN"],
  kc: ["CZK"],
  usdollar: ["USD"],
  dollar: ["USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"],
  kr: ["SEK", "NOK", "DKK", "ISK"],
};

const SIGNS: Readonly<Record<string, string>> = { "€": "eur", "£": "gbp", $: "dollar", "₹": "inr", "₺": "try" };

/** A sign that is not listed, such as that for cents, becomes a word that the vocabulary lacks. */
export function wordForSign(sign: string): string {
  return SIGNS[sign] ?? "xxx";
}
