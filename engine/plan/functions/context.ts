// The functions that say where in the document, and in which file, a value stands.

import type { Code } from "../../base/code.ts";
import { js } from "../../base/code.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import { preambleValue } from "../../sources/table/preamble.ts";
import { Decimal } from "../../values/decimal.ts";
import { Moment } from "../../values/moment.ts";
import type { FieldType } from "../../values/types.ts";
import type { Constant, Expr, ListItem } from "../expr.ts";
import {
  BOOLEAN,
  call,
  columnsIn,
  constant,
  constantValue,
  INTEGER,
  scalar,
  slotOf,
  TEXT,
  withoutOuter,
} from "../expr.ts";
import { levelAround, nearestList, nearestRepeat, requireDocument } from "../level.ts";
import type { ExpressionWriter, FunctionEntry, InternalEntry } from "./entry.ts";
import { constantText, Mistake } from "./entry.ts";

export const CONTEXT_FUNCTIONS: Record<string, FunctionEntry> = {
  position: {
    usage: "position()",
    reads: "count",
    empty: "never",
    xsd: "positiveInteger",
    check(_, { level }) {
      return { type: INTEGER, depth: nearestRepeat("position()", level).depth };
    },
    code: ({ depth }, writer) => js`${writer.constant(integer, "integer")}(${writer.frame(depth)}.position)`,
    countCode: ({ depth }, writer) => js`${writer.frame(depth)}.position`,
  },

  outer: {
    usage: "outer(value)",
    reads: "repeat",
    argumentLevel: (level) => levelAround("outer()", level),
    check: ([{ type, zone }]) => ({ type, zone }),
    code: ({ args }, writer) => writer.value(args[0]),
  },

  name: {
    usage: "name()",
    inverse: "itemName",
    check(_, { level }) {
      const { list, depth } = nearestList("name()", level);
      const names = columnsIn(list)?.map(({ name }) => name);
      const column = columnOfList(list);
      if (!names && column === undefined && !list.broken) {
        throw new Mistake(
          "the items of this list have no names",
          "Use name() with ${*}, or with a field that is split.",
        );
      }
      // Its arguments are the name of each item, or else one name for them all.
      return { type: TEXT, depth, args: (names ?? [column ?? ""]).map((name) => constant(name)) };
    },
    code({ args, depth }, writer) {
      if (args.length === 1) return writer.value(args[0]);
      const names = args.map((name) => constantValue(name as Constant));
      return js`${writer.constant(names, "names")}[${writer.frame(depth)}.index]`;
    },
  },

  fileName: {
    usage: "fileName()",
    reads: "conversion",
    check: () => ({ type: TEXT }),
    code: (_, writer) => givenText(writer.environment.context.fileName, writer),
  },

  part: documentNumber("part", js`part`),

  serial: documentNumber("serial", js`serial`),

  now: {
    usage: "now()",
    reads: "conversion",
    empty: "never",
    check: () => ({ type: scalar("dateTime") }),
    code: (_, writer) => writer.constant(Moment.fromDate(writer.environment.context.now), "now"),
  },

  param: {
    usage: 'param("name")',
    reads: "conversion",
    check([name]) {
      constantText(name, "the name of a parameter");
      return { type: TEXT };
    },
    code({ args }, writer) {
      const params = new Map(Object.entries(writer.environment.context.params));
      return givenText(params.get((args[0] as Constant).text) ?? "", writer);
    },
  },

  preamble: {
    usage: 'preamble("key", ["default"])',
    reads: "conversion",
    check([key, otherwise]) {
      constantText(key, "the key of a line above the table");
      if (otherwise) constantText(otherwise, "the default of preamble()");
      return { type: TEXT };
    },
    code({ args }, writer) {
      const [key, otherwise] = args.map((arg) => (arg as Constant).text);
      const { layout } = writer.environment;
      return givenText(layout ? preambleValue(layout.preamble ?? [], key, otherwise) : "", writer);
    },
  },
};

/**
 * For an item of `${*}`, whose columns differ in type: the test of whether its column has this type, which the value
 * alone cannot show. Undefined for any other value, and where no column has the type.
 */
export function itemTypeTest(value: Expr, type: FieldType): Expr | undefined {
  const item = withoutOuter(value);
  if (item.kind !== "item" || item.type.scalar !== "mixed") return undefined;
  const isPossible = columnsIn(item.list)?.some((column) => column.value.type.scalar === type);
  return isPossible ? call("itemHasType", BOOLEAN, item, constant(type)) : undefined;
}

export const ITEM_HAS_TYPE: InternalEntry = {
  empty: "never",
  code({ args: [item, type] }, writer) {
    const { list, depth } = item as ListItem;
    const answers = columnsIn(list)?.map(({ value }) => value.type.scalar === (type as Constant).text);
    return js`${writer.constant(answers, "hasType")}[${writer.frame(depth)}.index]`;
  },
};

/** A function that gives a property of the Environment, which changes from one document to the next. */
function documentNumber(name: "part" | "serial", property: Code): FunctionEntry {
  return {
    usage: `${name}()`,
    reads: "count",
    empty: "never",
    check(_, { level }) {
      requireDocument(`${name}()`, level);
      return { type: INTEGER };
    },
    code: (_, writer) =>
      js`${writer.constant(integer, "integer")}(${writer.constant(writer.environment, "environment")}.${property})`,
  };
}

function integer(value: number): Decimal {
  return new Decimal(value, 0);
}

/** For a list that is split from one column, that column's name. */
function columnOfList(list: Expr): string | undefined {
  if (list.kind === "call" && (list.name === "take" || list.name === "outer")) return columnOfList(list.args[0]);
  return list.type.list ? slotOf(list)?.label : undefined;
}

/** A text from the caller, whose characters nobody has checked yet. */
function givenText(text: string, writer: ExpressionWriter): Code {
  if (!ILLEGAL_XML_CHARACTERS.test(text)) return writer.constant(text || null, "text");
  const { environment } = writer;
  return js`${writer.constant(() => environment.legal(text) || null, "legalText")}()`;
}
