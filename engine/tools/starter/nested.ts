// The content of a row for headers that are paths. In JSON it has the objects and arrays that the paths describe.
import { XmlNames } from "../../base/xml-names.ts";
import type { HeaderNode } from "./header-paths.ts";
import { reference, yaml } from "./yaml-text.ts";

/** An item with more columns gets `$empty: omit`, as a test of them all would be too long to read. */
const MAX_TESTED = 12;
const MAX_NAME_LENGTH = 200;

export const NESTED_OUTPUT_LINES = [
  "# JSON is a plain array of the rows.",
  "output:",
  "  json: { root: false, wrappers: false }",
];

/** `fields` has the name of each column's field. The lines are not indented. */
export function nestedLines(node: HeaderNode, fields: readonly string[]): string[] {
  const { column, members } = node;
  const hasText = column !== undefined;
  // JSON puts an element's text under this key.
  const names = new XmlNames(hasText ? ["value"] : []);
  const lines = [...members].flatMap(([step, member]) => {
    const name = names.uniqueFor(step.slice(0, MAX_NAME_LENGTH));
    // A value beside the text is an attribute, as the currency of a price is, so that the XML has no mixed content.
    if (hasText && isValue(member)) return [`${yaml(`@${name}`)}: ${reference(fields[member.column as number])}`];
    return member.items.size > 0 ? listLines(name, member, fields) : elementLines(name, member, [], fields);
  });
  if (hasText) return [...lines, `text(): ${reference(fields[column])}`];
  if (members.size > 1 || [...members.values()].every(({ items }) => items.size === 0)) return lines;
  const reason = "Never written. Without it, JSON would replace this object by its one array.";
  return [`"@${names.uniqueFor("object")}": { $if: false, $value: "" } # ${reason}`, ...lines];
}

function isValue({ members, items }: HeaderNode): boolean {
  return members.size + items.size === 0;
}

function elementLines(key: string, node: HeaderNode, directives: string[], fields: readonly string[]): string[] {
  const value = isValue(node) ? reference(fields[node.column as number]) : undefined;
  if (value && directives.length === 0) return [`${yaml(key)}: ${value}`];
  const isList = node.items.size > 0;
  const content = value ? [`$value: ${value}`] : isList ? listLines("item", node, fields) : nestedLines(node, fields);
  return [`${yaml(key)}:`, ...[...directives, ...content].map((line) => `  ${line}`)];
}

/** An element for each item, which a row leaves out if it has no value for it. */
function listLines(name: string, list: HeaderNode, fields: readonly string[]): string[] {
  const numbered = [...list.items].sort(([a], [b]) => a - b).map(([, item]) => item);
  // With `tags` or `tags.name` beside `tags.0`, some rows have one value in place of the list.
  const hasUnnumbered = list.column !== undefined || list.members.size > 0;
  const items = hasUnnumbered ? [{ ...list, items: new Map() }, ...numbered] : numbered;
  return items.flatMap((item, at) => {
    const operands = columnsIn(item).map((column) => `col("${fields[column]}")`);
    const joined = operands.length === 1 ? operands[0] : `concat(${operands.join(", ")})`;
    const unlessEmpty = operands.length > MAX_TESTED ? "$empty: omit" : `$if: ${joined} != ""`;
    if (items.length > 1) return elementLines(`${name}[${at + 1}]`, item, [unlessEmpty], fields);
    return elementLines(name, item, ["$each: row # The one row, so that JSON has an array.", unlessEmpty], fields);
  });
}

function columnsIn({ column, members, items }: HeaderNode): number[] {
  return [...(column === undefined ? [] : [column]), ...[...members.values(), ...items.values()].flatMap(columnsIn)];
}
