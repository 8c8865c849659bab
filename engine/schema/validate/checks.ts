import type { Attribute, Content, RowLoop } from "../../plan/nodes.ts";
import type { NodeChecks, OutputCheck, OutputChecks } from "../../plan/output-checks.ts";

/** Collects the checks that must run before and after each node while the XML is written. */
export class CheckCollector implements OutputChecks {
  readonly byNode = new Map<Content | Attribute, NodeChecks>();
  readonly counted = new Set<RowLoop>();
  private notes = 0;

  /** Reserves an index in `CheckState.notes`, where checks keep their state between calls. */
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

  /** A check inside this node depends on the nodes before it, so its rows must not be rendered ahead of those. */
  requireDocumentOrder({ loop }: Content): void {
    if (loop && loop.kind !== "list") this.counted.add(loop);
  }
}
