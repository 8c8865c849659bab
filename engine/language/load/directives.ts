// The `$` keys of a block, and where each may stand.
import { type Place, quoted } from "../../base/errors.ts";
import type { Directives, EmptyPolicy, Expression, Repeat } from "../definition.ts";
import type { Faults } from "./faults.ts";
import type { Step } from "./paths.ts";
import { DIRECTIVES } from "./schema.ts";
import { readSettings } from "./settings.ts";
import { expressionOf, namesOf, parseTemplate } from "./templates.ts";
import { type Dict, emptyDict, type Tree, valueAt } from "./tree.ts";

export type Holder = Step["kind"] | "document";

export interface BlockDirectives {
  /** The sound ones, under their right names. */
  written: Dict;
  repeat?: Repeat;
  /** A repeat was meant, but is faulty, so the scope of what the block holds is unknown. */
  brokenRepeat: boolean;
  sort: Directives["sort"];
  conditions: Expression[];
  checks: Expression[];
  empty?: EmptyPolicy;
  cdata?: boolean;
  separator: string;
}

const EVERYWHERE = ["$empty", "$check"];
const ON_ATTRIBUTES = [...EVERYWHERE, "$value", "$if"];
const ON_CONTENT = [...ON_ATTRIBUTES, "$each", "$group", "$sort", "$cdata"];

const ALLOWED: Record<Holder, { keys: string[]; called: string; hint: string }> = {
  document: { keys: [...EVERYWHERE, "$cdata"], called: "the document", hint: "Move it into an element's block." },
  element: {
    keys: ON_CONTENT,
    called: "an element",
    hint: "Put it on a text() that repeats, or use join(list, separator).",
  },
  inline: { keys: ON_CONTENT, called: "a . block", hint: "Put it on a text() that repeats." },
  elements: { keys: ON_CONTENT, called: "*", hint: "Put it on a text() that repeats." },
  text: { keys: [...ON_CONTENT, "$separator"], called: "text()", hint: "" },
  attribute: {
    keys: ON_ATTRIBUTES,
    called: "an attribute",
    hint: "An attribute is plain text, written once. Move it to the element.",
  },
  attributes: {
    keys: ON_ATTRIBUTES,
    called: "@*",
    hint: "An attribute is plain text, written once. Move it to the element.",
  },
};

export function isDirective(key: string): boolean {
  return key.startsWith("$") && !key.startsWith("${");
}

export function readDirectives(block: Tree, holder: Holder, faults: Faults): BlockDirectives {
  const written = emptyDict(block.place);
  for (const [key, entry] of block.kind === "map" ? block.entries : []) {
    if (isDirective(key)) written.entries.set(key, entry);
  }
  const settings = readSettings(DIRECTIVES, written, "a block", faults) ?? {};
  const misplaced = (key: string, reason: string, hint: string): void => {
    faults.add("MISPLACED_DIRECTIVE", `${key} ${reason}`, written.entries.get(key)?.place, hint);
    written.entries.delete(key);
  };
  const { keys, called, hint } = ALLOWED[holder];
  for (const key of Object.keys(DIRECTIVES.shape)) {
    if (written.entries.has(key) && !keys.includes(key)) misplaced(key, `cannot stand on ${called}`, hint);
  }
  const has = (key: string): boolean => written.entries.has(key);
  const repeats = has("$each") || has("$group");
  if (has("$each") && has("$group")) {
    misplaced("$each", "cannot stand beside $group", "Put $each on a child of the group.");
  }
  if (has("$sort") && !repeats)
    misplaced("$sort", "needs $each or $group beside it", "Move it to the node that repeats.");
  if (has("$separator") && !repeats) {
    misplaced(
      "$separator",
      "needs $each or $group beside it",
      'To join the items of a list, write ${=join(list, ", ")}.',
    );
  }

  const sound = (key: keyof typeof settings): Tree | undefined => (key in settings ? valueAt(written, key) : undefined);
  const expressions = (key: "$if" | "$check"): Expression[] => [expressionOf(sound(key), faults) ?? []].flat();
  const repeat = eachOf(sound("$each"), faults) ?? groupOf(sound("$group"), faults);
  const separator = sound("$separator");
  if (separator?.kind === "scalar") faults.checkCharacters(separator.text, separator.place);
  return {
    written,
    repeat,
    brokenRepeat: repeats && !repeat,
    sort: namesOf(sound("$sort"), faults).map(({ name, place }) => sortKey(name, place)),
    conditions: expressions("$if"),
    checks: expressions("$check"),
    empty: settings.$empty,
    cdata: settings.$cdata,
    separator: settings.$separator ?? "",
  };
}

function sortKey(name: string, place: Place): Directives["sort"][number] {
  const descending = name.length > 1 && name.startsWith("-");
  return { name: descending ? name.slice(1) : name, place, descending };
}

function eachOf(tree: Tree | undefined, faults: Faults): Repeat | undefined {
  if (tree?.kind !== "scalar") return undefined;
  if (tree.text === "row") return { kind: "row" };
  const parts = parseTemplate(tree, faults)?.parts;
  if (!parts) return undefined;
  if (parts.length === 1 && typeof parts[0] !== "string") return { kind: "list", list: parts[0] };
  const meant = /^rows?$/i.test(tree.text) || parts.length > 1 ? "row" : `\${${tree.text}}`;
  return faults.add(
    "BAD_SETTING",
    `$each must be row or one \${list}, not ${quoted(tree.text)}`,
    tree.place,
    `Did you mean ${meant}?`,
  );
}

function groupOf(tree: Tree | undefined, faults: Faults): Repeat | undefined {
  if (!tree) return undefined;
  if (tree.kind !== "map") return { kind: "group", keys: namesOf(tree, faults) };
  const adjacent = valueAt(tree, "adjacent");
  const starting = valueAt(tree, "starting");
  if ((adjacent && starting) || tree.entries.size === 0) {
    const hint = "Write { adjacent: key } or { starting: expression }.";
    return faults.add("BAD_SETTING", "$group takes either adjacent or starting", tree.place, hint);
  }
  const test = expressionOf(starting, faults);
  if (test) return { kind: "starting", test };
  const keys = namesOf(adjacent, faults);
  return keys.length > 0 ? { kind: "adjacent", keys } : undefined;
}
