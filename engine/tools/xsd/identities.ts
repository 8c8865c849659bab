// `unique` and `ref` as xs:unique and xs:keyref. xs:ID would not do: it refuses an ID such as 17.
import type { Attribute, Text } from "../../plan/tree.ts";
import type { Name } from "../../schema/model.ts";
import type { Knowledge, Subject } from "./knowledge.ts";
import type { Use } from "./occurrences.ts";

export interface Identity {
  field: string;
  /** From the root, which it leaves out. */
  path: Name[];
  attribute?: Name;
  /** For a reference. */
  target?: Identity;
}

interface Candidate extends Subject {
  use: Use<Text | Attribute>;
  identity: Identity;
}

export class Identities {
  private readonly knowledge: Knowledge;
  private readonly candidates: Candidate[] = [];

  constructor(knowledge: Knowledge) {
    this.knowledge = knowledge;
  }

  /** Takes a node that is never written empty, and that its path alone selects. */
  add(use: Use<Text | Attribute>, path: Name[], attribute?: Name): void {
    const subject = this.knowledge.subjectOf(use.node);
    const { list, scalar } = use.node.value.type;
    if (!subject || list || path.length === 0 || !["string", "integer", "decimal"].includes(scalar)) return;
    this.candidates.push({ ...subject, use, identity: { field: subject.field.name, path, attribute } });
  }

  list(): Identity[] {
    const ids = this.candidates.filter(({ field, use }) => {
      return field.unique && use.trail.every(({ loop }) => loop?.kind !== "list");
    });
    const references = this.candidates.flatMap(({ field, use, identity }) => {
      const target = ids.find((id) => {
        return (
          id.field.name === field.ref &&
          id.use.node.value.type.scalar === use.node.value.type.scalar &&
          holdsEveryRow(id.use)
        );
      });
      // An ID may stand in another part of a split output.
      return target && !this.knowledge.plan.definition.output.split ? [{ ...identity, target: target.identity }] : [];
    });
    return [...ids.map(({ identity }) => identity), ...references];
  }
}

function holdsEveryRow({ scope, trail }: Use<unknown>): boolean {
  return scope.rows === "one" && trail.every(({ loop, condition }) => !condition && !loop?.pick);
}
