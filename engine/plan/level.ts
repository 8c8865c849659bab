// Where in the document an expression stands, which decides what it can read.

import type { Expr, Total } from "./expr.ts";
import { DOCUMENT_DEPTH, ONE_ROW } from "./expr.ts";
import { Mistake } from "./functions/entry.ts";
import type { Slot } from "./plan.ts";

export interface Level {
  /** `record` is one row on its own, with no repeat, total or position in sight. */
  kind: "document" | "group" | "row" | "list" | "record";
  depth: number;
  parent?: Level;
  /** Those of the nearest group, or of the document. */
  totals: Total[];
  /** The keys of this group and of those around it, which cannot differ within it. */
  keys: Slot[];
  list?: Expr;
  /** For a `record`: what it is, to end the sentence "… cannot stand in". */
  label?: string;
}

export function documentLevel(): Level {
  return { kind: "document", depth: DOCUMENT_DEPTH, totals: [], keys: [] };
}

export function levelBelow(parent: Level, kind: Level["kind"]): Level {
  return { kind, depth: parent.depth + 1, parent, totals: kind === "group" ? [] : parent.totals, keys: parent.keys };
}

export function recordLevel(label: string): Level {
  return { kind: "record", depth: ONE_ROW, totals: [], keys: [], label };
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

/** The level just outside the nearest repeat. */
export function levelAround(what: string, level: Level): Level {
  requireDocument(what, level);
  if (level.parent) return level.parent;
  throw new Mistake(`${what} needs a repeat around it`, "Put it inside $each or $group.", "MISPLACED");
}

export function nearestList(what: string, level: Level): { list: Expr; depth: number } {
  requireDocument(what, level);
  for (let at: Level | undefined = level; at; at = at.parent) if (at.list) return { list: at.list, depth: at.depth };
  throw new Mistake(`${what} needs a list around it`, "Put it inside $each: ${list}.", "MISPLACED");
}
