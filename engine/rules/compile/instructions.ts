// Translates the XSLT inside an `xsl:function` or an `xsl:variable` to an XPath expression.
// An untyped value stands for each text node that XSLT would build, and converts in the same ways.

import { XSD } from "../../base/namespaces.ts";
import type { XmlNode } from "../../schema/read/xml.ts";
import { elementsIn, kindOf, required } from "../read/elements.ts";
import { type Ast, ast, callOf, forEach, ifThenElse, letIn, sequenceOf, stringOf, variable } from "../xpath/ast.ts";
import { CURRENT, FN } from "../xpath/rewrite.ts";
import type { Compiler } from "./expressions.ts";

const CONTEXT_ITEM = ast("contextItemExpr");

/** The texts of the items, with a separator. */
export function joined(items: Ast, separator: string): Ast {
  const texts = forEach(callOf(FN, "data", items), callOf(FN, "string", CONTEXT_ITEM));
  return callOf(FN, "string-join", texts, stringOf(separator));
}

function textNode(text: Ast): Ast {
  return callOf(XSD, "untypedAtomic", text);
}

/** Its arguments are in `$argument0` and so on. */
export function functionBodyOf(node: XmlNode, compiler: Compiler): Ast {
  const parameters = elementsIn(node, "xsl:param");
  const instructions = node.children.filter((child) => typeof child === "string" || !parameters.includes(child));
  const from = (index: number, outer: Compiler): Ast => {
    if (index === parameters.length) return converted(node, sequence(instructions, outer), outer);
    const [id, inner] = outer.with(required(parameters[index], "name"));
    return letIn(id, converted(parameters[index], variable(`argument${index}`), outer), from(index + 1, inner));
  };
  return from(0, compiler);
}

/** Of a `let`, an `xsl:variable` or a global `xsl:param`. */
export function valueOfVariable(node: XmlNode, compiler: Compiler): Ast {
  const attribute = kindOf(node) === "let" ? "value" : "select";
  if (attribute === "value" || node.attributes.has(attribute))
    return converted(node, compiler.attribute(node, attribute), compiler);
  const content = sequence(node.children, compiler);
  return node.attributes.has("as") ? converted(node, content, compiler) : textNode(joined(content, ""));
}

function sequence(children: XmlNode["children"], compiler: Compiler): Ast {
  const items: Ast[] = [];
  for (const [index, child] of children.entries()) {
    if (typeof child === "string") items.push(textNode(stringOf(child)));
    else if (kindOf(child) !== "xsl:variable") items.push(instruction(child, compiler));
    else {
      const [id, inner] = compiler.with(required(child, "name"));
      items.push(
        letIn(id, compiler.onDemand(valueOfVariable(child, compiler)), sequence(children.slice(index + 1), inner)),
      );
      break;
    }
  }
  return sequenceOf(...items);
}

function instruction(node: XmlNode, compiler: Compiler): Ast {
  const branch = (when: XmlNode, otherwise: Ast): Ast =>
    ifThenElse(compiler.attribute(when, "test"), sequence(when.children, compiler), otherwise);
  switch (kindOf(node)) {
    case "xsl:sequence":
      return compiler.attribute(node, "select");
    case "xsl:value-of":
      return textNode(joined(compiler.attribute(node, "select"), node.attributes.get("separator") ?? " "));
    case "xsl:text": {
      // The reader leaves out a text that is only white space.
      const spaces = /^[^>]*[^/]>(\s*)/.exec(node.file.text.slice(node.offset, node.offset + 1000))?.[1] ?? "";
      return textNode(stringOf(node.children.length > 0 ? node.children.join("") : spaces));
    }
    case "xsl:if":
      return branch(node, sequenceOf());
    case "xsl:choose": {
      const otherwise = sequence(elementsIn(node, "xsl:otherwise")[0]?.children ?? [], compiler);
      return elementsIn(node, "xsl:when").reduceRight((rest, when) => branch(when, rest), otherwise);
    }
    case "xsl:for-each": {
      const body = sequence(node.children, compiler.with(".")[1]);
      return forEach(compiler.attribute(node, "select"), letIn(CURRENT, CONTEXT_ITEM, body));
    }
    default:
      // Documentation. Anything else has been refused by the vocabulary.
      return sequenceOf();
  }
}

/** Applies the `as` of `node`: XPath's conversion of a function's argument, and then the test of its type. */
function converted(node: XmlNode, value: Ast, compiler: Compiler): Ast {
  const type = node.attributes.get("as")?.trim();
  if (type === undefined) return value;
  const atomic = /^([\w.-]+:(\w+))\s*[?*+]?$/.exec(type);
  const isPromoted = atomic?.[2] === "double" || atomic?.[2] === "float";
  const needsCast = `. instance of xs:untypedAtomic or . instance of ${isPromoted ? "xs:decimal" : "xs:anyURI"}`;
  const cast = atomic?.[2] === "anyAtomicType" ? "." : `if (${needsCast}) then ${atomic?.[1]}(.) else .`;
  const message = `${node.attributes.get("name")} must be ${type}`.replaceAll('"', '""');
  const source = `let $converted := ${atomic ? `data($value) ! (${cast})` : "$value"}
    return if ($converted instance of ${type}) then $converted
    else error(QName("http://www.w3.org/2005/xqt-errors", "XPTY0004"), "${message}")`;
  const [id, inner] = compiler.with("value");
  return letIn(id, value, inner.text(node, source));
}
