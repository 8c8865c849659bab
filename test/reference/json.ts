// JSON and JSON Lines, without white space.
import { DateTime } from "./dates.ts";
import { templateType } from "./expressions.ts";
import { Markup } from "./markup.ts";
import { outermostRepeats } from "./repeats.ts";
import { contentOf, isText, listTextOf } from "./tree.ts";
import { failUnlessTrial, List } from "./values.ts";

const array = (values) => `[${values.join(",")}]`;
const object = (members) => `{${members.map(([key, value]) => `${JSON.stringify(key)}:${value}`).join(",")}}`;
const keyOf = ({ name, key }, options) => key ?? (options.prefixes ? name : name.replace(/^.*:/, ""));

function valueJson({ value, type }) {
  if (value instanceof List) return array(value.items.map(valueJson));
  if (value === null) return type === "string" ? '""' : "null";
  if (value instanceof Markup) return value.type === "json" ? value.text : JSON.stringify(value.text);
  return typeof value === "string" || value instanceof DateTime ? JSON.stringify(value.toString()) : String(value);
}

/** The child elements and wildcards that the mapping names, each with whether it can repeat. */
function slotsOf(node, scope, inRepeat = false) {
  return node.children.flatMap((child) => {
    if (child.kind === "text" || child.kind === "comment") return [];
    const repeats = inRepeat || child.repeat !== undefined;
    if (child.kind === "inline") return slotsOf(child, scope, repeats);
    return [{ node: child, repeats: repeats || (child.kind === "element" && listTextOf(child, scope) !== undefined) }];
  });
}

/** The children's members as `[key, json, isArray]`. The JSON of an absent one is undefined. */
function childMembers(element, options) {
  const slots = slotsOf(element.node, element.scope);
  return slots.flatMap((slot) => {
    const madeBy = (node) =>
      element.children.filter((child) => (child.node.wildcard ?? child.node) === (node.standsFor ?? node));
    if (slot.node.kind === "wildcard" || slot.node.nameTemplate) {
      return madeBy(slot.node).map((child) => [keyOf(child, options), elementJson(child, options), false]);
    }
    const namesakes = slots.filter(({ node }) => !node.nameTemplate && node.name === slot.node.name);
    if (namesakes[0] !== slot) return [];
    const made = namesakes.flatMap(({ node }) => madeBy(node));
    const values = element.children.filter((child) => made.includes(child)).map((one) => elementJson(one, options));
    const key = keyOf(slot.node, options);
    if (!slot.repeats && namesakes.length === 1) return [[key, values[0], false]];
    const absent = values.length === 0 && namesakes.every(({ node }) => node.empty === "omit");
    return [[key, absent ? undefined : array(values), true]];
  });
}

function repeatsText(node, inRepeat = false) {
  return node.children.some((child) => {
    const repeats = inRepeat || child.repeat !== undefined;
    return child.kind === "inline" ? repeatsText(child, repeats) : child.kind === "text" && repeats;
  });
}

function textJson(element, nodes) {
  const texts = element.children.filter(isText);
  if (nodes.length > 1 || repeatsText(element.node)) {
    return element.nil ? "null" : JSON.stringify(texts.map(({ text }) => text()).join(""));
  }
  const type = templateType(nodes[0].template, element.scope);
  if (element.nil) return type.list && !nodes[0].direct ? "[]" : "null";
  if (texts.length === 1) return valueJson(texts[0]);
  return type.list ? "[]" : valueJson({ value: null, type: type.scalar });
}

function elementJson(element, options) {
  const content = contentOf(element.node);
  const textNodes = content.filter(({ kind }) => kind === "text");
  const { root, namespaces } = element.scope.table.definition;
  const declarations = options.prefixes && element.node === root ? namespaces : [];
  const hasAttributes = element.node.attributes.length + declarations.length > 0;
  if (!hasAttributes && content.length > 0 && textNodes.length === content.length) return textJson(element, textNodes);

  const children = childMembers(element, options);
  const onlyElements = !hasAttributes && content.every(({ kind, nameTemplate }) => kind === "element" && !nameTemplate);
  if (!options.wrappers && onlyElements && children.length === 1 && children[0][2]) return children[0][1] ?? "[]";

  const members = [
    ...declarations.map(({ prefix, uri }) => [`${options.attributePrefix}xmlns:${prefix}`, JSON.stringify(uri)]),
    ...element.attributes.map((one) => [options.attributePrefix + keyOf(one, options), valueJson(one)]),
    ...children.filter(([, value]) => value !== undefined),
  ];
  const hasText = element.children.some(isText) || textNodes.some(({ empty }) => empty !== "omit");
  if (hasText) members.push([options.textKey, textJson(element, textNodes)]);
  const keys = members.map(([key]) => key);
  if (new Set(keys).size < keys.length) failUnlessTrial(element.scope, "a key repeats");
  return object(members);
}

export function json(root, { output: { json: options } }) {
  const value = elementJson(root, options);
  return options.root ? object([[keyOf(root, options), value]]) : value;
}

export function jsonl(root, { output: { json: options } }) {
  const nodes = outermostRepeats(root.node)
    .flatMap((node) => (node.kind === "inline" ? contentOf(node) : node))
    .filter(({ kind }) => kind === "element");
  const named = new Set(nodes.map(({ name }) => name)).size > 1 || nodes.some(({ nameTemplate }) => nameTemplate);
  const lines = (element) => {
    if (!nodes.includes(element.node)) return (element.children ?? []).map(lines).join("");
    const value = elementJson(element, options);
    return `${named ? object([[keyOf(element, options), value]]) : value}\n`;
  };
  return lines(root);
}
