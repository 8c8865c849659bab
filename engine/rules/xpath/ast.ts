// Syntax trees in XQueryX, the XML form of XPath that fontoxpath parses to and runs from.
// They are plain objects with only the DOM properties that it reads, so one subtree can stand in many queries.

import fontoxpath, { type IDocumentWriter, type ISimpleNodesFactory } from "fontoxpath";

export interface Ast {
  nodeType: 1;
  namespaceURI: string;
  localName: string;
  attributes: { localName: string; value: string }[];
  childNodes: (Ast | AstText)[];
}

interface AstText {
  nodeType: 3;
  data: string;
}

/** An expression that cannot be used. Whoever catches it knows the place. */
export class BadExpression extends Error {
  readonly hint: string;
  readonly code: string;

  constructor(message: string, hint = "Correct the expression.", code = "BAD_RULES") {
    super(message);
    this.hint = hint;
    this.code = code;
  }
}

export function ast(localName: string, ...children: (Ast | string)[]): Ast {
  const childNodes = children.map((child): Ast | AstText =>
    typeof child === "string" ? { nodeType: 3, data: child } : child,
  );
  return { nodeType: 1, namespaceURI: "http://www.w3.org/2005/XQueryX", localName, attributes: [], childNodes };
}

export function childrenOf(node: Ast): Ast[] {
  return node.childNodes.filter((child) => child.nodeType === 1);
}

export function childOf(node: Ast, localName: string): Ast | undefined {
  return childrenOf(node).find((child) => child.localName === localName);
}

/** The expression inside a wrapper such as `firstOperand`. */
export function inside(node: Ast, localName: string): Ast {
  return childrenOf(childOf(node, localName) as Ast)[0];
}

export function textOf(node: Ast): string {
  return node.childNodes.map((child) => (child.nodeType === 3 ? child.data : textOf(child))).join("");
}

export function attributeOf(node: Ast, localName: string): string | undefined {
  return node.attributes.find((attribute) => attribute.localName === localName)?.value;
}

function named(kind: string, local: string, uri?: string): Ast {
  const attribute = uri === undefined ? { localName: "prefix", value: "" } : { localName: "URI", value: uri };
  return { ...ast(kind, local), attributes: [attribute] };
}

export function callOf(uri: string, local: string, ...args: Ast[]): Ast {
  return ast("functionCallExpr", named("functionName", local, uri), ast("arguments", ...args));
}

export function stringOf(text: string): Ast {
  return ast("stringConstantExpr", ast("value", text));
}

export function variable(name: string): Ast {
  return ast("varRef", named("name", name));
}

export function variableName(name: string): Ast {
  return named("varName", name);
}

export function sequenceOf(...items: Ast[]): Ast {
  return ast("sequenceExpr", ...items);
}

export function letIn(name: string, value: Ast, body: Ast): Ast {
  const item = ast("letClauseItem", ast("typedVariableBinding", variableName(name)), ast("letExpr", value));
  return ast("flworExpr", ast("letClause", item), ast("returnClause", body));
}

export function ifThenElse(test: Ast, whenTrue: Ast, whenFalse: Ast): Ast {
  return ast("ifThenElseExpr", ast("ifClause", test), ast("thenClause", whenTrue), ast("elseClause", whenFalse));
}

/** `items ! body`. */
export function forEach(items: Ast, body: Ast): Ast {
  return ast("simpleMapExpr", items, body);
}

export function declareFunction(uri: string, local: string, parameters: string[], body: Ast): Ast {
  const list = ast("paramList", ...parameters.map((name) => ast("param", variableName(name))));
  return ast("functionDecl", named("functionName", local, uri), list, ast("functionBody", body));
}

const FACTORY = {
  createElementNS: (_: string, name: string) => ast(name.slice(name.indexOf(":") + 1)),
  createTextNode: (data: string): AstText => ({ nodeType: 3, data }),
  createComment: () => undefined,
};

const WRITER = {
  insertBefore: (parent: Ast, child: Ast | AstText | undefined) => child && parent.childNodes.push(child),
  setAttributeNS: (node: Ast, _: string, name: string, value: string) =>
    node.attributes.push({ localName: name.slice(name.indexOf(":") + 1), value }),
};

/** Throws a BadExpression. */
export function parseXPath(source: string): Ast {
  let module: Ast;
  try {
    const [factory, writer] = [FACTORY as unknown as ISimpleNodesFactory, WRITER as unknown as IDocumentWriter];
    module = fontoxpath.parseScript(source, { annotateAst: false }, factory, writer) as unknown as Ast;
  } catch (error) {
    const column = /at <>:1:(\d+)/.exec(String(error))?.[1];
    const rest = column && source.slice(Number(column) - 1, Number(column) + 39).trim();
    throw new BadExpression(rest ? `it is not XPath from ${JSON.stringify(rest)} on` : "it is not complete XPath");
  }
  const main = childOf(module, "mainModule");
  if (!main || childOf(main, "prolog")) throw new BadExpression("it is XQuery, and not XPath");
  return inside(main, "queryBody");
}
