// The functions that say where in the document, and in which file, a value stands.
import { Decimal } from "../values/decimal.ts";
import { Moment } from "../values/moment.ts";
import { type Expr, INTEGER, type Level, Mistake, scalar, TEXT, Uses } from "./expr.ts";
import type { Form } from "./expression.ts";
import { constantText, form, ordinary } from "./functions.ts";

export function requireDocument(what: string, level: Level): void {
  if (level.kind !== "record") return;
  throw new Mistake(`${what} cannot stand in ${level.label}`, "Only a row's own values are known there.", "MISPLACED");
}

function repeatAround(what: string, level: Level): Level {
  requireDocument(what, level);
  if (level.parent) return level.parent;
  throw new Mistake(`${what} needs a repeat around it`, "Put it inside $each or $group.", "MISPLACED");
}

export function nearestList(what: string, level: Level): { list: Expr; steps: number } {
  requireDocument(what, level);
  let steps = 0;
  for (let at: Level | undefined = level; at; at = at.parent, steps++) if (at.list) return { list: at.list, steps };
  throw new Mistake(`${what} needs a list around it`, "Put it inside $each: ${list}.", "MISPLACED");
}

export const CONTEXT_FUNCTIONS: Record<string, Form> = {
  position: form("position()", (_, { level, facts }) => {
    const outermost = repeatAround("position()", level).kind === "document";
    facts.uses |= Uses.totalOrPosition | (outermost ? Uses.outermostPosition : 0);
    return {
      type: INTEGER,
      formula: outermost ? undefined : { kind: "position" },
      evaluate: (frame) => new Decimal(frame.position, 0),
    };
  }),
  outer: form("outer(value)", ([inner], site) => {
    const level = repeatAround("outer()", site.level);
    const { type, zone, evaluate, isText, listName, broken, items } = site.compile(inner, {
      level,
      steps: site.steps + 1,
    });
    const further = ({ type, evaluate }: Expr): Expr => ({ type, evaluate: (frame) => evaluate(frame.outer(1)) });
    return {
      zone,
      ...further({ type, evaluate }),
      listName,
      broken,
      isText: isText && ((frame) => isText(frame.outer(1))),
      items: items?.map(({ name, value }) => ({ name, value: further(value) })),
    };
  }),
  name: form("name()", (_, { level }) => {
    const { list, steps } = nearestList("name()", level);
    const { items, listName, broken } = list;
    if (!items && listName === undefined && !broken) {
      throw new Mistake("the items of this list have no names", "Use name() with ${*}, or with a field that is split.");
    }
    return { type: TEXT, evaluate: (frame) => items?.[frame.outer(steps).index].name ?? listName ?? null };
  }),
  fileName: form("fileName()", (_, { compiler: { session } }) => ({
    type: TEXT,
    evaluate: () => session.legal(session.context.fileName) || null,
  })),
  part: form("part()", (_, { compiler: { session }, level, facts }) => {
    requireDocument("part()", level);
    facts.uses |= Uses.totalOrPosition;
    return { type: INTEGER, evaluate: () => new Decimal(session.part, 0) };
  }),
  now: form("now()", (_, { compiler }) => {
    const now = Moment.fromDate(compiler.session.context.now);
    return { type: scalar("dateTime"), evaluate: () => now };
  }),
  param: ordinary('param("name")', ([name], { compiler: { session } }) => {
    const value = new Map(Object.entries(session.context.params)).get(constantText(name, "the name of a parameter"));
    return { type: TEXT, evaluate: () => session.legal(value ?? "") || null };
  }),
};
