// Questions about a content model that its shape answers, with no automaton.
import { allowsNamespace, type Element, type Name, type Particle, type Wildcard } from "../model.ts";

export type Leaf = Element | Wildcard;

export function isSameName(a: Name, b: Name): boolean {
  return a.local === b.local && a.namespace === b.namespace;
}

/** The element that a name means at this leaf, which may be a substitute. */
export function declarationAt(leaf: Element, name: Name): Element | undefined {
  return isSameName(leaf.name, name) ? leaf : leaf.substitutes.find((other) => isSameName(other.name, name));
}

export function takes(leaf: Leaf, name: Name): boolean {
  return leaf.kind === "any" ? allowsNamespace(leaf, name.namespace) : declarationAt(leaf, name) !== undefined;
}

export function leavesOf(particle: Particle | undefined): Leaf[] {
  if (!particle) return [];
  return "particles" in particle.term ? particle.term.particles.flatMap(leavesOf) : [particle.term];
}

/** Whether some valid content has `later` anywhere after `earlier`. */
export function canFollow(model: Particle, earlier: Name, later: Name): boolean {
  const [EARLIER, LATER, IN_ORDER] = [1, 2, 4];
  const scan = ({ term, max }: Particle): number => {
    let found = 0;
    if ("particles" in term) {
      for (const inner of term.particles.map(scan)) {
        if (term.kind !== "choice" && found & EARLIER && inner & LATER) found |= IN_ORDER;
        if (term.kind === "all" && found & LATER && inner & EARLIER) found |= IN_ORDER;
        found |= inner;
      }
    } else found = (takes(term, earlier) ? EARLIER : 0) | (takes(term, later) ? LATER : 0);
    return max > 1 && found & EARLIER && found & LATER ? found | IN_ORDER : found;
  };
  return (scan(model) & IN_ORDER) !== 0;
}

/** What is required and is none of `names`. Each entry lists alternatives. */
export function lacking({ term, min }: Particle, names: readonly Name[]): Leaf[][] {
  if (min === 0) return [];
  const isNamed = (leaf: Leaf): boolean => names.some((name) => takes(leaf, name));
  if (!("particles" in term)) return isNamed(term) ? [] : [[term]];
  const inner = term.particles.map((particle) => lacking(particle, names));
  if (term.kind !== "choice") return inner.flat();
  if (inner.some((missing) => missing.length === 0)) return [];
  const begun = term.particles.findIndex((particle) => leavesOf(particle).some(isNamed));
  return begun >= 0 ? inner[begun] : [inner.flatMap(([first]) => first)];
}
