import type { Attribute, Content, RowLoop } from "../../plan/nodes.ts";
import type { NodeChecks, OutputCheck, OutputChecks } from "../../plan/output-checks.ts";

/** Gathers the checks that the XML's steps must run around each node. */
export class Checks implements OutputChecks {
  readonly byNode = new Map<Content | Attribute, NodeChecks>();
  readonly counted = new Set<RowLoop>();
  private notes = 0;

  /** A place in `CheckState.notes`. */
  newNote(): number {
    return this.notes++;
  }

  of(node: Content): NodeChecks {
    const empty = { beforeAll: [], before: [], after: [], afterAll: [], afterAnyContent: [], reportsContent: false };
    const checks = this.byNode.get(node) ?? empty;
    this.byNode.set(node, checks);
    return checks;
  }

  before(node: Content, check: OutputCheck | undefined): void {
    if (check) this.of(node).before.push(check);
  }

  /** Checks nest like brackets: the one that is added first runs last. */
  after(node: Content, check: OutputCheck): void {
    this.of(node).after.unshift(check);
  }

  /** A check inside this node goes on from the nodes before it. If it repeats rows, it cannot be written ahead of them. */
  keepInTurn({ loop }: Content): void {
    if (loop && loop.kind !== "list") this.counted.add(loop);
  }
}
