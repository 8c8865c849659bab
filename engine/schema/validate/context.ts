// What the schema checks share: resolving and printing names, reporting faults, and the position in the document.

import { BadValue, type Place, shortList } from "../../base/errors.ts";
import { XML, XSI } from "../../base/namespaces.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { columnToBlame, partsOf } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expr.ts";
import type { Diagnostics, Findings } from "../../plan/findings.ts";
import { entryOf } from "../../plan/functions/table.ts";
import { type Attribute, type Content, type Element, repeatsRows, textsOf, walksInput } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Name, Schema } from "../model.ts";
import { CheckCollector } from "./checks.ts";
import type { LeafTerm } from "./particles.ts";
import type { Variants } from "./variants.ts";

const LISTED_NAMES = 15;

export class SchemaContext {
  readonly schema: Schema;
  readonly plan: Plan;
  readonly definition: MappingDefinition;
  readonly faults: Findings;
  readonly checks = new CheckCollector();
  /** How many variants the mapping has had so far. */
  variantCount = 0;
  private readonly lint: Findings;
  private readonly uris: Map<string, string>;
  private readonly names = new Map<string, Name>();

  constructor(schema: Schema, plan: Plan, { faults, lint }: Diagnostics) {
    const { definition } = plan;
    this.plan = plan;
    this.schema = schema;
    this.definition = definition;
    this.faults = faults;
    this.lint = lint;
    this.uris = new Map(definition.namespaces.map(({ prefix, uri }) => [prefix, uri])).set("xml", XML);
  }

  /** Returns the same object for the same text, as the automaton needs. Undefined if the prefix is not declared. */
  elementName(written: string): Name | undefined {
    const name = this.names.get(written) ?? this.resolve(written);
    if (name) this.names.set(written, name);
    return name;
  }

  attributeName(written: string): Name | undefined {
    return written.includes(":") ? this.resolve(written) : { namespace: "", local: written };
  }

  /** The element's attributes that are `xsi:<local>`, under whatever prefix. */
  xsiAttributes({ attributes }: Element, local: string): Attribute[] {
    return attributes.filter((attribute) => {
      const name = this.attributeName(attribute.name);
      return !attribute.dynamicName && name?.namespace === XSI && name.local === local;
    });
  }

  resolve(written: string): Name | undefined {
    const colon = written.indexOf(":");
    const namespace = colon < 0 ? (this.uris.get("") ?? "") : this.uris.get(written.slice(0, colon));
    return namespace === undefined ? undefined : { namespace, local: written.slice(colon + 1) };
  }

  /** A name with the mapping's prefix for its namespace, or as `{uri}local` if the mapping has none. */
  spell({ namespace, local }: Name, kind: "element" | "attribute" = "element"): string {
    if (namespace === (kind === "element" ? (this.uris.get("") ?? "") : "")) return local;
    const prefix = [...this.uris].find(([known, uri]) => known !== "" && uri === namespace)?.[0];
    return prefix ? `${prefix}:${local}` : `{${namespace}}${local}`;
  }

  /** For a message: "a or b or c". */
  alternatives(leaves: readonly LeafTerm[], schemaPath: string): string {
    const names = leaves.flatMap((leaf) => (leaf.kind === "any" ? ["an element of your own"] : this.spellings(leaf)));
    return names.length > 0
      ? this.listed([...new Set(names)], schemaPath, " or ")
      : "content that no element can stand for";
  }

  /** Names that the schema has at this path. A long list is cut, and says how to see the rest. */
  listed(names: readonly string[], schemaPath: string, separator = ", "): string {
    // No command lists every global element, so that list stays whole.
    if (schemaPath === "" || names.length <= LISTED_NAMES) return names.join(separator);
    return `${shortList(names, LISTED_NAMES, separator)} (${this.nodesCommand(schemaPath)} lists all)`;
  }

  /** The command that shows what the schema has at this path. */
  nodesCommand(schemaPath: string): string {
    const { uri } = this.schema;
    return `rowtree nodes ${/\s/.test(uri) ? `"${uri}"` : uri} ${schemaPath}`;
  }

  /** The names under which an element may be written at this leaf. */
  spellings(leaf: LeafTerm): string[] {
    if (leaf.kind === "any") return [];
    return [leaf, ...leaf.substitutes].filter(({ abstract }) => !abstract).map(({ name }) => this.spell(name));
  }

  /** Reports a mismatch that no input could avoid. */
  refuse(message: string, place: Place, hint: string): undefined {
    this.faults.add("SCHEMA_MISMATCH", message, place, hint);
  }

  /** Warns of a mismatch that an input avoids only by never writing the node. `rowtree check` takes it for a fault. */
  warnOfMismatch(message: string, place: Place, hint: string): void {
    this.lint.add("SCHEMA_MISMATCH", message, place, hint);
  }

  /** Warns of a rule of the schema that rowtree does not check. */
  unchecked(message: string, place: Place, hint = "Check the whole document with convert --validate."): void {
    this.lint.add("SCHEMA_UNCHECKED", message, place, hint);
  }
}

