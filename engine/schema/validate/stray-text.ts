// Finds text where a type takes none: a value among child elements, or the white space around a comment.

import { type Expr, verbatimText } from "../../plan/expr.ts";
import { spaced } from "../../plan/functions/lists.ts";
import { isMarkup } from "../../plan/markup.ts";
import { commentsIn, type Element, textsOf } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { textOf } from "../../values/value.ts";
import { type Element as Declaration, type Type, textTypeOf } from "../model.ts";
import { whyInvalid } from "../values/check.ts";
import { takesAnyText } from "../values/fast-path.ts";
import { holderOfChecks } from "./children.ts";
import { columnOf, type ElementContext, refuseElement, violation } from "./context.ts";
import { allowsText } from "./fragment.ts";
import { leavesOf } from "./particles.ts";

/** For a type that has neither simple nor mixed content. Markup from a cell is checked with the children. */
export function refuseText(element: Element, type: Type, at: ElementContext): void {
  const { context, label } = at;
  const message = `the schema allows no text in ${label}`;
  const inside = leavesOf(type.kind === "complex" ? type.particle : undefined).flatMap((leaf) =>
    context.spellings(leaf),
  );
  const hint =
    inside.length > 0 ? `Put the value in a child: ${context.listed(inside, at.schemaPath)}.` : "Take the text out.";
  for (const text of textsOf(element)) {
    const { value, empty, loop, separator, place } = text;
    if (loop && !allowsText(type, separator)) refuseElement(element, at, { message, hint, place });
    if (isMarkup(text) || allowsText(type, verbatimText(value) ?? "x")) continue;
    const run: OutputCheck["run"] = (_, written) => {
      if (!allowsText(type, textOf(written))) throw violation(message, columnOf(text), false);
    };
    const check: OutputCheck = { inputs: [spaced(value, empty === "omit")], run, rejectsRows: true };
    if (at.defersFaults) context.checks.before(holderOfChecks(text, element), check);
    else context.refuse(message, place, hint);
  }
}

/** In an element with no text, a comment stands on a line of its own, and the white space around it is text. */
export function validateComments(
  element: Element,
  type: Type,
  { fixed }: Declaration,
  nil: Expr | undefined,
  at: ElementContext,
): void {
  const { context, label } = at;
  const [comment] = commentsIn(element.children).filter(({ besideRoot }) => !besideRoot);
  if (!comment || !at.isIndented || textsOf(element).length > 0) return;
  const textType = textTypeOf(type);
  const hint = "Put the comment beside the element, or set output.indent to 0.";
  const takesWhiteSpace = textType ? !whyInvalid(textType, "\n ") : allowsText(type, "\n ");
  if (fixed !== undefined || !takesWhiteSpace) {
    const message = `the schema does not allow the white space around a comment in ${label}`;
    refuseElement(element, at, { message, hint, place: comment.place });
  } else if (nil || (textType && !takesAnyText(textType) && textType.facets.whiteSpace !== "collapse"))
    context.unchecked(`the white space around a comment in ${label} is not checked`, comment.place, hint);
}
