// Checks a sequence of child elements against a content model, by Brzozowski derivatives: a state is the part of the
// model that the remaining children must match. States and transitions are made when first needed, and then cached.
import { MappingError, quoted } from "../../base/errors.ts";
import type { Name, Particle } from "../model.ts";
import { type LeafTerm, matchesName } from "./particles.ts";

export interface ContentState {
  /** Equal for states of the same structure. */
  key: string;
  kind: "leaf" | "sequence" | "choice" | "all" | "repeat";
  /** For a sequence, its first part and the rest. */
  items: ContentState[];
  leaf: LeafTerm | undefined;
  min: number;
  max: number;
  /** The element may end here. */
  complete: boolean;
  /** The next state for each name that has been tried. Only a cached state has this. */
  transitions: Map<Name, ContentState> | undefined;
}

/** Counting up to a large maxOccurs makes a state for each child. Past this many, they are not cached. */
const MAX_CACHED = 5000;
/** In how many ways the children so far may fit the model, after merging. This bounds the work for one child. */
const MAX_ALTERNATIVES = 256;

/** An item of a sequence, and how often it may still come. */
type Count = Pick<ContentState, "min" | "max"> & { item: ContentState };

function stateOf(key: string, kind: ContentState["kind"], items: ContentState[], complete: boolean): ContentState {
  return { key, kind, items, leaf: undefined, min: 0, max: 0, complete, transitions: undefined };
}

export const REFUSED = stateOf("!", "choice", [], false);
const DONE = stateOf("", "all", [], true);
const NEVER = { min: 0, max: 0 };

export class Automaton {
  /** No transition leads back to it, so an element in this state has no children yet. */
  readonly start: ContentState;
  private readonly cache = new Map<string, ContentState>();
  private cacheSpace = Infinity;

  constructor(model: Particle | undefined) {
    const whole = model ? this.build(model) : DONE;
    this.start = { ...stateOf("start", "choice", [whole], whole.complete), transitions: new Map() };
    this.cacheSpace = MAX_CACHED;
  }

  /** The state after one more child. The cache compares names by identity, so pass the same object for one name. */
  step(state: ContentState, name: Name): ContentState {
    const known = state.transitions?.get(name);
    if (known) return known;
    const next = this.choice(this.merged(this.derive(state, name), name));
    if (next.transitions || next.items.length === 0) state.transitions?.set(name, next);
    return next;
  }

  /** What can be left after a child: one alternative for each way in which the state can take it. */
  private derive(state: ContentState, name: Name): ContentState[] {
    const { kind, items, leaf, min, max } = state;
    if (leaf) return matchesName(leaf, name) ? [DONE] : [];
    if (kind === "choice") return items.flatMap((item) => this.derive(item, name));
    if (kind === "repeat") {
      const rests = this.derive(items[0], name);
      return rests.map((rest) => this.sequence(rest, this.repeat(items[0], Math.max(0, min - 1), max - 1)));
    }
    if (kind === "all") {
      return items.flatMap((item, at) => this.derive(item, name).map((rest) => this.all(items.with(at, rest))));
    }
    const alternatives: ContentState[] = [];
    let rest = state;
    for (; rest.kind === "sequence"; rest = rest.items[1]) {
      for (const first of this.derive(rest.items[0], name)) alternatives.push(this.sequence(first, rest.items[1]));
      if (!rest.items[0].complete) return alternatives;
    }
    return [...alternatives, ...this.derive(rest, name)];
  }

  /**
   * With nested counts, a child can continue the inner repeat or begin the outer one again, so alternatives
   * multiply with every child. Most differ only in their counts, and can be merged with no change in what they allow.
   */
  private merged(alternatives: ContentState[], name: Name): ContentState[] {
    if (alternatives.length <= 1) return alternatives;
    const found = new Map<ContentState, Count[]>();
    for (let alternative of new Set(alternatives)) {
      let counts = countsOf(alternative);
      for (let grown = true; grown; ) {
        grown = false;
        for (const [other, others] of found) {
          const both = union(others, counts);
          if (!both) continue;
          found.delete(other);
          if (both === counts) continue;
          alternative = both === others ? other : this.fromCounts(both);
          counts = both;
          // A new alternative may merge with one that was passed over.
          grown = both !== others;
          break;
        }
      }
      if (found.set(alternative, counts).size > MAX_ALTERNATIVES) throw tooAmbiguous(name);
    }
    return [...found.keys()];
  }

  private fromCounts(counts: readonly Count[]): ContentState {
    return counts.reduceRight((rest, { item, min, max }) => this.sequence(this.repeat(item, min, max), rest), DONE);
  }

  private build({ term, min, max }: Particle): ContentState {
    const once = this.buildTerm(term);
    return min === 1 && max === 1 ? once : this.repeat(once, min, max);
  }

