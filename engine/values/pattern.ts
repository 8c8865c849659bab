import type { RE2JS } from "re2js";
import { BadValue, quoted } from "../base/errors.ts";
import { library } from "../base/libraries.ts";
import { Dfa } from "./regex/dfa.ts";
import { Program } from "./regex/program.ts";
import { parseRe2 } from "./regex/re2-syntax.ts";
import { replacer } from "./regex/replace.ts";

/** A regular expression in RE2 syntax, which takes linear time whatever the text. */
export interface Pattern {
  matchesWhole(text: string): boolean;
  /** Whether the valid UTF-8 from `start` up to `end` matches whole. It needs no `this`. */
  matchesBytes(bytes: Uint8Array, start: number, end: number): boolean;
  finds(text: string): boolean;
  /**
   * `$1` in the replacement is the first group, `$&` the whole match and `$$` a dollar sign.
   * Throws a fatal BadValue if the result would be too long, or one match would take too much memory.
   */
  replaceAll(text: string, replacement: string): string;
  /** Throws a BadValue if the replacement names a group that the pattern lacks. */
  checkReplacement(replacement: string): void;
}

/** Loading one mapping compiles each of its patterns several times. */
const cache = new Map<string, Pattern>();
const MAX_CACHED = 100;

/** Needs the library `re2js`. Throws a BadValue for bad syntax. */
export function compilePattern(source: string): Pattern {
  const pattern = cache.get(source) ?? newPattern(source);
  cache.set(source, pattern);
  if (cache.size > MAX_CACHED) cache.delete(cache.keys().next().value as string);
  return pattern;
}

function newPattern(source: string): Pattern {
  const compiled = compile(source);
  const program = new Program(parseRe2(source));
  const count = compiled.groupCount();
  const names = new Map(Object.entries(compiled.namedGroups()));
  const dfa = new Dfa(program);
  return {
    matchesWhole: (text) => dfa.matches(text),
    matchesBytes: (bytes, start, end) => dfa.matchesBytes(bytes, start, end),
    finds: (text) => compiled.test(text),
    replaceAll: replacer(program, count, names),
    checkReplacement(replacement) {
      const isGroup = (digits: string): boolean => Number(digits) >= 1 && Number(digits) <= count;
      for (const [written, digits, name] of replacement.matchAll(/\$(?:\$|(\d\d?)|<([^>]*)>)/g)) {
        if (written === "$$") continue;
        if (digits ? isGroup(digits) || isGroup(digits[0]) : names.has(name)) continue;
        throw new BadValue(
          `${written} names no group of the pattern ${quoted(source)}, which has ${count}`,
          "Groups stand in ( ) and count from 1. $& is the whole match, and $$ a dollar sign.",
        );
      }
    },
  };
}

function compile(source: string): RE2JS {
  const { RE2JS, RE2JSException } = library("re2js");
  try {
    return RE2JS.compile(source);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw new BadValue(
      `${quoted(source)} is not a valid pattern: ${error.message.replace("error parsing regexp: ", "")}`,
      "Patterns are in RE2 syntax, which has no look-around and no back-references.",
    );
  }
}
