// Resolves the variables, functions and keys of one Schematron file, and puts into each query those that it needs.

import { quoted } from "../../base/errors.ts";
import { XML, XSD } from "../../base/namespaces.ts";
import type { XmlNode } from "../../schema/read/xml.ts";
import { elementsIn, kindOf, refuse, required } from "../read/elements.ts";
import {
  type Ast,
  ast,
  BadExpression,
  callOf,
  declareFunction,
  forEach,
  ifThenElse,
  letIn,
  parseXPath,
  sequenceOf,
  variable,
} from "../xpath/ast.ts";
import { NATIVE } from "../xpath/library.ts";
import { filtered, nodesMatching } from "../xpath/match-patterns.ts";
import { NODES, Query } from "../xpath/query.ts";
import { CURRENT, FN, rewrite, type Scope } from "../xpath/rewrite.ts";
import { functionBodyOf, valueOfVariable } from "./instructions.ts";

const OWN_FUNCTIONS = "urn:rowtree:rule-functions";
const DOCUMENT = callOf(NATIVE, "document");
/** The prefixes that XSLT validators bind whether or not the rules declare them. */
const BUILT_IN_PREFIXES = { xml: XML, xs: XSD, xsd: XSD, fn: FN };

/** A rewritten expression, with what it refers to directly. */
export interface Expression {
  ast: Ast;
  variables: Set<Variable>;
  functions: Set<XmlNode>;
}

export interface Variable {
  /** Its name in queries, which no other has. */
  id: string;
  /** A rule's variable is read at each node that the rule matches, and any other at the document. */
  isOfRule: boolean;
  value(): Expression;
}

/** What an expression can see. */
export interface Context {
  variables: ReadonlyMap<string, Variable>;
  isInRule: boolean;
}

/** Reports a fault in an attribute's expression at its element. */
export function atElement<T>(node: XmlNode, attribute: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BadExpression)) throw error;
    const name = node.attributes.get("id") ?? node.attributes.get("name");
    const subject = `the ${attribute} of ${name ? `${kindOf(node)} ${quoted(name)}` : `this ${kindOf(node)}`}`;
    return refuse(node, `${subject}: ${error.message}`, error.hint, error.code);
  }
}

export class Expressions {
  /** The variables of the schema and of the phase. */
  readonly globals = new Map<string, Variable>();
  private readonly namespaces: Map<string, string>;
  private readonly isXPath1: boolean;
  private readonly functions: XmlNode[];
  private readonly keys: XmlNode[];
  private readonly bodies = new Map<XmlNode, Expression>();
  private readonly openKeys = new Set<string>();
  private count = 0;

  constructor(schema: XmlNode, isXPath1: boolean) {
    const declared = elementsIn(schema, "ns").map((ns) => [required(ns, "prefix"), required(ns, "uri")] as const);
    const inScope = [...schema.scope].filter(([prefix]) => prefix !== "");
    this.namespaces = new Map([...Object.entries(BUILT_IN_PREFIXES), ...inScope, ...declared]);
    this.namespaces.delete("");
    this.isXPath1 = isXPath1;
    this.functions = elementsIn(schema, "xsl:function");
    this.keys = elementsIn(schema, "xsl:key");
  }

  /** For a `let` or an `xsl:variable`. It is compiled on first use, since a global one may use a later one. */
  declare(node: XmlNode, context: Context): Variable {
    let value: Expression | undefined;
    let isOpen = false;
    const compile = (): Expression => {
      if (isOpen) refuse(node, `$${required(node, "name")} depends on itself`, "Give it another name or value.");
      isOpen = true;
      try {
        return this.build(node, context, (compiler) => valueOfVariable(node, compiler));
      } finally {
        isOpen = false;
      }
    };
    return { id: `let${this.count++}`, isOfRule: context.isInRule, value: () => (value ??= compile()) };
  }

  /** `shape` makes the whole expression from the attribute's own, before it is rewritten. */
  compile(node: XmlNode, attribute: string, context: Context, shape = (own: Ast): Ast => own): Expression {
    return this.build(node, context, (compiler) => compiler.attribute(node, attribute, shape));
  }

  /** A query that gives the results of the expression for each of its nodes in turn. Throws a BadExpression. */
  query(expression: Expression): Query {
    const needed = variablesOf(expression);
    const perNode = letIn(CURRENT, ast("contextItemExpr"), bound(needed, true, expression.ast));
    const all = bound(needed, false, forEach(variable(NODES), perNode));
    const body = needed.length > 0 ? ifThenElse(callOf(FN, "exists", variable(NODES)), all, sequenceOf()) : all;
    return new Query(body, this.declarationsFor(expression), this.namespaces);
  }

  /** Reports the faults of a function, also of one that nothing calls. */
  checkFunction(node: XmlNode): void {
    const call: Expression = { ast: sequenceOf(), variables: new Set(), functions: new Set([node]) };
    atElement(node, "body", () => this.query(call));
  }

  private declarationsFor(expression: Expression): Ast[] {
    const called = new Set<XmlNode>();
    const addCalls = (caller: Expression): void => {
      for (const { functions } of [caller, ...variablesOf(caller).map((each) => each.value())])
        for (const node of functions) called.add(node);
    };
    addCalls(expression);
    for (const node of called) addCalls(this.bodyOf(node));
    return [...called].map((node) => {
      const body = this.bodyOf(node);
      const parameters = elementsIn(node, "xsl:param").map((_, index) => `argument${index}`);
      const name = `f${this.functions.indexOf(node)}`;
      return declareFunction(OWN_FUNCTIONS, name, parameters, bound(variablesOf(body), false, body.ast));
    });
  }

