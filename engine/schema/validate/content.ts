// Follows an element's children while they are written, where the mapping alone does not prove them valid.
import type { BadValue } from "../../base/errors.ts";
import type { Machine } from "../../codegen/machine.ts";
import { Uses } from "../../plan/expr.ts";
import { type Content, canVanish, type Element, textsOf } from "../../plan/tree.ts";
import { allowsRejects } from "../../run/ledger.ts";
import type { Frame } from "../../run/scope.ts";
import type { Particle } from "../model.ts";
import { Automaton, leavesIn, missingBefore, REFUSED, type State } from "./automaton.ts";
import type { Checks, Wrapper } from "./checks.ts";
import type { Child } from "./children.ts";
import { columnOf, repeatsRows, type Site, violation } from "./site.ts";
import { inMappedOrder, Survey } from "./survey.ts";

/** How far one element has come. */
interface Progress {
  /** REFUSED once a trial has passed over a fault, after which it says nothing more. */
  state: State;
  last: Child | undefined;
  /** The machine's, when the element began. */
  recoveries: number;
}

export type NilTest = (frame: Frame) => boolean;

export class ContentModel {
  readonly survey: Survey;
  private readonly parent: Element;
  private readonly children: readonly Child[];
  private readonly site: Site;
  private readonly automaton: Automaton;

  constructor(parent: Element, children: readonly Child[], particle: Particle, site: Site) {
    const model = inMappedOrder(particle, children);
    this.parent = parent;
    this.children = children;
    this.site = site;
    this.survey = new Survey(parent, children, model);
    this.automaton = this.survey.hasLargeCounts ? new Automaton(model) : this.survey.automaton;
  }

  hold(checks: Checks, isNil: NilTest | undefined): void {
    const { parent, survey } = this;
    const { context } = this.site;
    // Without a child it would not be written at all.
    const onlyWithChildren =
      canVanish(parent) &&
      textsOf(parent).length === 0 &&
      parent.attributes.every(({ value }) => value.constant !== undefined);
    const ends = [...survey.ends].filter((state) => state !== survey.automaton.start || !onlyWithChildren);
    const [[child, state] = []] = survey.cutShort ? [] : survey.refusals;
    if (child && state) {
      const { message } = this.fault(state, this.children[this.children.indexOf(child) - 1], child);
      context.refuse(message, child.node.place, "Compare the element's children with the schema's.");
    } else if (!survey.cutShort && !isNil && ends.length > 0 && !ends.some(({ complete }) => complete)) {
      const { message } = this.fault(ends[ends.length - 1], undefined, undefined);
      context.refuse(message, parent.place, "Add it, in the schema's order.");
    } else if (
      isNil ||
      survey.mayRefuse ||
      survey.cutShort ||
      survey.hasLargeCounts ||
      ends.some((end) => !end.complete)
    ) {
      this.follow(checks, isNil);
    }
  }

  private follow(checks: Checks, isNil: NilTest | undefined): void {
    const { parent, site, automaton } = this;
    const note = checks.newNote();
    const begin = (_: Frame, machine: Machine): void => {
      machine.notes[note] = { state: automaton.start, last: undefined, recoveries: machine.recoveries };
    };
    checks.before(parent, { run: begin, uses: 0 });
    const end = (frame: Frame, machine: Machine): void => {
      const progress = machine.notes[note] as Progress;
      if (!isNil?.(frame)) {
        if (!progress.state.complete) this.refuse(progress, undefined, machine);
      } else if (progress.last && (site.inRepeat || !machine.trial)) {
        const message = `${site.label} says xsi:nil, but holds ${progress.last.node.name}`;
        throw violation(message, columnOf(progress.last.node), !site.inRepeat);
      }
    };
    checks.after(parent, canVanish(parent), { run: end, uses: Uses.fallible });
    for (const node of parent.children) this.followNode(node, checks, note);
  }

  private followNode(node: Content, checks: Checks, note: number): void {
    const steady = repeatsRows(node) ? this.survey.steadyChild(node, !this.site.inRepeat) : undefined;
    if (steady) {
      this.followSteady(node, steady, checks, note);
      return;
    }
    const { errors } = this.site.context.compiler.definition;
    if (repeatsRows(node) && allowsRejects(errors)) undoBrokenTurns(node, checks, note);
    if (node.kind === "inline") for (const inner of node.children) this.followNode(inner, checks, note);
    const child = this.children.find((each) => each.node === node);
    if (!child) return;
    const counts = !this.site.inRepeat && child.path.some(repeatsRows);
    const check = { run: this.admitter(child, note), uses: Uses.fallible | (counts ? Uses.outermostCount : 0) };
    if (canVanish(child.node)) checks.after(child.node, true, check);
    else checks.before(child.node, check);
  }

  /** With no step inside the repeat, its rows can still be streamed, and cut into ranges. */
  private followSteady(repeat: Content, child: Child, checks: Checks, note: number): void {
    const admit = this.admitter(child, note);
    checks.wrapAll(repeat, (program, write) => {
      const mark = program.mark();
      write();
      program.call((frame, machine) => machine.hasContentSince(mark) && admit(frame, machine), 0);
    });
    for (const { node } of this.children.filter(({ path, node }) => path.includes(repeat) && !canVanish(node))) {
      checks.wrapEach(node, (program, write) => {
        write();
        program.count();
      });
    }
  }

  private admitter(child: Child, note: number): (frame: Frame, machine: Machine) => void {
    const { automaton } = this;
    const { name } = child;
    // Most rows come the same way as the one before.
    let [from, to] = [REFUSED, REFUSED];
    return (_, machine) => {
      const progress = machine.notes[note] as Progress;
      if (progress.state !== from) {
        from = progress.state;
        to = automaton.step(from, name);
      }
      if (to === REFUSED) this.refuse(progress, child, machine);
      progress.state = to;
      progress.last = child;
    };
  }

  /** Throws, unless it is a trial in which no row is to blame yet. */
  private refuse(progress: Progress, child: Child | undefined, machine: Machine): void {
    if (progress.state === REFUSED) return;
    const fault = this.fault(progress.state, progress.last, child);
    // The trial is run again without the rows that it has just set aside.
    const doubtful = machine.recoveries !== progress.recoveries && !child?.path.some(repeatsRows);
    if (!machine.trial || !(fault.fatal || doubtful)) throw fault;
  }

  /** Why `child`, or else the end, cannot come in this state. */
  private fault(state: State, last: Child | undefined, child: Child | undefined): BadValue {
    const { context, label, inRepeat } = this.site;
    const split = context.compiler.definition.output.split !== undefined;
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

/** A trial leaves a turn at its first fault. The next then goes on from where the last whole turn ended. */
function undoBrokenTurns(repeat: Content, checks: Checks, note: number): void {
  const saved = checks.newNote();
  const copy = (from: number, to: number) => (_: Frame, machine: Machine) => {
    if (machine.trial) machine.notes[to] = { ...(machine.notes[from] as Progress) };
  };
  const between =
    (first: ReturnType<typeof copy>, second: ReturnType<typeof copy>): Wrapper =>
    (program, write) => {
      program.call(first, 0);
      write();
      program.call(second, 0);
    };
  checks.wrapAll(repeat, between(copy(note, saved), copy(saved, note)));
  checks.wrapEach(repeat, between(copy(saved, note), copy(note, saved)));
}
