// Writes the values of a text or an attribute as an xs:simpleType.
import type { XMLBuilder } from "xmlbuilder2/lib/interfaces.js";
import { XSD } from "../../base/namespaces.ts";
import type { AllowedValues, Restriction } from "./values.ts";

const EMPTY: Restriction = { base: "string", facets: [["length", "0"]], notes: [], list: false };

type XmlAttributes = Record<string, string | number | undefined>;

/** Adds an element of XML Schema. */
export function add(parent: XMLBuilder, name: string, attributes: XmlAttributes = {}): XMLBuilder {
  return setAttributes(parent.ele(XSD, `xs:${name}`), attributes);
}

export function setAttributes(element: XMLBuilder, attributes: XmlAttributes): XMLBuilder {
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) element.att(key, escaped(String(value)));
  }
  return element;
}

/** xmlbuilder2 leaves an `&` alone where it seems to start a reference. */
export function escaped(text: string): string {
  return text.replaceAll("&", "&amp;");
}

/** The name of the built-in type that allows exactly these values, if there is one. */
export function builtInName(values: AllowedValues): string | undefined {
  const [{ base, facets, enumeration, notes, list }, ...others] = unionMembers(values);
  return others.length + facets.length + notes.length === 0 && !enumeration && !list ? `xs:${base}` : undefined;
}

export function addSimpleType(parent: XMLBuilder, values: AllowedValues, name?: string): void {
  const members = unionMembers(values);
  const type = add(parent, "simpleType", { name });
  if (members.length === 1) {
    addRestriction(type, members[0]);
    return;
  }
  const isBuiltIn = (member: Restriction): boolean => member.base !== "string" && !!builtInName(only(member));
  const memberTypes = members.filter(isBuiltIn).map(({ base }) => `xs:${base}`);
  const union = add(type, "union", { memberTypes: memberTypes.join(" ") || undefined });
  for (const member of members) if (!isBuiltIn(member)) addRestriction(add(union, "simpleType"), member);
}

function only(member: Restriction): AllowedValues {
  return { members: [member], empty: false };
}

/** The members, changed so that they allow the empty text if and only if `empty` says so. */
function unionMembers({ members, empty }: AllowedValues): Restriction[] {
  const takesEmpty = ({ base, facets, enumeration, list }: Restriction): boolean =>
    list || (base === "string" && !enumeration && facets.every(([name]) => name === "maxLength"));
  if (!empty) {
    return members.map((member) => {
      const needsLength = !member.list && takesEmpty(member) && member.facets[0]?.[1] !== "0";
      return needsLength ? { ...member, facets: [["minLength", "1"], ...member.facets] } : member;
    });
  }
  if (members.some(takesEmpty)) return members;
  const listed = members.find(({ base, enumeration }) => base === "string" && enumeration);
  if (!listed) return [...members, EMPTY];
  return members.map((member) => {
    return member === listed ? { ...member, enumeration: [...(member.enumeration ?? []), ""] } : member;
  });
}

function addRestriction(type: XMLBuilder, member: Restriction): void {
  if (member.list) {
    addRestriction(add(add(type, "list"), "simpleType"), { ...member, list: false });
    return;
  }
  for (const note of member.notes) type.com(` ${note.replace(/-(?=-)/g, "- ")} `);
  const restriction = add(type, "restriction", { base: `xs:${member.base}` });
  for (const [name, value] of member.facets) add(restriction, name, { value });
  for (const value of member.enumeration ?? []) add(restriction, "enumeration", { value });
}
