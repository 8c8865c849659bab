import type { MappingFault } from "../../base/errors.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import type { RuleSet } from "../../rules/compile/rule-set.ts";
import type { LoadedSchema } from "../../schema/setting.ts";

/** Enough to load the same mapping again in another thread or function, with no store. Plain data. */
export interface MappingSnapshot {
  uri: string;
  /** Overrides, each as `input.delimiter=;`. */
  set: string[];
  /** Without `document`, columns become attributes. */
  attributes?: boolean;
  /** Every file that was read, by address, in base64. */
  files: Record<string, string>;
  /** What `resolve(name, from)` gave, as `[name, from, uri]`. */
  resolved: [string, string, string][];
  /** What `search(name, beside)` gave, as `[name, beside, uris]`. Absent if it found nothing. */
  found?: [string, string, string[]][];
}

/** All that a conversion needs of a mapping. */
export interface BareMapping {
  definition: MappingDefinition;
  schema?: LoadedSchema;
  /** One for each file of `rules`. */
  rules?: RuleSet[];
  /** `output.split.index`, whose input is the list of the parts. */
  index?: BareMapping;
}

/** A mapping that has passed every check that needs no input. */
export interface Mapping extends BareMapping {
  uri: string;
  /** Covers every file of the mapping, and its overrides. */
  sha256: string;
  /** What is legal, but is likely not what was meant. */
  warnings: MappingFault[];
  snapshot(): MappingSnapshot;
}
