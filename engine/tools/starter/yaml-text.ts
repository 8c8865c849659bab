// Pieces of a mapping that is written for a person to read.
import { shortList } from "../../base/errors.ts";
import { harmless } from "../../base/messages.ts";

const MAX_LISTED = 12;

/** JSON is YAML too; a simple word needs no quotes. */
export function yaml(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(yaml).join(", ")}]`;
  const isWord = typeof value === "string" && /^[A-Za-z_][\w.-]*(:[\w.-]+)?$/.test(value);
  const maps = (_: string, inner: unknown): unknown => (inner instanceof Map ? Object.fromEntries(inner) : inner);
  return isWord && !/^(null|true|false)$/i.test(value) ? value : harmless(JSON.stringify(value, maps));
}

/** The template of a field whose name is an XML name. */
export function reference(name: string): string {
  return /^[\w.-]+$/.test(name) ? `\${${name}}` : yaml(`\${${name}}`);
}

/** A comment for the end of a line, or "" if there is no text. */
export function comment(text: string | undefined): string {
  return text ? ` # ${harmless(text)}` : "";
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

export function listed(items: readonly string[], separator: string): string {
  return shortList(items, MAX_LISTED, separator);
}
