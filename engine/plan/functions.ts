// The functions of text, lists, numbers, dates and tables.
import { BadValue, quoted } from "../base/errors.ts";
import { nearest } from "../base/nearest-name.ts";
import { compileDateFormatter } from "../values/date-format.ts";
import { Decimal } from "../values/decimal.ts";
import type { Moment } from "../values/moment.ts";
import { compilePattern } from "../values/pattern.ts";
import { codePointLength, latin, percentEncode } from "../values/text.ts";
import { isList, textOf, type Value, type ValueType } from "../values/value.ts";
import {
  BOOLEAN,
  BROKEN,
  DECIMAL,
  describe,
  type Expr,
  INTEGER,
  isNumberType,
  isTimeType,
  listOfItems,
  Mistake,
  TEXT,
  typeHint,
  Uses,
  unify,
} from "./expr.ts";
import type { Form, Site } from "./expression.ts";
import { itemsOf } from "./lists.ts";
import { requireNumber } from "./operators.ts";

/** `usage` also gives the number of arguments: `[x]` may be left out, and `…` is any more. */
export function form(usage: string, build: Form["build"]): Form {
  const names = usage
    .slice(usage.indexOf("(") + 1, -1)
    .split(", ")
    .filter(Boolean);
  const required = names.filter((name) => !/^[[…]/.test(name)).length;
  return { usage, arity: [required, names.includes("…") ? Infinity : names.length], build };
}

/** A function of compiled arguments. */
export function ordinary(usage: string, build: (args: Expr[], site: Site) => Expr): Form {
  return form(usage, (syntax, site) => {
    const args = syntax.map((arg) => site.compile(arg));
    return args.some((arg) => arg.broken) ? BROKEN : build(args, site);
  });
}

/** Empty in the first argument gives empty. */
function mapped(type: ValueType, args: Expr[], apply: (first: NonNullable<Value>, ...rest: Value[]) => Value): Expr {
  const [first, second, third] = args.map((arg) => arg.evaluate);
  return {
    type,
    evaluate(frame) {
      const value = first(frame);
      const result = value === null ? null : apply(value, second?.(frame) ?? null, third?.(frame) ?? null);
      return result === "" ? null : result;
    },
  };
}

function single(arg: Expr): Expr {
  if (!arg.type.list) return arg;
  throw new Mistake(`one value is needed here, not ${describe(arg)}`, "Use join(list, separator), or $each: ${list}.");
}

function ofText(usage: string, change: (text: string) => string): Form {
  return ordinary(usage, (args) => mapped(TEXT, args.map(single), (value) => change(textOf(value))));
}

export function constantText(arg: Expr, what: string): string {
  if (typeof arg.literal === "string" || arg.literal === null) return arg.literal ?? "";
  throw new Mistake(`${what} must be a constant in quotes`);
}

/** Checks an argument that counts something: now if it is a constant, and else for each row. */
function whole(arg: Expr, what: string, min: number, max: number, site: Site): (value: Value) => number {
  requireNumber(arg, what);
  const read = (value: Value): number => {
    const number = value === null ? Number.NaN : Number(textOf(value));
    if (Number.isInteger(number) && number >= min && number <= max) return number;
    throw new BadValue(`${what} must be a whole number from ${min} to ${max}, not ${quoted(textOf(value))}`);
  };
  if (arg.literal === undefined) {
    site.facts.uses |= Uses.fallible;
    return read;
  }
  const constant = read(arg.literal);
  return () => constant;
}

function momentKind(arg: Expr, user: string): Moment["kind"] {
  if (isTimeType(arg.type)) return arg.type.scalar as Moment["kind"];
  throw new Mistake(
    `${user} needs a date, not ${describe(arg)}`,
    typeHint(arg, "date") ?? "Read it in a field of the type date or dateTime.",
  );
}

function toDecimal(value: Value): Decimal {
  const number = value instanceof Decimal ? value : Decimal.parse(textOf(value).trim());
  if (number) return number;
  throw new BadValue(`${quoted(textOf(value))} is not a decimal`, "Write it with a point, and no thousands marks.");
}

function csvCell(value: Value): string {
  const text = textOf(value);
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const MAX_COUNT = 2 ** 30;
const MAX_WIDTH = 65_536;

export const FUNCTIONS: Record<string, Form> = {
  upper: ofText("upper(text)", (text) => text.toUpperCase()),
  lower: ofText("lower(text)", (text) => text.toLowerCase()),
  trim: ofText("trim(text)", (text) => text.trim()),
  latin: ofText("latin(text)", latin),
  urlEncode: ofText("urlEncode(text)", percentEncode),
  length: ordinary("length(text)", ([{ evaluate }]) => ({
    type: INTEGER,
    evaluate(frame) {
      const value = evaluate(frame);
      return new Decimal(isList(value) ? value.length : codePointLength(textOf(value)), 0);
    },
  })),
  substring: ordinary("substring(text, from, [count])", (args, site) => {
    const from = whole(args[1], "the start of a substring", 1, MAX_COUNT, site);
    const count = args[2] ? whole(args[2], "the length of a substring", 0, MAX_COUNT, site) : () => MAX_COUNT;
    return mapped(TEXT, args.map(single), (text, start, length) => {
      return [...textOf(text)].slice(from(start) - 1, from(start) - 1 + count(length)).join("");
    });
  }),
  replace: ordinary("replace(text, old, new)", (args) =>
    mapped(TEXT, args.map(single), (text, old, next) => {
      return old === null ? textOf(text) : textOf(text).replaceAll(textOf(old), () => textOf(next));
    }),
  ),
  replacePattern: ordinary('replacePattern(text, "pattern", new)', (args, site) => {
    const pattern = compilePattern(constantText(args[1], "a pattern"));
    if (args[2].literal === undefined) site.facts.uses |= Uses.fallible;
    else pattern.checkReplacement(textOf(args[2].literal));
    return mapped(TEXT, args.map(single), (text, _, next) => pattern.replaceAll(textOf(text), textOf(next)));
  }),
  matches: ordinary('matches(text, "pattern")', ([text, source]) => {
    const pattern = compilePattern(constantText(source, "a pattern"));
    const { evaluate } = single(text);
    return { type: BOOLEAN, evaluate: (frame) => pattern.matchesWhole(textOf(evaluate(frame))) };
  }),
  pad: ordinary('pad(text, width, ["character"])', (args, site) => {
    const width = whole(args[1], "the width to pad to", 0, MAX_WIDTH, site);
    const filler = args[2] ? textOf(args[2].literal ?? null) : " ";
    if (codePointLength(filler) !== 1) throw new Mistake('pad() needs one character to pad with, such as "0"');
    return mapped(TEXT, args.map(single), (value, wanted) => {
      return filler.repeat(Math.max(0, width(wanted) - codePointLength(textOf(value)))) + textOf(value);
    });
  }),
  coalesce: ordinary("coalesce(a, …)", (args) => {
    const { type, zone, values } = unify(args);
    return {
      type,
      zone,
      evaluate(frame) {
        let value: Value = null;
        for (let i = 0; value === null && i < values.length; i++) value = values[i](frame);
        return value;
      },
    };
  }),
  join: ordinary("join(list, separator)", ([list, separator]) =>
    mapped(TEXT, [list, single(separator)], (items, between) => itemsOf(items).map(textOf).join(textOf(between))),
  ),
  take: ordinary("take(list, count)", ([list, count], site) => {
    if (!list.type.list) throw new Mistake(`take() needs a list, not ${describe(list)}`, "Give its field a split.");
    const wanted = whole(count, "the number to take", 0, MAX_COUNT, site);
    if (list.items && count.literal) return listOfItems(list.items.slice(0, wanted(count.literal)));
    const taken = mapped(list.type, [list, count], (items, n) =>
      wanted(n) ? itemsOf(items).slice(0, wanted(n)) : null,
    );
    return { ...taken, listName: list.listName };
  }),
  csv: ordinary("csv(list)", ([list]) =>
    // A line that is one empty cell needs its quotes, or it would be a blank line.
    mapped(TEXT, [list], (items) => `${itemsOf(items).map(csvCell).join(",") || '""'}\n`),
  ),
  round: ordinary("round(number, [places])", (args, site) => {
    requireNumber(args[0], "round()");
    if (args[0].type.scalar === "double") site.facts.uses |= Uses.fallible;
    const places = args[1] ? whole(args[1], "the places to round to", -100, 100, site) : () => 0;
    return mapped(DECIMAL, args, (value, wanted) => toDecimal(value).round(places(wanted)));
  }),
  abs: ordinary("abs(number)", (args) => {
    requireNumber(args[0], "abs()");
    return mapped(args[0].type, args, (value) => (value instanceof Decimal ? value.abs() : Math.abs(value as number)));
  }),
  decimal: ordinary("decimal(text)", (args, site) => {
    site.facts.uses |= Uses.fallible;
    return mapped(DECIMAL, args.map(single), toDecimal);
  }),
  format: ordinary('format(date, "pattern")', ([date, pattern], site) => {
    if (isNumberType(date.type) || (!isTimeType(date.type) && /^[^a-z]*[0#]/i.test(textOf(pattern.literal ?? null)))) {
      const hint = "For a number's places, write round(x, 2), or give its field a scale.";
      throw new Mistake(`format() needs a date, not ${describe(date)}`, hint);
    }
    const spell = compileDateFormatter(constantText(pattern, "a date pattern"), momentKind(date, "format()"));
    site.facts.uses |= Uses.fallible;
    return mapped(TEXT, [date], (moment) => spell(moment as Moment));
  }),
  addDays: ordinary("addDays(date, days)", ([date, days], site) => {
    if (momentKind(date, "addDays()") === "time") throw new Mistake("addDays() needs a date, not a time");
    const count = whole(days, "the days to add", -4_000_000, 4_000_000, site);
    site.facts.uses |= Uses.fallible;
    const { type, zone } = date;
    const later = (moment: Moment, n: number): Moment => (zone ? zone.addDays(moment, n) : moment.addDays(n));
    return {
      ...mapped(type, [date, days], (moment, n) => (n === null ? null : later(moment as Moment, count(n)))),
      zone,
    };
  }),
  lookup: ordinary('lookup("table", key, "column")', ([tableName, key, columnName], { compiler, facts }) => {
    const { lookups } = compiler.definition;
    const table = lookups.get(oneOf(tableName, "table", [...lookups.keys()]));
    const column = table?.columns.indexOf(oneOf(columnName, "column", table.columns)) ?? -1;
    facts.uses |= Uses.fallible;
    return mapped(TEXT, [single(key)], (value) =>
      compiler.session.legal(table?.rows.get(textOf(value))?.[column] ?? ""),
    );
  }),
};

function oneOf(arg: Expr, what: string, known: string[]): string {
  const name = constantText(arg, `the ${what} of a lookup`);
  if (known.includes(name)) return name;
  const near = nearest(name, known);
  const choices = known.length > 0 ? `Choose from ${known.map(quoted).join(", ")}.` : "Declare it under lookups.";
  throw new Mistake(
    `there is no lookup ${what} ${quoted(name)}`,
    near ? `Did you mean ${quoted(near)}?` : choices,
    "UNKNOWN_LOOKUP",
  );
}
