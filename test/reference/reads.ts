// Lists what a document's expressions mention, whether or not any row makes them run. Each mention has its level:
//   kind    document, join, group, row or list
//   node    the node that opens the level
//   parent  the level around it, and `outer` the one that outer() reads
//   lookup  the lookup whose columns names mean, if not the input's

const TOTALS = ["count", "sum", "min", "max", "last", "distinct", "sumBy"];
const LEVEL_KINDS = { row: "row", tree: "row", list: "list" };

const isCallOf = (syntax, names) => syntax.kind === "call" && names.includes(syntax.name);
export const isTotal = (syntax) => isCallOf(syntax, TOTALS);
export const isNeighbour = (syntax) => isCallOf(syntax, ["previous", "next", "running"]);

export const operandsOf = ({ args, operand, left, right, test, whenTrue, whenFalse }) =>
  args ?? [operand, left, right, test, whenTrue, whenFalse].filter(Boolean);

/** The level whose first row a name reads. */
export const rowLevel = (level) => (level.kind === "list" ? rowLevel(level.parent) : level);
/** The level whose rows a total runs over. */
export const groupLevel = (level) => (["list", "row"].includes(level?.kind) ? groupLevel(level.parent) : level);

function mentionsIn(syntax, level) {
  let inner = level;
  if (isCallOf(syntax, ["outer"])) inner = level.outer;
  else if (isTotal(syntax)) inner = { kind: "row", lookup: level.lookup };
  return [{ syntax, level }, ...operandsOf(syntax).flatMap((operand) => mentionsIn(operand, inner))];
}

/** The name whose value picks the rows of a node's lookup. */
export const joinKeyOf = ({ join }, lookups) => join.key?.name ?? lookups.get(join.lookup.name).key;

function mentionsOfNode(node, around, lookups) {
  const { join, repeat } = node;
  const mentions = [];
  const add = (expressions, level, isGuard) => {
    for (const { syntax } of expressions.filter((each) => each?.syntax))
      mentions.push(...mentionsIn(syntax, level).map((mention) => ({ ...mention, node, isGuard })));
  };
  const named = (references) => references.map(({ name }) => ({ syntax: { kind: "name", name } }));

  let level = around;
  if (join) {
    add(named([{ name: joinKeyOf(node, lookups) }]), level, true);
    level = { kind: "join", node, parent: level, outer: around, lookup: join.lookup.name };
  }
  if (repeat) {
    add([repeat.list], level, true);
    level = { kind: LEVEL_KINDS[repeat.kind] ?? "group", node, parent: level, outer: around, lookup: level.lookup };
  }
  // What picks and groups rows reads one row at a time.
  const picking = repeat && level.kind === "group" ? { ...level, kind: "row" } : level;
  const keys = [...(repeat?.keys ?? []), ...Object.values(repeat?.links ?? {}), ...node.sort];
  add([...node.conditions, repeat?.test, ...named(keys)], picking, true);
  add(node.checks, level, true);
  add([...(node.template?.parts ?? []), ...(node.nameTemplate?.parts ?? [])], level, false);
  const below = [...(node.attributes ?? []), ...(node.children ?? [])].filter((child) => !child.standsFor);
  return [...mentions, ...below.flatMap((child) => mentionsOfNode(child, level, lookups))];
}

/** Each is `{ syntax, level, node, isGuard }`. A guard decides whether, or how often, its node is written. */
export function mentionsOf({ root, lookups }) {
  return mentionsOfNode(root, { kind: "document", node: root }, lookups);
}
