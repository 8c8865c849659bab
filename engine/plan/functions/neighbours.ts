// The functions that read the turns of the nearest repeat before and after this one.

import { js } from "../../base/code.ts";
import type { Expr, Neighbour } from "../expr.ts";
import { nearestRepeat } from "../level.ts";
import type { CallSite, FunctionEntry } from "./entry.ts";
import { Mistake, requireNumber } from "./entry.ts";

export const NEIGHBOUR_FUNCTIONS: Record<Neighbour["name"], FunctionEntry> = {
  previous: {
    usage: "previous(value)",
    reads: "count",
    check: ([argument], site) => register("previous", argument, site),
    code: ({ depth, index = 0 }, writer) => js`${writer.frame(depth)}.turn.previous(${index})`,
  },

  next: {
    usage: "next(value)",
    reads: "count",
    check: ([argument], site) => register("next", argument, site),
    code: ({ depth, index = 0 }, writer) => js`${writer.frame(depth)}.turn.next(${index})`,
  },

  running: {
    usage: "running(number)",
    reads: "count",
    empty: "never",
    check([argument], site) {
      requireNumber(argument, "running()");
      return register("running", argument, site);
    },
    code: ({ depth, index = 0 }, writer) => js`${writer.frame(depth)}.turn.running(${index})`,
  },
};

function register(name: Neighbour["name"], argument: Expr, { level }: CallSite): Expr {
  const { neighbours, depth } = nearestRepeat(`${name}()`, level);
  if (level.kind === "join") {
    const hint = `Put $each: row inside it, or write outer(${name}(…)) for the repeat around it.`;
    throw new Mistake(`${name}() cannot stand directly in $from, which does not repeat`, hint, "MISPLACED");
  }
  if (!neighbours) {
    const message = `${name}() cannot stand in the $if of its own repeat, which decides what the neighbours are`;
    throw new Mistake(message, "Put the repeat on a . block, and $if on the element inside it.", "MISPLACED");
  }
  const index = neighbours.push({ name, argument, reach: 1 + reachOf(argument) }) - 1;
  return { kind: "call", name, args: [argument], type: argument.type, zone: argument.zone, depth, index };
}

function reachOf(expr: Expr): number {
  return expr.kind === "call" ? Number(expr.index !== undefined) + Math.max(0, ...expr.args.map(reachOf)) : 0;
}
