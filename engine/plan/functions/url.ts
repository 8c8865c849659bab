// url(), a web address as sitemaps and feeds want it, absolute and in ASCII; and urlDecode().

import { js } from "../../base/code.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import { textOf, type Value } from "../../values/value.ts";
import { TEXT } from "../expr.ts";
import { type FunctionEntry, requireSingle, unlessEmpty } from "./entry.ts";

/** What a browser leaves in a path, query or fragment although RFC 3986 forbids it there. */
const STILL_UNESCAPED = /[[\]{}|\\^`]|%(?![0-9A-Fa-f]{2})|(?<=#.*)#/g;

function absoluteUrl(value: Value, baseValue: Value): Value {
  const text = textOf(value).trim();
  if (text === "") return null;
  const base = baseValue === null ? undefined : textOf(baseValue);
  // By the standard www.example.com/a is a path, which nobody who writes it means.
  const parsed = /^www\./i.test(text) ? null : URL.parse(text, base);
  if (parsed === null || !/^https?:$/.test(parsed.protocol)) {
    throw new BadValue(`${quoted(text)} is not a web address`, "Write it in full, starting with https:// or http://.");
  }
  const pathStart = parsed.href.indexOf("/", "https://".length);
  const rest = parsed.href.slice(pathStart).replace(STILL_UNESCAPED, encodeURIComponent);
  return parsed.href.slice(0, pathStart) + rest;
}

export const URL_FUNCTION: FunctionEntry = {
  usage: "url(text, [base])",
  canFail: () => true,
  check(args) {
    requireSingle(...args);
    return { type: TEXT };
  },
  code: ({ args: [text, base] }, writer) =>
    unlessEmpty(text, writer, writer.fallible(absoluteUrl, "absoluteUrl"), base ? writer.value(base) : js`null`),
};

/** A `+` stays: it means a space only in a form, and Hive writes it as it is. */
function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new BadValue(
      `${quoted(text)} is not percent-encoded UTF-8`,
      "Write a percent sign as %25, or leave urlDecode() out if the text is not encoded.",
    );
  }
}

export const URL_DECODE: FunctionEntry = {
  usage: "urlDecode(text)",
  canFail: () => true,
  check: URL_FUNCTION.check,
  code({ args: [text] }, writer) {
    const { environment } = writer;
    // An escape can spell a character that XML cannot hold, which no check of the input has seen.
    const run = (value: Value): Value => environment.legal(percentDecoded(textOf(value))) || null;
    return unlessEmpty(text, writer, writer.fallible(run, "urlDecode"));
  },
};
