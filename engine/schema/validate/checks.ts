import { type Attribute, type Content, type RowLoop, walksInput } from "../../plan/nodes.ts";
import type { NodeChecks, NoteTest, OutputCheck, OutputChecks } from "../../plan/output-checks.ts";

/** Collects the checks that must run before and after each node while the XML is written. */
export class CheckCollector implements OutputChecks {
  readonly byNode = new Map<Content | Attribute, NodeChecks>();
  readonly counted = new Set<RowLoop>();
  /** The checks that are being added run only where all of these hold. */
  noteTests: readonly NoteTest[] = [];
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

  add(node: Content, phase: Exclude<keyof NodeChecks, "after" | "reportsContent">, check: OutputCheck): void {
    this.of(node)[phase].push({ ...check, noteTests: this.noteTests });
  }

  before(node: Content, check: OutputCheck | undefined): void {
    if (check) this.add(node, "before", check);
  }

  /** Checks nest like brackets: the one that is added first runs last. */
  after(node: Content, check: OutputCheck): void {
    this.of(node).after.unshift({ ...check, noteTests: this.noteTests });
  }

  /** A check inside this node depends on the nodes before it, so its rows must not be rendered ahead of those. */
  requireDocumentOrder({ loop }: Content): void {
    if (walksInput(loop)) this.counted.add(loop);
  }
}
