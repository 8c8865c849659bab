import type { Place } from "../base/errors.ts";
import type { AmountKeys } from "./amount-reader.ts";
import type { IdentifierKind } from "./identifiers.ts";
import type { FieldType } from "./types.ts";

/** A field as the mapping states it, apart from its `expr`. */
export interface FieldSettings extends AmountKeys {
  name: string;
  place: Place;
  /** Names, of which the first present is used, or a position from 1. */
  column: string[] | number;
  optional: boolean;
  fillDown: boolean;
  default?: string;
  /** The mapping gives its `default` under `constants`, so messages must not call it a default. */
  defaultIsConstant?: boolean;
  required: boolean;
  split?: string;
  adapter?: string;
  /** From a cell's text to the value's text. A list maps each text to itself. */
  enum?: Map<string, string>;
  loose?: boolean;
  type?: FieldType;
  locale?: string;
  format?: string[];
  zone?: string;
  scale?: number;
  round: boolean;
  identifier?: IdentifierKind;
  latin: boolean;
  truncate?: number;
  pattern?: string;
  minLength?: number;
  maxLength?: number;
  min?: string;
  max?: string;
  /** Replaces the advice about a value that `enum`, `identifier`, `pattern` or a limit refuses. */
  hint?: string;
  unique: boolean;
  ref?: string;
  /** Where each key that was written stands. */
  places: Readonly<Record<string, Place>>;
}
