// Compiles a Schematron file to queries: one that finds each rule's nodes, and one for each assertion.

import { MappingError, type MappingFault, quoted } from "../../base/errors.ts";
import { placeOf, type XmlNode } from "../../schema/read/xml.ts";
import { elementsIn, followsSpace, kindOf, refuse, refuseUnsupported, required, SCHEMATRON } from "../read/elements.ts";
import { activePatterns, byId, contentOf, instanceOf, isAbstract, phaseOf } from "../read/patterns.ts";
import { checkVocabulary } from "../read/vocabulary.ts";
import { type Ast, callOf } from "../xpath/ast.ts";
import { candidatesFor, matchingAtCurrent, nodesMatching } from "../xpath/match-patterns.ts";
import type { Query } from "../xpath/query.ts";
import { FN } from "../xpath/rewrite.ts";
import { atElement, type Context, Expressions, type Variable } from "./expressions.ts";
import { joined } from "./instructions.ts";

/** An `assert` or a `report`. */
export interface Assertion {
  /** Its own, or else its rule's, or else its place in its file. */
  id: string;
  isWarning: boolean;
  /** Gives a boolean for each node: whether it breaks the assertion. */
  breaks: Query;
  /** The parts of its text. A query gives one string. */
  text: (string | Query)[];
  /** Gives the node to blame, if that is not the one that was tested. */
  subject: Query | undefined;
  element: XmlNode;
}

export interface Rule {
  /** Given the document, it gives the nodes that match. */
  nodes: Query;
  /** For when `nodes` fails: one query for the nodes that might match, and one that gives such a node if it does. */
  oneByOne(): { candidates: Query; matching: Query };
  assertions: Assertion[];
  element: XmlNode;
}

/** The rules of each active pattern. A node is tested by only the first rule of a pattern that it matches. */
export type RuleSet = Rule[][];

const VARIABLES = ["let", "xsl:variable", "xsl:param"];
const WARNING = /^(warn(ing)?|info(rmation(al)?)?|caution|hint|notice|note)$/i;
const ERROR = /^(fatal|error)$/i;

/** Throws a MappingError that holds every fault. */
export function compileRuleSet(schema: XmlNode, phase: string | undefined): RuleSet {
  if (kindOf(schema) !== "schema") {
    const hint = `Its root must be schema, in the namespace ${SCHEMATRON}. Name the .sch file, not XSLT that was made from it.`;
    refuse(schema, `${schema.file.uri} is not ISO Schematron`, hint);
  }
  const binding = schema.attributes.get("queryBinding")?.toLowerCase() ?? "xslt";
  if (!/^(xslt[123]?|xpath(2|3|31)?)$/.test(binding))
    refuseUnsupported(schema, `the queryBinding ${quoted(binding)}`, "Use xslt, xslt2 or xslt3.");
  return new RuleSetCompiler(schema, /^(xslt1?|xpath)$/.test(binding)).compile(phaseOf(schema, phase));
}

/** What names the place of an element of the rules, where it has no id. */
export function addressOf(element: XmlNode): string {
  return `${element.file.uri}:${placeOf(element).line}`;
}

class RuleSetCompiler {
  private readonly schema: XmlNode;
  private readonly isXPath1: boolean;
  private readonly expressions: Expressions;
  private readonly faults: MappingFault[] = [];
  /** They run once all global variables are declared. */
  private readonly variableChecks: (() => void)[] = [];

  constructor(schema: XmlNode, isXPath1: boolean) {
    this.schema = schema;
    this.isXPath1 = isXPath1;
    this.expressions = new Expressions(schema, isXPath1);
  }

  compile(phase: XmlNode | undefined): RuleSet {
    const { schema, expressions } = this;
    checkVocabulary(schema, (check) => this.attempt(check));
    const patterns = activePatterns(schema, phase).flatMap((each) => this.attempt(() => instanceOf(each, schema)));
    const { globals } = expressions;
    // XSLT validators make a pattern's variables global, and published rules read them from other patterns.
    const ofPatterns = patterns.map((pattern) => this.declareAll(pattern, new Map()));
    for (const variables of ofPatterns) for (const [name, variable] of variables) globals.set(name, variable);
    for (const owner of phase ? [schema, phase] : [schema]) this.declareAll(owner, globals);
    for (const variables of ofPatterns)
      for (const [name, variable] of globals) if (!variables.has(name)) variables.set(name, variable);

    for (const node of elementsIn(schema, "xsl:function")) this.attempt(() => expressions.checkFunction(node));
    for (const check of this.variableChecks) this.attempt(check);
    const ruleSet = patterns.map((pattern, index) =>
      elementsIn(pattern, "rule")
        .filter((rule) => !isAbstract(rule))
        .flatMap((rule) => this.attempt(() => this.rule(rule, pattern, ofPatterns[index]))),
    );
    if (this.faults.length > 0) throw new MappingError(this.faults);
    if (!ruleSet.flat().some(({ assertions }) => assertions.length > 0))
      refuse(phase ?? schema, `this ${kindOf(phase ?? schema)} has no assert or report to run`, "Check the file.");
    return ruleSet;
  }

