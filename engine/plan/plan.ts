// The plan: a mapping bound to the columns of one input. It is plain data, with no functions in it. Whoever runs,
// checks, divides or describes a mapping reads this.

import type { FieldDefinition, MappingDefinition } from "../language/definition.ts";
import type { ValueType } from "../values/value.ts";
import type { Expr, Total } from "./expr.ts";
import type { Element } from "./nodes.ts";
import type { SplitPlan } from "./split.ts";

/** How the rows of the input, or of a lookup, are read. */
export interface TablePlan {
  /** For a lookup, it has that lookup's `fields` and the default `input`. */
  definition: MappingDefinition;
  columns: string[];
  /** For several record layouts: by the cell that picks one, the column of each of its cells. */
  layouts: Map<string, number[]> | undefined;
  /** The columns that anything reads. */
  used: number[];
  /** Those that do more than pass on a cell's text. A field comes after the fields that it is computed from. */
  fields: PlannedField[];
}

export interface Plan extends TablePlan {
  /** False where a mapping is checked with no input, so that `${*}` cannot be spelled out. */
  knowsColumns: boolean;
  /** Those that the document joins. */
  lookups: Map<string, TablePlan>;
  /** It needs the first `fields` of them, and no others are read for a row that it skips. */
  where: { test: Expr; fields: number } | undefined;
  unique: Slot[];
  references: { slot: Slot; target: Slot }[];
  root: Element;
  /** The document's own. */
  totals: Total[];
  split: SplitPlan | undefined;
}

export interface PlannedField {
  slot: Slot;
  definition: FieldDefinition;
  type: ValueType;
  /** -1 for a computed field, and for an optional column that is absent. */
  column: number;
  expr: Expr | undefined;
  /** The columns that it reads, directly or through other fields. */
  sources: number[];
}

/** Where a row keeps one field or column. A checked text has both places: it stays in its cell unless it is changed. */
export interface Slot {
  name: string;
  /** The column to name in a message. */
  label: string;
  /** The column whose cell holds the value, or -1. */
  column: number;
  /** The column whose cell alone decides the value, or -1. */
  readFrom: number;
  /** For a list of plain texts, which stays in the cell `readFrom` until its items are needed. */
  separator: string | undefined;
  /** Its place among the row's values and the plan's fields, or -1. */
  index: number;
  /** For a text under `input.quotedNulls: false`: the column whose cell tells an empty text from no value. */
  emptyTextColumn?: number;
  /** The lookup whose rows have it, if not the input's. */
  lookup?: string;
}

/** Undefined for a plain column, and for a field that only passes on its cell's text. */
export function plannedFieldOf({ lookup, index }: Slot, plan: Plan): PlannedField | undefined {
  return (lookup === undefined ? plan : plan.lookups.get(lookup))?.fields[index];
}
