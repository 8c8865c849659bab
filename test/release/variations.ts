// What the reference interpreter does not know: more functions, checks of text, IDs, encodings and schemas.

const MORE_TEXTS = [
  "lower(t)",
  "trim(t)",
  "latin(t)",
  "urlEncode(t)",
  "substring(t, 2, 3)",
  "substring(h, 1)",
  'replace(t, "a", h)',
  'replacePattern(t, "([a-z])[a-z]*", "<$1>")',
  'pad(g, 4, "0")',
  "pad(g, length(t))",
  "csv(tags)",
  'format(addDays(day, 30), "d MMM yyyy")',
  'lookup("table", g, "name")',
  'lookup("table", upper(g), "name")',
  'param("p")',
  "fileName()",
  '(matches(t, "[a-z ]+") ? t : n)',
  '(day > "2025-01-01" ? "new" : "old")',
  "coalesce(day, g)",
];

export const TABLE = 'key,name\nA,Alpha & co\né/ x,"Ü ""x"""\nC,\n';

export function varied(mapping, { chance, pick }) {
  const { fields, output } = mapping;
  mapping.lookups = { table: { file: "table.csv", key: "key" } };
  if (chance(25)) fields.id = { unique: true };
  if (chance(8)) fields.t = { ...fields.t, unique: true };
  if (chance(8)) fields.parent = { column: "id", ref: pick(["parent", "kind"]) };
  if (fields.parent?.ref === "kind") fields.kind ??= {};
  if (chance(25))
    fields.g = pick([
      { latin: true },
      { maxLength: 4 },
      { default: "none" },
      { pattern: "[A-C]|é.*" },
      { truncate: 2 },
    ]);
  if (chance(10)) fields.n = { type: "double" };
  if (chance(10)) output.encoding = pick(["ISO-8859-1", "UTF-16"]);
  if (chance(8)) mapping.errors = { ...mapping.errors, fatal: [pick(["TRUNCATED", "VALUE_DIFFERS"])] };
  const text = JSON.stringify(mapping).replace(/\$\{t\}/g, (same) => {
    return chance(50) ? JSON.stringify(`\${=${pick(MORE_TEXTS)}}`).slice(1, -1) : same;
  });
  return JSON.parse(text);
}

/** A mapping's own schema, made stricter here and there, so that some rows and some documents break it. */
export function tightened(xsd, { chance, pick }) {
  const limited =
    '<xs:simpleType><xs:restriction base="xs:string"><xs:maxLength value="5"/></xs:restriction></xs:simpleType>';
  return xsd
    .replace(/maxOccurs="unbounded"/g, (same) => (chance(25) ? `maxOccurs="${pick([2, 3, 30])}"` : same))
    .replace(/ minOccurs="0"/g, (same) => (chance(8) ? "" : same))
    .replace(/<xs:(element|attribute)( name="\w+") type="xs:string"([^>]*)\/>/g, (same, kind, name, rest) => {
      return chance(15) && !rest.includes("fixed") ? `<xs:${kind}${name}${rest}>${limited}</xs:${kind}>` : same;
    });
}
