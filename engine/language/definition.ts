// A mapping as it was written, checked for form, with defaults filled in. It knows no input yet.

import type { Place } from "../base/errors.ts";
import type { Format } from "../base/formats.ts";
import type { IllegalCharacterPolicy } from "../base/illegal-characters.ts";
import type { InputSettings } from "../sources/settings.ts";
import type { FieldSettings } from "../values/field-settings.ts";

export interface MappingDefinition {
  input: InputSettings;
  fields: FieldDefinition[];
  lookups: Map<string, LookupTable>;
  where?: Expression;
  /** In the order of their declarations on the root, `xsi` included where it is needed. The default's prefix is "". */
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
  /** As it is to stand in the declaration. */
  encoding: string;
  declaration: boolean;
  prolog?: string;
  gzip: boolean;
  split?: { rows?: number; bytes?: number; by: NameReference[]; place: Place };
  json: { root: boolean; wrappers: boolean; attributePrefix: string; textKey: string; prefixes: boolean };
}

export interface ErrorSettings {
  maxRejects: { rows: number } | { percent: number };
  reject: "row" | "group";
  fatal: string[];
  illegalCharacters: IllegalCharacterPolicy;
}

export type BinaryOperator = "+" | "-" | "*" | "/" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||";

/** `${name}` and `col("name")` are both a `name`; `*` and `.` are names too. A number keeps its digits. */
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

/** Constant text and `${}`s. No two constants are neighbours, and none is "". */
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

export interface Directives {
  /** The key that first names the node. */
  place: Place;
  repeat?: Repeat;
  sort: (NameReference & { descending: boolean })[];
  /** `$if`. An attribute also has those of the `.` blocks that it was lifted out of, outermost first. */
  conditions: Expression[];
  checks: Expression[];
  /** With inheritance applied. */
  empty: EmptyPolicy;
}

export interface ElementNode extends Directives {
  kind: "element";
  /** With its prefix. */
  name: string;
  /** Those of predicates come first. */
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
