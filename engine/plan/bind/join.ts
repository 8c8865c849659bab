// Binds `$from`, and the lookup of an `$each`.

import { quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { Directives, JoinDefinition, Lookup } from "../../language/definition.ts";
import { BROKEN, type Expr } from "../expr.ts";
import { describe } from "../functions/entry.ts";
import { type Level, levelBelow } from "../level.ts";
import type { Join } from "../nodes.ts";
import type { Binder } from "./binder.ts";
import { bindExpression } from "./expression.ts";

/** `level` is where the node itself stands. */
export function bindJoin(
  written: JoinDefinition,
  { repeat }: Directives,
  parent: Level,
  binder: Binder,
): { join: Join; level: Level } {
  const { name } = written.lookup;
  const lookup = lookupOf(written, binder);
  const level: Level = { ...levelBelow(parent, "join"), lookup: name, isPartOfRepeat: repeat !== undefined, keys: [] };
  // Its fields are checked even if the node reads none of them.
  binder.at(level);
  const key = lookup ? bindKey(written, lookup, parent, binder) : BROKEN;
  return { level, join: { lookup: name, key, depth: level.depth, totals: level.totals } };
}

function lookupOf({ lookup: { name, place } }: JoinDefinition, { definition, faults }: Binder): Lookup | undefined {
  const lookup = definition.lookups.get(name);
  if (!lookup) {
    const near = nearest(name, definition.lookups.keys());
    const hint = near ? `Did you mean ${quoted(near)}?` : "Declare it under lookups, with many: true.";
    faults.add("UNKNOWN_LOOKUP", `there is no lookup table ${quoted(name)}`, place, hint);
  } else if (!lookup.many) {
    const hint = "Give it many: true, or read one of its values with lookup().";
    faults.add(
      "TYPE_ERROR",
      `the lookup ${quoted(name)} has one row for each key, so it cannot be walked`,
      place,
      hint,
    );
  }
  return lookup;
}

function bindKey(written: JoinDefinition, lookup: Lookup, level: Level, binder: Binder): Expr {
  const { name, place } = written.key ?? { name: lookup.key, place: written.lookup.place };
  const key = bindExpression({ syntax: { kind: "name", name }, source: name, place }, level, binder);
  if (key.type.list && !key.broken) {
    const hint = 'Repeat with $each: ${list} around it, and write key: "."';
    binder.faults.add("TYPE_ERROR", `a lookup's key is one value, not ${describe(key)}`, place, hint);
  }
  return key;
}
