// fontoxpath finds nothing on the axes `following` and `preceding` of an attribute, so they start from its element.

import { type Ast, ast, childrenOf, parseXPath, sequenceOf, textOf } from "./ast.ts";

const OWNER = parseXPath("self::attribute()/..");
const OWNER_OR_SELF = parseXPath("(self::attribute()/.., .)[1]");

/** The steps that stand for one step of a path. */
export function stepsFromAttributes(step: Ast): Ast[] {
  const [axis, test, ...predicates] = childrenOf(step);
  const name = step.localName === "stepExpr" && axis.localName === "xpathAxis" ? textOf(axis) : undefined;
  if (name === "preceding") return [...childrenOf(OWNER_OR_SELF), step];
  if (name !== "following") return [step];
  // What is inside an element comes after its attributes.
  const inside = ast("pathExpr", ...childrenOf(OWNER), ast("stepExpr", ast("xpathAxis", "descendant"), test));
  const after = ast("pathExpr", ...childrenOf(OWNER_OR_SELF), ast("stepExpr", axis, test));
  return [ast("stepExpr", ast("filterExpr", sequenceOf(inside, after)), ...predicates)];
}