/** Where in the document an element stands. */
export interface ElementContext {
  context: SchemaContext;
  /** Its name, as messages show it. */
  name: string;
  /** The element and its parent, as messages show them. */
  label: string;
  /** Its path from a global element of the schema, as `rowtree nodes` takes it. */
  schemaPath: string;
  /** It stands inside a repeat of rows or groups. */
  inRepeat: boolean;
  /** It stands inside a repeat of a list's items. */
  inList: boolean;
  /** No `$if`, list, join or tree decides whether it is written. `$empty: omit` may. */
  isUnconditional: boolean;
  /** A `$if` around it reads a total, so it may be written first and left out afterwards. */
  mayBeDiscarded: boolean;
  /** The element itself or the nearest one around it that the schema does not require, within the present row. */
  nearestOptional(): Element | undefined;
  /** The depth of the outermost join around it. */
  joinDepth?: number;
  /** The variants of the tree that it is a node of, or stands in. */
  tree?: Variants;
  /** Its children stand on lines of their own, unless it has text. */
  isIndented: boolean;
  /** Only some rows meet this declaration, so a mismatch is a fault of those rows and not of the mapping. */
  defersFaults: boolean;
}

export function rootContext({ name }: Element, context: SchemaContext): ElementContext {
  const isIndented = context.definition.output.indent > 0;
  return {
    context,
    name,
    label: name,
    schemaPath: name,
    inRepeat: false,
    inList: false,
    isUnconditional: true,
    mayBeDiscarded: false,
    nearestOptional: () => undefined,
    isIndented,
    defersFaults: false,
  };
}

/** `path` is the `.` blocks around the child, and then the child. `at` is the parent's context. */
export function childContext(
  parent: Element,
  child: Element,
  path: readonly Content[],
  at: ElementContext,
): ElementContext {
  const [join] = path.flatMap((each) => (each.kind === "inline" && each.join) || []);
  return {
    ...at,
    name: child.name,
    label: `${at.name}/${child.name}`,
    schemaPath: `${at.schemaPath}/${child.name}`,
    inRepeat: at.inRepeat || path.some(repeatsRows),
    inList: at.inList || path.some(({ loop }) => loop?.kind === "list"),
    isUnconditional: at.isUnconditional && !join && path.every(isUnconditional),
    mayBeDiscarded: at.mayBeDiscarded || path.some(isPickedByTotal),
    joinDepth: at.joinDepth ?? join?.depth,
    isIndented: at.isIndented && textsOf(parent).length === 0,
  };
}

function isUnconditional({ condition, loop }: Content): boolean {
  return !condition && (!loop || (walksInput(loop) && !loop.pick && !loop.tree));
}

function isPickedByTotal({ condition, loop }: Content): boolean {
  return [condition, loop?.pick].some((test) => test && partsOf(test).some(({ kind }) => kind === "total"));
}

/** A way in which an element does not fit its declaration. */
export interface Mismatch {
  message: string;
  hint: string;
  /** The node at fault, if not the element. */
  place?: Place;
  /** True where that node is written. */
  condition?: Expr;
}

/** Reports a mismatch as a fault of the mapping or, under `defersFaults`, of each row that writes the element. */
export function refuseElement(element: Element, at: ElementContext, mismatch: Mismatch): undefined {
  const { message, hint, place = element.place, condition } = mismatch;
  if (!at.defersFaults) return at.context.refuse(message, place, hint);
  const run = (): never => {
    throw violation(message, columnOf(element), false);
  };
  at.context.checks.after(element, { inputs: [], condition, run, rejectsRows: true });
}

/**
 * Whether it reads a total, a position or a neighbour among the input's rows, so that a bad value is no one row's fault.
 * Those of a join belong to the row that joined.
 */
export function spansInputRows(value: Expr, { joinDepth = Infinity }: ElementContext): boolean {
  return partsOf(value).some((part) => {
    const spans = part.kind === "total" || (part.kind === "call" && entryOf(part).reads === "count");
    return spans && (part.depth ?? 0) < joinDepth;
  });
}

/** The column to name in a message: the first that decides whether a node is written. */
export function columnOf(node: Content | Attribute): string | undefined {
  const decisive = node.kind === "inline" ? node.join?.key : node.kind === "text" ? undefined : node.dynamicName;
  const own = (node.condition && columnToBlame(node.condition)) ?? (decisive && columnToBlame(decisive));
  if (own !== undefined) return own;
  if ("value" in node) return columnToBlame(node.value);
  const inner = [...node.children, ...(node.kind === "element" ? node.attributes : [])];
  return inner.map(columnOf).find((column) => column !== undefined);
}

/** A `fatal` violation fails the file, because setting one row aside would not cure it. */
export function violation(message: string, column: string | undefined, fatal: boolean, hint?: string): BadValue {
  return Object.assign(new BadValue(message, hint, "SCHEMA_VIOLATION"), { column, fatal });
}

/**
 * When a check runs. A trial is a pass that looks for bad rows and discards its output. It skips the fatal checks,
 * whose faults belong to no single row and may go away once the bad rows have been set aside.
 */
export function trialRole(fatal: boolean): Pick<OutputCheck, "only" | "rejectsRows"> {
  return fatal ? { only: "outsideTrial" } : { rejectsRows: true };
}
