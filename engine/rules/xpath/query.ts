// Runs a finished syntax tree in fontoxpath.

import fontoxpath, { type EvaluableExpression, type Options } from "fontoxpath";
import { Document, type Node } from "slimdom";
import { type Ast, ast, attributeOf, BadExpression, childrenOf } from "./ast.ts";
import { LIBRARY } from "./library.ts";

/** The variable that holds the nodes for which a query is run. */
export const NODES = "nodes";

const nodeList = fontoxpath.createTypedValueFactory("node()*");
const NO_DOCUMENT = new Document();

/** A query has failed on a document, as when it casts a text that is no number. */
export class EvaluationError extends Error {}

export class Query {
  private readonly module: EvaluableExpression;
  private readonly options: Options;

  /** `body` must start from NODES, so that it does nothing without any. Throws a BadExpression. */
  constructor(body: Ast, functions: Ast[], namespaces: ReadonlyMap<string, string>) {
    const prolog = functions.length > 0 ? [ast("prolog", ...functions)] : [];
    const module = ast("module", ast("mainModule", ...prolog, ast("queryBody", body)));
    this.module = module as unknown as EvaluableExpression;
    this.options = {
      // Only XQuery can declare functions. What the user wrote has been parsed as XPath.
      language: prolog.length > 0 ? fontoxpath.Language.XQUERY_3_1_LANGUAGE : fontoxpath.Language.XPATH_3_1_LANGUAGE,
      namespaceResolver: (prefix) => namespaces.get(prefix) ?? null,
      // An import costs time in every run.
      moduleImports: usesLibrary(module) ? { "rowtree-library": LIBRARY } : {},
    };
    try {
      this.run(NO_DOCUMENT, []);
    } catch (error) {
      throw badExpression((error as Error).message);
    }
  }

  /** Throws an EvaluationError. */
  run<Item extends Node | string | boolean>(document: Document, nodes: Node[]): Item[] {
    const variables = { [NODES]: nodeList(nodes, fontoxpath.domFacade) };
    const { ALL_RESULTS } = fontoxpath.ReturnType;
    const options = { ...this.options, currentContext: document };
    try {
      return fontoxpath.evaluateXPath(this.module, document, null, variables, ALL_RESULTS, options) as Item[];
    } catch (error) {
      throw new EvaluationError(reasonOf(error));
    }
  }
}

function usesLibrary(node: Ast): boolean {
  return attributeOf(node, "URI") === LIBRARY || childrenOf(node).some(usesLibrary);
}

/** fontoxpath wraps the reason in the name of the function that raised it, and a stack trace. */
function reasonOf(error: unknown): string {
  const text = String((error as { message?: string }).message ?? error);
  if (text.includes("Maximum call stack size")) return "its functions call each other too deeply";
  return (/\b[A-Z]{4}\d{4}\b.*/.exec(text)?.[0] ?? text.split("\n").slice(0, 2).join(" ")).slice(0, 200);
}

function badExpression(reason: string): BadExpression {
  const [, name, count] = /^XPST0017: Function (?:Q\{.*?\})?(\S+) with arity of (\d+)/.exec(reason) ?? [];
  if (!name) return new BadExpression(reason);
  const message = `rowtree has no function ${name}() that takes ${count} argument${count === "1" ? "" : "s"}`;
  return new BadExpression(message, "Correct the call, or write the rule without it.", "RULES_UNSUPPORTED");
}
