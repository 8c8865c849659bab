// Reads headers such as `address.city`, `item[0].name` and `tags.0` as paths, and makes a tree of them.
import { groupBy } from "../group-by.ts";

export interface HeaderNode {
  /** The position of the column whose path ends here. */
  column: number | undefined;
  members: Map<string, HeaderNode>;
  /** By their numbers in the headers. */
  items: Map<number, HeaderNode>;
}

/** A name, or an item's number. */
type Step = string | number;

interface HeaderPath {
  header: string;
  column: number;
  steps: Step[];
}

/** A name, in which a backslash keeps a point from ending it, with any numbers in brackets and what follows them. */
const STEP = /((?:\\\.|[^.[\]])+)((?:\[(?:0|[1-9]\d{0,5})\])*)(\.(?!$)|$)/y;
const MAX_STEPS = 40;

/** Undefined if no header is a path. A header that only happens to hold a point is one name. */
export function headerTree(headers: readonly string[]): HeaderNode | undefined {
  const paths = headers.map((header, column): HeaderPath => ({ header, column, steps: stepsOf(header) }));
  for (const family of groupBy(paths, ({ steps }) => String(steps[0])).values()) {
    const nested = family.filter(({ steps }) => steps.length > 1);
    // `No.of items` is prose, unless another header bears it out, as with `ship to.city` and `ship to.zip`.
    const isProse = nested.length === 1 && /\s/.test(nested[0].header);
    if (isProse || !hasListNumbers(treeOf(family), family)) for (const path of nested) path.steps = [path.header];
  }
  return paths.some(({ steps }) => steps.length > 1) ? treeOf(paths) : undefined;
}

function stepsOf(header: string): Step[] {
  const steps: Step[] = [];
  for (STEP.lastIndex = 0; STEP.lastIndex < header.length; ) {
    const [, name, brackets] = STEP.exec(header) ?? [];
    if (name === undefined || name !== name.trim() || steps.length > MAX_STEPS) return [header];
    if (steps.length > 0 && /^(0|[1-9]\d{0,5})$/.test(name)) steps.push(Number(name));
    else if (/^[\p{L}_@$#]/u.test(name)) steps.push(name.replaceAll("\\.", "."));
    else return [header];
    for (const [digits] of brackets.matchAll(/\d+/g)) steps.push(Number(digits));
  }
  return steps.length > 0 ? steps : [header];
}

function treeOf(paths: readonly HeaderPath[]): HeaderNode {
  const root = emptyNode();
  for (const { header, column, steps } of paths) {
    let node = steps.reduce(childAt, root);
    // Two spellings of one path, as `a.0` and `a[0]` are, each keep a place.
    for (let name = header; node.column !== undefined; name += "_") node = childAt(root, name);
    node.column = column;
  }
  return root;
}

function emptyNode(): HeaderNode {
  return { column: undefined, members: new Map(), items: new Map() };
}

function childAt({ members, items }: HeaderNode, step: Step): HeaderNode {
  const children: Map<Step, HeaderNode> = typeof step === "number" ? items : members;
  const child = children.get(step) ?? emptyNode();
  children.set(step, child);
  return child;
}

/**
 * Whether each list's numbers count up from 0 or 1, unlike those of `v1.5` and `Sales.2026`. A lone `name.1`, or one
 * beside `name`, is how R and pandas rename a repeated header. Brackets leave no doubt.
 */
function hasListNumbers(node: HeaderNode, family: readonly HeaderPath[]): boolean {
  if (family.some(({ header, steps }) => steps.length > 1 && header.includes("["))) return true;
  const isList = ({ column, members, items }: HeaderNode): boolean => {
    const first = items.has(0) ? 0 : 1;
    const countsUp = [...items.keys()].every((number) => number < first + items.size);
    const isRenamed = first === 1 && (column !== undefined || items.size === 1);
    return (items.size === 0 || (countsUp && !isRenamed)) && [...members.values(), ...items.values()].every(isList);
  };
  return isList(node);
}
