// The document as something to match: what each node of it tells about the columns.
import type { Expression, FieldDefinition, Repeat, Template } from "../../../language/definition.ts";

export interface Column {
  /** Its place in a record's cells, which is not yet its place in the file. */
  index: number;
  name: string;
  /** From 1, where the mapping fixes it. */
  position: number | undefined;
  /** The document has a way to fill it. */
  restored: boolean;
}

/** A name of the mapping that is read from a column. */
export interface ColumnTarget {
  column: Column;
  field: FieldDefinition | undefined;
  /** Of two that read one column, the one with the lower rank has changed the cell less. */
  lossRank: number;
  /** The cell for a value, or for an item of a list. Throws a BadValue. */
  spell(text: string): string;
}

/** The constants around a template's one `${}`. */
export interface Affixes {
  prefix: string;
  suffix: string;
  /** The whole text when the value is empty. */
  blank: string;
}

/** A template that holds a total. */
export interface TotalCheck {
  template: Template;
  /** Every row that it runs over is in the document. */
  exact: boolean;
}

/** A list is a split field, or else `${*}`. */
export type ListTarget = ColumnTarget | "*";

/** What a text or an attribute holds. `item` and `name` are `${.}` and `name()`. */
export type ValueSource =
  | { kind: "constant"; text: string }
  | { kind: "computed" }
  | { kind: "claim"; index: number }
  | (Affixes &
      (
        | { kind: "value"; target: ColumnTarget }
        | { kind: "joined"; list: ListTarget; separator?: string }
        | { kind: "item" | "name" }
      ));

/** A cell that an `$if` gives away. */
export interface ImpliedCell {
  target: ColumnTarget;
  text: string;
}

/** The document, a group or a row. */
export interface RowScope {
  kind: "rows";
  index: number;
  depth: number;
  repeat: Repeat | undefined;
  conditions: Expression[];
  inner: RowScope[];
  keys: ColumnTarget[];
  /** A key that the document lacks. The groups are numbered in it, to keep them apart. */
  numberedKey: Column | undefined;
  /** What its own nodes fill. */
  written: Set<Column>;
  /** For a `starting` group, what its first row holds. */
  starts: ImpliedCell[];
  totalChecks: TotalCheck[];
  /** A row with no values leaves no node. */
  droppable: boolean;
}

export interface ListScope {
  kind: "list";
  /** Undefined where the list is computed. */
  list: ListTarget | undefined;
  /** It may leave items out, or reorder them. */
  partial: boolean;
  /** The document has its items' names, and their values. */
  named: boolean;
  hasValues: boolean;
}

export type Scope = RowScope | ListScope;

export interface NodeName {
  local: string;
  uri: string;
  /** Its key in JSON. */
  key: string;
}

export interface ValuePattern {
  source: ValueSource;
  implied: ImpliedCell[];
}

export interface AttributePattern extends NodeName, ValuePattern {
  predicate: boolean;
}

export interface ElementPattern extends NodeName {
  name: string;
  /** Its place among its parent's children. */
  order: number;
  /** The repeats of the `.` blocks between its parent and it, and then its own. */
  blocks: Scope[];
  own: Scope[];
  /** It or such a block has a repeat, if only over the one row that it stands in. */
  repeats: boolean;
  implied: ImpliedCell[];
  /** The siblings that one row cannot have together with it. */
  alternatives: Set<ElementPattern>;
  attributes: AttributePattern[];
  /** By local name, and by JSON key. */
  children: Map<string, ElementPattern[]>;
  members: Map<string, ElementPattern[]>;
  text: ValuePattern | undefined;
  /** Stands for each child that `*` makes. */
  anyChild: ElementPattern | undefined;
  anyAttribute: boolean;
  /** Rows repeat below it, so it is too large to hold. */
  streams: boolean;
  /** It repeats rows that another part of the document holds too. */
  ignored: boolean;
}
