// Runs compiled rules on one document.

import { createContext, Script } from "node:vm";
import { type Document, type Node, parseXmlDocument } from "slimdom";
import { InputError } from "../base/errors.ts";
import type { Pacer } from "../base/event-loop.ts";
import { placeOf, type XmlNode } from "../schema/read/xml.ts";
import { type Assertion, addressOf, type Rule, type RuleSet } from "./compile/rule-set.ts";
import { LIMITS } from "./limits.ts";
import { normalizeSpace } from "./xpath/library.ts";
import { EvaluationError, type Query } from "./xpath/query.ts";

/** One node that breaks one rule. */
export interface Violation {
  id: string;
  isWarning: boolean;
  text: string;
  node: Node;
}

/** How long the rules run before the event loop gets a turn, unless one query takes longer. */
const SLICE_MILLISECONDS = 50;

/** Only a script's time limit can stop a query that never returns. It runs nothing but this call. */
const CALL = new Script("work()");
const caller = createContext({});

export function parseDocument(xml: string): Document {
  return parseXmlDocument(xml, { treatCDataAsText: true });
}

/** In the order of the rules. Throws an InputError if they take more than `seconds`. Adds to `applied` each rule that has a node. */
export async function validate(
  ruleSets: readonly RuleSet[],
  document: Document,
  pacer?: Pacer,
  seconds: number = LIMITS.seconds,
  applied = new Set<Rule>(),
): Promise<Violation[]> {
  const violations: Violation[] = [];
  const steps = run(ruleSets.flat(), document, violations, applied);
  let step = steps.next();
  for (let left = seconds * 1000; !step.done; await pacer?.pause()) {
    const start = performance.now();
    caller.work = () => {
      while (!step.done && performance.now() - start < SLICE_MILLISECONDS) step = steps.next();
    };
    try {
      CALL.runInContext(caller, { timeout: Math.max(1, Math.ceil(left)) });
    } catch (error) {
      if ((error as { code?: string }).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      left = 0;
    } finally {
      caller.work = undefined;
    }
    left -= performance.now() - start;
    if (left <= 0 && !step.done) throw tooSlow(step.value, seconds);
  }
  return violations;
}

/** Before each query, it yields the element of the rules that the query comes from. */
function* run(
  patterns: Rule[][],
  document: Document,
  violations: Violation[],
  applied: Set<Rule>,
): Generator<XmlNode, void> {
  for (const rules of patterns) {
    const taken = new Set<Node>();
    for (const rule of rules) {
      yield rule.element;
      const nodes = nodesOf(rule, document, violations).filter((node) => !taken.has(node));
      for (const node of nodes) taken.add(node);
      if (nodes.length > 0) applied.add(rule);
      for (const assertion of nodes.length > 0 ? rule.assertions : []) {
        yield assertion.element;
        test(assertion, document, nodes, violations);
      }
    }
  }
}

/** As in XSLT, a node on which the context fails does not match. That gives a warning. */
function nodesOf({ nodes, oneByOne, element }: Rule, document: Document, violations: Violation[]): Node[] {
  const found = attempt<Node>(nodes, document, [document]);
  if (!(found instanceof EvaluationError)) return found;
  const warn = (node: Node, { message }: EvaluationError): Node[] => {
    const text = `The rule is not applied, since its context cannot be tested: ${message}`;
    violations.push({ id: element.attributes.get("id") ?? addressOf(element), isWarning: true, text, node });
    return [];
  };
  const { candidates, matching } = oneByOne();
  const all = attempt<Node>(candidates, document, [document]);
  if (all instanceof EvaluationError) return warn(document, all);
  return all.flatMap((node) => {
    const matched = attempt<Node>(matching, document, [node]);
    return matched instanceof EvaluationError ? warn(node, matched) : matched.filter((each) => each === node);
  });
}

/** A node on which the test itself fails breaks the rule, since the receiver's validator fails there too. */
function test(assertion: Assertion, document: Document, nodes: Node[], violations: Violation[]): void {
  const add = (node: Node, failure = ""): void => {
    const { id, isWarning } = assertion;
    const text = textOf(assertion, document, node) + failure;
    violations.push({ id, isWarning, text, node: subjectOf(assertion, document, node) });
  };
  const broken = attempt<boolean>(assertion.breaks, document, nodes);
  if (!(broken instanceof EvaluationError)) for (const node of nodes.filter((_, index) => broken[index])) add(node);
  else if (nodes.length === 1) add(nodes[0], ` (It cannot be tested: ${broken.message})`);
  else for (const node of nodes) test(assertion, document, [node], violations);
}

function textOf({ text, element }: Assertion, document: Document, node: Node): string {
  const parts = text.map((part) => {
    const found = typeof part === "string" ? [part] : attempt<string>(part, document, [node]);
    return found instanceof EvaluationError ? `(${found.message})` : found[0];
  });
  return normalizeSpace(parts.join("").trim() || `${element.local} ${element.attributes.get("test")}`);
}

function subjectOf({ subject }: Assertion, document: Document, node: Node): Node {
  const found = subject && attempt<Node>(subject, document, [node]);
  return Array.isArray(found) && found[0]?.nodeType ? found[0] : node;
}

function attempt<Item extends Node | string | boolean>(
  query: Query,
  document: Document,
  nodes: Node[],
): Item[] | EvaluationError {
  try {
    return query.run<Item>(document, nodes);
  } catch (error) {
    if (error instanceof EvaluationError) return error;
    throw error;
  }
}

function tooSlow(element: XmlNode, seconds: number): InputError {
  const { uri, line, lineText } = placeOf(element);
  const message = `the rules took more than ${seconds} seconds for one document, and were stopped at this ${element.local}`;
  const hint = "Make smaller documents with output.split, or check that this expression ends.";
  return new InputError("RULES_TOO_SLOW", message, { uri, line, excerpt: lineText.trim(), hint });
}
