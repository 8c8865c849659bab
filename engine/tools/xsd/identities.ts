// `unique` and `ref` as xs:unique and xs:keyref. xs:ID would not do: it refuses an ID such as 17.
import type { FieldDefinition } from "../../language/definition.ts";
import type { Attribute, Text } from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Name } from "../../schema/model.ts";
import type { Use } from "./occurrences.ts";
import { fieldOf } from "./values.ts";

export interface Identity {
  field: string;
  /** From the root, which it leaves out. */
  path: Name[];
  attribute?: Name;
  /** For a reference. */
  target?: Identity;
}

interface Candidate {
  field: FieldDefinition;
  use: Use<Text | Attribute>;
  identity: Identity;
}

export class Identities {
  private readonly plan: Plan;
  private readonly candidates: Candidate[] = [];

  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** Takes a node that is never written empty, and that its path alone selects. */
  add(use: Use<Text | Attribute>, path: Name[], attribute?: Name): void {
    const field = fieldOf(use.node.value, this.plan);
    const { list, scalar } = use.node.value.type;
    if (!field || list || path.length === 0 || !["string", "integer", "decimal"].includes(scalar)) return;
    this.candidates.push({ field, use, identity: { field: field.name, path, attribute } });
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
      return target && !this.plan.definition.output.split ? [{ ...identity, target: target.identity }] : [];
    });
    return [...ids.map(({ identity }) => identity), ...references];
  }
}

function holdsEveryRow({ known, trail }: Use<unknown>): boolean {
  return known.rows === "one" && trail.every(({ loop, condition }) => !condition && !loop?.pick);
}