  private buildTerm(term: Particle["term"]): ContentState {
    if (!("particles" in term))
      return this.cached({ ...stateOf(`#${this.cache.size}`, "leaf", [], false), leaf: term });
    const items = term.particles.map((particle) => this.build(particle));
    if (term.kind !== "sequence") return this[term.kind](items);
    return items.reduceRight((rest, first) => this.sequence(first, rest), DONE);
  }

  private sequence(first: ContentState, rest: ContentState): ContentState {
    if (first === REFUSED || rest === DONE) return first;
    if (first === DONE || rest === REFUSED) return rest;
    return this.cached(
      stateOf(`(${first.key},${rest.key})`, "sequence", [first, rest], first.complete && rest.complete),
    );
  }

  private choice(alternatives: readonly ContentState[]): ContentState {
    const open = alternatives.filter((alternative) => alternative !== REFUSED);
    if (open.length <= 1) return open[0] ?? REFUSED;
    const flat = open.flatMap((alternative) => (alternative.kind === "choice" ? alternative.items : [alternative]));
    const distinct = new Map(flat.map((alternative) => [alternative.key, alternative]));
    if (distinct.size === 1) return flat[0];
    const complete = flat.some((alternative) => alternative.complete);
    return this.cached(
      stateOf(`(${[...distinct.keys()].sort().join("|")})`, "choice", [...distinct.values()], complete),
    );
  }

  private all(parts: readonly ContentState[]): ContentState {
    const items = parts.filter((part) => part !== DONE);
    if (items.length <= 1) return items[0] ?? DONE;
    const complete = items.every((item) => item.complete);
    return this.cached(stateOf(`(${items.map(({ key }) => key).join("&")})`, "all", items, complete));
  }

  private repeat(item: ContentState, least: number, max: number): ContentState {
    const min = item.complete ? 0 : least;
    if (max === 0 || item === DONE) return DONE;
    return this.cached({ ...stateOf(`${item.key}{${min},${max}}`, "repeat", [item], min === 0), min, max });
  }

  private cached(state: ContentState): ContentState {
    const known = this.cache.get(state.key);
    if (known || this.cacheSpace <= 0) return known ?? state;
    this.cacheSpace--;
    this.cache.set(state.key, state);
    state.key = String(this.cache.size);
    state.transitions = new Map();
    return state;
  }
}

function countsOf(state: ContentState, counts: Count[] = []): Count[] {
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
export function leavesIn(state: ContentState, which: "ahead" | "next" | "needed"): LeafTerm[] {
  const [found, waiting] = [new Set<LeafTerm>(), [state]];
  for (let current = waiting.pop(); current; current = waiting.pop()) {
    const { kind, items, leaf, complete } = current;
    if (which === "needed" && complete) continue;
    if (leaf) found.add(leaf);
    else if (kind === "sequence" && which !== "ahead" && !items[0].complete) waiting.push(items[0]);
    else waiting.push(...(kind === "choice" && which === "needed" ? furthestAlong(items) : items).toReversed());
  }
  return [...found];
}

/** Drops each alternative that is further from its end than another, so that a message asks for as little as it can. */
function furthestAlong(alternatives: readonly ContentState[]): ContentState[] {
  if (alternatives.some(({ complete }) => complete)) return alternatives.filter(({ complete }) => complete);
  const required = alternatives.map((alternative) => countsOf(alternative).filter(({ min }) => min > 0));
  const firsts = new Set(required.map((counts) => counts[0]?.item));
  return alternatives.filter((_, at) => !required[at].slice(1).some(({ item }) => firsts.has(item)));
}

function hasAhead(state: ContentState, name: Name): boolean {
  return leavesIn(state, "ahead").some((leaf) => matchesName(leaf, name));
}

/** For a name that a state refuses: whether something required must come first. */
export function isTooEarly(state: ContentState, name: Name): boolean {
  return !state.complete && hasAhead(state, name);
}

/** For a name that a state refuses: the leaves of which one must come first. Empty if the name cannot come later. */
export function missingBefore(state: ContentState, name: Name): LeafTerm[] {
  if (!hasAhead(state, name)) return [];
  for (let rest = state; ; ) {
    const { kind, items, complete } = rest;
    // Descend into the group or branch that the name belongs to, unless something required comes before it.
    const leading = items.filter((item) => hasAhead(item, name));
    const [inner] = kind === "choice" ? furthestAlong(leading) : leading;
    const isBlocked =
      !complete && (kind === "all" || (kind === "sequence" && inner !== items[0] && !items[0].complete));
    if (!inner || isBlocked) return leavesIn(rest, "needed");
    rest = inner;
  }
}
