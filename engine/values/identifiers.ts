// The field key `identifier`: standard numbers, cleaned of what people type between their characters, and checked.
import { BadValue, quoted } from "../base/errors.ts";
import { type LibraryName, library } from "../base/libraries.ts";
import { vatProblem } from "./vat-numbers.ts";

export const IDENTIFIER_KINDS = [
  "iban",
  "bic",
  "creditor-id",
  "creditor-reference",
  "vat",
  "gtin",
  "isbn",
  "lei",
] as const;
export type IdentifierKind = (typeof IDENTIFIER_KINDS)[number];

interface IdentifierEntry {
  /** With its article. */
  called: string;
  /** What people write in front of it, where no valid one starts so. */
  label?: RegExp;
  libraries: LibraryName[];
  /** Why the cleaned text is none, to follow a colon. */
  problem(text: string): string | undefined;
}

const WRONG_DIGITS = "its check digits do not fit";

export const IDENTIFIERS: Record<IdentifierKind, IdentifierEntry> = {
  iban: {
    called: "an IBAN",
    label: /^IBAN/,
    libraries: ["ibantools"],
    problem(text) {
      if (!/^[A-Z]{2}\d\d[A-Z\d]{10,30}$/.test(text)) return "it is a country's two letters, two digits and an account";
      const country = text.slice(0, 2);
      const { chars = text.length, bban_regexp: layout } = library("ibantools").countrySpecs[country] ?? {};
      if (text.length !== chars) return `one of ${country} has ${chars} characters, and this has ${text.length}`;
      if (layout && !layoutOf(layout).test(text.slice(4)))
        return `its letters and digits are not where ${country} has them`;
      return countryProblem(country) ?? (hasCheckDigits(text.slice(4), text.slice(0, 4)) ? undefined : WRONG_DIGITS);
    },
  },
  bic: {
    called: "a BIC",
    libraries: ["ibantools"],
    problem(text) {
      const isShaped = /^[A-Z\d]{4}[A-Z]{2}[A-Z\d]{2}([A-Z\d]{3})?$/.test(text);
      return isShaped
        ? countryProblem(text.slice(4, 6))
        : "it has 8 or 11 characters, and a country's letters as the fifth and sixth";
    },
  },
  "creditor-id": {
    called: "a SEPA creditor identifier",
    libraries: ["ibantools"],
    problem(text) {
      if (!/^[A-Z]{2}\d\d[A-Z\d]{4,31}$/.test(text))
        return "it is a country's two letters, two digits, a business code such as ZZZ, and a national number";
      // The creditor may change the business code freely, so the check digits leave it out.
      return (
        countryProblem(text.slice(0, 2)) ?? (hasCheckDigits(text.slice(7), text.slice(0, 4)) ? undefined : WRONG_DIGITS)
      );
    },
  },
  "creditor-reference": {
    called: "an ISO 11649 creditor reference",
    libraries: [],
    problem(text) {
      if (!/^RF\d\d[A-Z\d]{1,21}$/.test(text)) return "it is RF, two digits, and up to 21 letters or digits";
      return hasCheckDigits(text.slice(4), text.slice(0, 4)) ? undefined : WRONG_DIGITS;
    },
  },
  vat: {
    called: "a VAT number",
    libraries: ["ibantools", "stdnum"],
    problem: (text) => vatProblem(text, countryProblem),
  },
  gtin: {
    called: "a GTIN",
    libraries: [],
    problem: (text) => (/^(\d{8}|\d{12,14})$/.test(text) ? gtinProblem(text) : "it has 8, 12, 13 or 14 digits"),
  },
  isbn: {
    called: "an ISBN",
    label: /^ISBN(10(?=.{10}$)|13(?=.{13}$))?/,
    libraries: [],
    problem(text) {
      if (/^97[89]\d{10}$/.test(text)) return gtinProblem(text);
      if (!/^\d{9}[\dX]$/.test(text)) return "it has 10 digits, or 13 that start with 978 or 979";
      const sum = [...text].reduce((soFar, digit, at) => soFar + (10 - at) * (digit === "X" ? 10 : Number(digit)), 0);
      return sum % 11 === 0 ? undefined : "its check digit does not fit";
    },
  },
  lei: {
    called: "an LEI",
    libraries: [],
    problem(text) {
      if (!/^[A-Z\d]{18}\d\d$/.test(text)) return "it has 18 letters or digits, and then two digits";
      return remainderOf(text) === 1 ? undefined : WRONG_DIGITS;
    },
  },
};

/** `+` and `*` are not among them, since old Irish VAT numbers hold one. */
const SEPARATORS = /[\s\p{Dash_Punctuation}\p{Format}.,:;/_'’()·−]/gu;
/** As a spreadsheet shows a long number. Taking the point out could give another number that passes the check. */
const SHOWN_AS_NUMBER = /^\d+([.,]0+|([.,]\d+)?E\+\d+)$/i;

/** Gives the text as the standard writes it. Throws a BadValue. */
export function cleanIdentifier(kind: IdentifierKind, written: string): string {
  const { called, label, problem } = IDENTIFIERS[kind];
  if (SHOWN_AS_NUMBER.test(written)) {
    const hint = "Format the column as text, enter the values again, and export it anew.";
    throw new BadValue(`${quoted(written)} is not ${called}: a spreadsheet has taken it for a number`, hint);
  }
  // Only ASCII is raised, or a stray ß would turn into two valid letters.
  const bare = /^[A-Z\d]+$/.test(written)
    ? written
    : written.replace(SEPARATORS, "").replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const text = label ? bare.replace(label, "") : bare;
  const reason = problem(text);
  if (reason === undefined) return text;
  throw new BadValue(
    `${quoted(written)} is not ${called}: ${reason}`,
    "Compare it with its source, character by character.",
  );
}

function countryProblem(code: string): string | undefined {
  return Object.hasOwn(library("ibantools").countrySpecs, code) ? undefined : `${code} is no country`;
}

const layouts = new Map<string, RegExp>();

function layoutOf(source: string): RegExp {
  const layout = layouts.get(source) ?? new RegExp(source);
  layouts.set(source, layout);
  return layout;
}

/** `start` is a country and two check digits. 00, 01 and 99 pass the arithmetic for 97, 98 and 02, but are never given out. */
function hasCheckDigits(number: string, start: string): boolean {
  return !/(00|01|99)$/.test(start) && remainderOf(number + start) === 1;
}

/** ISO 7064 MOD 97-10, in which A counts as 10 and Z as 35. */
function remainderOf(text: string): number {
  let remainder = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    remainder = (code < 0x41 ? remainder * 10 + code - 0x30 : remainder * 100 + code - 0x37) % 97;
  }
  return remainder;
}

/** From the right, the digits count once and three times in turn. */
function gtinProblem(digits: string): string | undefined {
  let sum = 0;
  for (let at = 0; at < digits.length; at++) sum += Number(digits[at]) * ((digits.length - at) % 2 === 0 ? 3 : 1);
  return sum % 10 === 0 ? undefined : "its check digit does not fit";
}
