// Pairs a file's columns with a recipe's inputs. Where two pairs are equally likely, neither is made.
import { looseName } from "../../base/loose-name.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import { plainField } from "../pairing/numbers.ts";
import { CELL_KINDS } from "./cell-kinds.ts";
import { checkCurrencies, type HeaderCurrency } from "./currency-check.ts";
import { fitsPattern, type Reading, readingsOf, UNKNOWN } from "./header-meanings.ts";
import { checkInvoice, isPriceBase } from "./invoice-checks.ts";
import { Review } from "./review.ts";
import { badValuesOf, type SampledColumn } from "./sample.ts";
import type { UsualHeaders } from "./usual-headers.ts";

/** From the surest to the least sure. */
const CERTAINTIES = ["clear", "vague", "guessed", "doubtful"] as const;

interface Candidate {
  input: string;
  column: SampledColumn;
  certainty: (typeof CERTAINTIES)[number];
  /** Among the candidates for one input, a lower one is better. */
  rank: number;
}

export interface Pairing {
  /** By input, and by `input.before` or `input.after` for a column that is joined to it. */
  pairs: Map<string, SampledColumn>;
  /** The inputs whose column is a guess. */
  guessed: Set<string>;
  /** Why a column was left out although its header fits an input. */
  reasons: Map<SampledColumn, string>;
  currency: HeaderCurrency | undefined;
  /** The columns that were left out, each with the inputs that it may be. */
  unpaired: Map<SampledColumn, string[]>;
}

export function pairColumns(columns: SampledColumn[], inputs: FieldDefinition[], usual: UsualHeaders): Pairing {
  const candidates = columns.flatMap((column) => (isPriceBase(column) ? [] : candidatesFor(column, inputs, usual)));
  const pairs = new Map<string, SampledColumn>();
  const guessed = new Set<string>();
  const isPaired = (column: SampledColumn): boolean => [...pairs.values()].includes(column);
  const isOpen = ({ input, column }: Candidate): boolean => !pairs.has(input) && !isPaired(column);
  for (let sure = nextSure(candidates); sure; sure = nextSure(candidates.filter(isOpen))) {
    pairs.set(sure.input, sure.column);
    if (sure.certainty === "guessed") guessed.add(sure.input);
  }
  for (const input of pairs.keys()) if (!pairs.has(input.split(".")[0])) pairs.delete(input);
  const review = new Review(columns, inputs, pairs);
  for (const { name } of inputs.filter((field) => guessed.has(field.name) && isMoneyOrAccount(field))) {
    review.leaveOut(name, `has a header that is not fully understood. Map it only if it is ${name} as it stands.`);
  }
  const mayBe = (input: string, column: SampledColumn): boolean =>
    candidates.some((each) => each.input === input && each.column === column && isOpen(each));
  checkInvoice(
    review,
    columns.filter((column) => mayBe("discountPercent", column) && mayBe("discountAmount", column)),
  );
  const currency = checkCurrencies(review);
  const inputsOf = (column: SampledColumn): string[] =>
    candidates
      .filter((each) => each.column === column && !pairs.has(each.input))
      .map(({ input }) => input.split(".")[0]);
  return {
    pairs,
    guessed,
    reasons: review.reasons,
    currency,
    unpaired: new Map(columns.filter((each) => !isPaired(each)).map((each) => [each, inputsOf(each)])),
  };
}

/** A wrong amount, rate, quantity or account passes every later check, and costs money. */
function isMoneyOrAccount({ type, identifier }: FieldDefinition): boolean {
  return type === "decimal" || type === "integer" || identifier === "iban" || identifier === "bic";
}

/** The surest candidate that no other rivals, for its input or for its column. */
function nextSure(open: Candidate[]): Candidate | undefined {
  const level = ({ certainty }: Candidate): number => CERTAINTIES.indexOf(certainty);
  const isRival = (one: Candidate, other: Candidate): boolean => {
    if (one === other || (one.input !== other.input && one.column !== other.column)) return false;
    if (level(other) !== level(one)) return level(other) < level(one);
    return one.column === other.column || other.rank <= one.rank;
  };
  return open
    .filter((each) => each.certainty !== "doubtful" && !open.some((other) => isRival(each, other)))
    .sort((a, b) => level(a) - level(b))[0];
}

