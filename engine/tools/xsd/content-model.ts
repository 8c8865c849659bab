// The order and number of an element's children, in a form that a validator can follow without looking ahead.

export interface Occurs {
  min: number;
  max: number;
}

export type Model = Occurs & ({ kind: "element"; key: string } | { kind: "sequence" | "choice"; items: Model[] });
type Leaf = Extract<Model, { kind: "element" }>;

/** The key of elements whose names are not known. */
export const ANY_NAME = "*";
export const ONCE: Occurs = { min: 1, max: 1 };
const NOTHING: Model = { kind: "sequence", items: [], ...ONCE };

export function leavesOf(model: Model): Leaf[] {
  return model.kind === "element" ? [model] : model.items.flatMap(leavesOf);
}

export function repeated(model: Model, { min, max }: Occurs): Model {
  if (leavesOf(model).length === 0) return NOTHING;
  const product = { ...model, min: model.min * min, max: model.max * max };
  if (product.max === 1 || product.kind === "element" || !product.items.every(isOptional)) return product;
  // Any number of rounds of optional items is any of them, in any order.
  return product.max === Infinity ? loosened([product]) : product;
}

export function sequence(parts: readonly Model[]): Model {
  const items: Model[] = [];
  for (const item of parts.flatMap(itemsOf)) {
    const last = items.at(-1);
    if (last && termOf(last) === termOf(item)) {
      items[items.length - 1] = { ...last, min: last.min + item.min, max: last.max + item.max };
    } else items.push(item);
  }
  return items.length === 1 ? items[0] : { ...NOTHING, kind: "sequence", items };
}

/** One of the parts. */
export function choice(parts: readonly Model[]): Model {
  const distinct = [...new Map(parts.map((part) => [JSON.stringify(part), part])).values()];
  if (distinct.length === 1) return distinct[0];
  const items = distinct.filter((part) => leavesOf(part).length > 0);
  const either: Model = { kind: "choice", items, min: items.length < distinct.length ? 0 : 1, max: 1 };
  return items.length > 1 && !findClash(either) ? either : (interleaved(distinct) ?? loosened([either]));
}

/** Loosens the least stretches that it must to obey Unique Particle Attribution. */
export function deterministic(model: Model): Model {
  const items = itemsOf(model);
  const clash = findClash(model);
  if (!clash) return model;
  const [from, to] = clash
    .map((leaf) => items.findIndex((item) => leavesOf(item).includes(leaf)))
    .sort((a, b) => a - b);
  return deterministic(
    sequence([...items.slice(0, from), loosened(items.slice(from, to + 1)), ...items.slice(to + 1)]),
  );
}

function itemsOf(model: Model): Model[] {
  return model.kind === "sequence" && model.min === 1 && model.max === 1 ? model.items : [model];
}

function termOf(model: Model): string {
  return model.kind === "element" ? model.key : JSON.stringify([model.kind, model.items]);
}

function isOptional(model: Model): boolean {
  return fewest(model) === 0;
}

function fewest(model: Model): number {
  if (model.kind === "element") return model.min;
  const counts = model.items.map(fewest);
  return model.min * (model.kind === "choice" ? Math.min(...counts) : counts.reduce((sum, count) => sum + count, 0));
}

/** The same names, in any order and number. */
function loosened(parts: readonly Model[]): Model {
  const found = new Set(parts.flatMap(leavesOf).map(({ key }) => key));
  const keys = found.has(ANY_NAME) ? [ANY_NAME] : [...found];
  const items = keys.map((key): Model => ({ kind: "element", key, ...ONCE }));
  const occurs = { min: parts.every(isOptional) ? 0 : 1, max: Infinity };
  return items.length === 1 ? { ...items[0], ...occurs } : { kind: "choice", items, ...occurs };
}

/** One sequence that takes in several, if they are flat and agree on the order. */
function interleaved(parts: readonly Model[]): Model | undefined {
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
    order.map((key): Model => {
      const uses = lists.map((list) => list.find((item) => termOf(item) === key) ?? { min: 0, max: 0 });
      const [min, max] = [Math.min(...uses.map((use) => use.min)), Math.max(...uses.map((use) => use.max))];
      return { kind: "element", key, min, max };
    }),
  );
}

/** Two particles that could both take the next element. */
function findClash(model: Model): [Leaf, Leaf] | undefined {
  const keys = leavesOf(model).map(({ key }) => key);
  if (new Set(keys).size === keys.length && !keys.includes(ANY_NAME)) return undefined;
  const among = (leaves: Leaf[]): [Leaf, Leaf] | undefined => {
    const seen = new Map<string, Leaf>();
    for (const leaf of new Set(leaves)) {
      const rival = leaf.key === ANY_NAME ? [...seen.values()][0] : (seen.get(leaf.key) ?? seen.get(ANY_NAME));
      if (rival) return [rival, leaf];
      seen.set(leaf.key, leaf);
    }
    return undefined;
  };
  const visit = (node: Model, after: Leaf[]): [Leaf, Leaf] | undefined => {
    let next = node.max > 1 ? [...firstOf(node), ...after] : after;
    if (node.kind === "element") return among(next);
    for (const item of node.items.toReversed()) {
      const clash = visit(item, next);
      if (clash) return clash;
      if (node.kind === "sequence") next = isOptional(item) ? [...firstOf(item), ...next] : firstOf(item);
    }
    return undefined;
  };
  return among(firstOf(model)) ?? visit(model, []);
}

function firstOf(model: Model): Leaf[] {
  if (model.kind === "element") return [model];
  const required = model.kind === "sequence" ? model.items.findIndex((item) => !isOptional(item)) : -1;
  return (required < 0 ? model.items : model.items.slice(0, required + 1)).flatMap(firstOf);
}
