// The directives that repeat a node. `at` is as in generate-expressions.ts, and also says:
//   oneRow       one row is in scope
//   conditional  a `$if` further out may depend on other rows
//   lookup       the rows in scope are a lookup's
//   byG          the rows in scope are all those of some values of `g`, so their parents are among them
//   inTree       a `$tree` is further out
import { ROW } from "./generate-expressions.ts";

const SAFE_KEYS = ["g", "h", "kind", "flag"];
export const ALL_KEYS = [...SAFE_KEYS, "n", "price", "day"];

export function repeatsOf({ chance, pick, below }, { condition }, { dirty, split, reject, firstRelease }) {
  const some = (items) => (chance(30) ? [...new Set([pick(items), pick(items)])] : pick(items));
  const sortBy = (keys) => [some([...keys, "t"])].flat().map((key) => pick(["", "-"]) + key);

  function tree(at) {
    // Where rows are set aside or split, levels would mostly have gaps.
    const byLevel = at.lookup || (!dirty && !split && !at.outer);
    const links = byLevel && chance(50) ? { level: "depth" } : { id: "no", parent: "up" };
    return { ...links, ...(chance(40) && { children: pick(["below", "p:below"]) }) };
  }

  /** The directives of a repeat, and `at` inside it. With a join on the same node, `outer` is where that stands. */
  function repeat(at, kind, outer = at) {
    const isGroup = !["row", "list", "tree"].includes(kind);
    const inner = { ...at, outer, repeated: true, neighbours: false, risky: false };
    const directives = {};
    // The groups that bad rows take along are found before anything is known of totals or of other rows.
    const decidesRejects = dirty && !at.outer && isGroup;
    const keys = decidesRejects ? SAFE_KEYS : ALL_KEYS;
    if (kind === "list") {
      // A lookup has no `ignore`, so its lists would be among its remaining columns.
      const [list, item] = pick([
        ["${tags}", "text"],
        ["${nums}", "number"],
        ...(at.lookup ? [] : [["${*}", "column"]]),
      ]);
      Object.assign(inner, { item, risky: at.risky });
      directives.$each = list;
      if (item !== "column" && chance(20)) directives.$sort = pick([".", "-."]);
    } else {
      if (kind === "row") directives.$each = "row";
      else if (kind === "tree") directives.$tree = tree(at);
      else if (kind === "group") directives.$group = !firstRelease && chance(25) ? "g" : some(keys);
      else if (kind === "adjacent") directives.$group = { adjacent: some(keys) };
      else if (kind === "size") directives.$group = { size: 1 + below(4) };
      else directives.$group = { starting: condition({ keys: decidesRejects }, 0) };
      // A row below a bad one is bad itself, unless its group or document has been taken along first.
      const hasOwnFault = kind === "row" || (kind === "tree" && reject === "row");
      Object.assign(inner, {
        item: undefined,
        risky: at.lookup ? at.mayBlame && !isGroup : dirty && hasOwnFault && !at.conditional,
        oneRow: at.oneRow || !isGroup,
        inTree: at.inTree || kind === "tree",
        byG: at.byG && directives.$group === "g",
      });
      if (chance(25)) directives.$sort = sortBy(kind === "size" ? keys : ALL_KEYS);
    }
    // Nothing says which part gets a row that belongs to no group.
    if (chance(25) && !decidesRejects && !(split && !at.outer && isGroup)) {
      const plain = chance(50) || (split && !at.outer);
      directives.$if = condition(plain ? ROW : inner, 1);
      if (!plain) Object.assign(inner, { conditional: true, risky: false, mayBlame: false });
      if (isGroup) inner.byG = false;
    }
    return [directives, { ...inner, neighbours: !firstRelease }];
  }

  /** `$from`, or an `$each` over a lookup. Only one row of the input can be blamed. */
  function join(at) {
    const lookup = at.risky && chance(30) ? "faulty" : "lines";
    const key = pick([undefined, "g", "g", "h", ...(at.item === "text" ? ["."] : [])]);
    const rows = { lookup, ...(key && { key }) };
    const from = { ...at, outer: at, lookup, mayBlame: at.risky, risky: false, byG: true };
    Object.assign(from, { item: undefined, oneRow: false, neighbours: false });
    if (chance(55)) return [{ $from: rows, ...(chance(20) && { $if: "count() > 0" }) }, from];
    const [directives, inner] = repeat(from, "row", at);
    return [{ ...directives, $each: rows }, inner];
  }

  return { repeat, join };
}
