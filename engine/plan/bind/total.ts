// Binds a call of a total, and adds that total to its group or to the document.

import type { Place } from "../../base/errors.ts";
import type { Syntax } from "../../language/definition.ts";
import type { Expr, Total, TotalName } from "../expr.ts";
import { BROKEN, constant, INTEGER, isNumber } from "../expr.ts";
import type { CallSite } from "../functions/entry.ts";
import { isConstantCondition, Mistake } from "../functions/entry.ts";
import { TOTALS } from "../functions/totals.ts";
import type { Level } from "../level.ts";
import { documentLevel, groupLevel, recordLevel, requireDocument } from "../level.ts";

type BindAt = (syntax: Syntax, level: Level) => Expr;

export function bindTotal(name: TotalName, args: Syntax[], site: CallSite, place: Place, bind: BindAt): Expr {
  requireDocument(`${name}()`, site.level);
  const parts = name === "sumBy" ? byKey(args, site.level, bind) : ofRows(name, args, site, bind);
  if (!parts) return BROKEN;
  const typed = TOTALS[name].check(parts.argument);

  const { totals, depth } = groupLevel(site.level);
  const spelling = JSON.stringify([name, args]);
  const known = totals.findIndex((other) => other.spelling === spelling);
  const index = known < 0 ? totals.push({ name, spelling, place, ...parts }) - 1 : known;
  return { kind: "total", ...typed, total: totals[index], index, depth };
}

type TotalParts = Omit<Total, "name" | "spelling" | "place">;

function ofRows(name: TotalName, args: Syntax[], site: CallSite, bind: BindAt): TotalParts | undefined {
  const bound = args.map((arg) => bind(arg, recordLevel("a total", site.level.lookup)));
  const [argument, filter] = name === "count" ? [constant("1", INTEGER), ...bound] : bound;
  if (filter) checkFilter(name, filter, site);
  // The type of distinct() is known whatever it counts.
  return argument.broken && name !== "distinct" ? undefined : { argument, filter };
}

function checkFilter(name: TotalName, filter: Expr, site: CallSite): void {
  const hint =
    name === "count"
      ? "count() counts all rows, and count(qty > 5) some."
      : `Write ${name}(a + b), or ${name}(a, b > 5).`;
  if (isConstantCondition(filter)) {
    throw new Mistake(`the last argument of ${name}() is a condition that picks rows, and cannot be a constant`, hint);
  }
  if (name === "sum" && isNumber(filter)) {
    const message = "the second argument of sum() is not added: it picks the rows in which it is not empty";
    site.lint("DOUBTFUL_CONDITION", message, hint);
  }
}

function byKey([keySyntax, valueSyntax]: Syntax[], { lookup }: Level, bind: BindAt): TotalParts | undefined {
  const level: Level = { ...documentLevel(), kind: "group", lookup };
  const [key, argument] = [bind(keySyntax, recordLevel("a total", lookup)), bind(valueSyntax, level)];
  if (key.broken || argument.broken) return undefined;
  if (key.kind !== "slot") throw new Mistake("the key of sumBy() must be a name", "Compute it in a field, with expr.");
  return { argument, groups: { key: key.slot, totals: level.totals } };
}