  private bodyOf(node: XmlNode): Expression {
    const context = { variables: this.globals, isInRule: false };
    const body = this.bodies.get(node) ?? this.build(node, context, (compiler) => functionBodyOf(node, compiler));
    this.bodies.set(node, body);
    return body;
  }

  private build(owner: XmlNode, context: Context, make: (compiler: Compiler) => Ast): Expression {
    const [variables, functions] = [new Set<Variable>(), new Set<XmlNode>()];
    const scopeOf = (node: XmlNode, locals: Locals): Scope => ({
      isXPath1: this.isXPath1,
      hasCurrent: context.isInRule || locals.has("."),
      hasPosition: locals.has("."),
      namespaceOf: (prefix) => this.namespaceOf(prefix, node),
      variable(name) {
        const local = locals.get(name);
        if (local) return variable(local);
        const found = context.variables.get(name);
        if (!found) throw new BadExpression(`there is no variable $${name}`, "Declare it with let.");
        found.value();
        variables.add(found);
        return variable(found.id);
      },
      call: (uri, local, args) => {
        const found = this.functionFor(uri, local, args.length);
        functions.add(found);
        return callOf(OWN_FUNCTIONS, `f${this.functions.indexOf(found)}`, ...args);
      },
      key: (name, values) => this.keyed(name, values, compilerOf(new Map(), true)),
    });
    const compilerOf = (locals: Locals, isGlobal = false): Compiler => ({
      attribute: (node, attribute, shape = (own) => own) =>
        atElement(node, attribute, () => {
          const scope = scopeOf(node, locals);
          return rewrite(
            shape(parseXPath(required(node, attribute))),
            isGlobal ? { ...scope, hasCurrent: false } : scope,
          );
        }),
      text: (node, source) =>
        atElement(node, "type", () => rewrite(parseXPath(source), { ...scopeOf(node, locals), isXPath1: false })),
      onDemand: (value) => forEach(locals.has(".") || context.isInRule ? variable(CURRENT) : DOCUMENT, value),
      with: (name, id = `local${this.count++}`) => [id, compilerOf(new Map([...locals, [name, id]]))],
    });
    return { ast: atElement(owner, "value", () => make(compilerOf(new Map()))), variables, functions };
  }

  private namespaceOf(prefix: string, node: XmlNode): string {
    const uri = this.namespaces.get(prefix) ?? node.scope.get(prefix);
    if (uri === undefined)
      throw new BadExpression(`the prefix ${prefix} is not declared`, `Add <ns prefix="${prefix}" uri="…"/>.`);
    // fontoxpath looks the prefixes of names up again, and has no element to look in.
    this.namespaces.set(prefix, uri);
    return uri;
  }

  private functionFor(uri: string, local: string, arity: number): XmlNode {
    const found = this.functions.findLast((node) => {
      const [prefix, name] = required(node, "name").split(":");
      const own = node.scope.get(prefix) ?? this.namespaces.get(prefix);
      return name === local && own === uri && elementsIn(node, "xsl:param").length === arity;
    });
    if (found) return found;
    const message = `no xsl:function ${local}() in ${quoted(uri)} takes ${arity} argument${arity === 1 ? "" : "s"}`;
    throw new BadExpression(message, "Correct the call, or add the function.");
  }

  private keyed(name: string, values: Ast, compiler: Compiler): Ast {
    const keys = this.keys.filter((key) => required(key, "name") === name);
    if (keys.length === 0) throw new BadExpression(`there is no xsl:key ${quoted(name)}`, "Declare it.");
    if (this.openKeys.has(name)) throw new BadExpression(`the key ${quoted(name)} depends on itself`);
    this.openKeys.add(name);
    const id = `key${this.count++}`;
    const texts = (items: Ast): Ast => forEach(items, callOf(FN, "string", ast("contextItemExpr")));
    try {
      const found = keys.map((key) => {
        const use = texts(compiler.attribute(key, "use"));
        const test = ast("equalOp", ast("firstOperand", use), ast("secondOperand", variable(id)));
        return filtered(compiler.attribute(key, "match", nodesMatching), test);
      });
      const all = found.reduce((a, b) => ast("unionOp", ast("firstOperand", a), ast("secondOperand", b)));
      return letIn(id, texts(values), forEach(DOCUMENT, all));
    } finally {
      this.openKeys.delete(name);
    }
  }
}

/** The names in queries of the parameters and variables inside a function. "." is there inside `xsl:for-each`. */
type Locals = ReadonlyMap<string, string>;

/** Compiles the parts of one expression, such as the instructions of a function. */
export interface Compiler {
  attribute(node: XmlNode, attribute: string, shape?: (own: Ast) => Ast): Ast;
  /** For XPath that is put together from the `as` of `node`. */
  text(node: XmlNode, source: string): Ast;
  /** For the value of a local variable, which must not fail unless it is read. */
  onDemand(value: Ast): Ast;
  /** The name in queries of one more local variable, and the compiler that sees it. */
  with(name: string, id?: string): [string, Compiler];
}

/** All that it needs, each after those that it uses. */
function variablesOf(expression: Expression, found = new Set<Variable>()): Variable[] {
  for (const used of expression.variables) {
    if (found.has(used)) continue;
    variablesOf(used.value(), found);
    found.add(used);
  }
  return [...found];
}

/** fontoxpath works out the right side of `!` only on demand, so a variable that is not read cannot fail. */
function bound(variables: Variable[], ofRule: boolean, body: Ast): Ast {
  const focus = ofRule ? variable(CURRENT) : DOCUMENT;
  return variables
    .filter(({ isOfRule }) => isOfRule === ofRule)
    .reduceRight((inner, { id, value }) => letIn(id, forEach(focus, value().ast), inner), body);
}
