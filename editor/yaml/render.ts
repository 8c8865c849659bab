// Spells new values as YAML, or as JSON in a mapping that is JSON.
import { harmless } from "../../engine/base/messages.ts";

/** A Map is written as a block, where there is room for one. */
export type YamlValue = string | number | boolean | null | YamlValue[] | YamlMap;
export type YamlMap = Map<string, YamlValue>;

/** A map that is written on one line, in braces. */
export class FlowMap extends Map<string, YamlValue> {}

export interface Style {
  isJson: boolean;
  /** One level of indentation. */
  indent: string;
}

const STARTS_PLAIN = /^[\p{L}\p{N}$_]/u;
const READS_AS_NO_TEXT = /^(null|true|false|[\d.]+(e[-+]?\d+)?|0[xo]\w+)$/i;

export function isBlock(value: YamlValue): value is YamlMap {
  return value instanceof Map && !(value instanceof FlowMap) && value.size > 0;
}

/** The lines of a key with its value, without indentation of their own. */
export function blockLines(key: string, value: YamlValue, style: Style): string[] {
  const name = inline(key, style);
  return isBlock(value) ? [`${name}:`, ...entryLines(value, style)] : [`${name}: ${inline(value, style)}`];
}

/** The lines below a key, indented by one level. */
export function entryLines(map: YamlMap, style: Style): string[] {
  return [...map].flatMap(([key, value]) => blockLines(key, value, style)).map((line) => style.indent + line);
}

/** On one line. Inside braces or brackets, more characters need quotes. */
export function inline(value: YamlValue, style: Style, inFlow = false): string {
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, style, true)).join(", ")}]`;
  if (value instanceof Map) {
    const entries = [...value].map(([key, inner]) => `${inline(key, style, true)}: ${inline(inner, style, true)}`);
    return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
  }
  if (typeof value !== "string") return String(value);
  const isPrintable = harmless(value) === value && !value.includes("\t");
  if (!style.isJson && isPrintable) {
    if (canBePlain(value, inFlow)) return value;
    // An expression has double quotes of its own, which then need no backslashes.
    if (/["\\]/.test(value) && !value.includes("'")) return `'${value}'`;
  }
  return harmless(JSON.stringify(value));
}

function canBePlain(text: string, inFlow: boolean): boolean {
  if (!STARTS_PLAIN.test(text) || READS_AS_NO_TEXT.test(text) || /:\s|\s#|[:\s]$/.test(text)) return false;
  return !inFlow || !/[,[\]{}]/.test(text);
}

/** `value` under each of the keys, outermost first. */
export function nested(keys: readonly string[], value: YamlValue): YamlValue {
  return keys.reduceRight((inner, key) => new Map([[key, inner]]), value);
}
