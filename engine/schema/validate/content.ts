// Checks an element's children against its content model as they are written, unless the analysis proved them valid.

import { type BadValue, quoted } from "../../base/errors.ts";
import { prefixOf, toXmlName } from "../../base/xml-names.ts";
import { EMPTY, type Expr, verbatimText } from "../../plan/expr.ts";
import { isMarkup } from "../../plan/markup.ts";
import {
  type Content,
  canVanish,
  commentsIn,
  type Element,
  flatChildren,
  isSubtree,
  repeatsRows,
  type Text,
  textsOf,
} from "../../plan/nodes.ts";
import type { CheckState, OutputCheck } from "../../plan/output-checks.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { Name, Particle, Type } from "../model.ts";
import { Automaton, type ContentState, leavesIn, missingBefore, REFUSED } from "./automaton.ts";
import type { CheckCollector } from "./checks.ts";
import { hasUnknownChildren, holderOfChecks, isTreeBlock, type MappedChild } from "./children.ts";
import { ContentAnalysis, inMappedOrder } from "./content-analysis.ts";
import { columnOf, type ElementContext, violation } from "./context.ts";
import { nameInterner } from "./declarations.ts";
import { allowsText, FragmentValidator, parseFragment, reachesIdentities } from "./fragment.ts";
import { adviceToLeaveOut } from "./omission-advice.ts";
import { type LeafTerm, leavesOf, matchesName } from "./particles.ts";

/** A child as it is written, under its real name. */
interface WrittenChild extends Omit<MappedChild, "node"> {
  /** Its name with the prefix. */
  written: string;
  /** The element or, for one in a cell of the type `xml`, the text. */
  node: Element | Text;
}

/** How far the element that is being written has come through its content model. */
interface Progress {
  /** REFUSED once a trial has ignored a fault. Nothing more is then reported for this element. */
  state: ContentState;
  last: WrittenChild | undefined;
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
  private readonly type: Type;
  private readonly leaves: LeafTerm[];
  private readonly intern: (name: Name) => Name;

  constructor(parent: Element, children: readonly MappedChild[], type: Type, particle: Particle, at: ElementContext) {
    const model = inMappedOrder(particle, parent, children);
    this.type = type;
    this.leaves = leavesOf(model);
    this.intern = nameInterner(this.leaves);
    this.parent = parent;
    this.children = children;
    this.at = at;
    this.analysis = new ContentAnalysis(parent, children, model);
    this.automaton = this.analysis.hasLargeCounts ? new Automaton(model) : this.analysis.automaton;
  }

