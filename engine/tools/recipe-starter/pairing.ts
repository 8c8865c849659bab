// Pairs a file's columns with a recipe's inputs. Where two pairs are equally likely, neither is made.
import { looseName } from "../../base/loose-name.ts";
import type { FieldDefinition } from "../../language/definition.ts";
import { Decimal } from "../../values/decimal.ts";
import { CELL_KINDS } from "./cell-kinds.ts";
import { fitsPattern, type Reading, readingsOf, UNKNOWN } from "./header-meanings.ts";
import { badValuesOf, type SampledColumn, valuesOf } from "./sample.ts";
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
  /** The inputs whose column has an unknown word in its header. */
  guessed: Set<string>;
  /** A column that is called like a line's total, but holds other numbers. */
  disagreeing?: SampledColumn;
  /** The columns that were left out, each with the inputs that it may be. */
  unpaired: Map<SampledColumn, string[]>;
}

export function pairColumns(columns: SampledColumn[], inputs: FieldDefinition[], usual: UsualHeaders): Pairing {
  const candidates = columns.flatMap((column) => candidatesFor(column, inputs, usual));
  const pairs = new Map<string, SampledColumn>();
  const guessed = new Set<string>();
  const isPaired = (column: SampledColumn): boolean => [...pairs.values()].includes(column);
  const isOpen = ({ input, column }: Candidate): boolean => !pairs.has(input) && !isPaired(column);
  for (let sure = nextSure(candidates); sure; sure = nextSure(candidates.filter(isOpen))) {
    pairs.set(sure.input, sure.column);
    if (sure.certainty === "guessed") guessed.add(sure.input);
  }
  for (const input of pairs.keys()) if (!pairs.has(input.split(".")[0])) pairs.delete(input);
  const disagreeing = lineTotalAgrees(pairs, inputs) ? undefined : pairs.get("lineTotal");
  if (disagreeing) pairs.delete("lineTotal");
  const inputsOf = (column: SampledColumn): string[] =>
    candidates
      .filter((each) => each.column === column && !pairs.has(each.input))
      .map(({ input }) => input.split(".")[0]);
  return {
    pairs,
    guessed,
    disagreeing,
    unpaired: new Map(columns.filter((each) => !isPaired(each)).map((each) => [each, inputsOf(each)])),
  };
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
  return !/^[~?]/.test(pattern) && matches(pattern, column, knownParts);
}

/**
 * The unknown word may change the meaning, as in "cost price". So this is paired only where the input is required, has
 * no better column, and has a type that the cells can prove.
 */
function partialCandidate(input: string, column: SampledColumn, field: FieldDefinition): Candidate[] {
  if (column.filled.length === 0 || badValuesOf(column, field).some(({ fatal }) => !fatal)) return [];
  const isProvable = field.identifier !== undefined || (field.type ?? "string") !== "string";
  return [{ input, column, certainty: field.required && isProvable ? "guessed" : "doubtful", rank: 0 }];
}

function matches(pattern: string, column: SampledColumn, readings: Reading[]): boolean {
  const parts = pattern.replace(/^[~?] /, "").split(" ");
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
  if (pattern.startsWith("~")) return length > 0 && bad <= length / 5 ? "vague" : undefined;
  // A clear header wins over cells that fail a check, since leaving the column out would hide them.
  // But it does not make a date of what is none.
  return field.type !== undefined && field.type !== "string" && bad > 0 && !looksTyped(column, field)
    ? undefined
    : "clear";
}

function looksTyped(column: SampledColumn, field: FieldDefinition): boolean {
  const { name, place, type, accounting, percent } = field;
  const flags = { optional: false, fillDown: false, required: false, round: false, latin: false, unique: false };
  const bare: FieldDefinition = { name, place, type, accounting, percent, column: [], places: {}, ...flags };
  return badValuesOf(column, bare).filter(({ fatal }) => !fatal).length <= column.filled.length / 2;
}

/** A column called "Total" may be the line's or the invoice's, and with or without VAT. Only the numbers can tell. */
function lineTotalAgrees(pairs: Map<string, SampledColumn>, inputs: FieldDefinition[]): boolean {
  const [totals, quantities, prices, percents, amounts] = [
    "lineTotal",
    "quantity",
    "price",
    "discountPercent",
    "discountAmount",
  ].map((input) => {
    const [column, field] = [pairs.get(input), inputs.find(({ name }) => name === input)];
    const values = column && field ? valuesOf(column, field) : [];
    return values.map((value) => (value instanceof Decimal ? value.toNumber() : 0));
  });
  if (quantities.length === 0 || prices.length === 0) return true;
  const agreeing = totals.filter((total, row) => {
    const before = quantities[row] * prices[row];
    return Math.abs(before - (percents[row] ? (before * percents[row]) / 100 : (amounts[row] ?? 0)) - total) < 0.02;
  });
  return agreeing.length >= totals.length * 0.9;
}
