// Where in the document an expression stands, which decides what it can read.

import type { Expr, Neighbour, Total } from "./expr.ts";
import { DOCUMENT_DEPTH, ONE_ROW } from "./expr.ts";
import { Mistake } from "./functions/entry.ts";
import type { Slot } from "./plan.ts";

export interface Level {
  /** `record` is one row on its own, with no repeat, total or position in sight. */
  kind: "document" | "group" | "row" | "list" | "join" | "record";
  depth: number;
  parent?: Level;
  /** Those of the nearest group, or of the document. */
  totals: Total[];
  /** The keys of this group and of those around it, which cannot differ within it. */
  keys: Slot[];
  /** The lookup whose fields and columns names mean here, if not the input's. */
  lookup?: string;
  /** For the join of an `$each`. The two are one step for `outer()`. */
  isPartOfRepeat?: boolean;
  list?: Expr;
  /** Those of the repeat. Its own `$if` and `$sort` have none, since they decide which turns there are. */
  neighbours?: Neighbour[];
  /** For a `record`: what it is, to end the sentence "… cannot stand in". */
  label?: string;
}

export function documentLevel(): Level {
  return { kind: "document", depth: DOCUMENT_DEPTH, totals: [], keys: [] };
}

export function levelBelow(parent: Level, kind: Level["kind"]): Level {
  return {
    kind,
    depth: parent.depth + 1,
    parent,
    totals: kind === "group" || kind === "join" ? [] : parent.totals,
    keys: parent.keys,
    lookup: parent.lookup,
  };
}

export function recordLevel(label: string, lookup?: string): Level {
  return { kind: "record", depth: ONE_ROW, totals: [], keys: [], label, lookup };
}

/** The level whose rows this one sees: a list stays in the rows around it. */
export function rowLevel(level: Level): Level {
  return level.kind === "list" && level.parent ? rowLevel(level.parent) : level;
}

/** The level whose rows totals run over. */
export function groupLevel(level: Level): Level {
  return (level.kind === "list" || level.kind === "row") && level.parent ? groupLevel(level.parent) : level;
}

export function requireDocument(what: string, level: Level): void {
  if (level.kind !== "record") return;
  throw new Mistake(`${what} cannot stand in ${level.label}`, "Only a row's own values are known there.", "MISPLACED");
}

/** The level of the nearest `$each`, `$group` or `$tree`. */
export function nearestRepeat(what: string, level: Level): Level {
  const around = levelAround(what, level);
  return level.kind === "join" ? nearestRepeat(what, around) : level;
}

/** The level just outside the nearest repeat or join. */
export function levelAround(what: string, level: Level): Level {
  requireDocument(what, level);
  const { parent } = level;
  if (parent) return parent.isPartOfRepeat ? levelAround(what, parent) : parent;
  throw new Mistake(`${what} needs a repeat around it`, "Put it inside $each or $group.", "MISPLACED");
}

export function nearestList(what: string, level: Level): { list: Expr; depth: number } {
  requireDocument(what, level);
  for (let at: Level | undefined = level; at; at = at.parent) if (at.list) return { list: at.list, depth: at.depth };
  throw new Mistake(`${what} needs a list around it`, "Put it inside $each: ${list}.", "MISPLACED");
}
