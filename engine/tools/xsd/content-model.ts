// The order and number of an element's children, in a form that a validator can follow without looking ahead.

export interface Occurs {
  min: number;
  max: number;
}

/** An element or a group, with how often it occurs. */
export type ModelParticle = Occurs &
  ({ kind: "element"; key: string } | { kind: "sequence" | "choice"; items: ModelParticle[] });
type ElementParticle = Extract<ModelParticle, { kind: "element" }>;

/** The key of elements whose names are not known. */
export const ANY_NAME = "*";
export const ONCE: Occurs = { min: 1, max: 1 };
const NOTHING: ModelParticle = { kind: "sequence", items: [], ...ONCE };

export function elementParticles(model: ModelParticle): ElementParticle[] {
  return model.kind === "element" ? [model] : model.items.flatMap(elementParticles);
}

export function repeated(model: ModelParticle, { min, max }: Occurs): ModelParticle {
  if (elementParticles(model).length === 0) return NOTHING;
  const product = { ...model, min: model.min * min, max: model.max * max };
  if (product.max === 1 || product.kind === "element" || !product.items.every(isOptional)) return product;
  // Optional items that repeat without limit can come in any order, and a repeated choice says that unambiguously.
  return product.max === Infinity ? inAnyOrder([product]) : product;
}

export function sequence(parts: readonly ModelParticle[]): ModelParticle {
  const items: ModelParticle[] = [];
  for (const item of parts.flatMap(itemsOf)) {
    const last = items.at(-1);
    if (last && termOf(last) === termOf(item)) {
      items[items.length - 1] = { ...last, min: last.min + item.min, max: last.max + item.max };
    } else items.push(item);
  }
  return items.length === 1 ? items[0] : { ...NOTHING, kind: "sequence", items };
}

/** Exactly one of the parts. If a plain choice would be ambiguous, it gives a looser model that allows them all. */
export function choice(parts: readonly ModelParticle[]): ModelParticle {
  const distinct = [...new Map(parts.map((part) => [JSON.stringify(part), part])).values()];
  if (distinct.length === 1) return distinct[0];
  const items = distinct.filter((part) => elementParticles(part).length > 0);
  const either: ModelParticle = { kind: "choice", items, min: items.length < distinct.length ? 0 : 1, max: 1 };
  return items.length > 1 && !findAmbiguity(either) ? either : (mergedSequence(distinct) ?? inAnyOrder([either]));
}

/** XML Schema forbids an ambiguous model (Unique Particle Attribution), so each ambiguous run may come in any order. */
export function deterministic(model: ModelParticle): ModelParticle {
  const items = itemsOf(model);
  const ambiguity = findAmbiguity(model);
  if (!ambiguity) return model;
  const [from, to] = ambiguity
    .map((leaf) => items.findIndex((item) => elementParticles(item).includes(leaf)))
    .sort((a, b) => a - b);
  return deterministic(
    sequence([...items.slice(0, from), inAnyOrder(items.slice(from, to + 1)), ...items.slice(to + 1)]),
  );
}

function itemsOf(model: ModelParticle): ModelParticle[] {
  return model.kind === "sequence" && model.min === 1 && model.max === 1 ? model.items : [model];
}

/** Equal for particles that differ only in how often they occur. */
function termOf(model: ModelParticle): string {
  return model.kind === "element" ? model.key : JSON.stringify([model.kind, model.items]);
}

function isOptional(model: ModelParticle): boolean {
  return minElements(model) === 0;
}

function minElements(model: ModelParticle): number {
  if (model.kind === "element") return model.min;
  const counts = model.items.map(minElements);
  return model.min * (model.kind === "choice" ? Math.min(...counts) : counts.reduce((sum, count) => sum + count, 0));
}

/** The same names, in any order and number. */
function inAnyOrder(parts: readonly ModelParticle[]): ModelParticle {
  const found = new Set(parts.flatMap(elementParticles).map(({ key }) => key));
  const keys = found.has(ANY_NAME) ? [ANY_NAME] : [...found];
  const items = keys.map((key): ModelParticle => ({ kind: "element", key, ...ONCE }));
  const occurs = { min: parts.every(isOptional) ? 0 : 1, max: Infinity };
  return items.length === 1 ? { ...items[0], ...occurs } : { kind: "choice", items, ...occurs };
}

/** One sequence that allows each of the parts, if they hold only elements and agree on their order. */
function mergedSequence(parts: readonly ModelParticle[]): ModelParticle | undefined {
  const lists = parts.map(itemsOf);
  const order: string[] = [];
  for (const list of lists) {
    let next = 0;
    for (const item of list) {
      if (item.kind !== "element") return undefined;
      if (!order.includes(item.key)) order.splice(next, 0, item.key);
      if (order.indexOf(item.key) < next) return undefined;
      next = order.indexOf(item.key) + 1;
    }
  }
  return sequence(
    order.map((key): ModelParticle => {
      const uses = lists.map((list) => list.find((item) => termOf(item) === key) ?? { min: 0, max: 0 });
      const [min, max] = [Math.min(...uses.map((use) => use.min)), Math.max(...uses.map((use) => use.max))];
      return { kind: "element", key, min, max };
    }),
  );
}

/** Two particles that could both take the next element. */
function findAmbiguity(model: ModelParticle): [ElementParticle, ElementParticle] | undefined {
  const keys = elementParticles(model).map(({ key }) => key);
  if (new Set(keys).size === keys.length && !keys.includes(ANY_NAME)) return undefined;
  const among = (leaves: ElementParticle[]): [ElementParticle, ElementParticle] | undefined => {
    const seen = new Map<string, ElementParticle>();
    for (const leaf of new Set(leaves)) {
      const earlier = leaf.key === ANY_NAME ? [...seen.values()][0] : (seen.get(leaf.key) ?? seen.get(ANY_NAME));
      if (earlier) return [earlier, leaf];
      seen.set(leaf.key, leaf);
    }
    return undefined;
  };
  const visit = (node: ModelParticle, after: ElementParticle[]): [ElementParticle, ElementParticle] | undefined => {
    let next = node.max > 1 ? [...firstOf(node), ...after] : after;
    if (node.kind === "element") return among(next);
    for (const item of node.items.toReversed()) {
      const ambiguity = visit(item, next);
      if (ambiguity) return ambiguity;
      if (node.kind === "sequence") next = isOptional(item) ? [...firstOf(item), ...next] : firstOf(item);
    }
    return undefined;
  };
  return among(firstOf(model)) ?? visit(model, []);
}

/** The particles that can match its first element. */
function firstOf(model: ModelParticle): ElementParticle[] {
  if (model.kind === "element") return [model];
  const required = model.kind === "sequence" ? model.items.findIndex((item) => !isOptional(item)) : -1;
  return (required < 0 ? model.items : model.items.slice(0, required + 1)).flatMap(firstOf);
}
