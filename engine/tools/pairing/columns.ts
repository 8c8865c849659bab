// What is known of each column before any schema is: its meaning, its cells, and which columns it varies with.
import { comparableName } from "../nodes/words.ts";
import { type CellKind, type Cells, describeCells } from "./cells.ts";
import { sideOf, type Term, termsOf } from "./terms.ts";
import { GENERIC, IMPLIES, OF_A_PARTY, type Side } from "./vocabulary.ts";

export interface Column {
  name: string;
  /** Its cells in the first rows; all columns have the same number. */
  cells: readonly string[];
}

/** How often its value changes: never, with each group of rows such as an invoice, or from row to row. */
export type Variation = "unknown" | "constant" | "group" | "row";

export interface ColumnProfile<Of extends Column = Column> {
  column: Of;
  comparable: string;
  terms: Term[];
  /**
   * What its name leaves unsaid: "Customer" with words in its cells is a name, and "City" is part of an address.
   * Each concept has a degree from 0 to 1.
   */
  implied: ReadonlyMap<string, number>;
  cells: Cells;
  variation: Variation;
  /** Some of its values stand in several rows, and no other column has grouped the rows. */
  mayFormGroups: boolean;
  /** Whose value it is, by its name or by a column that it varies with. */
  side: Side | undefined;
  /** It holds what either side has, such as a city. */
  isOfParty: boolean;
}

/** The likeliest comes first. */
const IMPLIED_BY_CELLS: Record<CellKind, readonly string[]> = {
  none: ["name", "id", "code", "date", "amount"],
  date: ["date", "time"],
  integer: ["id", "code", "amount", "value", "percent"],
  fraction: ["amount", "value", "percent"],
  code: ["id", "code", "reference", "value"],
  text: ["name", "text", "description", "value"],
};
const IMPLIED = { first: 0.9, other: 0.75 };
/** Exports put the key of their groups near the left edge. */
const KEY_POSITIONS = 6;

/** `key` is the column that tells documents apart, if the user has named one. */
export function profilesOf<Of extends Column>(columns: readonly Of[], key = groupKeyOf(columns)): ColumnProfile<Of>[] {
  const profiles = columns.map((column) => profileOf(column, key));
  const named = profiles.map(({ side }) => side);
  for (const [at, profile] of profiles.entries()) {
    // A country that happens to be the same in all rows still belongs with the street and the city before it.
    if (profile.variation === "constant" && profile.isOfParty && profiles[at - 1]?.variation === "row")
      profile.variation = "unknown";
    if (profile.side || !profile.isOfParty || profile.variation === "unknown") continue;
    const leader = named.findLastIndex(
      (side, other) => side && other < at && determines(columns[other], profile.column),
    );
    // A constant follows from every column, so there only its place beside the other constants counts.
    const isBeside = profiles.slice(leader, at).every(({ variation }) => variation === profile.variation);
    if (leader >= 0 && (profile.variation !== "constant" || isBeside)) profile.side = named[leader];
  }
  return profiles;
}

/** Whether rows with the same value in `key` have the same in `column`. Empty cells do not count. */
export function determines(key: Column, column: Column): boolean {
  const seen = new Map<string, string>();
  return column.cells.every((cell, row) => {
    if (cell === "" || key.cells[row] === "") return true;
    if (!seen.has(key.cells[row])) seen.set(key.cells[row], cell);
    return seen.get(key.cells[row]) === cell;
  });
}

export function distinctCount({ cells }: Column): number {
  return new Set(cells.filter(Boolean)).size;
}

/** The first column that keeps its value for a run of rows while others do too, such as an invoice's number. */
function groupKeyOf(columns: readonly Column[]): Column | undefined {
  return columns.slice(0, KEY_POSITIONS).find((key) => {
    const filled = key.cells.filter(Boolean);
    const runs = filled.filter((cell, row) => cell !== filled[row - 1]).length;
    if (runs < 2 || runs === filled.length || runs !== distinctCount(key)) return false;
    if (describeCells(filled).kind === "fraction") return false;
    return columns.some((other) => other !== key && distinctCount(other) > 1 && determines(key, other));
  });
}

function profileOf<Of extends Column>(column: Of, key: Column | undefined): ColumnProfile<Of> {
  const cells = describeCells(column.cells);
  const terms = termsOf(column.name);
  const concepts = [...terms.map(({ concept }) => concept), ...(cells.shape ? [cells.shape] : [])];
  // A name that says which kind of value it has needs no guess from the cells.
  const kinds = concepts.some((concept) => GENERIC.has(concept)) ? [] : IMPLIED_BY_CELLS[cells.kind];
  const wholes = concepts.flatMap((concept) => (Object.hasOwn(IMPLIES, concept) ? IMPLIES[concept] : []));
  const isAmount = cells.kind === "fraction" || concepts.includes("percent") || concepts.includes("amount");
  const specific = concepts.filter((concept) => !GENERIC.has(concept) || concept === "name");
  return {
    column,
    comparable: comparableName(column.name.slice(0, 200)),
    terms,
    implied: new Map([
      ...kinds.map((concept, at): [string, number] => [concept, at === 0 ? IMPLIED.first : IMPLIED.other]),
      ...[...wholes, ...(cells.shape ? [cells.shape] : [])].map((concept): [string, number] => [
        concept,
        IMPLIED.first,
      ]),
    ]),
    cells,
    variation: variationOf(column, key),
    mayFormGroups: !key && distinctCount(column) < column.cells.filter(Boolean).length,
    side: sideOf(terms),
    isOfParty: !isAmount && specific.length > 0 && specific.every((concept) => OF_A_PARTY.has(concept)),
  };
}

function variationOf(column: Column, key: Column | undefined): Variation {
  const count = distinctCount(column);
  if (column.cells.length < 2 || count === 0) return "unknown";
  if (count === 1) return column.cells.includes("") ? "unknown" : "constant";
  if (!key || !determines(key, column)) return "row";
  return distinctCount(key) < key.cells.length ? "group" : "unknown";
}
