// Turns the syntax tree of a rule's expression into the one that is run. It resolves variables and functions, refuses
// what would read outside the document, and puts the functions of `library.ts` in place of fontoxpath's own.

import { XSD } from "../../base/namespaces.ts";
import {
  type Ast,
  ast,
  attributeOf,
  BadExpression,
  callOf,
  childOf,
  childrenOf,
  ifThenElse,
  inside,
  sequenceOf,
  stringOf,
  textOf,
  variable,
  variableName,
} from "./ast.ts";
import { stepsFromAttributes } from "./attribute-axes.ts";
import { ARITHMETIC, GENERAL_COMPARISONS, LIBRARY, NATIVE, VALUE_COMPARISONS } from "./library.ts";
import { isAnywhere, isPlainTest } from "./match-patterns.ts";
import { parse } from "./numbers.ts";
import { regexOf } from "./regex.ts";

export const FN = "http://www.w3.org/2005/xpath-functions";
/** The variable that `current()` reads. */
export const CURRENT = "current";

/** What the names in an expression mean. Each method throws a BadExpression for one that it does not know. */
export interface Scope {
  /** XPath 1.0's conversions apply. */
  isXPath1: boolean;
  /** Whether `current()` has a value. */
  hasCurrent: boolean;
  /** Whether `position()` and `last()` have one outside a predicate. */
  hasPosition: boolean;
  namespaceOf(prefix: string): string;
  variable(name: string): Ast;
  call(uri: string, local: string, args: Ast[]): Ast;
  /** The nodes that have these values for an `xsl:key`. */
  key(name: string, values: Ast): Ast;
}

const READS_OUTSIDE =
  /^(doc|doc-available|document|(uri-)?collection|unparsed-text.*|json-doc|.*environment-variables?|transform|load-xquery-module|function-lookup)$/;
const IN_LIBRARY = /^(sum|avg|min|max|abs|round|round-half-to-even|floor|ceiling|format-number)$/;
const IN_JAVASCRIPT = /^(matches|replace|tokenize|normalize-space|normalize-unicode|string-to-codepoints)$/;
/** Their results are never long decimals. */
const NEVER_LONG =
  /^(count|string|string-length|number|not|boolean|exists|empty|true|false|position|last|concat|.*-case|substring.*|(local-)?name)$/;
const DATE_TYPES = ["date", "dateTime"];
const EXACT_TYPES = ["decimal", "integer"];
/** How XPath 1.0 converts each argument: to a string, to a number, or to its first node. The last one repeats. */
const CONVERSIONS_1_0: [RegExp, ("string" | "number" | "head")[]][] = [
  [/^(concat|contains|starts-with|substring-(before|after)|string-length|normalize-space|translate)$/, ["string"]],
  [/^substring$/, ["string", "number"]],
  [/^format-number$/, ["number", "string"]],
  [/^(round|floor|ceiling)$/, ["number"]],
  [/^(string|number|name|local-name|namespace-uri|generate-id)$/, ["head"]],
];

/** The kind of a node, made here, that stands for all the elements of one name. */
const INDEXED = "elementsNamed";
const CONTEXT_ITEM = ast("contextItemExpr");

const library = (name: string, ...args: Ast[]): Ast => callOf(LIBRARY, name, ...args);

function unsupported(what: string, hint = "Write the rule without it."): BadExpression {
  return new BadExpression(`${what} is not supported`, hint, "RULES_UNSUPPORTED");
}

/** Whether it may give a long decimal, which fontoxpath's own comparisons would take for a text. */
function mayBeLong(node: Ast): boolean {
  const { localName } = node;
  if (localName.endsWith("ConstantExpr")) return false;
  if (localName === "pathExpr") return childOf(childrenOf(node).at(-1) as Ast, "filterExpr") !== undefined;
  const name = localName === "functionCallExpr" ? childrenOf(node)[0] : undefined;
  const uri = name && attributeOf(name, "URI");
  return !(name && (uri === NATIVE || (uri === FN && NEVER_LONG.test(textOf(name)))));
}