function candidatesFor(column: SampledColumn, inputs: FieldDefinition[], usual: UsualHeaders): Candidate[] {
  const readings = readingsOf(column.name);
  const names = new Set([...inputs.map(({ name }) => name), ...Object.keys(usual)]);
  return [...names].flatMap((input): Candidate[] => {
    const field = inputs.find(({ name }) => name === input.split(".")[0]);
    if (!field) return [];
    // An input's own name, such as buyerVat, is the best header of all. A single word may mean something else.
    const isOwnName = looseName(input) === looseName(column.name) && /[A-Z]/.test(input);
    const matching = (usual[input] ?? []).filter((pattern) => matches(pattern, column, readings));
    for (const pattern of isOwnName ? ["", ...matching] : matching) {
      const certainty = certaintyOf(pattern, column, field);
      if (certainty) return [{ input, column, certainty, rank: usual[input]?.indexOf(pattern) ?? -1 }];
    }
    return (usual[input] ?? []).some((pattern) => matchesInPart(pattern, column, readings))
      ? partialCandidate(input, column, field)
      : [];
  });
}

function matchesInPart(pattern: string, column: SampledColumn, readings: Reading[]): boolean {
  const knownParts = readings
    .filter((reading) => reading.has(UNKNOWN))
    .map((reading) => new Set([...reading].filter((meaning) => meaning !== UNKNOWN)));
  return !/^[~?!]/.test(pattern) && matches(pattern, column, knownParts);
}

/**
 * The unknown word may change the meaning, as in "cost price". So this is a guess only where the input is required, has
 * no better column, and has a type that the cells can prove.
 */
function partialCandidate(input: string, column: SampledColumn, field: FieldDefinition): Candidate[] {
  if (column.filled.length === 0 || badValuesOf(column, field).some(({ fatal }) => !fatal)) return [];
  const isProvable = field.identifier !== undefined || (field.type ?? "string") !== "string";
  return [{ input, column, certainty: field.required && isProvable ? "guessed" : "doubtful", rank: 0 }];
}

function matches(pattern: string, column: SampledColumn, readings: Reading[]): boolean {
  const parts = pattern.replace(/^[~?!] /, "").split(" ");
  const terms = parts.filter((part) => !part.startsWith("#"));
  const fitsHeader =
    terms[0] === "*" ? readings.every((each) => each.has(UNKNOWN)) : readings.some((each) => fitsPattern(each, terms));
  return fitsHeader && parts.every((part) => !part.startsWith("#") || CELL_KINDS[part.slice(1)](column.filled));
}

function certaintyOf(
  pattern: string,
  column: SampledColumn,
  field: FieldDefinition,
): Candidate["certainty"] | undefined {
  if (pattern.startsWith("?")) return "doubtful";
  // An ambiguous date or number is of the right type: it only lacks a locale.
  const bad = badValuesOf(column, field).filter(({ fatal }) => !fatal).length;
  const { length } = column.filled;
  const cellsFit = length > 0 && bad <= length / 5;
  if (pattern.startsWith("~")) return cellsFit ? "vague" : undefined;
  if (pattern.startsWith("!")) return cellsFit ? "guessed" : undefined;
  // A clear header wins over cells that fail a check, since leaving the column out would hide them.
  // But it does not make a date of what is none.
  return field.type !== undefined && field.type !== "string" && bad > 0 && !looksTyped(column, field)
    ? undefined
    : "clear";
}

function looksTyped(column: SampledColumn, field: FieldDefinition): boolean {
  const { type, accounting, percent } = field;
  const bare = plainField({ type, accounting, percent });
  return badValuesOf(column, bare).filter(({ fatal }) => !fatal).length <= column.filled.length / 2;
}
