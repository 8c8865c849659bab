// A rule's context is a match pattern of XSLT. It says which nodes match, and not how to find them.

import { type Ast, ast, childOf, childrenOf, inside, sequenceOf } from "./ast.ts";

const ANYWHERE = [ast("rootExpr"), ast("stepExpr", ast("xpathAxis", "descendant-or-self"), ast("anyKindTest"))];

/** The expression that finds all the nodes which match. */
export function nodesMatching(pattern: Ast): Ast {
  if (pattern.localName === "unionOp") {
    const operands = ["firstOperand", "secondOperand"].map((name) => ast(name, nodesMatching(inside(pattern, name))));
    return ast("unionOp", ...operands);
  }
  const steps = pattern.localName === "pathExpr" ? childrenOf(pattern) : [];
  if (steps[0]?.localName === "rootExpr") return pattern;
  if (steps.length > 0 && childOf(steps[0], "xpathAxis")) return ast("pathExpr", ...ANYWHERE, ...steps);
  return ast("pathExpr", ...ANYWHERE, ast("stepExpr", ast("filterExpr", sequenceOf(pattern))));
}

/** `(items)[test]`. */
export function filtered(items: Ast, test: Ast): Ast {
  return ast("pathExpr", ast("stepExpr", ast("filterExpr", sequenceOf(items)), ast("predicates", test)));
}
