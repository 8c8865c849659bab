// Checks the elements in a value of the type `xml` against their declarations.

import { quoted } from "../../base/errors.ts";
import { XMLNS, XSI } from "../../base/namespaces.ts";
import { walkFragment } from "../../values/xml-fragment.ts";
import { mayStandFor } from "../derivation.ts";
import { type Element, keyOf, type Name, type SimpleType, type Type, textTypeOf } from "../model.ts";
import { Automaton, leavesIn, REFUSED } from "./automaton.ts";
import type { SchemaContext } from "./context.ts";
import {
  attributeDeclaration,
  declarationsAt,
  elementDeclaration,
  nameInterner,
  UNDECLARED_UNDER_STRICT,
} from "./declarations.ts";
import { isSameName, type LeafTerm, leavesOf, matchesName } from "./particles.ts";
import { valueFault } from "./values.ts";

export interface FragmentContent {
  /** All its own texts, joined. */
  text: string;
  children: FragmentElement[];
}

export interface FragmentElement extends FragmentContent {
  name: Name;
  /** Its name with the prefix that the cell gives it. */
  written: string;
  attributes: { name: Name; written: string; value: string }[];
  /** The namespaces that the cell declares on it and around it, by prefix. */
  namespaces: ReadonlyMap<string, string>;
}

export function parseFragment(markup: string, { definition }: SchemaContext): FragmentContent {
  const top = { text: "", children: [], namespaces: new Map<string, string>() };
  const open: (FragmentContent & Pick<FragmentElement, "namespaces">)[] = [top];
  walkFragment(markup, definition.namespaces, {
    open(tag) {
      const parent = open[open.length - 1];
      const declared = Object.entries(tag.ns);
      const element: FragmentElement = {
        name: { namespace: tag.uri, local: tag.local },
        written: tag.name,
        attributes: Object.values(tag.attributes)
          .filter(({ uri }) => uri !== XMLNS)
          .map(({ uri, local, name, value }) => ({ name: { namespace: uri, local }, written: name, value })),
        namespaces: declared.length > 0 ? new Map([...parent.namespaces, ...declared]) : parent.namespaces,
        text: "",
        children: [],
      };
      parent.children.push(element);
      open.push(element);
    },
    close: () => void open.pop(),
    text(text) {
      open[open.length - 1].text += text;
    },
  });
  return top;
}

/** For a type that has no simple content. White space may stand between children, but not in an empty type. */
export function allowsText(type: Type, text: string): boolean {
  if (text === "" || type.kind === "simple" || type.mixed) return true;
  return type.particle !== undefined && /^[ \t\n\r]+$/.test(text);
}

/** Each method gives the message for the first fault that it finds, or undefined. A path is one for `rowtree nodes`. */
export class FragmentValidator {
  private readonly context: SchemaContext;
  private readonly models = new Map<Type, { automaton: Automaton; intern: (name: Name) => Name }>();

  constructor(context: SchemaContext) {
    this.context = context;
  }

  /** `leaves` are those that may come next in the parent's content model. */
  faultIn(
    element: FragmentElement,
    leaves: readonly LeafTerm[],
    parentName: string,
    parentPath: string,
  ): string | undefined {
    const { schema } = this.context;
    const label = `${parentName}/${element.written}`;
    const leaf = leaves.find((each) => matchesName(each, element.name));
    const declared = leaf && elementDeclaration(leaf, element.name, schema);
    if (!declared) return undefined;
    const path = leaf.kind === "any" ? element.written : `${parentPath}/${element.written}`;
    if (declared.abstract) return `${element.written} is abstract in the schema`;
    const stated = xsiValue(element, "type");
    if (declared === UNDECLARED_UNDER_STRICT && stated === undefined)
      return `the schema takes only declared elements at ${label}, and does not declare this`;
    const typeName = stated === undefined ? undefined : this.resolve(stated, element);
    const type = stated === undefined ? declared.type : typeName && schema.types.get(keyOf(typeName));
    if (!type || (type.kind === "complex" && type.abstract) || !mayStandFor(type, declared)) {
      return stated === undefined
        ? `${label} has an abstract type in the schema, and needs @xsi:type`
        : `the schema does not allow the xsi:type ${quoted(stated)} on ${label}`;
    }
    return this.attributeFault(element, type, label, path) ?? this.contentFault(element, declared, type, label, path);
  }

