import { Markup } from "./markup.ts";
import { contentOf, isComment, isText } from "./tree.ts";
import { failUnlessTrial } from "./values.ts";

function escapeText(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("\r", "&#13;");
}

function attribute(name, text) {
  return ` ${name}="${escapeText(text).replaceAll('"', "&quot;").replaceAll("\t", "&#9;").replaceAll("\n", "&#10;")}"`;
}

function cdata(text) {
  return text
    .split("\r")
    .map((piece) => piece && `<![CDATA[${piece.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`)
    .join("&#13;");
}

/** A parser reads each line break in a comment as a line feed, and no reference can stand there. */
const commentXml = ({ comment }) => `<!--${comment.replace(/\r\n?/g, "\n").replace(/-(?=-|$)/g, "- ")}-->`;

function textXml({ node, value, text }, writesPairs) {
  if (node.cdata) return cdata(text());
  if (!(value instanceof Markup && value.type === "xml")) return escapeText(text());
  return writesPairs ? text().replace(/<([^\s<>/]+)([^<>]*)\/>/g, "<$1$2></$1>") : text();
}

function elementXml(element, indent, depth, declarations = "") {
  const { name, scope } = element;
  const writesPairs = scope.table.definition.output.emptyElements === "pair";
  const step = contentOf(element.node).some((child) => child.kind === "text") ? 0 : indent;
  const lineAt = (level) => (step === 0 ? "" : `\n${" ".repeat(step * level)}`);
  const names = element.attributes.map((one) => one.name);
  if (new Set(names).size < names.length) failUnlessTrial(scope, "an attribute's name repeats");
  const attributes = element.attributes.map((one) => attribute(one.name, one.text())).join("");
  const start = `<${name}${declarations}${attributes}${element.nil ? ' xsi:nil="true"' : ""}`;
  const content = element.children
    .filter((child) => !child.node.besideRoot)
    .map((child) => {
      if (isText(child)) return textXml(child, writesPairs);
      return lineAt(depth + 1) + (isComment(child) ? commentXml(child) : elementXml(child, step, depth + 1));
    })
    .join("");
  if (content !== "") return `${start}>${content}${lineAt(depth)}</${name}>`;
  return writesPairs ? `${start}></${name}>` : `${start}/>`;
}

export function xml(root, { namespaces, output }) {
  const declarations = namespaces.map(({ prefix, uri }) => attribute(prefix ? `xmlns:${prefix}` : "xmlns", uri));
  const standalone = output.standalone ? attribute("standalone", output.standalone) : "";
  const comments = (side) => root.children.filter(({ node }) => node.besideRoot === side).map(commentXml);
  const lines = [
    ...(output.declaration ? [`<?xml version="1.0" encoding="UTF-8"${standalone}?>`] : []),
    ...comments("before"),
    elementXml(root, output.indent, 0, declarations.join("")),
    ...comments("after"),
  ];
  const text = `${output.bom ? "\uFEFF" : ""}${lines.join("\n")}\n`;
  return output.lineEnd === "crlf" ? text.replace(/\r?\n/g, "\r\n") : text;
}
