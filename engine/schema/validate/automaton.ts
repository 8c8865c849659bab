// Follows an element's children through its content model. A state is the model that is left, made when first needed.
import { MappingError, quoted } from "../../base/errors.ts";
import type { Name, Particle } from "../model.ts";
import { type Leaf, takes } from "./particles.ts";

export interface State {
  /** Equal for states of one shape. */
  key: string;
  kind: "leaf" | "sequence" | "choice" | "all" | "repeat";
  /** For a sequence, its first part and the rest. */
  items: State[];
  leaf: Leaf | undefined;
  min: number;
  max: number;
  /** The element may end here. */
  complete: boolean;
  /** Only a state that is kept has them. */
  moves: Map<Name, State> | undefined;
}

/** Counting up to a large maxOccurs makes a state for each child. Past this many, they are not kept. */
const MAX_KEPT = 5000;
/** Of the ways in which the children so far fit the model, after merging. It bounds the work for one child. */
const MAX_ALTERNATIVES = 256;

/** An item of a sequence, and how often it may still come. */
type Count = Pick<State, "min" | "max"> & { item: State };

function stateOf(key: string, kind: State["kind"], items: State[], complete: boolean): State {
  return { key, kind, items, leaf: undefined, min: 0, max: 0, complete, moves: undefined };
}

export const REFUSED = stateOf("!", "choice", [], false);
const DONE = stateOf("", "all", [], true);
const NEVER = { min: 0, max: 0 };

export class Automaton {
  /** No child leads back to it. */
  readonly start: State;
  private readonly kept = new Map<string, State>();
  private room = Infinity;

  constructor(model: Particle | undefined) {
    const whole = model ? this.build(model) : DONE;
    this.start = { ...stateOf("start", "choice", [whole], whole.complete), moves: new Map() };
    this.room = MAX_KEPT;
  }

  /** Moves are remembered by the name's identity. */
  step(state: State, name: Name): State {
    const known = state.moves?.get(name);
    if (known) return known;
    const next = this.choice(this.merged(this.derive(state, name), name));
    if (next.moves || next.items.length === 0) state.moves?.set(name, next);
    return next;
  }

  /** What can be left after a child: one alternative for each way in which the state can take it. */
  private derive(state: State, name: Name): State[] {
    const { kind, items, leaf, min, max } = state;
    if (leaf) return takes(leaf, name) ? [DONE] : [];
    if (kind === "choice") return items.flatMap((item) => this.derive(item, name));
    if (kind === "repeat") {
      const rests = this.derive(items[0], name);
      return rests.map((rest) => this.sequence(rest, this.repeat(items[0], Math.max(0, min - 1), max - 1)));
    }
    if (kind === "all") {
      return items.flatMap((item, at) => this.derive(item, name).map((rest) => this.all(items.with(at, rest))));
    }
    const ways: State[] = [];
    let rest = state;
    for (; rest.kind === "sequence"; rest = rest.items[1]) {
      for (const first of this.derive(rest.items[0], name)) ways.push(this.sequence(first, rest.items[1]));
      if (!rest.items[0].complete) return ways;
    }
    return [...ways, ...this.derive(rest, name)];
  }

  /**
   * With nested counts, a child can continue the inner repeat or begin the outer one again, so alternatives
   * multiply with every child. Most differ only in their counts, and can be merged with no change in what they allow.
   */
  private merged(ways: State[], name: Name): State[] {
    if (ways.length <= 1) return ways;
    const found = new Map<State, Count[]>();
    for (let way of new Set(ways)) {
      let counts = countsOf(way);
      for (let grown = true; grown; ) {
        grown = false;
        for (const [other, others] of found) {
          const both = union(others, counts);
          if (!both) continue;
          found.delete(other);
          if (both === counts) continue;
          way = both === others ? other : this.fromCounts(both);
          counts = both;
          // A new alternative may merge with one that was passed over.
          grown = both !== others;
          break;
        }
      }
      if (found.set(way, counts).size > MAX_ALTERNATIVES) throw tooAmbiguous(name);
    }
    return [...found.keys()];
  }

  private fromCounts(counts: readonly Count[]): State {
    return counts.reduceRight((rest, { item, min, max }) => this.sequence(this.repeat(item, min, max), rest), DONE);
  }

  private build({ term, min, max }: Particle): State {
    const once = this.buildTerm(term);
    return min === 1 && max === 1 ? once : this.repeat(once, min, max);
  }

  private buildTerm(term: Particle["term"]): State {
    if (!("particles" in term)) return this.keep({ ...stateOf(`#${this.kept.size}`, "leaf", [], false), leaf: term });
    const items = term.particles.map((particle) => this.build(particle));
    if (term.kind !== "sequence") return this[term.kind](items);
    return items.reduceRight((rest, first) => this.sequence(first, rest), DONE);
  }

  private sequence(first: State, rest: State): State {
    if (first === REFUSED || rest === DONE) return first;
    if (first === DONE || rest === REFUSED) return rest;
    return this.keep(stateOf(`(${first.key},${rest.key})`, "sequence", [first, rest], first.complete && rest.complete));
  }

  private choice(ways: readonly State[]): State {
    const open = ways.filter((way) => way !== REFUSED);
    if (open.length <= 1) return open[0] ?? REFUSED;
    const flat = open.flatMap((way) => (way.kind === "choice" ? way.items : [way]));
    const distinct = new Map(flat.map((way) => [way.key, way]));
    if (distinct.size === 1) return flat[0];
    const complete = flat.some((way) => way.complete);
    return this.keep(stateOf(`(${[...distinct.keys()].sort().join("|")})`, "choice", [...distinct.values()], complete));
  }

