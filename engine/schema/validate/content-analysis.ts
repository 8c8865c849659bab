// Tries every way in which an element's children can come out, to learn what is left to check while writing.
import type { Content, Element } from "../../plan/nodes.ts";
import { canVanish, flatChildren, repeatsRows } from "../../plan/nodes.ts";
import type { Particle } from "../model.ts";
import { Automaton, isTooEarly, leavesIn, REFUSED, type State } from "./automaton.ts";
import type { Child } from "./children.ts";
import { type Leaf, leavesOf, takes } from "./particles.ts";

/** A larger count is analysed as if it had no limit, and is then counted while writing. */
const MAX_COUNT = 20;
const MAX_STATES = 256;

type States = ReadonlySet<State>;

export class ContentAnalysis {
  /** Some child can come where it may not. */
  mayRefuse = false;
  /** Not every way was tried, so nothing is proved. */
  cutShort = false;
  /** Where the element can end. */
  readonly ends: States;
  readonly automaton: Automaton;
  /** For a child that no way lets in, a state that refused it. */
  readonly refusals = new Map<Child, State>();
  /** For a child whose name several leaves take, those that it can meet. */
  readonly met = new Map<Child, Set<Leaf>>();
  private readonly admitted = new Set<Child>();
  private readonly children: Map<Content, Child>;
  private readonly before = new Map<Content, Set<State>>();
  /** Those that a count too large for the analysis applies to. */
  private readonly counted = new Set<Child>();

  constructor(parent: Element, children: readonly Child[], model: Particle) {
    this.children = new Map(children.map((child) => [child.node, child]));
    this.automaton = new Automaton(this.relaxed(model));
    this.ends = this.through(parent.children, new Set([this.automaton.start]));
  }

  get hasLargeCounts(): boolean {
    return this.counted.size > 0;
  }

  /** Whether all that matters about a repeat is whether it wrote anything. Gives one of its children if so. */
  steadyChild(repeat: Content, outermost: boolean): Child | undefined {
    const inside = flatChildren([repeat]).map((node) => this.children.get(node));
    const children = inside.filter((child) => child !== undefined).filter((child) => !this.counted.has(child));
    if (this.cutShort || children.length === 0 || children.length < inside.length) return undefined;
    const { automaton } = this;
    const isSteady = (state: State): boolean => {
      const next = automaton.step(state, children[0].name);
      const leadsThere = (from: State): boolean => children.every(({ name }) => automaton.step(from, name) === next);
      if (!leadsThere(state)) return false;
      // A required element is missing before it. That fails the file, which can wait until the repeat has ended.
      return next === REFUSED ? outermost && isTooEarly(state, children[0].name) : leadsThere(next);
    };
    return [...(this.before.get(repeat) ?? [])].every(isSteady) ? children[0] : undefined;
  }

  private relaxed(particle: Particle): Particle {
    const { min, max } = particle;
    const term =
      "particles" in particle.term
        ? { ...particle.term, particles: particle.term.particles.map((inner) => this.relaxed(inner)) }
        : particle.term;
    if (min <= MAX_COUNT && (max <= MAX_COUNT || max === Infinity)) return { min, max, term };
    const leaves = new Set(leavesOf(particle));
    for (const child of this.children.values())
      if (child.leaves.some((leaf) => leaves.has(leaf))) this.counted.add(child);
    return { min: Math.min(min, 1), max: Infinity, term };
  }

  private through(nodes: readonly Content[], from: States): States {
    return nodes.reduce((states, node) => this.past(node, states), from);
  }

  private past(node: Content, from: States): States {
    this.cutShort ||= from.size > MAX_STATES;
    if (node.kind === "text" || this.cutShort) return from;
    const once = (states: States): States =>
      node.kind === "inline" ? this.through(node.children, states) : this.admit(node, states);
    if (!node.loop) return node.condition ? new Set([...from, ...once(from)]) : once(from);
    if (repeatsRows(node)) this.before.set(node, new Set([...(this.before.get(node) ?? []), ...from]));
    const reached = new Set(from);
    for (let fresh = [...from]; fresh.length > 0 && !this.cutShort; ) {
      fresh = [...once(new Set(fresh))].filter((state) => !reached.has(state));
      for (const state of fresh) reached.add(state);
      this.cutShort ||= reached.size > MAX_STATES;
    }
    return reached;
  }

  private admit(node: Element, from: States): States {
    const child = this.children.get(node) as Child;
    const reached = new Set(canVanish(node) ? from : []);
    for (const state of from) {
      const next = this.automaton.step(state, child.name);
      if (next === REFUSED) {
        this.mayRefuse = true;
        if (!this.admitted.has(child)) this.refusals.set(child, state);
        continue;
      }
      reached.add(next);
      this.admitted.add(child);
      this.refusals.delete(child);
      if (child.leaves.length === 1) continue;
      const taking = leavesIn(state, "next").filter((leaf) => takes(leaf, child.name));
      this.met.set(child, new Set([...(this.met.get(child) ?? []), ...taking]));
    }
    return reached;
  }
}

/** xs:all as a sequence in the mapping's order, where that is the only order in which its children can come. */
export function inMappedOrder(model: Particle, children: readonly Child[]): Particle {
  const { term } = model;
  if (term.kind !== "all" || children.some(({ path }) => path.slice(0, -1).some(({ loop }) => loop))) return model;
  const places = children.map(({ name }) => {
    return term.particles.findIndex((particle) => leavesOf(particle).some((leaf) => takes(leaf, name)));
  });
  if (new Set(places).size < places.length) return model;
  const particles = [...new Set([...places, ...term.particles.keys()])].map((place) => term.particles[place]);
  return { ...model, term: { kind: "sequence", particles } };
}
