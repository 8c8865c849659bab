// What the content model says of one child, given the other children that the mapping has.

import { awaitsColumns, type Element, repeatsRows } from "../../plan/nodes.ts";
import type { Name, Particle } from "../model.ts";
import { hasUnknownChildren, isTreeBlock, type MappedChild } from "./children.ts";
import type { ElementContext } from "./context.ts";
import type { MappingMismatch } from "./mapping-faults.ts";
import { canFollow, leavesOf, missingBeside, missingFrom } from "./particles.ts";

export class Siblings {
  private readonly model: Particle;
  private readonly at: ElementContext;
  private readonly names: Name[];
  private readonly knowsAllNames: boolean;
  /** Nothing can then be missing, which spares a mapping of thousands of columns a search for each. */
  private readonly mapsEveryLeaf: boolean;
  private readonly isOptional = new Map<MappedChild, boolean>();

  /** `at` is the parent's context. */
  constructor(parent: Element, children: readonly MappedChild[], model: Particle, at: ElementContext) {
    this.model = model;
    this.at = at;
    this.names = children.map(({ name }) => name);
    this.knowsAllNames = !at.defersFaults && !awaitsColumns(parent) && !hasUnknownChildren(parent, children);
    const mapped = new Set(children.flatMap(({ leaves }) => leaves));
    this.mapsEveryLeaf = leavesOf(model).every((leaf) => mapped.has(leaf));
  }

  /** The child or the nearest element around it that may be left out. Leaving out a whole row is never the advice. */
  nearestOptional(child: MappedChild): Element | undefined {
    if (child.path.some(repeatsRows)) return undefined;
    const others = this.names.filter((name) => name !== child.name);
    if (!this.isOptional.has(child)) this.isOptional.set(child, missingFrom(this.model, others).length === 0);
    return this.isOptional.get(child) ? child.node : this.at.nearestOptional();
  }

  /** The mismatch of a child that may stand only together with an element that the mapping never writes. */
  unmetNeedOf({ node, name, path }: MappedChild): MappingMismatch | undefined {
    if (!this.knowsAllNames || this.mapsEveryLeaf || path.some(isTreeBlock)) return undefined;
    const [needed] = missingBeside(this.model, name, this.names) ?? [];
    if (!needed) return undefined;
    const { context, label, schemaPath } = this.at;
    const names = context.alternatives(needed, schemaPath);
    const side = needed.some((leaf) => leaf.kind === "element" && canFollow(this.model, name, leaf.name))
      ? "after"
      : "before";
    const message = `${node.name} needs ${names} ${side} it in ${label}, and the mapping never writes that`;
    return { message, hint: `Add ${names} to the mapping, or take ${node.name} out.`, place: node.place };
  }
}
