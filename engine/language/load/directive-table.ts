// Every directive, described once. The loader, its messages and the published JSON Schema all read this table.
import * as z from "zod/mini";
import { quoted } from "../../base/errors.ts";
import type { Directives, EmptyPolicy, Expression, NameReference, Repeat } from "../definition.ts";
import type { FaultCollector } from "./faults.ts";
import type { PathSegment } from "./paths.ts";
import { flag, key, listOf, oneOrMore, text, word } from "./shapes.ts";
import { expressionOf, namesOf, parseTemplate } from "./templates.ts";
import { type Tree, valueAt } from "./tree.ts";

/** What a block describes: the whole document, or the node that its path ends in. */
export type BlockKind = PathSegment["kind"] | "document";

/** What directives set on a node. */
export interface NodeSettings extends Partial<Pick<Directives, "repeat" | "sort" | "conditions" | "checks">> {
  empty?: EmptyPolicy;
  cdata?: boolean;
  separator?: string;
}

interface Directive<Value = unknown> {
  shape: z.ZodMiniType<Value>;
  /** What an editor shows for it. */
  description: string;
  allowedOn: readonly BlockKind[];
  /** Its value is the node's template, which is read in its turn among the block's paths. */
  isTemplate?: boolean;
  /** It makes the node repeat. */
  repeats?: boolean;
  /** It applies to this block alone, so another path to the same name makes a second node. */
  unshared?: boolean;
  /** It also applies to every node below, until one sets it again. Its setting has its name, without the `$`. */
  inherited?: boolean;
  /** It means nothing unless the node repeats. */
  needsRepeat?: { hint: string };
  conflictsWith?: { name: string; hint: string };
  /** Called only for a value that has the shape. `tree` is that value as it was written, with its places. */
  read?(tree: Tree, faults: FaultCollector, value: Value): NodeSettings;
}

/** Checks an entry's `read` against its `shape`. */
function directive<Value>(entry: Directive<Value>): Directive {
  return entry;
}

const CONTENT: BlockKind[] = ["element", "inline", "elements", "text"];
const NODES: BlockKind[] = [...CONTENT, "attribute", "attributes"];

export const DIRECTIVES: Readonly<Record<string, Directive>> = {
  $value: directive({
    shape: text,
    description: "The node's template, beside other directives.",
    allowedOn: NODES,
    isTemplate: true,
  }),
  $each: directive({
    shape: word,
    description: "Repeat for each row, or for each item of a ${list}.",
    allowedOn: CONTENT,
    repeats: true,
    unshared: true,
    conflictsWith: { name: "$group", hint: "Put $each on a child of the group." },
    read: (tree, faults) => ({ repeat: readEach(tree, faults) }),
  }),
  $group: directive({
    shape: z.union([
      word,
      listOf(word),
      z.strictObject({
        adjacent: key(oneOrMore(word), "Repeat for each run of rows with the same key."),
        starting: key(word, "Start a group at each row where this expression is true."),
      }),
    ]),
    description: "Repeat for each distinct key.",
    allowedOn: CONTENT,
    repeats: true,
    unshared: true,
    read: (tree, faults) => ({ repeat: readGroup(tree, faults) }),
  }),
  $if: directive({
    shape: word,
    description: "Write the node only if this expression is true.",
    allowedOn: NODES,
    unshared: true,
    read: (tree, faults) => ({ conditions: readTests(tree, faults) }),
  }),
  $sort: directive({
    shape: oneOrMore(word),
    description: "Order a repeat by these names; -name for descending.",
    allowedOn: CONTENT,
    needsRepeat: { hint: "Move it to the node that repeats." },
    read: (tree, faults) => ({ sort: namesOf(tree, faults).map(sortKey) }),
  }),
  $separator: directive({
    shape: text,
    description: "What stands between the repeats of a text().",
    allowedOn: ["text"],
    needsRepeat: { hint: 'To join the items of a list, write ${=join(list, ", ")}.' },
    read(tree, faults, separator) {
      faults.checkCharacters(separator, tree.place);
      return { separator };
    },
  }),
  $check: directive({
    shape: word,
    description: "Fail the file unless this expression is true for each node written.",
    allowedOn: [...NODES, "document"],
    read: (tree, faults) => ({ checks: readTests(tree, faults) }),
  }),
  $empty: directive({
    shape: z.enum(["keep", "omit", "nil"]),
    description: "What an empty value becomes, here and below.",
    allowedOn: [...NODES, "document"],
    inherited: true,
    read: (_tree, _faults, empty) => ({ empty }),
  }),
  $cdata: directive({
    shape: flag,
    description: "Write text as CDATA, here and below.",
    allowedOn: [...CONTENT, "document"],
    inherited: true,
    read: (_tree, _faults, cdata) => ({ cdata }),
  }),
};

const shapes: Record<`$${string}`, z.ZodMiniType> = Object.fromEntries(
  Object.entries(DIRECTIVES).map(([name, { shape, description }]) => [name, key(shape, description)]),
);

/** The `$` keys of one block. */
export const DIRECTIVES_SHAPE = z.strictObject(shapes);

/** One expression, or none if it has a fault. */
function readTests(tree: Tree, faults: FaultCollector): Expression[] {
  const test = expressionOf(tree, faults);
  return test ? [test] : [];
}

function sortKey({ name, place }: NameReference): Directives["sort"][number] {
  const descending = name.length > 1 && name.startsWith("-");
  return { name: descending ? name.slice(1) : name, place, descending };
}

function readEach(tree: Tree, faults: FaultCollector): Repeat | undefined {
  if (tree.kind !== "scalar") return undefined;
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

function readGroup(tree: Tree, faults: FaultCollector): Repeat | undefined {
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
