// Checks a VAT number by the rules of the country that its first two letters name. Needs the library `stdnum`.
import { library } from "../base/libraries.ts";

/** The prefixes that are not their country's ISO code: Greece and Northern Ireland. */
const COUNTRY_OF_PREFIX: Readonly<Record<string, string>> = { EL: "GR", XI: "GB" };

/** Why the cleaned text is no VAT number, if it is none. */
export function vatProblem(text: string, countryProblem: (code: string) => string | undefined): string | undefined {
  const [, prefix, number] = /^([A-Z]{2})([A-Z\d+*]{2,20})$/.exec(text) ?? [];
  if (!prefix) return "it is a country's two letters, and then its number there";
  // The EU gives out numbers of its own, to sellers from outside it.
  if (prefix === "EU") return /^\d{9}$/.test(number) ? undefined : "one of EU has 9 digits";
  const country = COUNTRY_OF_PREFIX[prefix] ?? prefix;
  const verdict = verdictOf(country, number);
  if (verdict === undefined) return countryProblem(country);
  if (verdict === "valid") return undefined;
  return verdict === "digits" ? "its check digits do not fit" : `it lacks the length or the form that ${prefix} has`;
}

/** What is wrong with a number: its form, or its check digits. */
type Verdict = "valid" | "form" | "digits";

/** Undefined for a country whose rules are not known. */
function verdictOf(country: string, number: string): Verdict | undefined {
  // stdnum refuses many valid numbers of these two kinds.
  if (country === "BG") return bulgarian(number);
  if (country === "CZ" && number.length > 8) return czechPerson(number);
  const validators = library("stdnum");
  if (!(country in validators)) return undefined;
  // A Swiss number is checked with its CHE.
  const result = validators[country as keyof typeof validators](country === "CH" ? country + number : number);
  return result.isValid ? "valid" : result.error.name === "InvalidChecksum" ? "digits" : "form";
}

function weightedSum(digits: string, weights: readonly number[]): number {
  return weights.reduce((sum, weight, at) => sum + weight * Number(digits[at]), 0);
}

/** A company has nine digits. A citizen, a foreigner and any other body have ten, each with a check of its own. */
function bulgarian(number: string): Verdict {
  if (!/^\d{9,10}$/.test(number)) return "form";
  const first = weightedSum(number, [1, 2, 3, 4, 5, 6, 7, 8]) % 11;
  const checks =
    number.length === 9
      ? [first < 10 ? first : (weightedSum(number, [3, 4, 5, 6, 7, 8, 9, 10]) % 11) % 10]
      : [
          (weightedSum(number, [2, 4, 8, 5, 10, 9, 7, 3, 6]) % 11) % 10,
          weightedSum(number, [21, 19, 17, 13, 11, 9, 7, 3, 1]) % 10,
          (11 - (weightedSum(number, [4, 3, 2, 7, 6, 5, 4, 3, 2]) % 11)) % 11,
        ];
  return checks.includes(Number(number.at(-1))) ? "valid" : "digits";
}

/** A birth number, which has a check digit only if it has ten digits; or an assigned one, which starts with 6. */
function czechPerson(number: string): Verdict {
  if (!/^\d{9,10}$/.test(number)) return "form";
  if (number.length === 9 && number[0] !== "6") return "valid";
  const check =
    number.length === 10
      ? (Number(number.slice(0, 9)) % 11) % 10
      : (18 - ((10 - (weightedSum(number, [0, 8, 7, 6, 5, 4, 3, 2]) % 11)) % 11)) % 10;
  return check === Number(number.at(-1)) ? "valid" : "digits";
}
