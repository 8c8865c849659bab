// What a mapping says under `output.split`.
import type { Place } from "../base/errors.ts";
import type { NameReference, Syntax } from "./definition.ts";

export interface SplitSettings {
  rows?: number;
  bytes?: number;
  by: NameReference[];
  place: Place;
}

/** The expressions that are read from the input's rows. Keys count as names. */
export function syntaxInSplit(split: SplitSettings | undefined): Syntax[] {
  return (split?.by ?? []).map(({ name }) => ({ kind: "name", name }));
}
