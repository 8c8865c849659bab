// `$tree`: which row stands under which.
import { Bad, failUnlessTrial, same, spell } from "./values.ts";

/** A copy of a node in which each `$tree` element ends with a child that stands for the nodes below it. */
export function withSubtrees(node) {
  if (!node.children) return node;
  const copy = { ...node, children: node.children.map(withSubtrees) };
  if (node.repeat?.kind !== "tree") return copy;
  const bare = { kind: "element", empty: node.empty, sort: [], conditions: [], checks: [], attributes: [] };
  const { name, key, nameTemplate, repeat } = node;
  const subtree = { ...bare, name, key, nameTemplate, repeat, children: [], standsFor: copy };
  copy.children.push(repeat.children ? { ...bare, name: repeat.children, children: [subtree] } : subtree);
  return copy;
}

function parentsById({ id, parent }, scope) {
  const { table, rows } = scope;
  const withId = (value) => rows.find((row) => same(table.read(id.name, row), value));
  const parents = new Map();
  for (const row of rows) {
    const [own, named] = [table.read(id.name, row), table.read(parent.name, row)];
    if (own !== null && withId(own) !== row) failUnlessTrial(scope, "an id repeats");
    parents.set(row, named === null ? null : withId(named));
  }
  const detached = rows.filter((row) => {
    let above = row;
    for (let steps = 0; above && steps < rows.length; steps++) above = parents.get(above);
    return above !== null;
  });
  if (detached.length > 0) throw new Bad("its parents do not lead to the top", ...detached);
  return parents;
}

function parentsByLevel({ level }, scope) {
  const { table, rows } = scope;
  const levels = rows.map((row) => Number(/^-?\d+$/.exec(spell(table.read(level.name, row))) ?? Number.NaN));
  return new Map(
    rows.map((row, at) => {
      const fits = levels[at] >= levels[0] && (at === 0 || levels[at] <= levels[at - 1] + 1);
      if (!fits) failUnlessTrial(scope, "a level has no place");
      return [row, rows.slice(0, at).findLast((_, above) => levels[above] === levels[at] - 1) ?? null];
    }),
  );
}

/** From each row in scope to its parent, which is null at the top. */
export const parentsOf = (links, scope) => ("level" in links ? parentsByLevel : parentsById)(links, scope);
