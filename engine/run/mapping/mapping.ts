import type { MappingFault } from "../../base/errors.ts";
import type { MappingDefinition } from "../../language/definition.ts";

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
}

/** A mapping that has passed every check that needs no input. */
export interface Mapping {
  uri: string;
  /** Covers every file of the mapping, and its overrides. */
  sha256: string;
  definition: MappingDefinition;
  /** Doubts that do not stop a conversion. */
  warnings: MappingFault[];
  snapshot(): MappingSnapshot;
}
