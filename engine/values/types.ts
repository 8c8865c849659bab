// The field types. Adding one is an entry here, with the file that reads its spelling.
import { byteLookup } from "../base/byte-keys.ts";
import type { CellTest } from "../base/bytes.ts";
import { dateSpelling } from "./date-spelling.ts";
import { Decimal } from "./decimal.ts";
import { rewriteJson } from "./json-text.ts";
import { Moment, type MomentKind } from "./moment.ts";
import { type NumberType, numberSpelling } from "./number-spelling.ts";
import { type Evidence, notA, type Spelling } from "./spelling.ts";
import type { Value } from "./value.ts";
import { rewriteFragment } from "./xml-fragment.ts";
import type { Zone } from "./zone.ts";

export const FIELD_TYPES = [
  "string",
  "integer",
  "decimal",
  "double",
  "boolean",
  "date",
  "time",
  "dateTime",
  "base64",
  "xml",
  "json",
] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

interface TypeEntry {
  /** Values of one family can be compared with each other. */
  family: "text" | "number" | "boolean" | "date" | "time";
  /** Its name in XML Schema. */
  xsd: string;
  /** A double's INF and NaN are no JSON numbers, so its quotes depend on the value. */
  inJson: "quoted" | "bare" | "varies";
  /** How a column's cells are read. Throws a BadValue for a bad format. */
  spelling(evidence: Evidence, zone: Zone | undefined): Spelling;
  /** Every cell that could settle the column's spelling passes it. If none does, the cells need not be read as text. */
  mayProveSpelling?: CellTest;
  /** The value of a text that `textOf` gave. */
  fromCanonical(text: string): Value | undefined;
}

export const TYPES: Record<FieldType, TypeEntry> = {
  string: {
    family: "text",
    xsd: "string",
    inJson: "quoted",
    spelling: () => ({ parse: (text) => text }),
    fromCanonical: (text) => text,
  },
  integer: numberEntry("integer"),
  decimal: numberEntry("decimal"),
  double: {
    ...numberEntry("double"),
    inJson: "varies",
    fromCanonical: (text) => Number(text.replace("INF", "Infinity")),
  },
  boolean: {
    family: "boolean",
    xsd: "boolean",
    inJson: "bare",
    spelling: booleanSpelling,
    fromCanonical: (text) => text === "true",
  },
  date: { ...momentEntry("date"), mayProveSpelling: lacksLeadingYear },
  time: { ...momentEntry("time"), family: "time" },
  dateTime: { ...momentEntry("dateTime"), mayProveSpelling: lacksLeadingYear },
  base64: {
    family: "text",
    xsd: "base64Binary",
    inJson: "quoted",
    spelling: () => ({ parse: parseBase64 }),
    fromCanonical: (text) => text,
  },
  // A value of these two is a string that its parser has written anew. Writers copy it unescaped, so nothing that
  // changes or joins such strings may give its result the same type.
  xml: {
    family: "text",
    xsd: "string",
    inJson: "quoted",
    spelling: ({ namespaces = [] }) => ({ parse: (text) => rewriteFragment(text, namespaces) || null }),
    fromCanonical: (text) => text,
  },
  json: {
    family: "text",
    xsd: "string",
    inJson: "quoted",
    spelling: () => ({ parse: rewriteJson }),
    fromCanonical: (text) => text,
  },
};

export function isNumberType(type: FieldType | "mixed"): type is NumberType {
  return type !== "mixed" && TYPES[type].family === "number";
}

export function isMomentType(type: FieldType | "mixed"): type is MomentKind {
  return type !== "mixed" && (TYPES[type].family === "date" || TYPES[type].family === "time");
}

export function isMarkupType(type: FieldType | "mixed"): type is "xml" | "json" {
  return type === "xml" || type === "json";
}

export function spellingOf(type: FieldType, evidence: Evidence, zone?: Zone): Spelling {
  return TYPES[type].spelling(evidence, zone);
}

function numberEntry(type: NumberType): TypeEntry {
  return {
    family: "number",
    xsd: type,
    inJson: "bare",
    spelling: (evidence) => numberSpelling(type, evidence),
    mayProveSpelling: hasPointOrComma,
    fromCanonical: (text) => Decimal.parse(text),
  };
}

function momentEntry(kind: MomentKind): TypeEntry {
  return {
    family: "date",
    xsd: kind,
    inJson: "quoted",
    spelling: (evidence, zone) => dateSpelling(kind, evidence, zone),
    fromCanonical: (text) => Moment.parse(kind, text),
  };
}

function hasPointOrComma(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === 0x2e || bytes[at] === 0x2c) return true;
  return false;
}

function lacksLeadingYear(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start <= 4) return end > start;
  for (let at = start; at < start + 3; at++) if (bytes[at] < 0x30 || bytes[at] > 0x39) return true;
  return false;
}

const BOOLEANS = new Map([
  ...["true", "yes", "y", "1"].map((word): [string, boolean] => [word, true]),
  ...["false", "no", "n", "0"].map((word): [string, boolean] => [word, false]),
]);

function booleanSpelling(): Spelling {
  const usualCases = [...BOOLEANS].flatMap(([word, value]) =>
    [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)].map((text): [string, boolean] => [text, value]),
  );
  return {
    parse(text) {
      const value = BOOLEANS.get(text.toLowerCase());
      if (value !== undefined) return value;
      throw notA(
        "boolean",
        text,
        undefined,
        "Booleans are true/false, yes/no, y/n or 1/0. Map other words with enum: { ja: true, nein: false }.",
      );
    },
    scan: byteLookup(usualCases),
  };
}

function parseBase64(text: string): string {
  const packed = text.replace(/[ \t\r\n]/g, "");
  // Node decodes anything, so only the way back shows whether the text was right.
  if (Buffer.from(packed, "base64").toString("base64") === packed) return packed;
  throw notA(
    "base64",
    text,
    undefined,
    "Base64 has the characters A-Z, a-z, 0-9, + and /, and is padded with = to a multiple of four.",
  );
}