  private all(parts: readonly State[]): State {
    const items = parts.filter((part) => part !== DONE);
    if (items.length <= 1) return items[0] ?? DONE;
    const complete = items.every((item) => item.complete);
    return this.keep(stateOf(`(${items.map(({ key }) => key).join("&")})`, "all", items, complete));
  }

  private repeat(item: State, least: number, max: number): State {
    const min = item.complete ? 0 : least;
    if (max === 0 || item === DONE) return DONE;
    return this.keep({ ...stateOf(`${item.key}{${min},${max}}`, "repeat", [item], min === 0), min, max });
  }

  private keep(state: State): State {
    const known = this.kept.get(state.key);
    if (known || this.room <= 0) return known ?? state;
    this.room--;
    this.kept.set(state.key, state);
    state.key = String(this.kept.size);
    state.moves = new Map();
    return state;
  }
}

function countsOf(state: State, counts: Count[] = []): Count[] {
  let rest = state;
  for (; rest.kind === "sequence"; rest = rest.items[1]) countsOf(rest.items[0], counts);
  if (rest.kind === "repeat") counts.push({ item: rest.items[0], min: rest.min, max: rest.max });
  else if (rest !== DONE) counts.push({ item: rest, min: rest.complete ? 0 : 1, max: 1 });
  return counts;
}

/**
 * One sequence that allows exactly what `a` or `b` allows, if their counts show that there is one:
 * one of them includes the other, or they differ in one count only, as in x{0,2} y and x{3,5} y.
 */
function union(a: Count[], b: Count[]): Count[] | undefined {
  const both: Count[] = [];
  let [aIncludesB, bIncludesA, differences, hasGap] = [true, true, 0, false];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    // An item that only one of them has comes 0 times in the other.
    const isNextInA =
      i < a.length && (a[i].item === b[j]?.item || !b.some((later, at) => at > j && later.item === a[i].item));
    const { item } = isNextInA ? a[i] : b[j];
    const [x, y] = [a[i]?.item === item ? a[i++] : NEVER, b[j]?.item === item ? b[j++] : NEVER];
    aIncludesB &&= x.min <= y.min && x.max >= y.max;
    bIncludesA &&= y.min <= x.min && y.max >= x.max;
    if (x.min !== y.min || x.max !== y.max) differences++;
    hasGap ||= x.min > y.max + 1 || y.min > x.max + 1;
    if (!aIncludesB && !bIncludesA && (differences > 1 || hasGap)) return undefined;
    both.push({ item, min: Math.min(x.min, y.min), max: Math.max(x.max, y.max) });
  }
  return aIncludesB ? a : bIncludesA ? b : both;
}

function tooAmbiguous({ local }: Name): MappingError {
  const message = `the schema is too ambiguous: the children up to an element ${quoted(local)} fit it in more than ${MAX_ALTERNATIVES} ways`;
  const hint = "Simplify the nested minOccurs and maxOccurs around that element, or remove the mapping's schema key.";
  return new MappingError([{ code: "SCHEMA_LIMIT", message, hint }]);
}

/** The leaves in a state: all that are `ahead`, those that may come `next`, or those of which one is `needed` next. */
export function leavesIn(state: State, which: "ahead" | "next" | "needed"): Leaf[] {
  const [found, waiting] = [new Set<Leaf>(), [state]];
  for (let current = waiting.pop(); current; current = waiting.pop()) {
    const { kind, items, leaf, complete } = current;
    if (which === "needed" && complete) continue;
    if (leaf) found.add(leaf);
    else if (kind === "sequence" && which !== "ahead" && !items[0].complete) waiting.push(items[0]);
    else waiting.push(...(kind === "choice" && which === "needed" ? furthest(items) : items).toReversed());
  }
  return [...found];
}

/** Leaves out an alternative that needs more before what another needs first, so that messages ask for the least. */
function furthest(ways: readonly State[]): State[] {
  if (ways.some(({ complete }) => complete)) return ways.filter(({ complete }) => complete);
  const required = ways.map((way) => countsOf(way).filter(({ min }) => min > 0));
  const firsts = new Set(required.map((counts) => counts[0]?.item));
  return ways.filter((_, at) => !required[at].slice(1).some(({ item }) => firsts.has(item)));
}

function hasAhead(state: State, name: Name): boolean {
  return leavesIn(state, "ahead").some((leaf) => takes(leaf, name));
}

/** For a name that a state refuses: whether something required must come first. */
export function isTooEarly(state: State, name: Name): boolean {
  return !state.complete && hasAhead(state, name);
}

/** For a name that a state refuses: the leaves of which one must come first. None if it has no place ahead. */
export function missingBefore(state: State, name: Name): Leaf[] {
  if (!hasAhead(state, name)) return [];
  for (let rest = state; ; ) {
    const { kind, items, complete } = rest;
    // Into the group or the branch that the name belongs to, unless something required stands before that.
    const leading = items.filter((item) => hasAhead(item, name));
    const [inner] = kind === "choice" ? furthest(leading) : leading;
    const isBarred = !complete && (kind === "all" || (kind === "sequence" && inner !== items[0] && !items[0].complete));
    if (!inner || isBarred) return leavesIn(rest, "needed");
    rest = inner;
  }
}