  /** Keeps the fault, so that the rest is still checked. */
  private attempt<T>(work: () => T): T[] {
    try {
      return [work()];
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
      this.faults.push(...error.faults);
      return [];
    }
  }

  private declareAll(owner: XmlNode, variables: Map<string, Variable>): Map<string, Variable> {
    for (const node of elementsIn(owner, ...VARIABLES)) {
      const variable = this.expressions.declare(node, { variables, isInRule: false });
      variables.set(required(node, "name"), variable);
      this.variableChecks.push(() => this.checkVariable(node, variable));
    }
    return variables;
  }

  private checkVariable(node: XmlNode, variable: Variable): void {
    atElement(node, "value", () => this.expressions.query(variable.value()));
  }

  private rule(element: XmlNode, pattern: XmlNode, outer: Context["variables"]): Rule {
    const patterns = [pattern, ...elementsIn(this.schema, "pattern")];
    const abstractRules = patterns.flatMap((each) => elementsIn(each, "rule")).filter(isAbstract);
    const assertions: Assertion[] = [];
    let context: Context = { variables: outer, isInRule: true };
    for (const node of contentOf(element, abstractRules)) {
      const kind = kindOf(node) ?? "";
      if (VARIABLES.includes(kind)) {
        const variable = this.expressions.declare(node, context);
        this.attempt(() => this.checkVariable(node, variable));
        context = { ...context, variables: new Map([...context.variables, [required(node, "name"), variable]]) };
      } else if (kind === "assert" || kind === "report")
        assertions.push(...this.attempt(() => this.assertion(node, element, context)));
    }
    const nodes = this.query(element, "context", { variables: outer, isInRule: false }, nodesMatching);
    const ofNode = (shape: (own: Ast) => Ast): Query =>
      this.query(element, "context", { variables: outer, isInRule: true }, shape);
    let queries: ReturnType<Rule["oneByOne"]> | undefined;
    const oneByOne: Rule["oneByOne"] = () =>
      (queries ??= { candidates: ofNode(candidatesFor), matching: ofNode(matchingAtCurrent) });
    return { nodes, oneByOne, assertions, element };
  }

  private assertion(element: XmlNode, rule: XmlNode, context: Context): Assertion {
    const verdict = kindOf(element) === "assert" ? "not" : "boolean";
    const levels = [element, rule].flatMap(({ attributes }) =>
      ["severity", "flag", "role"].map((name) => attributes.get(name)?.trim() ?? ""),
    );
    const diagnostics = (element.attributes.get("diagnostics")?.match(/\S+/g) ?? []).map((id) => {
      const all = elementsIn(this.schema, "diagnostics").flatMap((list) => elementsIn(list, "diagnostic"));
      return byId(all, id, "diagnostic", element);
    });
    const withSubject = [element, rule].find(({ attributes }) => attributes.has("subject"));
    return {
      id: element.attributes.get("id") ?? rule.attributes.get("id") ?? addressOf(element),
      isWarning: WARNING.test(levels.find((level) => WARNING.test(level) || ERROR.test(level)) ?? ""),
      breaks: this.query(element, "test", context, (test) => callOf(FN, verdict, test)),
      text: [element, ...diagnostics].flatMap((node) => [" ", ...this.textOf(node, context)]),
      subject: withSubject && this.query(withSubject, "subject", context),
      element,
    };
  }

  private textOf(node: XmlNode, context: Context): Assertion["text"] {
    return node.children.flatMap((child): Assertion["text"] => {
      if (typeof child === "string") return [child];
      const space = followsSpace(child) ? " " : "";
      if (kindOf(child) === "name") {
        const withPath = { ...child, attributes: new Map([["path", "."], ...child.attributes]) };
        return [space, this.query(withPath, "path", context, (path) => callOf(FN, "name", path))];
      }
      if (!kindOf(child)?.endsWith("value-of")) return [space, ...this.textOf(child, context)];
      const separator = child.attributes.get("separator") ?? " ";
      const shape = (items: Ast): Ast => joined(this.isXPath1 ? callOf(FN, "head", items) : items, separator);
      return [space, this.query(child, "select", context, shape)];
    });
  }

  private query(node: XmlNode, attribute: string, context: Context, shape?: (own: Ast) => Ast): Query {
    const { expressions } = this;
    return atElement(node, attribute, () => expressions.query(expressions.compile(node, attribute, context, shape)));
  }
}
