// Follows an element's children through its content model. A state is the model that is left, made when first needed.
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

function stateOf(key: string, kind: State["kind"], items: State[], complete: boolean): State {
  return { key, kind, items, leaf: undefined, min: 0, max: 0, complete, moves: undefined };
}

export const REFUSED = stateOf("!", "choice", [], false);
const DONE = stateOf("", "all", [], true);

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
    const next = this.derive(state, name);
    if (next.moves || next.items.length === 0) state.moves?.set(name, next);
    return next;
  }

  private derive(state: State, name: Name): State {
    const { kind, items, leaf, min, max } = state;
    if (leaf) return takes(leaf, name) ? DONE : REFUSED;
    if (kind === "choice") return this.choice(items.map((item) => this.derive(item, name)));
    if (kind === "repeat") {
      const rest = this.derive(items[0], name);
      return rest === REFUSED ? rest : this.sequence(rest, this.repeat(items[0], Math.max(0, min - 1), max - 1));
    }
    if (kind === "all") {
      const rests = items.map((item) => this.derive(item, name));
      return this.choice(rests.map((rest, at) => (rest === REFUSED ? rest : this.all(items.with(at, rest)))));
    }
    const ways: State[] = [];
    let rest = state;
    for (; rest.kind === "sequence"; rest = rest.items[1]) {
      ways.push(this.sequence(this.derive(rest.items[0], name), rest.items[1]));
      if (!rest.items[0].complete) return this.choice(ways);
    }
    return this.choice([...ways, this.derive(rest, name)]);
  }

  private build({ term, min, max }: Particle): State {
    if (!("particles" in term)) {
      return this.repeat(this.keep({ ...stateOf(`#${this.kept.size}`, "leaf", [], false), leaf: term }), min, max);
    }
    const items = term.particles.map((particle) => this.build(particle));
    const once =
      term.kind === "sequence"
        ? items.reduceRight((rest, first) => this.sequence(first, rest), DONE)
        : this[term.kind](items);
    return this.repeat(once, min, max);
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
    if (least === 1 && max === 1) return item;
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

/** The leaves in a state: all that are `ahead`, those that may come `next`, or those of which one is `needed` next. */
export function leavesIn(state: State, which: "ahead" | "next" | "needed"): Leaf[] {
  const [found, waiting] = [new Set<Leaf>(), [state]];
  for (let current = waiting.pop(); current; current = waiting.pop()) {
    const { kind, items, leaf, complete } = current;
    if (which === "needed" && complete) continue;
    if (leaf) found.add(leaf);
    else if (kind === "sequence" && which !== "ahead" && !items[0].complete) waiting.push(items[0]);
    else waiting.push(...items.toReversed());
  }
  return [...found];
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
    const inner = items.find((item) => hasAhead(item, name));
    const isBarred = !complete && (kind === "all" || (kind === "sequence" && inner !== items[0] && !items[0].complete));
    if (!inner || isBarred) return leavesIn(rest, "needed");
    rest = inner;
  }
}