  /** Reports what is wrong for every input, or else adds checks for what depends on the rows. */
  addChecks(nil: Expr | undefined): void {
    const { parent, analysis } = this;
    const { context, defersFaults } = this.at;
    // An element that is omitted when it has no children cannot end in the start state.
    const onlyWithChildren =
      canVanish(parent) &&
      textsOf(parent).length + commentsIn(parent.children).length === 0 &&
      parent.attributes.every(({ value }) => verbatimText(value) !== undefined);
    const ends = [...analysis.ends].filter((state) => state !== analysis.automaton.start || !onlyWithChildren);
    const mayRefuseMapping = !analysis.gaveUp && !defersFaults;
    const [[child, state] = []] = mayRefuseMapping ? analysis.refusals : [];
    if (child && state) {
      const last = this.children[this.children.indexOf(child) - 1];
      const { message } = this.fault(state, last && asWritten(last), asWritten(child));
      context.refuse(
        message,
        child.node.place,
        "Compare the element's children with the schema's. In a choice, write one branch, or give each a $if.",
      );
    } else if (mayRefuseMapping && !nil && ends.length > 0 && !ends.some(({ complete }) => complete)) {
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
        const message = `${at.label} says xsi:nil, but holds ${progress.last.written}`;
        throw violation(message, columnOf(progress.last.node), !at.inRepeat);
      }
    };
    checks.after(parent, { inputs: [nil ?? EMPTY], run: end, rejectsRows: true });
    for (const node of parent.children) this.addStepChecks([node], checks, note);
  }

  /** `path` is the blocks around a node, and then the node. */
  private addStepChecks(path: Content[], checks: CheckCollector, note: number): void {
    const node = path[path.length - 1];
    const representative = repeatsRows(node) ? this.analysis.representativeChild(node, !this.at.inRepeat) : undefined;
    if (representative) {
      this.checkAfterRepeat(node, representative, checks, note);
      return;
    }
    if (repeatsRows(node) && flatChildren([node]).some((inner) => inner.kind === "element" || isMarkup(inner))) {
      checks.requireDocumentOrder(node);
      restoreAfterBadRows(node, checks, note);
    }
    if (node.kind === "inline") for (const inner of node.children) this.addStepChecks([...path, inner], checks, note);
    if (node.kind === "text" && isMarkup(node) && this.type.kind === "complex" && !this.type.text)
      checks.before(holderOfChecks(node, this.parent), this.fragmentCheck(node, path, note));
    const child = this.children.find((each) => each.node === node);
    if (!child) return;
    const { dynamicName } = child.node;
    const check: OutputCheck = dynamicName
      ? { inputs: [dynamicName], run: this.dynamicStepCheck(child, note), rejectsRows: true }
      : { inputs: [], run: this.stepCheck(child, note), rejectsRows: true };
    // The checks of a tree's element run at every level, whereas this one is about a single parent.
    const treeBlock = path.find(isTreeBlock);
    if (treeBlock) checks.before(treeBlock, check);
    else if (canVanish(child.node)) checks.after(child.node, check);
    else checks.before(child.node, check);
  }

  /** One step after the whole repeat. With no check inside it, its rows can still be streamed and cut into ranges. */
  private checkAfterRepeat(repeat: Content, child: MappedChild, checks: CheckCollector, note: number): void {
    checks.add(repeat, "afterAnyContent", { inputs: [], run: this.stepCheck(child, note) });
    for (const { node, path } of this.children) {
      if (path.includes(repeat) && !canVanish(node)) checks.of(node).reportsContent = true;
    }
  }

  /** A check that advances the automaton by this child. */
  private stepCheck(child: MappedChild, note: number): OutputCheck["run"] {
    const { automaton } = this;
    const { name } = child;
    const written = asWritten(child);
    // Most rows make the same transition as the row before, so the last one is cached.
    let [from, to] = [REFUSED, REFUSED];
    return (state) => {
      const progress = state.notes[note] as Progress;
      if (progress.state !== from) {
        from = progress.state;
        to = automaton.step(from, name);
      }
      if (to === REFUSED) this.refuse(progress, written, state);
      progress.state = to;
      progress.last = written;
    };
  }

  /** The same for a child whose name comes from a row. */
  private dynamicStepCheck(child: MappedChild, note: number): OutputCheck["run"] {
    const prefix = prefixOf(child.node.name);
    return (state, value) => {
      const local = toXmlName(textOf(value));
      this.step(child, { namespace: child.name.namespace, local }, prefix + local, state, note);
    };
  }

  /** A check that advances the automaton by each element at the top of a cell's markup, and looks into it. */
  private fragmentCheck(node: Text, path: Content[], note: number): OutputCheck {
    const { context, label, name } = this.at;
    const validator = new FragmentValidator(context);
    if (reachesIdentities(this.leaves, context))
      context.unchecked(`the IDs and keys in the markup of ${label} are not compared with others`, node.place);
    const run: OutputCheck["run"] = (state, value) => {
      const { text, children } = parseFragment(textOf(value), context);
      if (!allowsText(this.type, text)) throw violation(`the schema allows no text in ${label}`, columnOf(node), false);
      for (const child of children) {
        const leaves = leavesIn((state.notes[note] as Progress).state, "next");
        this.step({ node, path }, child.name, child.written, state, note);
        const message = validator.faultIn(child, leaves, name, this.at.schemaPath);
        if (message) throw violation(message, columnOf(node), false);
      }
    };
    return { inputs: [node.value], run, rejectsRows: true };
  }

  private step(
    { node, path }: Pick<WrittenChild, "node" | "path">,
    name: Name,
    written: string,
    state: CheckState,
    note: number,
  ): void {
    const progress = state.notes[note] as Progress;
    const leaves = this.leaves.filter((leaf) => matchesName(leaf, name));
    const child: WrittenChild = { node, path, name: this.intern(name), written, leaves };
    const next = this.automaton.step(progress.state, child.name);
    if (next === REFUSED) this.refuse(progress, child, state);
    progress.state = next;
    progress.last = child;
  }

  /** Throws the violation. A trial throws it only if the present row is sure to be the cause. */
  private refuse(progress: Progress, child: WrittenChild | undefined, { trial, recoveries }: CheckState): void {
    if (progress.state === REFUSED) return;
    const fault = this.fault(progress.state, progress.last, child);
    // A bad row inside this element may have caused this fault. The trial runs again without that row, and will tell.
    const mayBeKnockOn = recoveries !== progress.recoveries && !child?.path.some(repeatsRows);
    if (trial && (fault.fatal || mayBeKnockOn)) return;
    // Setting this node of a tree aside leaves its parent's progress right, so its siblings can be judged in this trial.
    if (child?.path.some(isSubtree)) progress.recoveries++;
    throw fault;
  }

  /** Explains why `child` cannot come in this state or, without a child, why the element cannot end in it. */
  private fault(state: ContentState, last: WrittenChild | undefined, child: WrittenChild | undefined): BadValue {
    const { context, label, inRepeat, schemaPath } = this.at;
    const split = context.definition.output.split !== undefined;
    if (child?.leaves.length === 0) {
      const hint = this.leaves.length > 0 ? `It has ${context.alternatives(this.leaves, schemaPath)}.` : undefined;
      return violation(
        `the schema has no element ${quoted(child.written)} in ${label}`,
        columnOf(child.node),
        false,
        hint,
      );
    }
    const needed = child ? missingBefore(state, child.name) : leavesIn(state, "needed");
    if (child && needed.length === 0) {
      const name = child.written;
      const message =
        last && last.written !== name
          ? `the schema does not allow ${name} after ${last.written} in ${label}`
          : `the schema allows no more ${name} in ${label} (maxOccurs)`;
      const repeated = child.path.some(repeatsRows);
      const column = repeated ? undefined : columnOf(child.node);
      const isSecondBranch = last && last.written !== name && !child.path.some(repeatsRows);
      const hint = isSecondBranch
        ? `If a row may have both, change the mapping: pick one with $if on ${last.written} or ${name}.`
        : repeated && !inRepeat
          ? "Make several documents with output.split."
          : undefined;
      return violation(message, column, !inRepeat && (split || (!repeated && column === undefined)), hint);
    }
    const source = this.children.find(({ leaves }) => leaves.some((leaf) => needed.includes(leaf)));
    const repeated = source?.path.some(repeatsRows);
    const column = repeated ? undefined : source?.path.map(columnOf).find((each) => each !== undefined);
    const more = last?.leaves.some((leaf) => needed.includes(leaf));
    const message = more
      ? `the schema requires more ${context.alternatives(needed, schemaPath)} in ${label} (minOccurs)`
      : `${label} lacks ${context.alternatives(needed, schemaPath)}, which the schema requires${child ? ` before ${child.written}` : ""}`;
    const fatal = !inRepeat && (split || column === undefined || child?.path.some(repeatsRows) === true);
    const deciding = source?.path.find((node) => columnOf(node) !== undefined);
    const advice = deciding && !repeated && !more ? adviceToLeaveOut(deciding, this.at) : undefined;
    const isNeverWritten = !source && !hasUnknownChildren(this.parent, this.children);
    return violation(message, column, fatal, isNeverWritten ? "Add it to the mapping, in the schema's order." : advice);
  }
}

function asWritten(child: MappedChild): WrittenChild {
  return { ...child, written: child.node.name };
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
  checks.add(repeat, "beforeAll", copy(note, saved));
  checks.before(repeat, copy(saved, note));
  checks.after(repeat, copy(note, saved));
  checks.add(repeat, "afterAll", copy(saved, note));
}
