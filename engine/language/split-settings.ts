// What a mapping says under `output.split`.
import type { Place } from "../base/errors.ts";
import type { NameReference, Syntax, Template } from "./definition.ts";

export interface SplitSettings {
  rows?: number;
  bytes?: number;
  by: NameReference[];
  /** Of each file, without its extension. */
  name?: Template;
  /** `index` is set. What it says is read as a mapping of its own. */
  hasIndex: boolean;
  place: Place;
}

/** The expressions that are read from the input's rows. Keys count as names. */
export function syntaxInSplit(split: SplitSettings | undefined): Syntax[] {
  return [
    ...(split?.by ?? []).map(({ name }): Syntax => ({ kind: "name", name })),
    ...(split?.name?.parts ?? []).flatMap((part) => (typeof part === "string" ? [] : [part.syntax])),
  ];
}

/** What the index knows of each part, besides its keys. */
export const PART_COLUMNS = ["file", "name", "serial", "part", "rows", "bytes", "sha256"] as const;

/** The columns of the index's rows. The keys come last, and one whose name is taken gets `key_` before it. */
export function indexColumns(keys: readonly string[]): string[] {
  const columns: string[] = [...PART_COLUMNS];
  for (let name of keys) {
    while (columns.includes(name)) name = `key_${name}`;
    columns.push(name);
  }
  return columns;
}
