// Checks an element's children against its content model as they are written, unless the analysis proved them valid.

import type { BadValue } from "../../base/errors.ts";
import { EMPTY, type Expr, verbatimText } from "../../plan/expr.ts";
import { type Content, canVanish, type Element, repeatsRows, textsOf } from "../../plan/nodes.ts";
import type { CheckState, OutputCheck } from "../../plan/output-checks.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { Particle } from "../model.ts";
import { Automaton, type ContentState, leavesIn, missingBefore, REFUSED } from "./automaton.ts";
import type { CheckCollector } from "./checks.ts";
import type { MappedChild } from "./children.ts";
import { ContentAnalysis, inMappedOrder } from "./content-analysis.ts";
import { columnOf, type ElementContext, violation } from "./context.ts";

/** How far the element that is being written has come through its content model. */
interface Progress {
  /** REFUSED once a trial has ignored a fault. Nothing more is then reported for this element. */
  state: ContentState;
  last: MappedChild | undefined;
  /** What `CheckState.recoveries` was when the element began. */
  recoveries: number;
}

/** Whether the value of an `@xsi:nil` in the mapping is true. */
export function saysNil(value: Value): boolean {
  return value !== null && ["true", "1"].includes(textOf(value).trim());
}

export class ContentChecker {
  readonly analysis: ContentAnalysis;
  private readonly parent: Element;
  private readonly children: readonly MappedChild[];
  private readonly at: ElementContext;
  private readonly automaton: Automaton;

  constructor(parent: Element, children: readonly MappedChild[], particle: Particle, at: ElementContext) {
    const model = inMappedOrder(particle, children);
    this.parent = parent;
    this.children = children;
    this.at = at;
    this.analysis = new ContentAnalysis(parent, children, model);
    this.automaton = this.analysis.hasLargeCounts ? new Automaton(model) : this.analysis.automaton;
  }

  /** Reports what is wrong for every input, or else adds checks for what depends on the rows. */
  addChecks(nil: Expr | undefined): void {
    const { parent, analysis } = this;
    const { context } = this.at;
    // An element that is omitted when it has no children cannot end in the start state.
    const onlyWithChildren =
      canVanish(parent) &&
      textsOf(parent).length === 0 &&
      parent.attributes.every(({ value }) => verbatimText(value) !== undefined);
    const ends = [...analysis.ends].filter((state) => state !== analysis.automaton.start || !onlyWithChildren);
    const [[child, state] = []] = analysis.gaveUp ? [] : analysis.refusals;
    if (child && state) {
      const { message } = this.fault(state, this.children[this.children.indexOf(child) - 1], child);
      context.refuse(message, child.node.place, "Compare the element's children with the schema's.");
    } else if (!analysis.gaveUp && !nil && ends.length > 0 && !ends.some(({ complete }) => complete)) {
      const { message } = this.fault(ends[ends.length - 1], undefined, undefined);
      context.refuse(message, parent.place, "Add it, in the schema's order.");
    } else if (
      nil ||
      analysis.mayRefuse ||
      analysis.gaveUp ||
      analysis.hasLargeCounts ||
      ends.some((end) => !end.complete)
    ) {
      this.addRuntimeChecks(nil);
    }
  }

  private addRuntimeChecks(nil: Expr | undefined): void {
    const { parent, at, automaton } = this;
    const { checks } = at.context;
    const note = checks.newNote();
    checks.before(parent, {
      inputs: [],
      run({ notes, recoveries }) {
        notes[note] = { state: automaton.start, last: undefined, recoveries };
      },
    });
    const end: OutputCheck["run"] = (state, nilValue) => {
      const progress = state.notes[note] as Progress;
      if (!saysNil(nilValue)) {
        if (!progress.state.complete) this.refuse(progress, undefined, state);
      } else if (progress.last && (at.inRepeat || !state.trial)) {
        const message = `${at.label} says xsi:nil, but holds ${progress.last.node.name}`;
        throw violation(message, columnOf(progress.last.node), !at.inRepeat);
      }
    };
    checks.after(parent, { inputs: [nil ?? EMPTY], run: end, rejectsRows: true });
    for (const node of parent.children) this.addStepChecks(node, checks, note);
  }

