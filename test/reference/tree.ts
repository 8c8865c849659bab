// Builds the whole document in memory:
//   element    { node, name, key, attributes, children, nil, scope }
//   attribute  { node, name, key, value, type, text }
//   text       { node, value, type, text }
//   comment    { node, comment }
// `key` is there if JSON is not to use the name. `text` is a function, since JSON keeps a lone list as an array, which may hold what cannot be joined.
import { isConstant, joined, templateType, templateValue } from "./expressions.ts";
import { check, scopesOf } from "./repeats.ts";
import { isEmpty, List, spell } from "./values.ts";

export const isText = (child) => "text" in child;
export const isComment = (child) => "comment" in child;

/** An element's content, with `.` blocks opened and without comments. */
export const contentOf = (node) =>
  node.children
    .flatMap((child) => (child.kind === "inline" ? contentOf(child) : child))
    .filter(({ kind }) => kind !== "comment");

/** The text whose list repeats this element, if there is one. */
export function listTextOf(node, scope) {
  return node.children.find((child) => child.direct && templateType(child.template, scope).list);
}

function holdsValue(node) {
  if (node.standsFor) return true;
  if (node.template) return !isConstant(node.template);
  return [...(node.attributes ?? []), ...node.children].some(holdsValue);
}

/** NameStartChar and NameChar of XML 1.0, without the colon. */
const NAME_START =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const NOT_IN_NAME = new RegExp(`[^\\u0300-\\u036F${NAME_START}0-9.\\xB7\\u203F\\u2040-]`, "gu");
const STARTS_AS_NAME = new RegExp(`^[${NAME_START}]`, "u");

function xmlName(name) {
  const cleaned = name.replace(NOT_IN_NAME, "_");
  return STARTS_AS_NAME.test(cleaned) && cleaned !== "xmlns" ? cleaned : `_${cleaned}`;
}

function nameOf({ name, key, nameTemplate }, scope) {
  if (!nameTemplate) return { name, key };
  const text = spell(templateValue(nameTemplate, scope));
  return { name: name.slice(0, name.indexOf(":") + 1) + xmlName(text), key: text };
}

function nameOfColumn({ name }, scope) {
  return { name: xmlName(name), key: scope.table.definition.output.json.names === "original" ? name : undefined };
}

/** A list in a lone `${}` loses its empty items under `omit`. */
function leaf(node, scope, item?) {
  let value = item ? item.value : templateValue(node.template, scope);
  if (value instanceof List && node.empty === "omit") value = new List(value.items.filter((one) => one.value !== null));
  return {
    node,
    value,
    type: item?.type ?? templateType(node.template, scope).scalar,
    text: () => joined(value, scope),
  };
}

function attributesOf(node, scope) {
  const all =
    node.kind === "wildcard"
      ? templateValue(node.template, scope).items.map((item) => ({
          ...leaf(node, scope, item),
          ...nameOfColumn(item, scope),
        }))
      : [{ ...leaf(node, scope), ...nameOf(node, scope) }];
  return all.filter(({ value }) => node.empty === "keep" || !isEmpty(value));
}

function element(node, scope, listText?, item?) {
  const attributes = node.attributes.flatMap((attribute) => written(attribute, scope, attributesOf));
  const children = node.children.flatMap((child) =>
    child === listText ? leaf(child, scope, item) : build(child, scope),
  );
  const blank = children.every((child) => isText(child) && isEmpty(child.value));
  const bare = blank && attributes.every((attribute) => isConstant(attribute.node.template));
  const staysAnyway = node === scope.table.definition.root || node.repeat?.kind === "tree";
  if (node.empty === "omit" && bare && holdsValue(node) && !staysAnyway) return [];
  const content = contentOf(node);
  const nil = blank && content.length > 0 && content.every((child) => child.kind === "text" && child.empty === "nil");
  return [{ node, ...nameOf(node, scope), attributes, children, nil, scope }];
}

const BUILDERS = {
  element(node, scope) {
    const listText = listTextOf(node, scope);
    if (!listText) return element(node, scope);
    return templateValue(listText.template, scope).items.flatMap((item) => element(node, scope, listText, item));
  },
  inline: (node, scope) => node.children.flatMap((child) => build(child, scope)),
  text: (node, scope) => [leaf(node, scope)].filter(({ value }) => node.empty !== "omit" || !isEmpty(value)),
  comment(node, scope) {
    const comment = joined(templateValue(node.template, scope), scope);
    return comment === "" ? [] : [{ node, comment }];
  },
  wildcard: (node, scope) =>
    templateValue(node.template, scope).items.flatMap((item) => {
      const text = { ...node, kind: "text", direct: true };
      const one = { ...nameOfColumn(item, scope), empty: node.empty, attributes: [], children: [text], wildcard: node };
      return element(one, scope, text, item);
    }),
};

function written(place, scope, builder) {
  const node = place.standsFor ?? place;
  return scopesOf(place, scope).flatMap((inner) => {
    const results = builder(node, inner);
    if (results.length > 0) check(node, inner);
    scope.log.visits.push({ node, scope: inner, results });
    return results;
  });
}

export function build(node, scope) {
  const results = written(node, scope, BUILDERS[node.kind]);
  if (node.kind !== "text" || !node.repeat || results.length === 0) return results;
  const separator = { node: { ...node, cdata: false }, value: node.separator || null, text: () => node.separator };
  return results.flatMap((result, index) => (index === 0 ? [result] : [separator, result]));
}
