// Follows an element's children while they are written, where the mapping alone does not prove them valid.

import type { BadValue } from "../../base/errors.ts";
import type { Expr } from "../../plan/expr.ts";
import { EMPTY, verbatimText } from "../../plan/expr.ts";
import type { Content, Element } from "../../plan/nodes.ts";
import { canVanish, repeatsRows, textsOf } from "../../plan/nodes.ts";
import type { CheckState, OutputCheck } from "../../plan/output-checks.ts";
import type { Value } from "../../values/value.ts";
import { textOf } from "../../values/value.ts";
import type { Particle } from "../model.ts";
import { Automaton, leavesIn, missingBefore, REFUSED, type State } from "./automaton.ts";
import type { Checks } from "./checks.ts";
import type { Child } from "./children.ts";
import { ContentAnalysis, inMappedOrder } from "./content-analysis.ts";
import { columnOf, type ElementContext, violation } from "./context.ts";

/** How far one element has come. */
interface Progress {
  /** REFUSED once a trial has passed over a fault, after which it says nothing more. */
  state: State;
  last: Child | undefined;
  /** What `CheckState.recoveries` was when the element began. */
  recoveries: number;
}

/** For the value of an xsi:nil that the mapping writes by name. */
export function saysNil(value: Value): boolean {
  return value !== null && ["true", "1"].includes(textOf(value).trim());
}

export class ContentModel {
  readonly analysis: ContentAnalysis;
  private readonly parent: Element;
  private readonly children: readonly Child[];
  private readonly at: ElementContext;
  private readonly automaton: Automaton;

  constructor(parent: Element, children: readonly Child[], particle: Particle, at: ElementContext) {
    const model = inMappedOrder(particle, children);
    this.parent = parent;
    this.children = children;
    this.at = at;
    this.analysis = new ContentAnalysis(parent, children, model);
    this.automaton = this.analysis.hasLargeCounts ? new Automaton(model) : this.analysis.automaton;
  }

  addChecks(checks: Checks, nil: Expr | undefined): void {
    const { parent, analysis } = this;
    const { context } = this.at;
    // Without a child it would not be written at all.
    const onlyWithChildren =
      canVanish(parent) &&
      textsOf(parent).length === 0 &&
      parent.attributes.every(({ value }) => verbatimText(value) !== undefined);
    const ends = [...analysis.ends].filter((state) => state !== analysis.automaton.start || !onlyWithChildren);
    const [[child, state] = []] = analysis.cutShort ? [] : analysis.refusals;
    if (child && state) {
      const { message } = this.fault(state, this.children[this.children.indexOf(child) - 1], child);
      context.refuse(message, child.node.place, "Compare the element's children with the schema's.");
    } else if (!analysis.cutShort && !nil && ends.length > 0 && !ends.some(({ complete }) => complete)) {
      const { message } = this.fault(ends[ends.length - 1], undefined, undefined);
      context.refuse(message, parent.place, "Add it, in the schema's order.");
    } else if (
      nil ||
      analysis.mayRefuse ||
      analysis.cutShort ||
      analysis.hasLargeCounts ||
      ends.some((end) => !end.complete)
    ) {
      this.follow(checks, nil);
    }
  }

  private follow(checks: Checks, nil: Expr | undefined): void {
    const { parent, at, automaton } = this;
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
    for (const node of parent.children) this.followNode(node, checks, note);
  }

  private followNode(node: Content, checks: Checks, note: number): void {
    const steady = repeatsRows(node) ? this.analysis.steadyChild(node, !this.at.inRepeat) : undefined;
    if (steady) {
      this.followSteady(node, steady, checks, note);
      return;
    }
    if (repeatsRows(node) && this.children.some(({ path }) => path.includes(node))) {
      checks.keepInTurn(node);
      undoBrokenRepeats(node, checks, note);
    }
    if (node.kind === "inline") for (const inner of node.children) this.followNode(inner, checks, note);
    const child = this.children.find((each) => each.node === node);
    if (!child) return;
    const check: OutputCheck = { inputs: [], run: this.follower(child, note), rejectsRows: true };
    if (canVanish(child.node)) checks.after(child.node, check);
    else checks.before(child.node, check);
  }

  /** With no check inside the repeat, its rows can still be streamed, and cut into ranges. */
  private followSteady(repeat: Content, child: Child, checks: Checks, note: number): void {
    checks.of(repeat).afterAnyContent.push({ inputs: [], run: this.follower(child, note) });
    for (const { node, path } of this.children) {
      if (path.includes(repeat) && !canVanish(node)) checks.of(node).reportsContent = true;
    }
  }

  /** Moves the element's progress past this child. */
  private follower(child: Child, note: number): OutputCheck["run"] {
    const { automaton } = this;
    const { name } = child;
    // Most rows come the same way as the one before.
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

  /** Throws, unless it is a trial in which no row is to blame yet. */
  private refuse(progress: Progress, child: Child | undefined, { trial, recoveries }: CheckState): void {
    if (progress.state === REFUSED) return;
    const fault = this.fault(progress.state, progress.last, child);
    // The trial is run again without the rows that it has just set aside.
    const doubtful = recoveries !== progress.recoveries && !child?.path.some(repeatsRows);
    if (!trial || !(fault.fatal || doubtful)) throw fault;
  }

  /** Why `child`, or else the end, cannot come in this state. */
  private fault(state: State, last: Child | undefined, child: Child | undefined): BadValue {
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
      ? `the schema requires more ${context.either(needed)} in ${label} (minOccurs)`
      : `${label} lacks ${context.either(needed)}, which the schema requires${child ? ` before ${child.node.name}` : ""}`;
    const fatal = !inRepeat && (split || column === undefined || child?.path.some(repeatsRows) === true);
    return violation(message, column, fatal);
  }
}

/** A trial leaves a row or a group at its first fault. The next one then goes on from where the last whole one ended. */
function undoBrokenRepeats(repeat: Content, checks: Checks, note: number): void {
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
