// A mapping as it was written, with its syntax checked and its defaults filled in.
// Its names are not yet bound to an input's columns: that happens in plan/.

import type { Place } from "../base/errors.ts";
import type { Format } from "../base/formats.ts";
import type { InputSettings } from "../sources/settings.ts";
import type { FieldSettings } from "../values/field-settings.ts";
import type { ErrorSettings } from "./error-settings.ts";
import type { SplitSettings } from "./split-settings.ts";

export interface MappingDefinition {
  input: InputSettings;
  fields: FieldDefinition[];
  lookups: Map<string, LookupTable>;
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

export interface LookupTable {
  columns: string[];
  rows: Map<string, string[]>;
}

export interface OutputSettings {
  formats: Format[];
  indent: number;
  /** Spelled as the XML declaration will have it. */
  encoding: string;
  declaration: boolean;
  prolog?: string;
  gzip: boolean;
  split?: SplitSettings;
  json: { root: boolean; wrappers: boolean; attributePrefix: string; textKey: string; prefixes: boolean };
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
  | { kind: "starting"; test: Expression };

export type EmptyPolicy = "keep" | "omit" | "nil";

/** What a node's `$` keys say about it. load/directive-table.ts describes each. */
export interface Directives {
  /** Where the node is first named. */
  place: Place;
  repeat?: Repeat;
  sort: (NameReference & { descending: boolean })[];
  /** `$if`. An attribute that is written inside `.` blocks also has their conditions, outermost first. */
  conditions: Expression[];
  checks: Expression[];
  /** Its own `$empty`, or else the one that it inherits. */
  empty: EmptyPolicy;
}

export interface ElementNode extends Directives {
  kind: "element";
  /** With its prefix. */
  name: string;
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

export interface AttributeNode extends Directives {
  kind: "attribute";
  name: string;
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

export type ContentNode = ElementNode | InlineNode | TextNode | WildcardNode;