export function rewrite(expression: Ast, scope: Scope): Ast {
  return new Rewriter(scope).rewrite(expression);
}

class Rewriter {
  private readonly scope: Scope;
  /** The variables that the expression itself has bound around the node that is being rewritten. */
  private bound: string[] = [];
  private hasPosition: boolean;

  constructor(scope: Scope) {
    this.scope = scope;
    this.hasPosition = scope.hasPosition;
  }

  rewrite(node: Ast): Ast {
    const kind = node.localName;
    if (Object.hasOwn(ARITHMETIC, kind)) return this.arithmetic(node);
    if (Object.hasOwn(GENERAL_COMPARISONS, kind) || Object.hasOwn(VALUE_COMPARISONS, kind)) return this.compare(node);
    switch (kind) {
      case "integerConstantExpr":
      case "decimalConstantExpr": {
        const isLong = typeof parse("decimal", textOf(node)) === "string";
        return isLong ? library("decimal", stringOf(textOf(node))) : node;
      }
      case "unaryMinusOp":
        return library("negate", this.operand(node, "operand"));
      case "unaryPlusOp":
        return library("negate", library("negate", this.operand(node, "operand")));
      case "rangeSequenceExpr":
        return library("range", this.part(node, "startExpr"), this.part(node, "endExpr"));
      case "functionCallExpr":
        return this.call(childrenOf(node)[0], childrenOf(childOf(node, "arguments") as Ast));
      case "arrowExpr": {
        const name = childOf(node, "EQName");
        if (!name) throw unsupported("=> before a function that has no name");
        return this.call(name, [inside(node, "argExpr"), ...childrenOf(childOf(node, "arguments") as Ast)]);
      }
      case "namedFunctionRef":
        throw unsupported(`${textOf(childrenOf(node)[0])}#`, "Write function($x) { … } in its place.");
      case "argumentPlaceholder":
        throw unsupported("? as an argument", "Write function($x) { … } in its place.");
      case "treatExpr":
        throw unsupported("treat as");
      case "castExpr":
      case "castableExpr":
        return this.cast(node);
      case "instanceOfExpr": {
        const value = ast("argExpr", library("for-type-test", this.part(node, "argExpr")));
        return ast(kind, value, this.rewrite(childOf(node, "sequenceType") as Ast));
      }
      case "varRef": {
        const name = this.variableOf(childrenOf(node)[0]);
        const index = this.bound.lastIndexOf(name);
        return index < 0 ? this.scope.variable(name) : variable(`bound${index}`);
      }
      case "varName":
        return variableName(`bound${this.bound.push(this.variableOf(node)) - 1}`);
      case "forClauseItem":
      case "letClauseItem":
      case "quantifiedExprInClause":
        // The value comes first, since it cannot see the variable that it is bound to.
        return ast(kind, ...childrenOf(node).toReversed().map(this.rewrite, this).reverse());
      case "flworExpr":
      case "quantifiedExpr":
      case "inlineFunctionExpr": {
        const outer = [...this.bound];
        const result = this.children(node);
        this.bound = outer;
        return result;
      }
      case "predicates":
        return this.withPosition(() => this.children(node));
      case "pathExpr":
      case "simpleMapExpr": {
        const [first, ...rest] = this.startingFromIndex(childrenOf(node));
        const steps = [this.rewrite(first), ...this.withPosition(() => rest.map(this.rewrite, this))];
        return ast(kind, ...steps.flatMap(stepsFromAttributes));
      }
      case INDEXED:
        return callOf(NATIVE, "elements-named", stringOf(textOf(node)));
      case "atomicType":
        if (this.uriOf(node, "") !== XSD) throw new BadExpression(`${textOf(node)} is not a type of XML Schema`);
        // fontoxpath finds a type by the prefix xs alone, whatever the rules bind to its namespace.
        return { ...node, attributes: [{ localName: "prefix", value: "xs" }] };
      case "nameTest":
      case "QName":
        this.uriOf(node, "");
        return node;
      case "Wildcard": {
        const [first] = childrenOf(node);
        if (first?.localName === "NCName") this.scope.namespaceOf(textOf(first));
        return node;
      }
      default:
        return this.children(node);
    }
  }

