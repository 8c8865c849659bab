// The primitive types of XML Schema: how the text of each is parsed, and how its values compare.

import { Decimal } from "../../values/decimal.ts";
import { codePointLength } from "../../values/text.ts";
import { isNameWithoutColon } from "./names.ts";
import { DURATIONS, instants } from "./times.ts";

export interface ValueSpace<Value = unknown> {
  /** Undefined if the text is not a value of this type. */
  parse(text: string): Value | undefined;
  /** Below, at or above 0, or NaN if the two have no order. Without it, values are compared with `===`. */
  compare?(a: Value, b: Value): number;
  /** Whether minInclusive and the other bounds apply to it. */
  ordered?: boolean;
  /** What the length facets count, where they apply. */
  length?(value: Value): number;
}

const texts = (isValid: (text: string) => boolean): ValueSpace<string> => ({
  parse: (text) => (isValid(text) ? text : undefined),
  length: codePointLength,
});

const FLOAT = /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|-?INF|NaN)$/;

const floats = (round: (value: number) => number): ValueSpace<number> => ({
  ordered: true,
  parse: (text) => (FLOAT.test(text) ? round(Number(text.replace("INF", "Infinity"))) : undefined),
  compare: (a, b) => (a === b || Object.is(a, b) ? 0 : a - b),
});

const DECIMALS: ValueSpace<Decimal> = {
  ordered: true,
  parse: (text) => (/[eE]/.test(text) ? undefined : Decimal.parse(text)),
  compare: (a, b) => a.compare(b),
};

const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));

const HEX: ValueSpace<string> = {
  parse: (text) => (text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? text.toLowerCase() : undefined),
  length: (value) => value.length / 2,
};

const BASE64: ValueSpace<string> = {
  parse(text) {
    const packed = text.replaceAll(" ", "");
    const valid = packed.length % 4 === 0 && /^[A-Za-z0-9+/]*(?:[AEIMQUYcgkosw048]=|[AQgw]==)?$/.test(packed);
    return valid ? packed : undefined;
  },
  length: (value) => Buffer.byteLength(value, "base64"),
};

/** A prefix in the schema and one in the output need not be alike, so only the local names are compared. */
const QUALIFIED_NAMES: ValueSpace<string> = {
  parse(text) {
    const parts = text.split(":");
    return parts.length <= 2 && parts.every(isNameWithoutColon) ? parts.at(-1) : undefined;
  },
};

const URI_PARTS = /^(?:([^:/?#]*):)?(?:\/\/([^/?#]*))?([^#]*)(?:#(.*))?$/s;
const AUTHORITY = /^(?:[^@[\]]*@)?(?:\[[^\]]*\]|[^:@[\]]*)(?::\d+)?$/;

/** Checks against RFC 3986, but allows the characters that XML Schema expects a reader to escape, such as spaces. */
function isUri(text: string): boolean {
  const [, scheme, authority = "", rest, fragment = ""] = URI_PARTS.exec(text) as RegExpExecArray;
  if (scheme !== undefined && !/^[a-z][a-z0-9+.-]*$/i.test(scheme)) return false;
  return AUTHORITY.test(authority) && !/[[\]]/.test(rest) && !fragment.includes("#") && !/%(?![0-9a-f]{2})/i.test(text);
}

export const VALUE_SPACES = {
  anySimpleType: texts(() => true),
  string: texts(() => true),
  boolean: { parse: (text: string) => BOOLEANS.get(text) },
  decimal: DECIMALS,
  float: floats(Math.fround),
  double: floats(Number),
  duration: DURATIONS,
  dateTime: instants("Y-M-DTt"),
  time: instants("t"),
  date: instants("Y-M-D"),
  gYearMonth: instants("Y-M"),
  gYear: instants("Y"),
  gMonthDay: instants("--M-D"),
  gDay: instants("---D"),
  gMonth: instants("--M"),
  hexBinary: HEX,
  base64Binary: BASE64,
  anyURI: texts(isUri),
  QName: QUALIFIED_NAMES,
  NOTATION: QUALIFIED_NAMES,
} satisfies Record<string, ValueSpace>;
