// `unique` and `ref` as xs:unique and xs:keyref. xs:ID would not do: it refuses an ID such as 17.
import type { FieldDefinition } from "../../language/definition.ts";
import type { Attribute, Text } from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Name } from "../../schema/model.ts";
import type { NodeUse } from "./occurrences.ts";
import { fieldOf } from "./values.ts";

export interface IdentityConstraint {
  field: string;
  /** The elements from below the root down to the value. */
  path: Name[];
  attribute?: Name;
  /** For an xs:keyref, the xs:unique that it refers to. */
  target?: IdentityConstraint;
}

/** A node that writes a field, and so can carry that field's `unique` or `ref`. */
interface KeyNode {
  field: FieldDefinition;
  use: NodeUse<Text | Attribute>;
  identity: IdentityConstraint;
}

export class IdentityConstraints {
  private readonly plan: Plan;
  private readonly keyNodes: KeyNode[] = [];

  constructor(plan: Plan) {
    this.plan = plan;
  }

  /** The node must never be written empty, and `path` must select no other node. */
  add(use: NodeUse<Text | Attribute>, path: Name[], attribute?: Name): void {
    const field = fieldOf(use.node.value, this.plan);
    const { list, scalar } = use.node.value.type;
    // A join can write one row's value many times.
    if (use.lineage.some((node) => node.kind === "inline" && node.join)) return;
    if (!field || list || path.length === 0 || !["string", "integer", "decimal"].includes(scalar)) return;
    this.keyNodes.push({ field, use, identity: { field: field.name, path, attribute } });
  }

  list(): IdentityConstraint[] {
    const ids = this.keyNodes.filter(({ field, use }) => {
      return field.unique && use.lineage.every(({ loop }) => loop?.kind !== "list");
    });
    const references = this.keyNodes.flatMap(({ field, use, identity }) => {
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

/** In a tree, a path selects only the nodes at the top. */
function holdsEveryRow({ known, lineage }: NodeUse<unknown>): boolean {
  const isTree = lineage.some(({ loop }) => loop && loop.kind !== "list" && loop.tree);
  return known.rows === "one" && !isTree && lineage.every(({ loop, condition }) => !condition && !loop?.pick);
}