  /** Replaces `//name` at the start of a path, unless a predicate could count the element among its siblings. */
  private startingFromIndex(steps: Ast[]): Ast[] {
    const [root, anywhere, step, ...rest] = steps;
    if (root.localName !== "rootExpr" || !step || !isAnywhere(anywhere)) return steps;
    const [axis, name, predicates] = childrenOf(step);
    if (axis.localName !== "xpathAxis" || textOf(axis) !== "child" || name.localName !== "nameTest") return steps;
    if (predicates && !childrenOf(predicates).every(isPlainTest)) return steps;
    const elements = ast("filterExpr", ast(INDEXED, `{${this.uriOf(name, "")}}${textOf(name)}`));
    return [ast("stepExpr", elements, ...(predicates ? [predicates] : [])), ...rest];
  }

  private children(node: Ast): Ast {
    return {
      ...node,
      childNodes: node.childNodes.map((child) => (child.nodeType === 1 ? this.rewrite(child) : child)),
    };
  }

  private part(node: Ast, name: string): Ast {
    return this.rewrite(inside(node, name));
  }

  private withPosition<T>(work: () => T): T {
    const outer = this.hasPosition;
    this.hasPosition = true;
    const result = work();
    this.hasPosition = outer;
    return result;
  }

  private uriOf(name: Ast, fallback: string): string {
    const prefix = attributeOf(name, "prefix");
    return attributeOf(name, "URI") ?? (prefix ? this.scope.namespaceOf(prefix) : fallback);
  }

  private variableOf(name: Ast): string {
    const prefix = attributeOf(name, "prefix");
    return prefix ? `${prefix}:${textOf(name)}` : textOf(name);
  }

  private operand(node: Ast, name: string, conversion = "number-1.0"): Ast {
    return this.scope.isXPath1 ? library(conversion, this.part(node, name)) : this.part(node, name);
  }

  private arithmetic(node: Ast): Ast {
    const divides = node.localName === "divOp" || node.localName === "modOp";
    const second = this.operand(node, "secondOperand", divides ? "divisor-1.0" : undefined);
    return library(node.localName, this.operand(node, "firstOperand"), second);
  }

  private compare(node: Ast): Ast {
    const kind = node.localName;
    const operands = [this.part(node, "firstOperand"), this.part(node, "secondOperand")];
    if (this.scope.isXPath1 && Object.hasOwn(GENERAL_COMPARISONS, kind)) return library(`${kind}-1.0`, ...operands);
    const comparesTexts = operands.some(({ localName }) => localName === "stringConstantExpr");
    if (!comparesTexts && operands.some(mayBeLong)) return library(kind, ...operands);
    return ast(kind, ast("firstOperand", operands[0]), ast("secondOperand", operands[1]));
  }

  private cast(node: Ast): Ast {
    const singleType = childOf(node, "singleType") as Ast;
    const type = this.rewrite(childrenOf(singleType)[0]);
    const [local, isCast] = [textOf(type), node.localName === "castExpr"];
    if (local === "NMTOKEN" && isCast) throw unsupported("a cast to xs:NMTOKEN", "Cast to xs:token.");
    const value = this.part(node, "argExpr");
    const mayBeEmpty = childOf(singleType, "optional") !== undefined;
    if (!EXACT_TYPES.includes(local)) {
      const target = ast("singleType", type, ...(mayBeEmpty ? [ast("optional")] : []));
      const cast = (from: Ast): Ast => ast(node.localName, ast("argExpr", from), target);
      if (!DATE_TYPES.includes(local)) return cast(value);
      if (isCast) return cast(library("with-real-day", value));
      return ifThenElse(library("has-real-day", value), cast(value), callOf(FN, "false"));
    }
    if (!isCast) return library(`castable-${local}`, value, callOf(FN, String(mayBeEmpty)));
    return library(local, mayBeEmpty ? value : callOf(FN, "exactly-one", value));
  }

