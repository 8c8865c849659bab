// Reads the `$` keys of one block by the table of directives, and reports those that may not stand there.
import { type BlockKind, DIRECTIVES, DIRECTIVES_SHAPE, type NodeSettings } from "./directive-table.ts";
import type { FaultCollector } from "./faults.ts";
import { readSettings } from "./settings.ts";
import { type Dict, type Entry, emptyDict, type Tree } from "./tree.ts";

export interface BlockDirectives {
  /** The `$` keys, less those that are misplaced. A misspelled one is also here under the name that was meant. */
  written: Dict;
  /** The settings of this node alone. */
  own: NodeSettings;
  /** The settings that also apply to the nodes below it. */
  inherited: NodeSettings;
  template?: Entry;
  /** True also where the repeat has a fault, and so is missing from `own`. */
  repeats: boolean;
  /** Whether other paths to the same name add to this node. */
  isShared: boolean;
}

const TEXT_HINT = "Put it on a text() that repeats.";
const ATTRIBUTE_HINT = "An attribute is plain text, written once. Move it to the element.";

/** What a message calls each kind of block, and its advice for a directive that may not stand there. */
const BLOCKS: Record<BlockKind, { called: string; hint?: string }> = {
  document: { called: "the document", hint: "Move it into an element's block." },
  element: { called: "an element", hint: "Put it on a text() that repeats, or use join(list, separator)." },
  inline: { called: "a . block", hint: TEXT_HINT },
  elements: { called: "*", hint: TEXT_HINT },
  text: { called: "text()" },
  comment: { called: "comment()", hint: "Put it on an element or a text()." },
  attribute: { called: "an attribute", hint: ATTRIBUTE_HINT },
  attributes: { called: "@*", hint: ATTRIBUTE_HINT },
};

const REPEATING = Object.keys(DIRECTIVES).filter((name) => DIRECTIVES[name].repeats);

export function isDirective(key: string): boolean {
  return key.startsWith("$") && !key.startsWith("${");
}

export function readDirectives(block: Tree, kind: BlockKind, faults: FaultCollector): BlockDirectives {
  const written = emptyDict(block.place);
  for (const [key, entry] of block.kind === "map" ? block.entries : []) {
    if (isDirective(key)) written.entries.set(key, entry);
  }
  const values: Record<string, unknown> = readSettings(DIRECTIVES_SHAPE, written, "a block", faults) ?? {};
  removeMisplaced(written, kind, faults);

  const result: BlockDirectives = { written, own: {}, inherited: {}, repeats: false, isShared: true };
  for (const [name, directive] of Object.entries(DIRECTIVES)) {
    const entry = written.entries.get(name);
    if (!entry) continue;
    if (directive.isTemplate) result.template = entry;
    if (directive.repeats) result.repeats = true;
    if (directive.unshared) result.isShared = false;
    const settings = name in values ? directive.read?.(entry.value, faults, values[name]) : undefined;
    Object.assign(directive.inherited ? result.inherited : result.own, settings);
  }
  return result;
}

/** Each is reported and then taken out, so that it causes no further faults. */
function removeMisplaced({ entries }: Dict, kind: BlockKind, faults: FaultCollector): void {
  const remove = (name: string, reason: string, hint: string | undefined): void => {
    if (entries.has(name)) faults.add("MISPLACED_DIRECTIVE", `${name} ${reason}`, entries.get(name)?.place, hint);
    entries.delete(name);
  };
  const { called, hint } = BLOCKS[kind];
  for (const [name, { allowedOn, misplacedHint = hint }] of Object.entries(DIRECTIVES)) {
    if (!allowedOn.includes(kind)) remove(name, `cannot stand on ${called}`, misplacedHint);
  }
  const repeats = REPEATING.some((name) => entries.has(name));
  for (const [name, { conflictsWith, needsRepeat }] of Object.entries(DIRECTIVES)) {
    const other = conflictsWith?.names.find((each) => entries.has(each));
    if (other) remove(name, `cannot stand beside ${other}`, conflictsWith?.hint);
    if (needsRepeat && !repeats) remove(name, "needs $each or $group beside it", needsRepeat.hint);
  }
}
