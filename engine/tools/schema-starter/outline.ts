// The nodes that the starter writes: those that are required, and those on the way to a column's node.
import { MappingError, quoted } from "../../base/errors.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { leastSize, simplestBranch } from "./least.ts";
import type { Placement } from "./placement.ts";
import type { Part } from "./tree.ts";

const MAX_NODES = 10_000;

export interface Entry {
  part: Part;
  /** Its parent can do without it. */
  optional: boolean;
  /** If it is optional: itself and the siblings of its group, any of which makes it required. */
  company: Entry[];
  /** Its text comes from a column: `column`, or one that the input lacks. */
  hasValue: boolean;
  column: SurveyedColumn | undefined;
  /** The attributes, then the elements. */
  children: Entry[];
  /** The branches of a choice that could stand in its place. */
  rivals: Part[];
  /** It stands in a sequence that repeats for each row, where no element does. */
  inRows: boolean;
  /** The optional nodes in it that are left out. */
  unused: Part[];
}

export function entriesIn(entry: Entry): Entry[] {
  return [entry, ...entry.children.flatMap(entriesIn)];
}

export function outlineOf(root: Part, placement: Placement): Entry {
  const { chosen, columns, spine } = placement;
  let room = MAX_NODES;
  let seeksRows = placement.row === undefined;
  const refuse = (part: Part, reason: string): never => {
    const message = `no document can be made: ${quoted((part.parent ?? root).local)} ${reason}`;
    const hint = "Name a schema that completes this one, or another root with --root.";
    throw new MappingError([{ code: "BAD_SCHEMA", message, hint }]);
  };
  const entry = (part: Part): Entry => {
    if (room-- === 0) refuse(part, `needs more than ${MAX_NODES} nodes`);
    const unused: Part[] = [];
    const children = part.parts.flatMap((inner) => occurrences(inner, unused));
    const column = columns.get(part);
    const isMixed = part.type?.kind === "complex" && part.type.mixed;
    const needsValue = part.text && !(isMixed && children.some((child) => child.part.kind === "element"));
    const hasValue = part.declaration?.fixed === undefined && Boolean(column ?? needsValue);
    return { part, optional: false, company: [], hasValue, column, children, rivals: [], inRows: false, unused };
  };
  const once = (part: Part, unused: Part[]): Entry[] => {
    if (part.declaration) return [entry(part)];
    if (part.kind === "sequence") return part.parts.flatMap((inner) => occurrences(inner, unused));
    const filled = part.parts.filter((branch) => chosen.has(branch));
    const simplest = filled[0] ?? simplestBranch(part) ?? refuse(part, "requires content that nothing can stand for");
    const branches = filled.length > 0 ? filled : [simplest];
    const entries = branches
      .map((branch) => occurrences(branch, unused))
      .flatMap((one) => (branches.length > 1 ? asOptional(one) : one));
    const rivals = part.parts.filter((branch) => !branches.includes(branch));
    if (entries.length > 0) entries[0].rivals.push(...rivals);
    else unused.push(...rivals.flatMap(nodesOf));
    return entries;
  };
  const occurrences = (part: Part, unused: Part[]): Entry[] => {
    if (part.min === 0 && !chosen.has(part)) {
      unused.push(...nodesOf(part));
      return [];
    }
    if (leastSize(part) === Infinity && part.declaration)
      refuse(part, `requires ${quoted(part.local)}, which cannot be completed`);
    const repeats = spine.some((step) => step.chain.includes(part));
    if (seeksRows && part.max > 1 && !part.declaration) {
      seeksRows = false;
      return once(part, unused).map((member) => ({ ...member, inRows: true }));
    }
    const entries = once(part, unused);
    const more = repeats && placement.row?.chain.includes(part) ? 0 : Math.min(part.min - 1, MAX_NODES);
    for (let count = 0; count < more; count++) entries.push(...once(part.again(), []));
    return part.min === 0 && !repeats ? asOptional(entries) : entries;
  };
  return once(root, [])[0];
}

function asOptional(company: Entry[]): Entry[] {
  for (const entry of company.filter(({ optional, inRows }) => !optional && !inRows)) {
    entry.optional = true;
    entry.company = company;
  }
  return company;
}

export function nodesOf(part: Part): Part[] {
  return part.declaration ? [part] : part.members;
}
