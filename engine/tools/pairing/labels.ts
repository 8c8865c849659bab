// What a schema's node is called, and what its documentation calls it.
import type { SchemaNode } from "../nodes/schema-node.ts";
import { comparableName } from "../nodes/words.ts";
import { sideOf, type Term, termsOf } from "./terms.ts";
import { GENERIC, type Side, USUAL } from "./vocabulary.ts";

export interface Label {
  /** Equal for nodes with the same name, documentation and named type. */
  key: string;
  comparable: string;
  name: Term[];
  /** The first terms of its first clause. */
  documentation: Term[];
  /** Its name, such as `ID`, says only what kind of value it has. */
  isGeneric: boolean;
  hasGenericTerm: boolean;
  /** Its name, such as `P_7`, has a word that the vocabulary lacks, so its documentation counts for more. */
  isOpaque: boolean;
  mentionsDate: boolean;
  side: Side | undefined;
  isRecipient: boolean;
}

const DOCUMENTATION_TERMS = 8;

/** Makes each label once, since a large schema uses the same declarations in thousands of places. */
export class Labels {
  private readonly byNode = new Map<SchemaNode, Label>();
  private readonly byKey = new Map<string, Label>();

  of(node: SchemaNode): Label {
    let label = this.byNode.get(node);
    if (label) return label;
    const sentence = firstClause(node.documentation ?? "");
    const key = `${node.local} ${node.type?.name?.local} ${sentence}`;
    label = this.byKey.get(key) ?? labelOf(key, node.local, sentence);
    this.byKey.set(key, label);
    this.byNode.set(node, label);
    return label;
  }
}

/** The part that says what the node is. What follows, or stands in brackets, is mostly about when and how to fill it. */
function firstClause(documentation: string): string {
  const withoutAsides = documentation.slice(0, 300).replace(/\([^)]*\)?/g, " ");
  return withoutAsides.replace(/^[A-Z]+: /, "").split(/[.,;] /, 1)[0];
}

function labelOf(key: string, local: string, sentence: string): Label {
  const name = termsOf(local);
  const documentation = termsOf(sentence).slice(0, DOCUMENTATION_TERMS);
  const isOpaque = name.length === 0 || name.some(({ isKnown }) => !isKnown);
  const subject = isOpaque ? [...name, ...documentation.slice(0, 3)] : name;
  return {
    key,
    comparable: comparableName(local),
    name,
    documentation,
    isGeneric: name.length > 0 && name.every(({ concept }) => GENERIC.has(concept) || USUAL.has(concept)),
    hasGenericTerm: name.some(({ concept }) => GENERIC.has(concept)),
    isOpaque,
    mentionsDate: [...name, ...documentation].some(({ concept }) => concept === "date" || concept === "time"),
    side: sideOf(subject),
    isRecipient: subject.some(({ concept }) => concept === "recipient"),
  };
}
