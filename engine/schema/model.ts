// An XML Schema with every reference resolved. References between types may be circular.
import type { MappingFault } from "../base/errors.ts";
import type { VALUE_SPACES } from "./values/value-spaces.ts";

export interface Name {
  /** "" for none. */
  namespace: string;
  local: string;
}

/** The key of a name in the maps here: `{namespace}local`. */
export function keyOf(name: Name): string {
  return `{${name.namespace}}${name.local}`;
}

export interface Schema {
  uri: string;
  /** The target namespace of the file at `uri`. */
  targetNamespace: string;
  /** Global elements by `keyOf`, in document order, those of the file at `uri` first. */
  elements: Map<string, Element>;
  attributes: Map<string, Attribute>;
  /** Named types, with the built-in ones. */
  types: Map<string, Type>;
  /** For each namespace, the first prefix that the schema's files give it. Two namespaces may have the same one. */
  prefixes: Map<string, string>;
  /** About the parts of the schema that rowtree does not understand, and so does not check. */
  warnings: MappingFault[];
  /** The one at `uri` comes first. */
  files: SchemaFile[];
}

export interface SchemaFile {
  uri: string;
  text: string;
  /** The file that was read for each import and include, by the offset of its tag in `text`. */
  links: Map<number, string>;
  /** The offsets of the xs:element tags that were read as optional, because the mapping's `schema.later` names them. */
  madeOptional: Set<number>;
}

/** How a type is derived from its base, or an element replaces another. */
export type Derivation = "extension" | "restriction" | "substitution";

export interface Element {
  kind: "element";
  /** Its name in a document, so an unqualified element has no namespace. */
  name: Name;
  global: boolean;
  type: Type;
  nillable: boolean;
  abstract: boolean;
  fixed?: string;
  default?: string;
  /** The global elements that may stand in its place, directly or through others. Some may be abstract. */
  substitutes: Element[];
  block: Derivation[];
  /** The names of its xs:unique, xs:key and xs:keyref. */
  identityConstraints: string[];
  documentation?: string;
}

export interface Attribute {
  name: Name;
  type: SimpleType;
  /** Can be true only in a complex type's `attributes`, never for a global declaration. */
  required: boolean;
  fixed?: string;
  default?: string;
  documentation?: string;
}

export interface Wildcard {
  kind: "any";
  /** The namespaces that are allowed or, with `except`, those that are not. "" means no namespace. */
  namespaces: string[];
  except: boolean;
  process: "strict" | "lax" | "skip";
}

export function allowsNamespace(wildcard: Wildcard, namespace: string): boolean {
  return wildcard.namespaces.includes(namespace) !== wildcard.except;
}

export interface ModelGroup {
  kind: "sequence" | "choice" | "all";
  particles: Particle[];
}

/** One item of a content model, with its minOccurs and maxOccurs. */
export interface Particle {
  min: number;
  /** Infinity for `unbounded`. Never 0: such particles are left out. */
  max: number;
  term: Element | Wildcard | ModelGroup;
  /** The annotation on a reference to an element or a group. */
  documentation?: string;
}

export type Type = SimpleType | ComplexType;

export interface ComplexType {
  kind: "complex";
  /** Absent if it is anonymous. */
  name?: Name;
  /** Absent only for xs:anyType. */
  base?: Type;
  derivation: "extension" | "restriction";
  /** The named types that are derived from it, directly or not, which `xsi:type` can pick. Some may be abstract. */
  derived: ComplexType[];
  abstract: boolean;
  block: Derivation[];
  /** Including the inherited ones. */
  attributes: Attribute[];
  anyAttribute?: Wildcard;
  /** Its content model, including the inherited part. Absent for simple content and for an empty element. */
  particle?: Particle;
  /** Text may stand between the children. */
  mixed: boolean;
  /** The type of its text, for simple content. */
  text?: SimpleType;
  documentation?: string;
}

export type Primitive = keyof typeof VALUE_SPACES;

export interface SimpleType {
  kind: "simple";
  /** Absent if it is anonymous. */
  name?: Name;
  /** Absent only for xs:anySimpleType. */
  base?: SimpleType;
  variety: "atomic" | "list" | "union";
  /** `anySimpleType` for a list or a union. */
  primitive: Primitive;
  /** The nearest built-in type that it is or comes from, such as `int` or `token`; `anySimpleType` for a user's list or union. */
  builtIn: string;
  /** It is xs:integer, or comes from it. */
  integer: boolean;
  /** The item type of a list. */
  item?: SimpleType;
  /** The member types of a union. */
  members?: SimpleType[];
  /** Including the inherited ones, also those of built-in types, such as the bounds of xs:int. */
  facets: Facets;
  documentation?: string;
}

/** Bounds and enumerations are spelled as in the schema. */
export interface Facets {
  whiteSpace: "preserve" | "replace" | "collapse";
  /** One list for each step of derivation, in XSD's dialect. A value must match one pattern of every list. */
  patterns: string[][];
  enumeration?: string[];
  /** The documentation of those enumerated values that have any. */
  meanings?: Map<string, string>;
  length?: number;
  minLength?: number;
  maxLength?: number;
  minInclusive?: string;
  maxInclusive?: string;
  minExclusive?: string;
  maxExclusive?: string;
  totalDigits?: number;
  fractionDigits?: number;
}

/** The type of an element's text, if it holds a value and no children. */
export function textTypeOf(type: Type): SimpleType | undefined {
  return type.kind === "simple" ? type : type.text;
}