  private attributeFault(element: FragmentElement, type: Type, label: string, path: string): string | undefined {
    const { context } = this;
    for (const { name, written, value } of element.attributes) {
      const declared = attributeDeclaration(type, name, context.schema);
      if (!declared) return `the schema has no attribute ${quoted(written)} on ${label}`;
      if (declared === "any") continue;
      const fault = this.valueFault(
        value,
        declared.type,
        declared.fixed,
        element,
        `${element.written}/@${written}`,
        `${path}/@${written}`,
      );
      if (fault) return fault;
    }
    const missing = (type.kind === "complex" ? type.attributes : []).find(({ name, required }) => {
      return required && !element.attributes.some((each) => isSameName(each.name, name));
    });
    return missing && `${label} lacks @${context.spell(missing.name, "attribute")}, which the schema requires`;
  }

  private contentFault(
    element: FragmentElement,
    declared: Element,
    type: Type,
    label: string,
    path: string,
  ): string | undefined {
    const { text, children } = element;
    const { fixed } = declared;
    const nil = xsiValue(element, "nil");
    if (nil !== undefined && !declared.nillable) return `${label} is not nillable in the schema`;
    if (nil === "true" || nil === "1") {
      if (fixed !== undefined) return `${label} has a fixed value, so it may not be nil`;
      return text === "" && children.length === 0 ? undefined : `${label} says xsi:nil, but is not empty`;
    }
    const textType = textTypeOf(type);
    if ((textType || fixed !== undefined) && children.length > 0)
      return `the schema allows only text in ${label}, and not the element ${quoted(children[0].written)}`;
    // The schema gives an empty element its default.
    const value = text || (fixed ?? declared.default ?? "");
    if (textType) return this.valueFault(value, textType, fixed, element, label, path);
    if (fixed !== undefined && value !== fixed)
      return `the schema refuses ${label}: ${quoted(text)} is not ${quoted(fixed)} (fixed)`;
    if (!allowsText(type, text)) return `the schema allows no text in ${label}`;
    return this.childrenFault(element, type, label, path);
  }

  private childrenFault(
    { children, written }: FragmentElement,
    type: Type,
    label: string,
    path: string,
  ): string | undefined {
    const particle = type.kind === "complex" ? type.particle : undefined;
    const model = this.models.get(type) ?? {
      automaton: new Automaton(particle),
      intern: nameInterner(leavesOf(particle)),
    };
    this.models.set(type, model);
    let state = model.automaton.start;
    for (const child of children) {
      const leaves = leavesIn(state, "next");
      state = model.automaton.step(state, model.intern(child.name));
      if (state === REFUSED) {
        const instead = leaves.length > 0 ? `, but only ${this.context.alternatives(leaves, path)}` : "";
        return `the schema does not allow ${quoted(child.written)} at its place in ${label}${instead}`;
      }
      const fault = this.faultIn(child, leaves, written, path);
      if (fault) return fault;
    }
    if (state.complete) return undefined;
    return `${label} lacks ${this.context.alternatives(leavesIn(state, "needed"), path)}, which the schema requires`;
  }

  private valueFault(
    text: string,
    type: SimpleType,
    fixed: string | undefined,
    element: FragmentElement,
    label: string,
    path: string,
  ): string | undefined {
    return valueFault(text, type, fixed, { context: this.context, label, schemaPath: path }, (written) =>
      this.resolve(written, element),
    );
  }

  private resolve(written: string, { namespaces }: FragmentElement): Name | undefined {
    const colon = written.indexOf(":");
    const namespace = namespaces.get(written.slice(0, Math.max(colon, 0)));
    return namespace === undefined ? this.context.resolve(written) : { namespace, local: written.slice(colon + 1) };
  }
}

function xsiValue({ attributes }: FragmentElement, local: string): string | undefined {
  return attributes.find(({ name }) => isSameName(name, { namespace: XSI, local }))?.value.trim();
}

/** Whether markup at these leaves can meet a key, an xs:ID or the like, which only a whole document can settle. */
export function reachesIdentities(leaves: readonly LeafTerm[], { schema }: SchemaContext): boolean {
  const isIdentity = (type: SimpleType | undefined): boolean =>
    ["ID", "IDREF", "ENTITY", "NOTATION"].includes((type?.item ?? type)?.builtIn ?? "");
  // A Set's loop also visits what is added to it meanwhile.
  const reached = new Set(leaves);
  for (const leaf of reached) {
    for (const { type, identityConstraints } of declarationsAt(leaf, schema)) {
      if (identityConstraints.length > 0 || isIdentity(textTypeOf(type))) return true;
      for (const each of type.kind === "complex" ? [type, ...type.derived] : []) {
        const looksUp = each.anyAttribute !== undefined && each.anyAttribute.process !== "skip";
        const attributes = [...each.attributes, ...(looksUp ? schema.attributes.values() : [])];
        if (attributes.some((attribute) => isIdentity(attribute.type))) return true;
        for (const inner of leavesOf(each.particle)) reached.add(inner);
      }
    }
  }
  return false;
}
