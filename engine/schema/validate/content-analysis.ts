// Runs the automaton over every sequence of children that the mapping can write for one element.
// If all of them are valid, nothing has to be checked while the rows are written.
import { type Content, canVanish, commentsIn, type Element, flatChildren, repeatsRows } from "../../plan/nodes.ts";
import type { Particle } from "../model.ts";
import { Automaton, type ContentState, isTooEarly, leavesIn, REFUSED } from "./automaton.ts";
import { hasUnknownChildren, type MappedChild } from "./children.ts";
import { type LeafTerm, leavesOf, matchesName } from "./particles.ts";

/** A larger count is analysed as if it had no limit, and is then checked while writing. */
const MAX_COUNT = 20;
const MAX_STATES = 256;

type ContentStates = ReadonlySet<ContentState>;

export class ContentAnalysis {
  /** Some input can put a child where the schema does not allow it. */
  mayRefuse = false;
  /** There were too many states to try them all, or names that only the rows tell, so the results prove nothing. */
  gaveUp = false;
  /** The states in which the element can end. */
  readonly ends: ContentStates;
  readonly automaton: Automaton;
  /** For each child that is never accepted, a state that refused it. */
  readonly refusals = new Map<MappedChild, ContentState>();
  /** For each child whose name fits several leaves, those that it can match where it stands. */
  readonly matchedLeaves = new Map<MappedChild, Set<LeafTerm>>();
  private readonly accepted = new Set<MappedChild>();
  private readonly children: Map<Content, MappedChild>;
  /** For each repeat of rows, the states in which it can begin. */
  private readonly statesBefore = new Map<Content, Set<ContentState>>();
  /** The children to which a count above MAX_COUNT applies. */
  private readonly underLargeCount = new Set<MappedChild>();

  constructor(parent: Element, children: readonly MappedChild[], model: Particle) {
    this.children = new Map(children.map((child) => [child.node, child]));
    this.automaton = new Automaton(this.withoutLargeCounts(model));
    this.gaveUp = hasUnknownChildren(parent, children);
    this.ends = this.afterNodes(parent.children, new Set([this.automaton.start]));
  }

  get hasLargeCounts(): boolean {
    return this.underLargeCount.size > 0;
  }

  /**
   * Where a repeat leads to the same state however many children it writes, and whichever, returns one of them.
   * One step with that child, after the repeat, then does for all.
   */
  representativeChild(repeat: Content, outermost: boolean): MappedChild | undefined {
    const inside = flatChildren([repeat]).map((node) => this.children.get(node));
    const children = inside.filter((child) => child !== undefined).filter((child) => !this.underLargeCount.has(child));
    if (this.gaveUp || children.length === 0 || children.length < inside.length) return undefined;
    // A comment is content too, so the repeat could seem to have written a child.
    if (commentsIn([repeat]).length > 0) return undefined;
    const { automaton } = this;
    const isIdempotent = (state: ContentState): boolean => {
      const next = automaton.step(state, children[0].name);
      const leadsThere = (from: ContentState): boolean =>
        children.every(({ name }) => automaton.step(from, name) === next);
      if (!leadsThere(state)) return false;
      // A required element is missing before the repeat. That fails the file, so it can be reported after the repeat.
      return next === REFUSED ? outermost && isTooEarly(state, children[0].name) : leadsThere(next);
    };
    return [...(this.statesBefore.get(repeat) ?? [])].every(isIdempotent) ? children[0] : undefined;
  }

  private withoutLargeCounts(particle: Particle): Particle {
    const { min, max } = particle;
    const term =
      "particles" in particle.term
        ? { ...particle.term, particles: particle.term.particles.map((inner) => this.withoutLargeCounts(inner)) }
        : particle.term;
    if (min <= MAX_COUNT && (max <= MAX_COUNT || max === Infinity)) return { min, max, term };
    const leaves = new Set(leavesOf(particle));
    for (const child of this.children.values())
      if (child.leaves.some((leaf) => leaves.has(leaf))) this.underLargeCount.add(child);
    return { min: Math.min(min, 1), max: Infinity, term };
  }

  private afterNodes(nodes: readonly Content[], from: ContentStates): ContentStates {
    return nodes.reduce((states, node) => this.afterNode(node, states), from);
  }

  private afterNode(node: Content, from: ContentStates): ContentStates {
    this.gaveUp ||= from.size > MAX_STATES;
    if (node.kind === "text" || this.gaveUp) return from;
    const once = (states: ContentStates): ContentStates =>
      node.kind === "inline" ? this.afterNodes(node.children, states) : this.afterElement(node, states);
    if (!node.loop) return node.condition ? new Set([...from, ...once(from)]) : once(from);
    if (repeatsRows(node)) this.statesBefore.set(node, new Set([...(this.statesBefore.get(node) ?? []), ...from]));
    const reached = new Set(from);
    for (let fresh = [...from]; fresh.length > 0 && !this.gaveUp; ) {
      fresh = [...once(new Set(fresh))].filter((state) => !reached.has(state));
      for (const state of fresh) reached.add(state);
      this.gaveUp ||= reached.size > MAX_STATES;
    }
    return reached;
  }

  private afterElement(node: Element, from: ContentStates): ContentStates {
    const child = this.children.get(node) as MappedChild;
    const reached = new Set(canVanish(node) ? from : []);
    for (const state of from) {
      const next = this.automaton.step(state, child.name);
      if (next === REFUSED) {
        this.mayRefuse = true;
        if (!this.accepted.has(child)) this.refusals.set(child, state);
        continue;
      }
      reached.add(next);
      this.accepted.add(child);
      this.refusals.delete(child);
      if (child.leaves.length === 1) continue;
      const matching = leavesIn(state, "next").filter((leaf) => matchesName(leaf, child.name));
      this.matchedLeaves.set(child, new Set([...(this.matchedLeaves.get(child) ?? []), ...matching]));
    }
    return reached;
  }
}

/** Turns xs:all into a sequence, which has far fewer states, if the mapping always writes its children in one order. */
export function inMappedOrder(model: Particle, parent: Element, children: readonly MappedChild[]): Particle {
  const { term } = model;
  if (hasUnknownChildren(parent, children) || children.some(({ leaves }) => leaves.length === 0)) return model;
  if (term.kind !== "all" || children.some(({ path }) => path.slice(0, -1).some(({ loop }) => loop))) return model;
  const positions = children.map(({ name }) => {
    return term.particles.findIndex((particle) => leavesOf(particle).some((leaf) => matchesName(leaf, name)));
  });
  if (new Set(positions).size < positions.length) return model;
  const particles = [...new Set([...positions, ...term.particles.keys()])].map((position) => term.particles[position]);
  return { ...model, term: { kind: "sequence", particles } };
}
