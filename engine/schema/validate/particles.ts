// Questions about a content model that can be answered from its tree of particles, without the automaton.
import { allowsNamespace, type Element, type Name, type Particle, type Wildcard } from "../model.ts";

/** A term that matches one child element, as opposed to a group of particles. */
export type LeafTerm = Element | Wildcard;

export function isSameName(a: Name, b: Name): boolean {
  return a.local === b.local && a.namespace === b.namespace;
}

/** The declaration that a name matches at this leaf: the leaf itself, or a member of its substitution group. */
export function declarationAt(leaf: Element, name: Name): Element | undefined {
  return isSameName(leaf.name, name) ? leaf : leaf.substitutes.find((other) => isSameName(other.name, name));
}

export function matchesName(leaf: LeafTerm, name: Name): boolean {
  return leaf.kind === "any" ? allowsNamespace(leaf, name.namespace) : declarationAt(leaf, name) !== undefined;
}

export function leavesOf(particle: Particle | undefined): LeafTerm[] {
  if (!particle) return [];
  return "particles" in particle.term ? particle.term.particles.flatMap(leavesOf) : [particle.term];
}

/** Whether some valid content has `later` anywhere after `earlier`. */
export function canFollow(model: Particle, earlier: Name, later: Name): boolean {
  // Bits for what a particle can contain: the earlier name, the later one, and both in that order.
  const [EARLIER, LATER, IN_ORDER] = [1, 2, 4];
  const scan = ({ term, max }: Particle): number => {
    let found = 0;
    if ("particles" in term) {
      for (const inner of term.particles.map(scan)) {
        if (term.kind !== "choice" && found & EARLIER && inner & LATER) found |= IN_ORDER;
        if (term.kind === "all" && found & LATER && inner & EARLIER) found |= IN_ORDER;
        found |= inner;
      }
    } else found = (matchesName(term, earlier) ? EARLIER : 0) | (matchesName(term, later) ? LATER : 0);
    return max > 1 && found & EARLIER && found & LATER ? found | IN_ORDER : found;
  };
  return (scan(model) & IN_ORDER) !== 0;
}

/** Like `missingFrom`, for content that has the element `present`. Undefined if the particle has no place for it. */
export function missingBeside({ term }: Particle, present: Name, names: readonly Name[]): LeafTerm[][] | undefined {
  if (!("particles" in term)) return matchesName(term, present) ? [] : undefined;
  const forEachPlace = term.particles.flatMap((particle) => {
    const inside = missingBeside(particle, present, names);
    if (!inside) return [];
    const siblings = term.kind === "choice" ? [] : term.particles.filter((other) => other !== particle);
    return [[...inside, ...siblings.flatMap((sibling) => missingFrom(sibling, names))]];
  });
  return forEachPlace.toSorted((a, b) => a.length - b.length)[0];
}

/** The required elements that are not among `names`. Each entry lists alternatives, of which one would do. */
export function missingFrom({ term, min }: Particle, names: readonly Name[]): LeafTerm[][] {
  if (min === 0) return [];
  const isPresent = (leaf: LeafTerm): boolean => names.some((name) => matchesName(leaf, name));
  if (!("particles" in term)) return isPresent(term) ? [] : [[term]];
  const inner = term.particles.map((particle) => missingFrom(particle, names));
  if (term.kind !== "choice") return inner.flat();
  if (inner.some((missing) => missing.length === 0)) return [];
  const started = term.particles.findIndex((particle) => leavesOf(particle).some(isPresent));
  return started >= 0 ? inner[started] : [inner.flatMap(([first]) => first)];
}