  private call(name: Ast, given: Ast[]): Ast {
    const [uri, local] = [this.uriOf(name, FN), textOf(name)];
    const args = given.map(this.rewrite, this);
    if (uri === FN) return this.standardCall(local, this.scope.isXPath1 ? convertedAs1(local, args) : args);
    if (uri === XSD && local === "NMTOKEN") throw unsupported("a cast to xs:NMTOKEN", "Cast to xs:token.");
    if (uri === XSD && EXACT_TYPES.includes(local)) return library(local, ...args);
    if (uri === XSD && DATE_TYPES.includes(local)) return callOf(uri, local, library("with-real-day", ...args));
    if (uri === `${FN}/math`) return callOf(uri, local, ...args.map((arg) => library("plain", arg)));
    return uri === XSD || uri.startsWith(`${FN}/`) ? callOf(uri, local, ...args) : this.scope.call(uri, local, args);
  }

  private standardCall(local: string, args: Ast[]): Ast {
    const { scope } = this;
    if (READS_OUTSIDE.test(local)) {
      const message = `${local}() would read outside the document, which rules may not`;
      throw new BadExpression(message, "Put the values into the rules, as in a let.", "RULES_UNSUPPORTED");
    }
    if (local === "current" && args.length === 0) {
      if (!scope.hasCurrent) throw unsupported("current() outside a rule's let, assert and report", "Use . there.");
      return variable(CURRENT);
    }
    if ((local === "position" || local === "last") && !this.hasPosition)
      throw unsupported(`${local}() outside a predicate`, "Validators disagree on it. Count preceding-sibling::*.");
    if (local === "key" && args.length === 2 && args[0].localName === "stringConstantExpr")
      return scope.key(textOf(args[0]), args[1]);
    if (local === "trace" && args.length > 0) return sequenceOf(args[0]);
    if (local === "sum" && scope.isXPath1 && args.length === 1) return library("sum-1.0", ...args);
    if (IN_LIBRARY.test(local)) return library(local, ...args);
    if (local === "substring" || local === "subsequence") {
      const plain = args.map((arg, index) => (index > 0 && mayBeLong(arg) ? library("plain", arg) : arg));
      return callOf(FN, local, ...plain);
    }
    if (!IN_JAVASCRIPT.test(local)) return callOf(FN, local, ...args);
    checkPattern(args[1], args[local === "replace" ? 3 : 2]);
    const readsContext = local === "normalize-space" && args.length === 0;
    return callOf(NATIVE, local, ...(readsContext ? [callOf(FN, "string", CONTEXT_ITEM)] : args));
  }
}

function convertedAs1(local: string, args: Ast[]): Ast[] {
  const conversions = CONVERSIONS_1_0.find(([names]) => names.test(local))?.[1];
  return args.map((arg, index) => {
    const conversion = conversions?.[index] ?? conversions?.at(-1);
    if (!conversion) return arg;
    if (conversion === "number") return library("number-1.0", arg);
    return conversion === "head" ? callOf(FN, "head", arg) : callOf(FN, "string", callOf(FN, "head", arg));
  });
}

/** A constant pattern is checked now, and not only when some document reaches it. */
function checkPattern(pattern: Ast | undefined, flags: Ast = stringOf("")): void {
  if (pattern?.localName !== "stringConstantExpr" || flags.localName !== "stringConstantExpr") return;
  try {
    regexOf(textOf(pattern), textOf(flags));
  } catch (error) {
    throw new BadExpression((error as Error).message.replace(/^\w+: /, ""));
  }
}
