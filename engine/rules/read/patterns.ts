// Chooses the patterns of a phase, and spells out abstract patterns and rules.

import { quoted, shortList } from "../../base/errors.ts";
import type { XmlNode } from "../../schema/read/xml.ts";
import { LIMITS } from "../limits.ts";
import { elementsIn, kindOf, refuse, required } from "./elements.ts";

/** The attributes in which an abstract pattern's parameters are replaced. */
const QUERY_ATTRIBUTES = ["context", "test", "select", "value", "path", "subject"];

export function isAbstract(node: XmlNode): boolean {
  return node.attributes.get("abstract") === "true";
}

/** The one of `nodes` that has this id. `from` is the element that names it. */
export function byId(nodes: XmlNode[], id: string, what: string, from: XmlNode): XmlNode {
  const found = nodes.find((node) => node.attributes.get("id") === id);
  if (found) return found;
  const ids = nodes.flatMap((node) => node.attributes.get("id") ?? []);
  const hint = ids.length > 0 ? `Name one of ${shortList(ids, 20)}.` : "The file has none.";
  return refuse(from, `there is no ${what} ${quoted(id)}`, hint);
}

/** Undefined where all patterns are active. */
export function phaseOf(schema: XmlNode, asked = "#DEFAULT"): XmlNode | undefined {
  const id = asked === "#DEFAULT" ? (schema.attributes.get("defaultPhase") ?? "#ALL") : asked;
  return id === "#ALL" ? undefined : byId(elementsIn(schema, "phase"), id, "phase", schema);
}

export function activePatterns(schema: XmlNode, phase: XmlNode | undefined): XmlNode[] {
  const patterns = elementsIn(schema, "pattern").filter((pattern) => !isAbstract(pattern));
  if (!phase) return patterns;
  const active = elementsIn(phase, "active").map((node) => byId(patterns, required(node, "pattern"), "pattern", node));
  return patterns.filter((pattern) => active.includes(pattern));
}

/** For a pattern with `is-a`, the abstract one with its parameters replaced. */
export function instanceOf(pattern: XmlNode, schema: XmlNode): XmlNode {
  const id = pattern.attributes.get("is-a");
  if (id === undefined) return pattern;
  const [own] = elementsIn(pattern, "rule", "let");
  if (own) refuse(own, `a pattern with is-a can have no ${kindOf(own)} of its own`, "Move it to another pattern.");
  const template = byId(elementsIn(schema, "pattern").filter(isAbstract), id, "abstract pattern", pattern);
  const values = new Map(
    elementsIn(pattern, "param").map((param) => [required(param, "name").trim(), required(param, "value")]),
  );
  const replaced = (query: string): string =>
    query.replace(/\$([\p{L}\p{N}_.-]+)/gu, (all, name: string) => values.get(name) ?? all);
  const instance = (node: XmlNode): XmlNode => ({
    ...node,
    attributes: new Map(
      [...node.attributes].map(([name, value]) => [name, QUERY_ATTRIBUTES.includes(name) ? replaced(value) : value]),
    ),
    children: node.children.map((child) => (typeof child === "string" ? child : instance(child))),
  });
  return { ...pattern, children: instance(template).children };
}

/** A rule's variables and assertions, with those of the rules that it extends. */
export function contentOf(rule: XmlNode, abstractRules: XmlNode[], chain: XmlNode[] = []): XmlNode[] {
  const content = elementsIn(rule).flatMap((child) => {
    if (kindOf(child) !== "extends") return [child];
    const base = byId(abstractRules, required(child, "rule"), "abstract rule", child);
    if (chain.includes(base)) refuse(child, "this rule extends itself", "Take out this extends.");
    return contentOf(base, abstractRules, [...chain, base]);
  });
  if (content.length > LIMITS.assertions)
    refuse(rule, `this rule has more than ${LIMITS.assertions} assertions`, "Extend fewer rules.", "RULES_LIMIT");
  return content;
}
