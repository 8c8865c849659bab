// The patterns that a document is matched against. Each says which cells a node of the document fills.
import type { MappingFault } from "../../../base/errors.ts";
import type { EmptyPolicy, FieldDefinition, Template } from "../../../language/definition.ts";
import type { RowLoop } from "../../../plan/nodes.ts";

/** Something that unmarshal does not restore or check. */
export interface Loss extends MappingFault {
  /** The rows may then differ from those that the document was made from, so unmarshalling warns. */
  serious: boolean;
}

/** A column of the CSV file that is being made. */
export interface Column {
  /** Its index in `Cells`. The order of the columns in the file is settled only at the end. */
  index: number;
  name: string;
  /** Its position in the file, from 1, if the mapping fixes that. */
  position: number | undefined;
  /** Some node of the document can fill it. */
  restored: boolean;
}

/** The column behind a name of the mapping, with the field, if any, that reads it. */
export interface ColumnTarget {
  column: Column;
  field: FieldDefinition | undefined;
  /** 0 if the name gives the cell's text as it is, 1 if it reformats that, and 2 or more if it loses a part of it. */
  lossRank: number;
  /** For a node that holds only a part of the value, as one with `take()` does: what is missing. */
  loss?: { message: string; serious: boolean };
  /** The cell for a value, or for an item of a list. Throws a BadValue. */
  spell(text: string): string;
  /** Under `input.quotedNulls: false`: it reads the cell `""` as an empty text. */
  takesEmptyText: boolean;
}

/** The constants around a template's one `${}`. */
export interface Affixes {
  prefix: string;
  suffix: string;
  /** The whole text when the value is empty. */
  blank: string;
}

/** A value with a total in it, which is worked out again from the rows and compared. */
export interface TotalCheck {
  /** It is bound once the file's columns are known, because it may read `${*}`. */
  template: Template;
  /** Every row that it runs over is in the document, so a difference is an error and not a warning. */
  exact: boolean;
}

/** A date that `format()` wrote into one node, or in parts into several. */
export interface FormattedDate {
  target: ColumnTarget;
  parts: number;
  /** The value in XML Schema's spelling, from the text of each part. Throws a BadValue. */
  read(texts: readonly string[]): string;
}

/** Where a list's items go: into the column of a split field, or into the columns of `${*}`. */
export type ListTarget = ColumnTarget | "*";

/** What a text or an attribute holds. `item` and `name` are `${.}` and `name()`; `joined` is a whole list. */
export type ValueSource =
  | { kind: "constant"; text: string }
  | { kind: "computed" }
  | { kind: "total"; index: number }
  | (Affixes &
      (
        | { kind: "value"; target: ColumnTarget }
        | { kind: "date"; date: FormattedDate; part: number }
        | { kind: "joined"; list: ListTarget; separator?: string }
        | { kind: "item" | "name" }
      ));

/** A cell that is known because a node is there whose `$if` tests it. */
export interface ImpliedCell {
  target: ColumnTarget;
  text: string;
}

/** The columns that the nesting of a tree's nodes can fill: its level, or its parent by way of its id. */
export interface TreeColumns {
  id?: ColumnTarget;
  parent?: ColumnTarget;
  level?: ColumnTarget;
}

/** The document, a group or a row. */
export interface RowScope {
  kind: "rows";
  index: number;
  depth: number;
  /** Undefined for the document. */
  loop: RowLoop | undefined;
  inner: RowScope[];
  tree?: TreeColumns;
  /** Those keys of the group, or that id of a tree, that are read from columns. */
  keys: ColumnTarget[];
  /** A key that the document lacks. Each group gets a number in that column, to keep the groups apart. */
  numberedKey: Column | undefined;
  /** The columns that its own nodes fill. */
  written: Set<Column>;
  /** For a `starting` group, what its first row holds. */
  starts: ImpliedCell[];
  totalChecks: TotalCheck[];
  /** A row with no values leaves no node. */
  droppable: boolean;
}

/** One item of a list. */
export interface ListScope {
  kind: "list";
  /** Undefined where the list is computed. */
  list: ListTarget | undefined;
  /** The repeat may leave items out, or reorder them. */
  partial: boolean;
  /** Whether the document holds the items' names, and their values. */
  hasNames: boolean;
  hasValues: boolean;
}

export type Scope = RowScope | ListScope;

export interface NodeName {
  local: string;
  uri: string;
  /** Its key in JSON. */
  key: string;
}

/** An element's text, or an attribute's value. */
export interface ValuePattern {
  source: ValueSource;
  implied: ImpliedCell[];
  /** Its `$empty`, if it is one value that can be an empty text. */
  empty?: EmptyPolicy;
  /** The document has it as markup of its own format: elements in XML, or any value in JSON. */
  isMarkup?: boolean;
}

export interface AttributePattern extends NodeName, ValuePattern {
  /** For a `$name` from a cell. */
  cellName?: ValuePattern;
  /** It comes from `[@name='text']`, so only an element that has it can match. */
  predicate: boolean;
}

export interface ElementPattern extends NodeName {
  name: string;
  /** For a `$name` from a cell. */
  cellName?: ValuePattern;
  /** It is a node of a tree below the top, and so has itself among its descendants. */
  isNestedNode?: boolean;
  /** Its index among its parent's children. */
  order: number;
  /** The scopes that the `.` blocks between its parent and it open. */
  blocks: Scope[];
  /** The scopes that each occurrence of the element opens. */
  own: Scope[];
  /** It, or such a block, has a repeat, even one over a single row. JSON then has it in an array. */
  repeats: boolean;
  implied: ImpliedCell[];
  /** The siblings that one row cannot have together with it. */
  alternatives: Set<ElementPattern>;
  attributes: AttributePattern[];
  /** Its children by local name, and the same by JSON key. */
  children: Map<string, ElementPattern[]>;
  members: Map<string, ElementPattern[]>;
  /** Those whose names come from cells, which are in none of the collections above. */
  cellNamedChildren: ElementPattern[];
  cellNamedAttributes: AttributePattern[];
  text: ValuePattern | undefined;
  /** Stands for each child that `*` makes. */
  anyChild: ElementPattern | undefined;
  anyAttribute: boolean;
  /** The `$empty` of `anyChild`, and of the attributes that `anyAttribute` takes. */
  anyChildEmpty?: EmptyPolicy;
  anyAttributeEmpty?: EmptyPolicy;
  /** `anyChild` has `$cdata`, so it holds a value of the type `xml` as text. */
  anyChildIsCdata?: boolean;
  /** Rows repeat below it, so it may be too large for memory, and is matched as it is read. */
  streams: boolean;
  /** It is skipped, because its rows are read from another part of the document. */
  ignored: boolean;
}
