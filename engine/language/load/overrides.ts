// Turns `--set a.b=value` into a small tree, which is then merged over the mapping's.
import type { Place } from "../../base/errors.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import { type Dict, dictOf, scalarAt, type Tree, valueAt } from "./tree.ts";
import { yamlTree } from "./yaml-tree.ts";

export const OVERRIDE_URI = "--set";

/** A key in double quotes, or up to the next `.` or `=` outside a predicate's brackets. */
const KEY = /(?:"([^"]*)"|((?:\[[^\]]*\]|[^.=[])+))([.=])/y;

export function overrideTree(override: string, base: Dict, faults: FaultCollector): Dict | undefined {
  const placeOf = (start: number, length: number): Place => {
    return { uri: OVERRIDE_URI, line: 1, column: start + 1, length, lineText: override };
  };
  const keys: { name: string; place: Place }[] = [];
  let at = 0;
  for (let separator = "."; separator === "."; ) {
    KEY.lastIndex = at;
    const match = KEY.exec(override);
    if (!match || keys.length > LIMITS.depth) {
      const hint = 'Write input.delimiter=";". A key that holds a point stands in double quotes.';
      return faults.add("BAD_OVERRIDE", "an override is written key.key=value", placeOf(0, override.length), hint);
    }
    keys.push({ name: match[1] ?? match[2], place: placeOf(at, match[0].length - 1) });
    separator = match[3];
    at += match[0].length;
  }
  if (keys[0].name === "extends") {
    return faults.add("BAD_OVERRIDE", "extends cannot be overridden", keys[0].place, "Write it in a mapping file.");
  }
  if (keys[0].name === "document" && keys.length > 1 && !valueAt(base, "document")) {
    const message = "the mapping has no document to change";
    return faults.add("BAD_OVERRIDE", message, keys[0].place, "Give a whole one: document={ root: … }");
  }

  const text = override.slice(at);
  const plain = scalarAt(text, placeOf(at, text.length));
  const value: Tree =
    (/^(\[.*\]|\{.*\})$/s.test(text) && !takesText(keys) && yamlTree(OVERRIDE_URI, text, faults)) || plain;
  const [outermost, ...inner] = keys;
  const nested = inner.reduceRight<Tree>((tree, { name, place }) => dictOf(name, tree, place), value);
  return dictOf(outermost.name, nested, outermost.place);
}

/** In `fields.code.pattern=[A-Z]`, the brackets belong to the pattern and do not make a list. */
function takesText(keys: { name: string }[]): boolean {
  return keys.length === 3 && keys[0].name === "fields" && keys[2].name === "pattern";
}
