// The scopes in which a node is written: none or one without a repeat, else one for each row, item or group.
import { evaluate, readName } from "./expressions.ts";
import { parentsOf } from "./nesting.ts";
import { joinKeyOf } from "./reads.ts";
import { compare, Failure, groupBy, isTrue, runsOf, sameKeys } from "./values.ts";

const holds = (expressions, scope) => expressions.every(({ syntax }) => isTrue(evaluate(syntax, scope)));

function grouped(repeat, candidates) {
  const keysOf = (candidate) => repeat.keys.map(({ name }) => readName(name, candidate));
  if (repeat.kind === "group") return groupBy(candidates, keysOf);
  if (repeat.kind === "size") return groupBy(candidates, (one) => [Math.floor(candidates.indexOf(one) / repeat.size)]);
  if (repeat.kind === "adjacent") return runsOf(candidates, (one, before) => !sameKeys(keysOf(one), keysOf(before)));
  return runsOf(candidates, (one) => holds([repeat.test], one));
}

function order(sort, a, b) {
  for (const { name, descending } of sort) {
    const [x, y] = [readName(name, a), readName(name, b)];
    const sign =
      x === null || y === null ? Number(y === null) - Number(x === null) : compare(x, y) * (descending ? -1 : 1);
    if (sign !== 0) return sign;
  }
  return 0;
}

/** A join and a repeat on one node are one step for outer(). */
const inside = (node, scope, change) => ({ ...scope, outer: node.join ? scope.outer : scope, ...change });

/** What each repeat changes in its scope, in the order of writing. A tree's rows are not yet nested. */
export function repeatsOf(node, scope) {
  const { repeat } = node;
  const within = (change) => inside(node, scope, change);
  const sorted = (changes) => changes.toSorted((a, b) => order(node.sort, within(a), within(b)));
  const all =
    repeat.kind === "list"
      ? evaluate(repeat.list.syntax, scope).items.map((item) => ({ item }))
      : scope.rows.map((row) => ({ rows: [row], isOneRow: true }));
  const picked = all.filter((change, index) => holds(node.conditions, within({ ...change, position: index + 1 })));
  if (["list", "row", "tree"].includes(repeat.kind)) return sorted(picked);
  const groupsOf = (changes) =>
    grouped(repeat, changes.map(within)).map((members) => {
      const rows = members.map((member) => member.rows[0]);
      return { rows, group: rows };
    });
  return repeat.kind === "size" ? groupsOf(sorted(picked)) : sorted(groupsOf(picked));
}

/** The scopes of a repeat's turns. In a tree they are those at the top, and each has its children as `below`. */
function turnsOf(node, scope) {
  const parents = node.repeat.kind === "tree" ? parentsOf(node.repeat.links, scope) : undefined;
  // A part of a split output is told which of the outermost repeats it holds.
  const changes = scope.given?.node === node ? scope.given.changes : repeatsOf(node, scope);
  const turns = [];
  const enter = (change, index) => {
    const inner = inside(node, scope, { ...change, position: index + 1, turns, turn: turns.length });
    turns.push(inner);
    if (parents) inner.below = childrenOf(change.rows[0]).map(enter);
    return inner;
  };
  const childrenOf = (parent) => changes.filter(({ rows }) => parents.get(rows[0]) === parent);
  return (parents ? childrenOf(null) : changes).map(enter);
}

function joinedScope(node, scope) {
  const { lookups, definition, lookup } = scope.table;
  const table = lookups.get(node.join.lookup.name);
  const key = readName(joinKeyOf(node, definition.lookups), scope);
  const rows = table.join(key, lookup ? scope.joinedBy : scope.rows[0]);
  const joined = { ...scope, table, rows, group: rows, outer: scope, joinedBy: rows[0]?.joinedBy };
  scope.log.joins.push({ node, scope: joined });
  return joined;
}

export function scopesOf(node, around) {
  if (node.standsFor) return around.below;
  const scope = node.join ? joinedScope(node, around) : around;
  if (node.repeat) return turnsOf(node, scope);
  return holds(node.conditions, scope) ? [scope] : [];
}

export function check(node, scope) {
  if (!scope.trial && !holds(node.checks, scope)) throw new Failure("a check failed");
}

/** The nodes that repeat, and stand in nothing that does. */
export function outermostRepeats(node) {
  return node.repeat ? [node] : (node.children ?? []).flatMap(outermostRepeats);
}
