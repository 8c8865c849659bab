// Tells a currency's sign or code from a unit such as kg, and from a multiplier such as the M of 5 M€.

/**
 * Each with the codes that it may stand for. They are without their points, and in lower case. Single letters that are
 * also units or multipliers, such as K, are left out.
 */
const ABBREVIATIONS = new Map(
  `kr DKK NOK SEK ISK, dkr DKK, nkr NOK, skr SEK, zł PLN, kč CZK, ft HUF, lei RON MDL, leu RON MDL, kn HRK,
  fr CHF XAF XOF XPF, sfr CHF, rs INR PKR LKR NPR MUR, rp IDR, rm MYR, r ZAR, s/ PEN, tl TRY, din RSD, ksh KES,
  euro EUR, euros EUR, rmb CNY, fcfa XAF XOF, cfa XAF XOF, лв BGN, руб RUB BYN, р RUB BYN, грн UAH, ден MKD,
  дин RSD, 円 JPY, 元 CNY TWD, 원 KRW, บาท THB, đ VND`
    .split(/,\s+/)
    .map((entry) => entry.split(" "))
    .map(([abbreviation, ...codes]) => [abbreviation, codes]),
);
/** The letters that say whose dollar, pound or yen it is, as in US$ and R$. */
const COUNTRY = "US|U|CA|C|AU|A|NZ|HK|SG|S|R|MX|Mex|NT|RD|AR|CL|CO|COL|TT|EC|J|N|CN|JP|GB|E";
const SIGN = new RegExp(`^(?:\\p{Sc}|(?:${COUNTRY})[$£¥]|[$£](?:US|CA|AU|NZ|HK|SG|MX|GB))$`, "u");

let isoCodes: Set<string> | undefined;
const signsByCode = new Map<string, (string | undefined)[]>();

export function isCurrencyCode(text: string): boolean {
  isoCodes ??= new Set(Intl.supportedValuesOf("currency"));
  return isoCodes.has(text);
}

/** One spelling for each currency sign or ISO 4217 code, so that `Kr.` equals `kr`. Undefined for any other text. */
export function currencyNamed(written: string): string | undefined {
  // NFKC makes full-width signs ordinary ones, and ₨ into Rs.
  const text = written.normalize("NFKC").replace(/[\s.]/g, "");
  if (SIGN.test(text) || isCurrencyCode(text)) return text;
  if (ABBREVIATIONS.has(text.toLowerCase())) return text.toLowerCase();
  return written === "﷼" ? written : undefined;
}

/** Whether `name` is the currency itself, or a sign for that code: € for EUR, and $ or US$ for USD. */
export function standsFor(name: string, currency: string): boolean {
  if (name === currency || ABBREVIATIONS.get(name)?.includes(currency)) return true;
  if (!isCurrencyCode(currency)) return false;
  const signs = signsByCode.get(currency) ?? signsOf(currency);
  signsByCode.set(currency, signs);
  return signs.includes(name);
}

function signsOf(currency: string): (string | undefined)[] {
  const [usual, narrow] = (["symbol", "narrowSymbol"] as const).map((currencyDisplay) => {
    const parts = new Intl.NumberFormat("en", { style: "currency", currency, currencyDisplay }).formatToParts(1);
    return parts.find(({ type }) => type === "currency")?.value ?? currency;
  });
  const country = currency.slice(0, 2);
  return [usual, narrow, country + narrow, narrow + country].map(currencyNamed);
}
