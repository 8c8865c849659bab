// The keys for a column in a starter mapping.
import { BadValue } from "../base/errors.ts";
import type { AmountKeys } from "./amount-reader.ts";
import { attempt } from "./spelling.ts";
import { momentCandidates } from "./suggest-moments.ts";
import { numberCandidates } from "./suggest-numbers.ts";
import { type FieldType, spellingOf } from "./types.ts";
import { textOf } from "./value.ts";

export interface Suggestion extends AmountKeys {
  type: FieldType;
  locale?: string;
  format?: string;
}

/** Keys that may fit a column. */
export interface Candidate {
  keys: Suggestion;
  /** What the keys assume that the cells do not prove. */
  remark?: string;
  /** Keys that could be meant instead. If they read the cells too, but differently, the column stays text. */
  rivals?: Suggestion[];
}

/** The keys convert every sample. Where in doubt the type is `string`, and the remark says what else it may be. */
export function suggestField(samples: string[], delimiter: string): Omit<Candidate, "rivals"> {
  const texts = samples.map((sample) => sample.trim()).filter((text) => text !== "");
  const valuesBy = ({ type, format, ...keys }: Suggestion): string | undefined => {
    const evidence = { ...keys, format: format === undefined ? undefined : [format], samples: () => texts, delimiter };
    const { parse } = spellingOf(type, evidence);
    const values = attempt(() => texts.map((text) => textOf(parse(text))).join());
    return values instanceof BadValue ? undefined : values;
  };
  for (const candidates of texts.length === 0 ? [] : [booleanCandidates, numberCandidates, momentCandidates]) {
    for (const { keys, remark, rivals = [] } of candidates(texts)) {
      const values = valuesBy(keys);
      if (values === undefined) continue;
      const rival = rivals.find((other) => (valuesBy(other) ?? values) !== values);
      return rival
        ? { keys: { type: "string" }, remark: `either ${inWords(keys)} or ${inWords(rival)}` }
        : { keys, remark };
    }
  }
  return { keys: { type: "string" } };
}

function inWords(keys: Suggestion): string {
  const stated = Object.entries(keys).filter(([, value]) => value !== undefined);
  const spell = (value: unknown): unknown => (/^[\w./-]+$/.test(String(value)) ? value : JSON.stringify(value));
  return `{ ${stated.map(([key, value]) => `${key}: ${spell(value)}`).join(", ")} }`;
}

/** A lone `NO` or `N` is as likely a country or a direction, and 1 and 0 are as likely counts. */
function booleanCandidates(texts: string[]): Candidate[] {
  const has = (word: RegExp): boolean => texts.some((text) => word.test(text));
  const fits = !has(/\d/) && (has(/^(?:true|false|yes)$/i) || (has(/^y$/i) && has(/^n$/i)));
  return fits ? [{ keys: { type: "boolean" } }] : [];
}
