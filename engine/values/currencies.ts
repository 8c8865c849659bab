// Tells a currency's sign or code from a unit such as kg, and from a multiplier such as the M of 5 M€.

/** Without their points, and in lower case. Single letters that are also units or multipliers, such as K, are left out. */
const ABBREVIATIONS = new Set(
  `kr dkr nkr skr zł kč ft lei leu kn fr sfr rs rp rm r s/ tl din ksh euro euros rmb fcfa cfa лв руб р грн ден дин
  円 元 원 บาท đ`.split(/\s+/),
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
  if (name === currency) return true;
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
