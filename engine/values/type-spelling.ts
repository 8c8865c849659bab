import { byteTable } from "./byte-table.ts";
import { dateSpelling } from "./date-spelling.ts";
import type { FieldType } from "./field-settings.ts";
import type { MomentKind } from "./moment.ts";
import { type NumberType, numberSpelling } from "./number-spelling.ts";
import { type Evidence, notA, type Spelling } from "./spelling.ts";
import type { Zone } from "./zone.ts";

const BOOLEANS = new Map([
  ...["true", "yes", "y", "1"].map((word): [string, boolean] => [word, true]),
  ...["false", "no", "n", "0"].map((word): [string, boolean] => [word, false]),
]);

export function isNumberType(type: string): type is NumberType {
  return type === "integer" || type === "decimal" || type === "double";
}

export function isMomentType(type: string): type is MomentKind {
  return type === "date" || type === "time" || type === "dateTime";
}

/** Throws a BadValue for a bad format. */
export function spellingOf(type: FieldType, evidence: Evidence, zone?: Zone): Spelling {
  if (isNumberType(type)) return numberSpelling(type, evidence);
  if (isMomentType(type)) return dateSpelling(type, evidence, zone);
  if (type === "boolean") return booleanSpelling();
  if (type === "base64") return { parse: parseBase64 };
  return { parse: (text) => text, scan: (bytes, start, end) => bytes.toString("utf8", start, end) };
}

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
    scan: byteTable(new Map(usualCases)),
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
