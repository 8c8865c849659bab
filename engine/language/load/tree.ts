// A parsed mapping file. Every scalar is the text that was typed, and every node has its place in the file.
import { type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { FaultCollector } from "./faults.ts";

export interface Scalar {
  kind: "scalar";
  text: string;
  /** Written without quotes. */
  plain: boolean;
  place: Place;
  /** The place of `text.slice(start, end)` in the file, or of the whole scalar if that cannot be found. */
  locate(start: number, end: number): Place;
}

interface Sequence {
  kind: "list";
  items: Tree[];
  place: Place;
}

export interface Dict {
  kind: "map";
  entries: Map<string, Entry>;
  place: Place;
}

export interface Entry {
  /** The place of the key. */
  place: Place;
  value: Tree;
}

/** Takes the place of a value whose fault has been reported already. */
interface Faulty {
  kind: "faulty";
  place: Place;
}

export type Tree = Scalar | Sequence | Dict | Faulty;

export function emptyDict(place: Place): Dict {
  return { kind: "map", entries: new Map(), place };
}

export function dictOf(key: string, value: Tree, place: Place): Dict {
  return { kind: "map", entries: new Map([[key, { place, value }]]), place };
}

/** `null` without quotes. */
export function isNull(tree: Tree): boolean {
  return tree.kind === "scalar" && tree.plain && tree.text === "null";
}

export function scalarAt(text: string, place: Place): Scalar {
  return { kind: "scalar", text, plain: true, place, locate: () => place };
}

export function entryAt(tree: Tree | undefined, key: string): Entry | undefined {
  return tree?.kind === "map" ? tree.entries.get(key) : undefined;
}

export function valueAt(tree: Tree | undefined, ...keys: string[]): Tree | undefined {
  return keys.reduce((found, key) => entryAt(found, key)?.value, tree);
}

export function describe(tree: Tree): string {
  return tree.kind === "scalar" ? quoted(tree.text) : `a ${tree.kind}`;
}

export function expectScalar(tree: Tree, name: string, expected: string, faults: FaultCollector): Scalar | undefined {
  if (tree.kind === "scalar") return tree;
  if (tree.kind === "faulty") return undefined;
  const hint = "If the brackets are part of the text, put quotes around it.";
  return faults.add("BAD_SETTING", `${name} must be ${expected}, not ${describe(tree)}`, tree.place, hint);
}

/** Merges `over` into `base`: maps merge key by key, an unquoted `null` removes a key, and anything else replaces. */
export function overlay(
  base: Dict | undefined,
  over: Dict,
  faults: FaultCollector,
  hasBase = base !== undefined,
): Dict {
  const entries = new Map(base?.entries);
  for (const [key, { place, value }] of over.entries) {
    if (value.kind === "map") {
      const under = entries.get(key)?.value;
      entries.set(key, { place, value: overlay(under?.kind === "map" ? under : undefined, value, faults, hasBase) });
    } else if (!isNull(value)) {
      entries.set(key, { place, value });
    } else if (!hasBase) {
      const hint =
        'An unquoted null only removes a key of the mapping that this one extends. For text, write "null" or "".';
      faults.add("MISSING_VALUE", `${quoted(key)} has no value`, value.place, hint);
      entries.set(key, { place, value: { kind: "faulty", place } });
    } else if (!entries.delete(key)) {
      const meant = nearest(key, entries.keys());
      const hint = meant ? `Did you mean ${quoted(meant)}?` : 'For the text, write "null" in quotes.';
      faults.warn("NOTHING_TO_REMOVE", `there is no ${quoted(key)} for null to remove`, place, hint);
    }
  }
  return { kind: "map", entries, place: over.place };
}