  private addStepChecks(node: Content, checks: CheckCollector, note: number): void {
    const representative = repeatsRows(node) ? this.analysis.representativeChild(node, !this.at.inRepeat) : undefined;
    if (representative) {
      this.checkAfterRepeat(node, representative, checks, note);
      return;
    }
    if (repeatsRows(node) && this.children.some(({ path }) => path.includes(node))) {
      checks.requireDocumentOrder(node);
      restoreAfterBadRows(node, checks, note);
    }
    if (node.kind === "inline") for (const inner of node.children) this.addStepChecks(inner, checks, note);
    const child = this.children.find((each) => each.node === node);
    if (!child) return;
    const check: OutputCheck = { inputs: [], run: this.stepCheck(child, note), rejectsRows: true };
    if (canVanish(child.node)) checks.after(child.node, check);
    else checks.before(child.node, check);
  }

  /** One step after the whole repeat. With no check inside it, its rows can still be streamed and cut into ranges. */
  private checkAfterRepeat(repeat: Content, child: MappedChild, checks: CheckCollector, note: number): void {
    checks.of(repeat).afterAnyContent.push({ inputs: [], run: this.stepCheck(child, note) });
    for (const { node, path } of this.children) {
      if (path.includes(repeat) && !canVanish(node)) checks.of(node).reportsContent = true;
    }
  }

  /** A check that advances the automaton by this child. */
  private stepCheck(child: MappedChild, note: number): OutputCheck["run"] {
    const { automaton } = this;
    const { name } = child;
    // Most rows make the same transition as the row before, so the last one is cached.
    let [from, to] = [REFUSED, REFUSED];
    return (state) => {
      const progress = state.notes[note] as Progress;
      if (progress.state !== from) {
        from = progress.state;
        to = automaton.step(from, name);
      }
      if (to === REFUSED) this.refuse(progress, child, state);
      progress.state = to;
      progress.last = child;
    };
  }

  /** Throws the violation. A trial throws it only if the present row is sure to be the cause. */
  private refuse(progress: Progress, child: MappedChild | undefined, { trial, recoveries }: CheckState): void {
    if (progress.state === REFUSED) return;
    const fault = this.fault(progress.state, progress.last, child);
    // A bad row inside this element may have caused this fault. The trial runs again without that row, and will tell.
    const mayBeKnockOn = recoveries !== progress.recoveries && !child?.path.some(repeatsRows);
    if (!trial || !(fault.fatal || mayBeKnockOn)) throw fault;
  }

  /** Explains why `child` cannot come in this state or, without a child, why the element cannot end in it. */
  private fault(state: ContentState, last: MappedChild | undefined, child: MappedChild | undefined): BadValue {
    const { context, label, inRepeat } = this.at;
    const split = context.definition.output.split !== undefined;
    const needed = child ? missingBefore(state, child.name) : leavesIn(state, "needed");
    if (child && needed.length === 0) {
      const { name } = child.node;
      const message =
        last && last.name !== child.name
          ? `the schema does not allow ${name} after ${last.node.name} in ${label}`
          : `the schema allows no more ${name} in ${label} (maxOccurs)`;
      const repeated = child.path.some(repeatsRows);
      const column = repeated ? undefined : columnOf(child.node);
      const hint = repeated && !inRepeat ? "Make several documents with output.split." : undefined;
      return violation(message, column, !inRepeat && (split || (!repeated && column === undefined)), hint);
    }
    const source = this.children.find(({ leaves }) => leaves.some((leaf) => needed.includes(leaf)));
    const repeated = source?.path.some(repeatsRows);
    const column = repeated ? undefined : source?.path.map(columnOf).find((each) => each !== undefined);
    const more = last?.leaves.some((leaf) => needed.includes(leaf));
    const message = more
      ? `the schema requires more ${context.alternatives(needed)} in ${label} (minOccurs)`
      : `${label} lacks ${context.alternatives(needed)}, which the schema requires${child ? ` before ${child.node.name}` : ""}`;
    const fatal = !inRepeat && (split || column === undefined || child?.path.some(repeatsRows) === true);
    return violation(message, column, fatal);
  }
}

/** A trial abandons a row or group at its first fault. The next must start from the state after the last good one. */
function restoreAfterBadRows(repeat: Content, checks: CheckCollector, note: number): void {
  const saved = checks.newNote();
  const copy = (from: number, to: number): OutputCheck => ({
    inputs: [],
    only: "inTrial",
    run({ notes }) {
      notes[to] = { ...(notes[from] as Progress) };
    },
  });
  checks.of(repeat).beforeAll.push(copy(note, saved));
  checks.before(repeat, copy(saved, note));
  checks.after(repeat, copy(note, saved));
  checks.of(repeat).afterAll.push(copy(saved, note));
}
