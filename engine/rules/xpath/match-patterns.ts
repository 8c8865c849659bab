// A rule's context is a match pattern of XSLT. It says which nodes match, and not how to find them.

import { type Ast, ast, childOf, childrenOf, inside, parseXPath, sequenceOf, textOf } from "./ast.ts";

const ANYWHERE = [ast("rootExpr"), ast("stepExpr", ast("xpathAxis", "descendant-or-self"), ast("anyKindTest"))];

/** The expression that finds all the nodes which match. */
export function nodesMatching(pattern: Ast): Ast {
  if (pattern.localName === "unionOp") {
    const operands = ["firstOperand", "secondOperand"].map((name) => ast(name, nodesMatching(inside(pattern, name))));
    return ast("unionOp", ...operands);
  }
  const steps = pattern.localName === "pathExpr" ? childrenOf(pattern) : [];
  if (startsAtRoot(pattern)) return pattern;
  if (steps.length > 0 && childOf(steps[0], "xpathAxis")) return ast("pathExpr", ...ANYWHERE, ...steps);
  return ast("pathExpr", ...ANYWHERE, ast("stepExpr", ast("filterExpr", sequenceOf(pattern))));
}

/** Whether it finds the same nodes from anywhere, as `/a` and `(/a | /b)[c]` do. */
function startsAtRoot(node: Ast): boolean {
  const children = childrenOf(node);
  if (/^(pathExpr|stepExpr|filterExpr|(first|second)Operand)$/.test(node.localName)) return startsAtRoot(children[0]);
  if (/^(unionOp|sequenceExpr)$/.test(node.localName)) return children.every(startsAtRoot);
  return node.localName === "rootExpr";
}

/** Finds the nodes that would match if the pattern had no predicates. */
export function candidatesFor(pattern: Ast): Ast {
  return nodesMatching(withPredicates(pattern, () => []));
}

/** Like `nodesMatching`, but as far as it can, it tests the predicates only on `current()` and its ancestors. */
export function matchingAtCurrent(pattern: Ast): Ast {
  const guard = parseXPath("exists(. intersect current()/ancestor-or-self::node())");
  return nodesMatching(withPredicates(pattern, (own) => (own.every(isPlainTest) ? [guard, ...own] : own)));
}

function withPredicates(node: Ast, change: (own: Ast[]) => Ast[]): Ast {
  const childNodes = node.childNodes.flatMap((child): Ast["childNodes"] => {
    if (child.nodeType !== 1) return [child];
    if (child.localName !== "predicates") return [withPredicates(child, change)];
    const predicates = change(childrenOf(child));
    return predicates.length > 0 ? [ast("predicates", ...predicates)] : [];
  });
  return { ...node, childNodes };
}

/** Whether it is the step that `//` stands for. */
export function isAnywhere(step: Ast): boolean {
  const [axis, test, predicates] = childrenOf(step);
  const isAxis = axis.localName === "xpathAxis" && textOf(axis) === "descendant-or-self";
  return isAxis && test.localName === "anyKindTest" && !predicates;
}

/** Whether a predicate is sure not to depend on a position: it is no number, and does not ask for one. */
export function isPlainTest(predicate: Ast): boolean {
  const asksPosition = (node: Ast): boolean =>
    node.localName === "functionName" ? /^(position|last)$/.test(textOf(node)) : childrenOf(node).some(asksPosition);
  const last = childrenOf(predicate).at(-1);
  const isNoNumber =
    /^(and|or|equal|notEqual|(less|greater)Than(OrEqual)?|eq|ne|lt|le|gt|ge)Op$/.test(predicate.localName) ||
    (predicate.localName === "pathExpr" && last !== undefined && childOf(last, "xpathAxis") !== undefined) ||
    (predicate.localName === "functionCallExpr" && /^(not|exists|empty)$/.test(textOf(childrenOf(predicate)[0])));
  return isNoNumber && !asksPosition(predicate);
}

/** `(items)[test]`. */
export function filtered(items: Ast, test: Ast): Ast {
  return ast("pathExpr", ast("stepExpr", ast("filterExpr", sequenceOf(items)), ast("predicates", test)));
}
