// Every directive, described once. The loader, its messages and the published JSON Schema all read this table.
import * as z from "zod/mini";
import type { Directives, EmptyPolicy, Expression, NameReference, Template } from "../definition.ts";
import type { FaultCollector } from "./faults.ts";
import type { PathSegment } from "./paths.ts";
import { EACH, GROUP, JOIN, readEach, readGroup, readJoin, readTree, TREE } from "./repeats.ts";
import { flag, key, oneOrMore, text, word } from "./shapes.ts";
import { expressionOf, namesOf, parseTemplate } from "./templates.ts";
import type { Tree } from "./tree.ts";

/** What a block describes: the whole document, or the node that its path ends in. */
export type BlockKind = PathSegment["kind"] | "document";

/** What directives set on a node. */
export interface NodeSettings extends Partial<Pick<Directives, "join" | "repeat" | "sort" | "conditions" | "checks">> {
  empty?: EmptyPolicy;
  cdata?: boolean;
  separator?: string;
  name?: Template;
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
  /** The advice where it stands on another kind of block, if that block's own advice would not help. */
  misplacedHint?: string;
  conflictsWith?: { names: readonly string[]; hint: string };
  /** Called only for a value that has the shape. `tree` is that value as it was written, with its places. */
  read?(tree: Tree, faults: FaultCollector, value: Value): NodeSettings;
}

/** Checks an entry's `read` against its `shape`. */
function directive<Value>(entry: Directive<Value>): Directive {
  return entry;
}

const CONTENT: BlockKind[] = ["element", "inline", "elements", "text"];
const REPEATABLE: BlockKind[] = [...CONTENT, "comment"];
const NODES: BlockKind[] = [...REPEATABLE, "attribute", "attributes"];

export const DIRECTIVES: Readonly<Record<string, Directive>> = {
  $value: directive({
    shape: text,
    description: "The node's template, beside other directives.",
    allowedOn: NODES,
    isTemplate: true,
  }),
  $each: directive({
    shape: EACH,
    description: "Repeat for each row, for each item of a ${list}, or for each row of a lookup that has a key.",
    allowedOn: REPEATABLE,
    repeats: true,
    unshared: true,
    conflictsWith: { names: ["$group"], hint: "Put $each on a child of the group." },
    read: (tree, faults) => ({ repeat: readEach(tree, faults), join: readJoin(tree, faults) }),
  }),
  $group: directive({
    shape: GROUP,
    description: "Repeat for each distinct key.",
    allowedOn: REPEATABLE,
    repeats: true,
    unshared: true,
    read: (tree, faults, value) => ({ repeat: readGroup(tree, faults, value) }),
  }),
  $tree: directive({
    shape: TREE,
    description: "Repeat for each row, with the rows of its children nested inside it.",
    allowedOn: ["element"],
    misplacedHint: "Put it on the element that each row becomes.",
    repeats: true,
    unshared: true,
    conflictsWith: {
      names: ["$each", "$group"],
      hint: "$tree already repeats for each row. Put a $group on an element around it.",
    },
    read: (tree, faults) => ({ repeat: readTree(tree, faults) }),
  }),
  $from: directive({
    shape: JOIN,
    description: "Write the node from the rows of a lookup that have a key. Names and totals then mean those rows.",
    allowedOn: REPEATABLE,
    unshared: true,
    // It would be unclear whether the repeat walks the rows around the node, or those of the lookup.
    conflictsWith: {
      names: ["$each", "$group", "$tree"],
      hint: "To join for each row, put the repeat on a . block, and this node inside it. To walk the joined rows, write $each: { lookup, key }, or put the repeat inside this node.",
    },
    read: (tree, faults) => ({ join: readJoin(tree, faults) }),
  }),
  $name: directive({
    shape: word,
    description: "A template for the node's name, and for its key in JSON.",
    allowedOn: ["element", "attribute"],
    misplacedHint: "Put it on the element or the attribute that it is to name.",
    unshared: true,
    read: (tree, faults) => ({ name: tree.kind === "scalar" ? parseTemplate(tree, faults) : undefined }),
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
    allowedOn: REPEATABLE,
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
