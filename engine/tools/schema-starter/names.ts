// The names in a starter: of its fields, and of its nodes with their prefixes.

import { isXmlName, XmlNames } from "../../base/xml-names.ts";
import { type Name, XML, XSI } from "../../schema/model.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { bareName } from "./candidates.ts";
import type { Entry } from "./outline.ts";
import type { Part } from "./tree.ts";

/** Names such as Id and Dt say too little alone. */
const SHORTEST_NAME = 3;

/** A node without a column gets the shortest name from its path that no other node, and no column, answers to. */
export function fieldNames(values: readonly Entry[], columns: readonly SurveyedColumn[]): Map<Entry, string> {
  const taken = new Set(columns.map(({ name }) => bareName(name)));
  const spelled = new XmlNames();
  const names = new Map<Entry, string>();
  const own = new Map<SurveyedColumn, string>();
  for (const entry of values) {
    const { column } = entry;
    if (!column) continue;
    const name = own.get(column) ?? spelled.uniqueFor(column.name.slice(0, 200));
    own.set(column, name);
    names.set(entry, name);
  }
  const paths = new Map(values.map((entry) => [entry, entry.part.path.map(({ local }) => local)]));
  for (const [entry, path] of paths) {
    if (entry.column) continue;
    const ending = (of: string[], count: number): string => of.slice(-count).join("_");
    const rivals = [...paths.values()].filter((other) => other.at(-1) === path.at(-1) && other.join() !== path.join());
    const isClear = (count: number): boolean =>
      ending(path, count).length >= SHORTEST_NAME &&
      !taken.has(bareName(ending(path, count))) &&
      rivals.every((other) => ending(other, count) !== ending(path, count));
    const isTwin = [...paths].some(([other, steps]) => other !== entry && steps.join() === path.join());
    const count = path.findIndex((_, index) => isClear(index + 1)) + 1 || path.length;
    const stem = ending(path, isTwin && rivals.length === 0 ? 1 : count);
    let name = stem;
    for (let number = 2; taken.has(bareName(name)) || spelled.has(name); number++) name = `${stem}_${number}`;
    taken.add(bareName(name));
    names.set(entry, spelled.uniqueFor(name));
  }
  return names;
}

/** Gives a node the unused column that has the very name which it would get, such as `line_2` for a second `line`. */
export function adoptColumns(values: readonly Entry[], columns: readonly SurveyedColumn[]): void {
  const used = values.flatMap(({ column }) => column ?? []);
  const free = new Map(
    columns.filter((column) => !used.includes(column)).map((column) => [bareName(column.name), column]),
  );
  for (const [entry, name] of fieldNames(values, used)) entry.column ??= free.get(bareName(name));
}

/** A column such as `currencyID` also serves the other values that require the same attribute. */
export function shareUnits(values: readonly Entry[]): void {
  const units = values.filter(
    ({ part }) => part.kind === "attribute" && part.parent?.text && part.text?.builtIn !== "ID",
  );
  for (const entry of units) {
    const { local } = entry.part;
    entry.column ??= units.find(
      ({ part, column }) => part.local === local && bareName(column?.name ?? "") === bareName(local),
    )?.column;
  }
}

/** Those whose prefixes stand in a fixed or enumerated xs:QName. */
export function namespacesInValues(entries: readonly Entry[], prefixes: ReadonlyMap<string, string>): string[] {
  const names = entries.flatMap(({ part: { text, declaration } }) =>
    text?.primitive === "QName" ? (declaration?.fixed ?? text.facets.enumeration ?? []) : [],
  );
  return names.flatMap((name) => [...prefixes].find(([, prefix]) => name.trim().startsWith(`${prefix}:`))?.[0] ?? []);
}

/** The type that `xsi:type` must name. */
export function typeToName({ type, declaration }: Part): Name | undefined {
  return type === declaration?.type ? undefined : type?.name;
}

export class Prefixes {
  /** By prefix, with `default`. */
  readonly declared = new Map<string, string>();
  private readonly suggested: ReadonlyMap<string, string>;
  private readonly given = new Map([
    ["", ""],
    [XML, "xml"],
    [XSI, "xsi"],
  ]);

  constructor(entries: readonly Entry[], suggested: ReadonlyMap<string, string>, inValues: readonly string[]) {
    this.suggested = suggested;
    const namesOf = (kind: Part["kind"]): Name[] =>
      entries.flatMap(({ part }) => (part.kind === kind && part.declaration?.name) || []);
    const [elements, attributes] = [namesOf("element"), namesOf("attribute")];
    const types = entries.flatMap(({ part }) => typeToName(part) ?? []);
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
      const wish = suggested.get(namespace) ?? "";
      const prefix = taken.uniqueFor(isXmlName(wish) ? wish : "ns");
      this.declared.set(prefix, namespace);
      if (!this.given.has(namespace)) this.given.set(namespace, prefix);
    }
  }

  /** A name that only a comment shows may have a prefix that is not declared. */
  spell({ namespace, local }: Name): string {
    const prefix = this.given.get(namespace) ?? this.suggested.get(namespace);
    return prefix ? `${prefix}:${local}` : local;
  }

  key(part: Part): string {
    return `${part.kind === "attribute" ? "@" : ""}${part.declaration ? this.spell(part.declaration.name) : "*"}`;
  }
}
