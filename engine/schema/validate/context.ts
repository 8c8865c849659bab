// Where in the mapping's document a check stands, and how it names things and reports them.

import { BadValue, type Place } from "../../base/errors.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { columnToBlame } from "../../plan/dependencies.ts";
import type { Diagnostics, Findings } from "../../plan/findings.ts";
import type { Attribute, Content } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { type Name, type Schema, XML, XSI } from "../model.ts";
import type { Leaf } from "./particles.ts";

const LISTED_NAMES = 15;

export class SchemaContext {
  readonly schema: Schema;
  readonly definition: MappingDefinition;
  readonly faults: Findings;
  private readonly lint: Findings;
  private readonly uris: Map<string, string>;
  private readonly names = new Map<string, Name>();

  constructor(schema: Schema, definition: MappingDefinition, { faults, lint }: Diagnostics) {
    this.schema = schema;
    this.definition = definition;
    this.faults = faults;
    this.lint = lint;
    this.uris = new Map(definition.namespaces.map(({ prefix, uri }) => [prefix, uri])).set("xml", XML);
  }

  /** The same object for the same text. Undefined if its prefix is not declared. */
  elementName(written: string): Name | undefined {
    const name = this.names.get(written) ?? this.resolve(written);
    if (name) this.names.set(written, name);
    return name;
  }

  attributeName(written: string): Name | undefined {
    return written.includes(":") ? this.resolve(written) : { namespace: "", local: written };
  }

  isInstanceAttribute(written: string, local: string): boolean {
    const name = this.attributeName(written);
    return name?.namespace === XSI && name.local === local;
  }

  resolve(written: string): Name | undefined {
    const colon = written.indexOf(":");
    const namespace = colon < 0 ? (this.uris.get("") ?? "") : this.uris.get(written.slice(0, colon));
    return namespace === undefined ? undefined : { namespace, local: written.slice(colon + 1) };
  }

  /** As the mapping would write it, if it can. */
  spell({ namespace, local }: Name, kind: "element" | "attribute" = "element"): string {
    if (namespace === (kind === "element" ? (this.uris.get("") ?? "") : "")) return local;
    const prefix = [...this.uris].find(([known, uri]) => known !== "" && uri === namespace)?.[0];
    return prefix ? `${prefix}:${local}` : `{${namespace}}${local}`;
  }

  /** Of which one is to be written. */
  either(leaves: readonly Leaf[]): string {
    const names = leaves.flatMap((leaf) => (leaf.kind === "any" ? ["an element of your own"] : this.spellings(leaf)));
    return names.length > 0 ? listed([...new Set(names)], " or ") : "content that no element can stand for";
  }

  spellings(leaf: Leaf): string[] {
    if (leaf.kind === "any") return [];
    return [leaf, ...leaf.substitutes].filter(({ abstract }) => !abstract).map(({ name }) => this.spell(name));
  }

  refuse(message: string, place: Place, hint: string): undefined {
    this.faults.add("SCHEMA_MISMATCH", message, place, hint);
  }

  unchecked(message: string, place: Place, hint = "Check the whole document with convert --validate."): void {
    this.lint.add("SCHEMA_UNCHECKED", message, place, hint);
  }
}

export interface ElementContext {
  context: SchemaContext;
  /** The element and its parent, as messages show them. */
  label: string;
  /** It stands inside a repeat of rows or groups. */
  inRepeat: boolean;
  /** Inside a repeat of a list's items. */
  inList: boolean;
}

export function listed(names: readonly string[], separator = ", "): string {
  const more = names.length > LISTED_NAMES ? `${separator}${names.length - LISTED_NAMES} more` : "";
  return names.slice(0, LISTED_NAMES).join(separator) + more;
}

/** The first column that decides whether a node is written. */
export function columnOf(node: Content | Attribute): string | undefined {
  const own = node.condition && columnToBlame(node.condition);
  if (own !== undefined) return own;
  if ("value" in node) return columnToBlame(node.value);
  const inner = [...node.children, ...(node.kind === "element" ? node.attributes : [])];
  return inner.map(columnOf).find((column) => column !== undefined);
}

export function violation(message: string, column: string | undefined, fatal: boolean, hint?: string): BadValue {
  return Object.assign(new BadValue(message, hint, "SCHEMA_VIOLATION"), { column, fatal });
}

/** A fault that is no one row's may go away as bad rows are set aside, so a trial does not look for it. */
export function trialRole(fatal: boolean): Pick<OutputCheck, "only" | "rejectsRows"> {
  return fatal ? { only: "outsideTrial" } : { rejectsRows: true };
}
