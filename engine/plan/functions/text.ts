// The functions of text.

import { hash } from "node:crypto";
import { countCodePoints } from "../../base/bytes.ts";
import type { Code } from "../../base/code.ts";
import { joinCode, js } from "../../base/code.ts";
import { Decimal } from "../../values/decimal.ts";
import type { Pattern } from "../../values/pattern.ts";
import { compilePattern } from "../../values/pattern.ts";
import { codePointLength, firstCodePoints, latin, percentEncode } from "../../values/text.ts";
import { checkTextLength } from "../../values/text-limit.ts";
import type { Value } from "../../values/value.ts";
import { isList, textOf } from "../../values/value.ts";
import type { Expr, Typed } from "../expr.ts";
import { BOOLEAN, INTEGER, TEXT } from "../expr.ts";
import type { FunctionEntry } from "./entry.ts";
import { CountArgument, constantText, hasVaryingCount, Mistake, requireSingle, unlessEmpty } from "./entry.ts";

const SUBSTRING_START = new CountArgument("the start of a substring", 1, 2 ** 30);
const SUBSTRING_LENGTH = new CountArgument("the length of a substring", 0, 2 ** 30);
const PAD_WIDTH = new CountArgument("the width to pad to", 0, 65_536);

function checkSingles(args: Expr[]): Typed {
  requireSingle(...args);
  return { type: TEXT };
}

function ofOneText(name: string, change: (text: string) => string, more: Partial<FunctionEntry>): FunctionEntry {
  const run = (value: Value): Value => change(textOf(value)) || null;
  // A name in generated code is letters followed by a serial number.
  const stem = name.replace(/\d/g, "");
  return {
    usage: `${name}(text)`,
    check: checkSingles,
    code: ({ args }, writer) => unlessEmpty(args[0], writer, writer.constant(run, stem)),
    ...more,
  };
}

function ofEachCharacter(name: string, change: (text: string) => string): FunctionEntry {
  return ofOneText(name, change, { empty: "ifFirstIs", byCharacter: change });
}

function patternOf(arg: Expr): Pattern {
  return compilePattern(constantText(arg, "a pattern"));
}

export const TEXT_FUNCTIONS: Record<string, FunctionEntry> = {
  upper: ofEachCharacter("upper", (text) => text.toUpperCase()),
  lower: ofEachCharacter("lower", (text) => text.toLowerCase()),
  trim: ofOneText("trim", (text) => text.trim(), {}),
  latin: ofOneText("latin", latin, { library: "any-ascii" }),
  urlEncode: ofEachCharacter("urlEncode", percentEncode),
  sha256: ofOneText("sha256", (text) => hash("sha256", text, "hex"), { empty: "ifFirstIs" }),

  concat: {
    usage: "concat(a, …)",
    empty: "ifAllAre",
    check: checkSingles,
    code({ args }, writer) {
      const parts = args.map((arg) => writer.value(arg));
      return js`${writer.fallible(concat, "concat")}([${joinCode(parts, js`, `)}])`;
    },
  },

  length: {
    usage: "length(text)",
    empty: "never",
    xsd: "nonNegativeInteger",
    check: () => ({ type: INTEGER }),
    code({ args: [text] }, writer) {
      const ofValue = (value: Code): Code => js`${writer.constant(lengthOfValue, "length")}(${value})`;
      return writer.withBytes(text, writer.constant(lengthOfCell, "length"), ofValue);
    },
  },

  substring: {
    usage: "substring(text, from, [count])",
    canFail: hasVaryingCount,
    check(args) {
      SUBSTRING_START.check(args[1]);
      SUBSTRING_LENGTH.check(args[2]);
      return checkSingles(args);
    },
    code({ args: [text, from, count] }, writer) {
      const counts = [SUBSTRING_START.code(from, writer), count ? SUBSTRING_LENGTH.code(count, writer) : js`Infinity`];
      return unlessEmpty(text, writer, writer.constant(substring, "substring"), ...counts);
    },
  },

  replace: {
    usage: "replace(text, old, new)",
    check: checkSingles,
    code: ({ args: [text, old, next] }, writer) =>
      unlessEmpty(text, writer, writer.fallible(replace, "replace"), writer.value(old), writer.value(next)),
  },

  replacePattern: {
    usage: 'replacePattern(text, "pattern", new)',
    library: "re2js",
    canFail: ({ args }) => args[2].kind !== "constant",
    check(args) {
      const pattern = patternOf(args[1]);
      if (args[2].kind === "constant") pattern.checkReplacement(args[2].text);
      return checkSingles(args);
    },
    code({ args: [text, source, next] }, writer) {
      const pattern = patternOf(source);
      const run = (value: Value, replacement: Value): Value =>
        pattern.replaceAll(textOf(value), textOf(replacement)) || null;
      return unlessEmpty(text, writer, writer.fallible(run, "replacePattern"), writer.value(next));
    },
  },

  matches: {
    usage: 'matches(text, "pattern")',
    library: "re2js",
    empty: "never",
    check([text, source]) {
      patternOf(source);
      requireSingle(text);
      return { type: BOOLEAN };
    },
    code({ args: [text, source] }, writer) {
      const pattern = patternOf(source);
      const ofValue = writer.constant((value: Value) => pattern.matchesWhole(textOf(value)), "matches");
      return writer.withBytes(
        text,
        writer.constant(pattern.matchesBytes, "matches"),
        (value) => js`${ofValue}(${value})`,
      );
    },
  },

  pad: {
    usage: 'pad(text, width, ["character"])',
    empty: "ifFirstIs",
    canFail: hasVaryingCount,
    check(args) {
      PAD_WIDTH.check(args[1]);
      if (codePointLength(fillerOf(args[2])) !== 1)
        throw new Mistake('pad() needs one character to pad with, such as "0"');
      return checkSingles(args);
    },
    code({ args: [text, width, character] }, writer) {
      const filler = writer.constant(fillerOf(character), "filler");
      return unlessEmpty(text, writer, writer.constant(pad, "pad"), PAD_WIDTH.code(width, writer), filler);
    },
  },
};

function lengthOfCell(bytes: Uint8Array, start: number, end: number): Decimal {
  return new Decimal(countCodePoints(bytes, start, end), 0);
}

function lengthOfValue(value: Value): Decimal {
  return new Decimal(isList(value) ? value.length : codePointLength(textOf(value)), 0);
}

function concat(parts: Value[]): Value {
  let result = "";
  for (const part of parts) {
    const text = textOf(part);
    checkTextLength(result.length + text.length);
    result += text;
  }
  return result || null;
}

function substring(value: Value, from: number, count: number): Value {
  const text = textOf(value);
  return firstCodePoints(text.slice(firstCodePoints(text, from - 1).length), count) || null;
}

function replace(value: Value, old: Value, next: Value): Value {
  const [text, sought, replacement] = [textOf(value), textOf(old), textOf(next)];
  if (sought === "") return text || null;
  let result = "";
  let done = 0;
  for (let found = text.indexOf(sought); found >= 0; found = text.indexOf(sought, done)) {
    if (replacement.length > sought.length) checkTextLength(result.length + replacement.length);
    result += text.slice(done, found) + replacement;
    done = found + sought.length;
  }
  return result + text.slice(done) || null;
}

function fillerOf(arg: Expr | undefined): string {
  if (arg === undefined) return " ";
  return arg.kind === "constant" ? arg.text : "";
}

function pad(value: Value, width: number, filler: string): Value {
  const text = textOf(value);
  return filler.repeat(Math.max(0, width - codePointLength(text))) + text;
}
