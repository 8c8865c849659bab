// The edit that mends a problem, where there is just one. The engine names it in its hint, in one of a few set phrases.
// test/editor/problems.test.ts makes the engine say each of them, so that a change of wording cannot go unnoticed.
import { type MappingFault, quoted } from "../../engine/base/errors.ts";
import { describeNode } from "../../engine/tools/nodes/listing.ts";
import { determines } from "../../engine/tools/pairing/columns.ts";
import { sortedKeys } from "../edits/nodes.ts";
import type { InputKey, Problem } from "../protocol.ts";
import type { TargetNode } from "../target/target-node.ts";
import type { Places } from "./places.ts";

type Fix = Problem["fix"];

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const MEANT = new RegExp(String.raw`^Did you mean (?:(${QUOTED})|(\w+)\(\))\?`);
const SET_KEYS = new RegExp(
  String.raw`^(?:If (.*), c|C)hange the mapping: set \{ ([^{}]*) \} on the field (${QUOTED})\.`,
);
const WRITE = /^(?:If (.*), c|C)hange the mapping: write (\S*\$\{.*\}\S*?)\.(?: Or set errors\.maxRejects.*)?$/;
const SET_INPUT = /(?:^|\. )If it is data, set input\.(skip|skipLast) to (\d+)\.(?: \(\d+ times\))?$/;

const SETTLE = /\. Set input\.(skip|encoding|delimiter)(?: to \d+)? to settle it\.$/;

export function fixOfFault(
  { message, hint = "", place }: MappingFault,
  id: string | undefined,
  places: Places | undefined,
): Fix {
  const node = id === undefined ? undefined : places?.root?.find(id);
  if (hint.startsWith("Put them in this order") && node?.parent && sortedKeys(node.parent))
    return { label: "Put them in order", edit: { kind: "sortChildren", node: node.parent.id } };
  const [, literal, functionName] = MEANT.exec(hint) ?? [];
  const wrong = new RegExp(QUOTED).exec(message)?.[0];
  if (!place || !wrong || !(literal ?? functionName)) return undefined;
  const [from, to]: string[] = [JSON.parse(wrong), literal ? JSON.parse(literal) : functionName];
  const marked = place.lineText.slice(place.column - 1, place.column - 1 + place.length);
  // A name with other characters may need quotes, and one that stands there twice may be meant only once.
  const isPlain = /^[$@]?[\w.:-]+$/.test(to) || (marked === `\${${from}}` && /^[\p{L}\p{N}_ .-]+$/u.test(to));
  if (!isPlain || marked.split(from).length !== 2) return undefined;
  return {
    label: `Change to ${to}`,
    edit: { kind: "replace", line: place.line, column: place.column + marked.indexOf(from), from, to },
  };
}

export function fixOfRows(
  { code, advice, column, node }: { code: string; advice: string; column?: string; node?: string },
  places: Places,
): Fix {
  if (code === "VALUE_DIFFERS")
    return column === undefined || node === undefined ? undefined : fixOfLostValues(column, node, places);
  const [, key, value] = SET_INPUT.exec(advice) ?? [];
  if (key) return { label: "No, it is a row", edit: { kind: "input", key: key as InputKey, value } };
  const guessed = SETTLE.exec(advice)?.[1] as "skip" | "encoding" | "delimiter" | undefined;
  const { layout } = places.mapping.table;
  if (guessed && layout)
    return { label: "That is right", edit: { kind: "input", key: guessed, value: String(layout[guessed]) } };
  const [, proviso, keys, field] = SET_KEYS.exec(advice) ?? [];
  if (keys && !places.recipe) {
    const entries = keys.split(", ").map((entry) => entry.split(": ") as [string, string]);
    return {
      label: labelOf(`Set ${keys}`, proviso),
      edit: { kind: "fieldKeys", field: JSON.parse(field), keys: entries },
    };
  }
  const [, condition, template] = WRITE.exec(advice) ?? [];
  if (!template || node === undefined || places.recipe || template.includes("<")) return undefined;
  return {
    label: labelOf(`Write ${template}`, condition),
    edit: { kind: "value", node, value: { kind: "template", text: template } },
  };
}

function labelOf(action: string, proviso: string | undefined): string {
  return proviso ? `${action}, if ${proviso}` : action;
}

/** Where nothing around the node can repeat, only more documents have room for its values. */
function fixOfLostValues(column: string, id: string, { root, mapping }: Places): Fix {
  const path = root?.find(id)?.path ?? [];
  const canRepeat = ({ schema, parent }: TargetNode): boolean => parent !== undefined && (schema?.repeats ?? 2) > 1;
  if (path.length === 0 || path.some(canRepeat) || mapping.definition.output.split) return undefined;
  const { columns, rows } = mapping.table;
  const data = rows.filter(({ leftOut }) => !leftOut);
  const all = columns.map((name, at) => ({
    name,
    suggestion: { type: "string" } as const,
    cells: data.map(({ cells }) => cells[at] ?? ""),
  }));
  const lost = all.find(({ name }) => name === column);
  const key = lost && all.find((each) => !each.cells.includes("") && determines(each, lost));
  return (
    key && { label: `Write a document for each ${quoted(key.name)}`, edit: { kind: "documents", columns: [key.name] } }
  );
}

/** For a required node that the mapping lacks. */
export function fixOfMissing({ id, schema }: TargetNode): Fix {
  if (!schema) return undefined;
  if (!schema.text) return { label: "Add it", edit: { kind: "add", node: id } };
  const { fixed, default: usual } = schema.declaration ?? {};
  const { allowedValues } = describeNode(schema);
  const text = fixed ?? (allowedValues.length === 1 ? allowedValues[0] : usual);
  return text === undefined
    ? undefined
    : { label: `Write ${quoted(text)}`, edit: { kind: "value", node: id, value: { kind: "constant", text } } };
}
