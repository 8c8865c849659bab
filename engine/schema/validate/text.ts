// Checks the text of an element with simple content against its type.

import { quoted } from "../../base/errors.ts";
import { BOOLEAN, call, EMPTY, type Expr, INTEGER, TEXT, verbatimText } from "../../plan/expr.ts";
import { spaced } from "../../plan/functions/lists.ts";
import { isMarkup } from "../../plan/markup.ts";
import {
  awaitsColumns,
  canVanish,
  commentsIn,
  type Element,
  isNillable,
  repeatsRows,
  type Text,
  textsOf,
} from "../../plan/nodes.ts";
import { textOf } from "../../values/value.ts";
import { ANY_SIMPLE_TYPE } from "../built-in.ts";
import type { Element as Declaration, SimpleType } from "../model.ts";
import { hasFacets } from "../values/fast-path.ts";
import { holderOfChecks, withPaths } from "./children.ts";
import { saysNil } from "./content.ts";
import { columnOf, type ElementContext, refuseElement, spansInputRows, trialRole, violation } from "./context.ts";
import { parseFragment } from "./fragment.ts";
import { adviceForEmptyText } from "./omission-advice.ts";
import { ValueRule } from "./values.ts";

/** The text of one element so far. */
interface TextSoFar {
  text: string;
  /** The length of `text` when the present repeat began. */
  repeatStart: number;
  /** A cell of the type `xml` has written something, if only a comment or an element. */
  hasMarkup: boolean;
  /** What `CheckState.recoveries` was when the element began. */
  recoveries: number;
}

type TextDeclaration = Pick<Declaration, "nillable" | "fixed" | "default">;

/** `ownType` is undefined for mixed content. */
export function validateText(
  element: Element,
  ownType: SimpleType | undefined,
  declared: TextDeclaration,
  nil: Expr | undefined,
  at: ElementContext,
): void {
  const { checks } = at.context;
  const type = ownType ?? ANY_SIMPLE_TYPE;
  const rule = new ValueRule(type, declared.fixed, at);
  const texts = textsOf(element);
  const vanishes = canVanish(element);
  const canBeWrittenEmpty =
    !vanishes ||
    commentsIn(element.children).length > 0 ||
    element.attributes.some(({ value }) => verbatimText(value) === undefined);
  const whenEmpty = canBeWrittenEmpty ? messageIfEmpty(element, declared, rule, at) : undefined;
  for (const { value, place } of texts) rule.warnIfUnchecked(value, place);
  const plain =
    !nil &&
    element.children.every((child) => {
      return child.kind === "text"
        ? !child.loop && !child.condition
        : child.kind === "inline" && child.comment !== undefined;
    });
  const [first] = texts;
  if (first?.isEmptyText) checks.before(element, rule.emptyTextCheck(first, messageIfNoText(declared, rule)));

  if (texts.some(isMarkup)) {
    const markup = {
      takesElements: !ownType && declared.fixed === undefined,
      whenNoText: messageIfNoText(declared, rule),
    };
    checkJoinedText(element, rule, whenEmpty, nil, at, markup);
  } else if (plain && texts.every(({ value }) => verbatimText(value) !== undefined)) {
    const text = texts.map(({ value }) => verbatimText(value)).join("");
    if (text !== "") rule.checkConstant(text, element, first);
    else if (whenEmpty && !awaitsColumns(element))
      refuseElement(element, at, { message: whenEmpty, hint: "Give it a value." });
  } else if (plain && texts.length === 1) {
    const advice = (): string | undefined =>
      adviceForEmptyText(element, declared.nillable && declared.fixed === undefined, at);
    const check = rule.check(
      first,
      whenEmpty === undefined ? undefined : { message: whenEmpty, advice, isAlwaysWritten: !vanishes },
    );
    if (check && first.isEmptyText) check.condition = call("!", BOOLEAN, first.isEmptyText);
    if (check && vanishes && whenEmpty) checks.after(element, check);
    else checks.before(element, check);
  } else if (
    first &&
    !nil &&
    !whenEmpty &&
    (rule.takesAnything || (declared.fixed === undefined && writesListItems(element, type)))
  ) {
    const inner = new ValueRule(type, undefined, {
      ...at,
      inList: at.inList || first.loop?.kind === "list",
      isUnconditional: false,
    });
    checks.before(first, inner.check(first));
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
  const given = declared.fixed ?? declared.default;
  return given === undefined ? rule.messageFor("") : rule.messageForDefault(given);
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
  markup?: { takesElements: boolean; whenNoText: string | undefined },
): void {
  const { checks } = at.context;
  const note = checks.newNote();
  const column = columnOf(element);
  const pieces = withPaths(element.children).flatMap(({ node, path }) =>
    node.kind === "text" ? [{ node, path }] : [],
  );
  const spansRows = !at.inRepeat && pieces.some(({ path }) => path.some(repeatsRows));
  const fatal =
    spansRows || pieces.some(({ node }) => spansInputRows(node.value, at)) || (!at.inRepeat && column === undefined);

  checks.before(element, {
    inputs: [],
    run({ notes, recoveries }) {
      notes[note] = { text: "", repeatStart: 0, hasMarkup: false, recoveries };
    },
  });
  for (const { node, path } of pieces) {
    for (const each of path) checks.requireDocumentOrder(each);
    checks.add(node, "beforeAll", {
      inputs: [],
      run({ notes }) {
        const soFar = notes[note] as TextSoFar;
        soFar.repeatStart = soFar.text.length;
      },
    });
    const position = node.loop ? { ...call("position", INTEGER), depth: node.loop.depth } : EMPTY;
    const textIn = (piece: string, soFar: TextSoFar): string => {
      if (!isMarkup(node) || piece === "") return piece;
      const { text, children } = parseFragment(piece, at.context);
      soFar.hasMarkup = true;
      if (children.length === 0 || markup?.takesElements) return text;
      const message = `the schema allows only text in ${at.label}, and not the element ${quoted(children[0].written)}`;
      throw violation(message, columnOf(node), fatal);
    };
    checks.before(holderOfChecks(node, element), {
      inputs: [writtenBy(node), position],
      only: trialRole(fatal).only,
      run({ notes }, piece, number) {
        const soFar = notes[note] as TextSoFar;
        append(soFar, node, textIn(textOf(piece), soFar), textOf(number) === "1");
      },
    });
  }
  checks.after(element, {
    ...trialRole(fatal),
    inputs: [nil ?? EMPTY],
    run(state, nilValue) {
      const { text, hasMarkup, recoveries } = state.notes[note] as TextSoFar;
      if (recoveries !== state.recoveries) return;
      const asNil = text === "" ? undefined : `${at.label} says xsi:nil, but holds text`;
      const whenNoText = hasMarkup ? markup?.whenNoText : whenEmpty;
      const message = saysNil(nilValue) ? asNil : text === "" ? whenNoText : rule.messageFor(text);
      if (message === undefined) return;
      const joined: Expr = { kind: "template", type: TEXT, parts: pieces.map(({ node }) => node.value) };
      const advice =
        text === ""
          ? adviceForEmptyText(element, false, at)
          : rule.adviceFor(pieces.length === 1 ? pieces[0].node.value : joined, text);
      throw violation(message, column, fatal, saysNil(nilValue) ? undefined : advice);
    },
  });
}

function append(soFar: TextSoFar, { loop, empty, separator }: Text, piece: string, isFirst: boolean): void {
  const follows = empty === "omit" ? piece !== "" && soFar.text.length > soFar.repeatStart : !isFirst;
  soFar.text += loop && follows ? separator + piece : piece;
}
