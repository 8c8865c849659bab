// The functions that run over the rows of the nearest group, or of the document.

import type { Syntax } from "../language/definition.ts";
import { asBadValue, rowError } from "../run/faults.ts";
import { type Evaluate, Frame, Scope } from "../run/scope.ts";
import { addValues, COMBINERS, countDistinct, type Total } from "../run/totals.ts";
import { groupByKey } from "../store/groups.ts";
import type { Row } from "../store/row.ts";
import { isTrue } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import type { Value } from "../values/value.ts";
import { requireDocument } from "./context-functions.ts";
import {
  BROKEN,
  type Expr,
  type Formula,
  INTEGER,
  isConstantCondition,
  isNumberType,
  type Level,
  Mistake,
  recordLevel,
  scalar,
  scopeLevel,
  Uses,
} from "./expr.ts";
import type { Form, Site } from "./expression.ts";
import { form } from "./functions.ts";
import { requireNumber } from "./operators.ts";

const [ZERO, ONE] = [new Decimal(0, 0), new Decimal(1, 0)];

const sumOf = (of: Formula): Formula => ({ kind: "sum", of });

function noteTotal(name: string, { level, facts }: Site, ofDocument: number): void {
  requireDocument(`${name}()`, level);
  facts.uses |= Uses.totalOrPosition | (scopeLevel(level).kind === "document" ? ofDocument : 0);
}

/** What goes into a total is not itself written, and a bad value in it is reported with its own row. */
function apart(syntax: Syntax, site: Site, level: Level = recordLevel("a total")): Expr {
  return site.compile(syntax, { level, steps: 0, facts: { uses: 0, watches: [], slots: [] } });
}

function inRow(evaluate: Evaluate, frame: Frame): Value {
  try {
    return evaluate(frame);
  } catch (thrown) {
    throw rowError(frame.row, asBadValue(thrown));
  }
}

/** One total that is written twice is worked out once. */
function register(total: Total, { level }: Site, ofNothing: Value): Evaluate {
  const known = level.totals.findIndex((other) => other.spelling === total.spelling);
  const index = known < 0 ? level.totals.push(total) - 1 : known;
  return (frame) => frame.scope.totals().get(index) ?? ofNothing;
}

/** The argument that picks a total's rows. */
function condition(name: string, syntax: Syntax | undefined, site: Site): Expr | undefined {
  const test = syntax && apart(syntax, site);
  const hint =
    name === "count"
      ? "count() counts all rows, and count(qty > 5) some."
      : `Write ${name}(a + b), or ${name}(a, b > 5).`;
  if (test && isConstantCondition(test)) {
    throw new Mistake(`the last argument of ${name}() is a condition that picks rows, and cannot be a constant`, hint);
  }
  if (test && name === "sum" && isNumberType(test.type)) {
    const message = "the second argument of sum() is not added: it picks the rows in which it is not empty";
    site.compiler.doubts.add("DOUBTFUL_CONDITION", message, site.place, hint);
  }
  return test;
}

function running(name: keyof typeof COMBINERS, usage: string): Form {
  return form(usage, (args, site) => {
    noteTotal(name, site, Uses.documentTotal);
    const [value, filter] = [apart(args[0], site), condition(name, args[1], site)];
    if (value.broken) return BROKEN;
    const type = scalar(value.type.scalar);
    if (name === "sum") requireNumber({ ...value, type }, "sum()");
    const spelling = JSON.stringify([name, args]);
    const floating = name === "sum" && type.scalar === "double";
    const total = { spelling, floating, argument: value.evaluate, filter: filter?.evaluate, combine: COMBINERS[name] };
    const formula = name === "sum" && !filter ? value.formula && sumOf(value.formula) : undefined;
    return { type, zone: value.zone, formula, evaluate: register(total, site, name === "sum" ? ZERO : null) };
  });
}

export const TOTAL_FUNCTIONS: Record<string, Form> = {
  count: form("count([condition])", (args, site) => {
    noteTotal("count", site, Uses.documentTotal);
    const filter = condition("count", args[0], site)?.evaluate;
    const total = { spelling: JSON.stringify(["count", args]), argument: () => ONE, filter, combine: addValues };
    const formula = args.length > 0 ? undefined : sumOf({ kind: "constant", value: ONE });
    return { type: INTEGER, formula, evaluate: register(total, site, ZERO) };
  }),
  sum: running("sum", "sum(value, [condition])"),
  min: { ...running("min", "min(value)"), hint: "min(x) runs over rows. The lesser of two values is a < b ? a : b." },
  max: { ...running("max", "max(value)"), hint: "max(x) runs over rows. The greater of two values is a > b ? a : b." },
  last: { ...running("last", "last(value)"), hint: 'Write last(x), or last(test ? x : "") to pick the rows.' },
  distinct: form("distinct(value, [condition])", (args, site) => {
    noteTotal("distinct", site, Uses.documentRows);
    const [value, filter] = [apart(args[0], site).evaluate, condition("distinct", args[1], site)?.evaluate];
    const count = (scope: Scope): Value => {
      const rows = scope.rows.cursor();
      const next = (): Value | undefined => {
        const row = rows.next();
        const frame = row && new Frame(undefined, scope, row);
        return frame && (!filter || isTrue(inRow(filter, frame)) ? inRow(value, frame) : null);
      };
      return new Decimal(countDistinct({ next }, site.compiler.session.workspace), 0);
    };
    return { type: INTEGER, evaluate: (frame) => frame.scope.derive(count) };
  }),
  sumBy: form("sumBy(key, value)", ([keySyntax, valueSyntax], site) => {
    noteTotal("sumBy", site, Uses.documentRows);
    const level: Level = { kind: "group", totals: [], keys: [] };
    const [key, value] = [apart(keySyntax, site), apart(valueSyntax, site, level)];
    if (key.broken || value.broken) return BROKEN;
    const { slot } = key;
    if (!slot) throw new Mistake("the key of sumBy() must be a name", "Compute it in a field, with expr.");
    requireNumber(value, "sumBy()");
    const add = (scope: Scope): Value => {
      const groups = groupByKey(scope.rows.cursor(), [slot], site.compiler.session.workspace);
      let sum: Value = ZERO;
      for (let rows = groups.next(); rows; rows = groups.next()) {
        const frame = new Frame(undefined, new Scope(rows, level.totals), rows.first() as Row);
        sum = addValues(sum, inRow(value.evaluate, frame) ?? ZERO);
        rows.dispose();
      }
      return sum;
    };
    return { type: value.type, evaluate: (frame) => frame.scope.derive(add) };
  }),
};
