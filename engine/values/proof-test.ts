// Most columns of integers or ISO dates prove nothing about spelling. A look at their bytes saves reading them as text.

import type { CellTest } from "../base/bytes.ts";
import type { FieldSettings } from "./field-settings.ts";

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

const hasMark: CellTest = (bytes, start, end) => {
  for (let at = start; at < end; at++) if (bytes[at] === 0x2e || bytes[at] === 0x2c) return true;
  return false;
};

const lacksLeadingYear: CellTest = (bytes, start, end) =>
  end > start && !(end - start > 4 && isDigit(bytes[start]) && isDigit(bytes[start + 1]) && isDigit(bytes[start + 2]));

/** A test that every cell passes which could settle this field's spelling, if there is such a test. */
export function proofTest({ type, adapter, split }: FieldSettings): CellTest | undefined {
  if (adapter !== undefined || split !== undefined) return undefined;
  if (type === "integer" || type === "decimal" || type === "double") return hasMark;
  return type === "date" || type === "dateTime" ? lacksLeadingYear : undefined;
}
