// A mapping as it was written, with its syntax checked and its defaults filled in.
// Its names are not yet bound to an input's columns: that happens in plan/.

import type { Place } from "../base/errors.ts";
import type { Format } from "../base/formats.ts";
import type { InputSettings } from "../sources/settings.ts";
import type { FieldSettings } from "../values/field-settings.ts";
import type { ErrorSettings } from "./error-settings.ts";
import type { LookupTable } from "./lookup-table.ts";
import type { SplitSettings } from "./split-settings.ts";

export interface MappingDefinition {
  input: InputSettings;
  fields: FieldDefinition[];
  lookups: Map<string, Lookup>;
  where?: Expression;
  /** In the order in which the root declares them, with `xsi` if it is needed. The default namespace has prefix "". */
  namespaces: { prefix: string; uri: string }[];
  root: ElementNode;
  output: OutputSettings;
  errors: ErrorSettings;
}

export interface FieldDefinition extends FieldSettings {
  expr?: Expression;
}

export interface Lookup {
  name: string;
  /** The column whose values pick rows. */
  key: string;
  /** A key may have several rows. */
  many: boolean;
  fields: FieldDefinition[];
  /** How to read it, where it is a sheet or a member of each input and not a file of the mapping. */
  inInput?: Partial<InputSettings>;
  /** Undefined for one in the input, until that has been read. */
  table?: LookupTable;
  /** During a conversion, for a lookup whose unmatched rows are reported: by a key's number, 1 once it has matched. */
  matched?: Uint8Array;
}

export interface OutputSettings {
  formats: Format[];
  indent: number;
  /** Spelled as the XML declaration will have it. */
  encoding: string;
  declaration: boolean;
  standalone?: "yes" | "no";
  prolog?: string;
  bom: boolean;
  lineEnd: "lf" | "crlf";
  emptyElements: "self-closing" | "pair";
  gzip: boolean;
  split?: SplitSettings;
  json: {
    root: boolean;
    wrappers: boolean;
    attributePrefix: string;
    textKey: string;
    prefixes: boolean;
    names: "xml" | "original";
  };
}

export type BinaryOperator = "+" | "-" | "*" | "/" | "%" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||";

/** An expression's syntax tree. `${name}`, `col("name")`, `*` and `.` are all a `name`. A number is kept as digits. */
export type Syntax =
  | { kind: "text"; text: string }
  | { kind: "number"; digits: string }
  | { kind: "boolean"; value: boolean }
  | { kind: "name"; name: string }
  | { kind: "unary"; operator: "-" | "!"; operand: Syntax }
  | { kind: "binary"; operator: BinaryOperator; left: Syntax; right: Syntax }
  | { kind: "conditional"; test: Syntax; whenTrue: Syntax; whenFalse: Syntax }
  | { kind: "call"; name: string; args: Syntax[] };

export interface Expression {
  syntax: Syntax;
  source: string;
  place: Place;
}

/** Constant text and `${}` expressions. Adjacent constants are joined, and empty ones are left out. */
export interface Template {
  parts: (string | Expression)[];
  place: Place;
}

/** A field or a column, named by a directive or a setting. */
export interface NameReference {
  name: string;
  place: Place;
}

export type Repeat =
  | { kind: "row" }
  | { kind: "list"; list: Expression }
  | { kind: "group" | "adjacent"; keys: NameReference[] }
  | { kind: "starting"; test: Expression }
  | { kind: "size"; size: number }
  | TreeRepeat;

export interface TreeRepeat {
  kind: "tree";
  links: TreeLinks<NameReference>;
  /** The name of an element around each node's children. */
  children?: string;
}

/** How each row of a tree says where it belongs. */
export type TreeLinks<Key> = { id: Key; parent: Key } | { level: Key };

/** Which rows of a lookup a node is written from. */
export interface JoinDefinition {
  lookup: NameReference;
  /** By default, the name of the lookup's own key. */
  key?: NameReference;
}

export type EmptyPolicy = "keep" | "omit" | "nil";

/** What a node's `$` keys say about it. load/directive-table.ts describes each. */
export interface Directives {
  /** Where the node is first named. */
  place: Place;
  /** `$from`, or the lookup of an `$each`. It applies before the other directives. */
  join?: JoinDefinition;
  repeat?: Repeat;
  sort: (NameReference & { descending: boolean })[];
  /** `$if`. An attribute that is written inside `.` blocks also has their conditions, outermost first. */
  conditions: Expression[];
  checks: Expression[];
  /** Its own `$empty`, or else the one that it inherits. */
  empty: EmptyPolicy;
}

/** An element or an attribute. */
export interface Named {
  /** With its prefix. */
  name: string;
  /** Its key in JSON, where a constant `$name` gives one. */
  key?: string;
  /** A `$name` that is no constant. Of `name`, only the prefix is then written. */
  nameTemplate?: Template;
}

export interface ElementNode extends Directives, Named {
  kind: "element";
  /** Those that a path's `[@name='text']` sets come first. */
  attributes: (AttributeNode | WildcardNode)[];
  children: ContentNode[];
}

/** A `.` block that has a directive of its own. One without is merged into its parent. */
export interface InlineNode extends Directives {
  kind: "inline";
  children: ContentNode[];
}

export interface TextNode extends Directives {
  kind: "text";
  template: Template;
  /** The template is the element's own value, not a `text()` key's, so a list repeats the element. */
  direct: boolean;
  cdata: boolean;
  separator: string;
}

export interface CommentNode extends Directives {
  kind: "comment";
  template: Template;
  /** It stands at the top of the document. It is kept among the root's children, but is written beside the root. */
  besideRoot?: "before" | "after";
}

export interface AttributeNode extends Directives, Named {
  kind: "attribute";
  template: Template;
  /** Set by `[@name='text']`. */
  predicate: boolean;
}

/** `*` among the children, `@*` among the attributes. */
export interface WildcardNode extends Directives {
  kind: "wildcard";
  template: Template;
  cdata: boolean;
}

export type ContentNode = ElementNode | InlineNode | TextNode | CommentNode | WildcardNode;
