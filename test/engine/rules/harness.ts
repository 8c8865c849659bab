import { loadRuleSet } from "../../../engine/rules/load.ts";
import { parseDocument, validate } from "../../../engine/rules/validate.ts";

export const NAMESPACES =
  'xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"';

/** The body starts on line 2. */
export function schematron(body, attributes = 'queryBinding="xslt2"') {
  return `<schema ${NAMESPACES} ${attributes}>\n${body}\n</schema>`;
}

export function pattern(context, content, attributes = "") {
  return `<pattern ${attributes}><rule context="${context}">${content}</rule></pattern>`;
}

export function load(source, { files = {}, phase = undefined } = {}) {
  const all = { ...files, "r.sch": source };
  const store = { resolve: (name) => name, read: async (uri) => (uri in all ? Buffer.from(all[uri]) : undefined) };
  return loadRuleSet("r.sch", store, undefined, phase);
}

/** Each as `ID: text`, with `?` after the ID of a warning. */
export async function broken(source, xml, options = {}) {
  const violations = await validate([await load(source, options)], parseDocument(xml));
  return violations.map(({ id, isWarning, text }) => `${id}${isWarning ? "?" : ""}: ${text}`);
}
