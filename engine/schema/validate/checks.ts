// The steps that go into the XML program for each node.

import type { Machine } from "../../codegen/machine.ts";
import type { ProgramBuilder } from "../../codegen/program.ts";
import type { OutputChecks } from "../../codegen/xml.ts";
import type { Attribute, Content, Element } from "../../plan/tree.ts";
import type { Frame } from "../../run/scope.ts";

export interface Check {
  run(frame: Frame, machine: Machine): void;
  /** See `Uses`. */
  uses: number;
}

/** Adds steps before and after those that `write` adds. */
export type Wrapper = (program: ProgramBuilder, write: () => void) => void;

export class Checks implements OutputChecks {
  private readonly outer = new Map<Content | Attribute, Wrapper[]>();
  private readonly inner = new Map<Content | Attribute, Wrapper[]>();
  private notes = 0;

  /** A place in `Machine.notes`. Several machines may run one program in turns. */
  newNote(): number {
    return this.notes++;
  }

  /** Around all of a node's repeats. */
  wrapAll(node: Content, wrapper: Wrapper): void {
    this.outer.set(node, [...(this.outer.get(node) ?? []), wrapper]);
  }

  /** Around each time that the node is written. What is added first stands outermost. */
  wrapEach(node: Content, wrapper: Wrapper): void {
    this.inner.set(node, [...(this.inner.get(node) ?? []), wrapper]);
  }

  before(node: Content, check: Check | undefined): void {
    if (!check) return;
    this.wrapEach(node, (program, write) => {
      program.call(check.run, check.uses);
      write();
    });
  }

  /** Where the element `vanishes` with no content, it is checked only if it has not. */
  after(node: Element, vanishes: boolean, { run, uses }: Check): void {
    this.wrapEach(node, (program, write) => {
      const mark = vanishes ? program.mark() : undefined;
      write();
      program.call(
        mark === undefined ? run : (frame, machine) => machine.hasContentSince(mark) && run(frame, machine),
        uses,
      );
    });
  }

  aroundAll(node: Content | Attribute, program: ProgramBuilder, write: () => void): void {
    apply(this.outer.get(node) ?? [], program, write);
  }

  aroundEach(node: Content | Attribute, program: ProgramBuilder, write: () => void): void {
    apply(this.inner.get(node) ?? [], program, write);
  }
}

function apply([first, ...rest]: readonly Wrapper[], program: ProgramBuilder, write: () => void): void {
  if (first) first(program, () => apply(rest, program, write));
  else write();
}
