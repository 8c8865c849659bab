// Checks the text of an element with simple content against its type.

import { dependsOnOtherRows } from "../../plan/dependencies.ts";
import { BOOLEAN, call, EMPTY, type Expr, INTEGER, verbatimText } from "../../plan/expr.ts";
import { spaced } from "../../plan/functions/lists.ts";
import {
  awaitsColumns,
  canVanish,
  type Element,
  isNillable,
  repeatsRows,
  type Text,
  textsOf,
} from "../../plan/nodes.ts";
import { textOf } from "../../values/value.ts";
import type { Element as Declaration, SimpleType } from "../model.ts";
import { hasFacets } from "../values/fast-path.ts";
import { withPaths } from "./children.ts";
import { saysNil } from "./content.ts";
import { columnOf, type ElementContext, trialRole, violation } from "./context.ts";
import { ValueRule } from "./values.ts";

/** The text of one element so far. */
interface TextSoFar {
  text: string;
  /** The length of `text` when the present repeat began. */
  repeatStart: number;
  /** What `CheckState.recoveries` was when the element began. */
  recoveries: number;
}

type TextDeclaration = Pick<Declaration, "nillable" | "fixed" | "default">;

export function validateText(
  element: Element,
  type: SimpleType,
  declared: TextDeclaration,
  nil: Expr | undefined,
  at: ElementContext,
): void {
  const { checks } = at.context;
  const rule = new ValueRule(type, declared.fixed, at);
  const texts = textsOf(element);
  const vanishes = canVanish(element);
  const canBeWrittenEmpty = !vanishes || element.attributes.some(({ value }) => verbatimText(value) === undefined);
  const whenEmpty = canBeWrittenEmpty ? messageIfEmpty(element, declared, rule, at) : undefined;
  for (const { value, place } of texts) rule.warnIfUnchecked(value, place);
  const plain = !nil && element.children.every((child) => child.kind === "text" && !child.loop && !child.condition);
  const [first] = texts;
  if (first?.isEmptyText) checks.before(element, rule.emptyTextCheck(first, messageIfNoText(declared, rule)));

  if (plain && texts.every(({ value }) => verbatimText(value) !== undefined)) {
    const text = texts.map(({ value }) => verbatimText(value)).join("");
    if (text !== "") rule.checkConstant(text, first.place);
    else if (whenEmpty && !awaitsColumns(element)) at.context.refuse(whenEmpty, element.place, "Give it a value.");
  } else if (plain && texts.length === 1) {
    const check = rule.check(writtenBy(first), whenEmpty);
    if (check && first.isEmptyText) check.condition = call("!", BOOLEAN, first.isEmptyText);
    if (check && vanishes && whenEmpty) checks.after(element, check);
    else checks.before(element, check);
  } else if (
    !nil &&
    !whenEmpty &&
    (rule.takesAnything || (declared.fixed === undefined && writesListItems(element, type)))
  ) {
    const inner = new ValueRule(type, undefined, { ...at, inList: at.inList || first.loop?.kind === "list" });
    checks.before(first, inner.check(writtenBy(first), undefined));
  } else checkJoinedText(element, rule, whenEmpty, nil, at);
}

function writtenBy({ value, empty }: Text): Text["value"] {
  return spaced(value, empty === "omit");
}

function messageIfEmpty(
  element: Element,
  declared: TextDeclaration,
  rule: ValueRule,
  at: ElementContext,
): string | undefined {
  if (isNillable(element)) {
    const allowed = declared.nillable && declared.fixed === undefined;
    return allowed ? undefined : `the schema refuses ${at.label}: it is empty, and may not be nil (nillable)`;
  }
  return messageIfNoText(declared, rule);
}

function messageIfNoText(declared: TextDeclaration, rule: ValueRule): string | undefined {
  // The schema gives an empty element its default.
  return declared.fixed !== undefined || declared.default !== undefined ? undefined : rule.messageFor("");
}

/** Whether each repeat writes whole items of an xs:list, which can then be checked one by one. */
function writesListItems({ children }: Element, type: SimpleType): boolean {
  const [only] = children;
  const separated = children.length === 1 && only.kind === "text" && /^[ \t\n\r]+$/.test(only.separator);
  return separated && type.item !== undefined && !hasFacets(type);
}

/** Collects a text that is written in several pieces, and checks the whole at the end of the element. */
function checkJoinedText(
  element: Element,
  rule: ValueRule,
  whenEmpty: string | undefined,
  nil: Expr | undefined,
  at: ElementContext,
): void {
  const { checks } = at.context;
  const note = checks.newNote();
  const column = columnOf(element);
  const pieces = withPaths(element.children).flatMap(({ node, path }) =>
    node.kind === "text" ? [{ node, path }] : [],
  );
  const spansRows = !at.inRepeat && pieces.some(({ path }) => path.some(repeatsRows));
  const fatal =
    spansRows || pieces.some(({ node }) => dependsOnOtherRows(node.value)) || (!at.inRepeat && column === undefined);

  checks.before(element, {
    inputs: [],
    run({ notes, recoveries }) {
      notes[note] = { text: "", repeatStart: 0, recoveries };
    },
  });
  for (const { node, path } of pieces) {
    for (const each of path) checks.requireDocumentOrder(each);
    checks.of(node).beforeAll.push({
      inputs: [],
      run({ notes }) {
        const soFar = notes[note] as TextSoFar;
        soFar.repeatStart = soFar.text.length;
      },
    });
    const position = node.loop ? { ...call("position", INTEGER), depth: node.loop.depth } : EMPTY;
    // An element's only value is written together with its tags, and has no checks of its own.
    const alone = element.children.length === 1 && element.children[0] === node && !node.loop && !node.condition;
    checks.before(alone ? element : node, {
      inputs: [writtenBy(node), position],
      only: trialRole(fatal).only,
      run: ({ notes }, piece, number) => append(notes[note] as TextSoFar, node, textOf(piece), textOf(number) === "1"),
    });
  }
  checks.after(element, {
    ...trialRole(fatal),
    inputs: [nil ?? EMPTY],
    run(state, nilValue) {
      const { text, recoveries } = state.notes[note] as TextSoFar;
      if (recoveries !== state.recoveries) return;
      const asNil = text === "" ? undefined : `${at.label} says xsi:nil, but holds text`;
      const message = saysNil(nilValue) ? asNil : text === "" ? whenEmpty : rule.messageFor(text);
      if (message !== undefined) throw violation(message, column, fatal);
    },
  });
}

function append(soFar: TextSoFar, { loop, empty, separator }: Text, piece: string, isFirst: boolean): void {
  const follows = empty === "omit" ? piece !== "" && soFar.text.length > soFar.repeatStart : !isFirst;
  soFar.text += loop && follows ? separator + piece : piece;
}
