// The names in a starter: of its fields, and of its nodes with their prefixes.

import { XML, XSI } from "../../base/namespaces.ts";
import { isXmlName, XmlNames } from "../../base/xml-names.ts";
import type { Name } from "../../schema/model.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import { comparableName } from "../nodes/words.ts";
import { isUnit } from "../pairing/placement.ts";
import { termsOf } from "../pairing/terms.ts";
import { GENERIC } from "../pairing/vocabulary.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import type { OutlineNode } from "./outline.ts";

/** Names such as Id and Dt say too little alone. */
const SHORTEST_NAME = 3;

/** A node without a column is named by the shortest end of its path that matches no other node and no column. */
export function fieldNames(
  values: readonly OutlineNode[],
  columns: readonly SurveyedColumn[],
): Map<OutlineNode, string> {
  const taken = new Set(columns.map(({ name }) => comparableName(name)));
  const spelled = new XmlNames();
  const names = new Map<OutlineNode, string>();
  const own = new Map<SurveyedColumn, string>();
  for (const node of values) {
    const { column } = node;
    if (!column) continue;
    const name = own.get(column) ?? spelled.uniqueFor(column.name.slice(0, 200));
    own.set(column, name);
    names.set(node, name);
  }
  const paths = new Map(values.map((node) => [node, node.schemaNode.path.map(({ local }) => local)]));
  for (const [node, path] of paths) {
    if (node.column) continue;
    const ending = (of: string[], count: number): string => of.slice(-count).join("_");
    const namesakes = [...paths.values(), ...inOtherBranches(node.schemaNode)].filter(
      (other) => other.at(-1) === path.at(-1) && other.join() !== path.join(),
    );
    const isUnambiguous = (count: number): boolean =>
      ending(path, count).length >= SHORTEST_NAME &&
      !taken.has(comparableName(ending(path, count))) &&
      namesakes.every((other) => ending(other, count) !== ending(path, count));
    const hasSamePath = [...paths].some(([other, steps]) => other !== node && steps.join() === path.join());
    const count = path.findIndex((_, index) => isUnambiguous(index + 1)) + 1 || path.length;
    const stem = ending(path, hasSamePath && namesakes.length === 0 ? 1 : count);
    let name = stem;
    for (let number = 2; taken.has(comparableName(name)) || spelled.has(name); number++) name = `${stem}_${number}`;
    taken.add(comparableName(name));
    names.set(node, spelled.uniqueFor(name));
  }
  return names;
}

/** The paths of the values in the elements that could stand in place of this node's parent. */
function inOtherBranches({ parent }: SchemaNode): string[][] {
  const rivals = parent?.outer?.kind === "choice" ? parent.outer.members.filter((rival) => rival !== parent) : [];
  return rivals.flatMap(({ members }) => members.map(({ path }) => path.map(({ local }) => local)));
}

/** A name for the field of a column that no node has. */
export function unusedFieldName({ name }: SurveyedColumn, taken: Iterable<string>): string {
  return new XmlNames([...taken]).uniqueFor(name.slice(0, 200));
}

/**
 * Gives a node the unused column that has the very name which it would get, such as `line_2` for a second `line`.
 * A doubtful column is not settled by a bare name, which is the node's only because its rivals are not written.
 */
export function matchGeneratedNames(
  values: readonly OutlineNode[],
  columns: readonly SurveyedColumn[],
  isDoubtful: (column: SurveyedColumn) => boolean,
): void {
  const used = values.flatMap(({ column }) => column ?? []);
  const free = new Map(
    columns.filter((column) => !used.includes(column)).map((column) => [comparableName(column.name), column]),
  );
  for (const [node, name] of fieldNames(values, used)) {
    const column = free.get(comparableName(name));
    if (column && !(isDoubtful(column) && name === node.schemaNode.local)) node.column ??= column;
  }
}

/** The column, such as "Currency", that serves all the values which require an attribute such as `currencyID`. */
export function sharedColumnFor(node: SchemaNode, placed: Iterable<SurveyedColumn>): SurveyedColumn | undefined {
  if (!isUnit(node)) return undefined;
  const subjectOf = (name: string): string =>
    termsOf(name)
      .flatMap(({ concept }) => (GENERIC.has(concept) ? [] : concept))
      .join();
  const subject = subjectOf(node.local);
  return [...placed].find(
    ({ name }) =>
      comparableName(name) === comparableName(node.local) || (subject !== "" && subjectOf(name) === subject),
  );
}

/** The namespaces whose prefixes stand in a fixed or enumerated xs:QName. */
export function namespacesInValues(nodes: readonly OutlineNode[], prefixes: ReadonlyMap<string, string>): string[] {
  const names = nodes.flatMap(({ schemaNode: { text, declaration } }) =>
    text?.primitive === "QName" ? (declaration?.fixed ?? text.facets.enumeration ?? []) : [],
  );
  return names.flatMap((name) => [...prefixes].find(([, prefix]) => name.trim().startsWith(`${prefix}:`))?.[0] ?? []);
}

/** The type that `xsi:type` must name. */
export function xsiTypeOf({ type, declaration }: SchemaNode): Name | undefined {
  return type === declaration?.type ? undefined : type?.name;
}

export class Prefixes {
  /** The namespaces to declare, by prefix. The key of the default namespace is `default`. */
  readonly declared = new Map<string, string>();
  private readonly suggested: ReadonlyMap<string, string>;
  /** The prefix that is written for each namespace. */
  private readonly given = new Map([
    ["", ""],
    [XML, "xml"],
    [XSI, "xsi"],
  ]);

  constructor(nodes: readonly OutlineNode[], suggested: ReadonlyMap<string, string>, inValues: readonly string[]) {
    this.suggested = suggested;
    const namesOf = (kind: SchemaNode["kind"]): Name[] =>
      nodes.flatMap(({ schemaNode }) => (schemaNode.kind === kind && schemaNode.declaration?.name) || []);
    const [elements, attributes] = [namesOf("element"), namesOf("attribute")];
    const types = nodes.flatMap(({ schemaNode }) => xsiTypeOf(schemaNode) ?? []);
    const own = elements[0].namespace;
    // A default namespace can be neither switched off for an element, nor used for an attribute.
    const canBeDefault =
      [...elements, ...types].every(({ namespace }) => namespace !== "") &&
      attributes.every(({ namespace }) => namespace !== own);
    if (canBeDefault) {
      this.declared.set("default", own);
      this.given.set(own, "");
    }
    const taken = new XmlNames(["default", "xml", "xmlns", "xsi"]);
    for (const namespace of [...inValues, ...[...elements, ...attributes, ...types].map((name) => name.namespace)]) {
      const isWanted =
        inValues.includes(namespace) &&
        ![...this.declared].some(([key, uri]) => uri === namespace && key !== "default");
      if (this.given.has(namespace) && !isWanted) continue;
      const preferred = suggested.get(namespace) ?? "";
      const prefix = taken.uniqueFor(isXmlName(preferred) ? preferred : "ns");
      this.declared.set(prefix, namespace);
      if (!this.given.has(namespace)) this.given.set(namespace, prefix);
    }
  }

  /** A name that only a comment shows may have a prefix that is not declared. */
  spell({ namespace, local }: Name): string {
    const prefix = this.given.get(namespace) ?? this.suggested.get(namespace);
    return prefix ? `${prefix}:${local}` : local;
  }

  key(schemaNode: SchemaNode): string {
    return `${schemaNode.kind === "attribute" ? "@" : ""}${schemaNode.declaration ? this.spell(schemaNode.declaration.name) : "*"}`;
  }
}
