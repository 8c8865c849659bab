// Parses the paths that are the keys of a document, such as `a/b[2][@type='work']/@id`.
import { type Place, quoted } from "../../base/errors.ts";
import { isXmlName, toXmlName } from "../../base/xml-names.ts";
import type { FaultCollector } from "./faults.ts";

/** One part of a path, between slashes. `inline` is `.`, `elements` is `*` and `attributes` is `@*`. */
export interface PathSegment {
  kind: "element" | "attribute" | "text" | "comment" | "inline" | "elements" | "attributes";
  name: string;
  predicates: { name: string; text: string }[];
  /** Segments with the same identity lead to the same node. */
  identity: string;
}

const NAME = /[^/[]*/y;
const BRACKET = /\[(?:(\d+)|@([^=\]\s]+) *= *(?:'([^']*)'|"([^"]*)"))\]/y;
const KINDS = new Map<string, PathSegment["kind"]>([
  ["text()", "text"],
  ["comment()", "comment"],
  [".", "inline"],
  ["*", "elements"],
  ["@*", "attributes"],
]);

/** All segments but the last are elements. Undefined if the path has a fault. */
export function parsePath(path: string, place: Place, faults: FaultCollector): PathSegment[] | undefined {
  const refuse = (reason: string, hint: string): undefined =>
    faults.add("BAD_PATH", `${quoted(path)} is not a path: ${reason}`, place, hint);
  const segments: PathSegment[] = [];
  for (let at = 0; at <= path.length; at++) {
    NAME.lastIndex = at;
    const written = NAME.exec(path)?.[0] ?? "";
    at += written.length;
    const kind = KINDS.get(written) ?? (written.startsWith("@") ? "attribute" : "element");
    const name = kind === "attribute" ? written.slice(1) : written;
    const positions: string[] = [];
    const predicates: PathSegment["predicates"] = [];
    while (at < path.length && path[at] !== "/") {
      BRACKET.lastIndex = at;
      const match = BRACKET.exec(path);
      if (!match)
        return refuse(`cannot read ${quoted(path.slice(at))}`, "After a name may stand [2] or [@type='work'].");
      if (match[1] === undefined) predicates.push({ name: match[2], text: match[3] ?? match[4] });
      else positions.push(match[1].replace(/^0+(?=\d)/, ""));
      at += match[0].length;
    }

    if (written === "") return refuse("a step has no name", "Write a/b, with no / at either end.");
    if (kind === "inline" && (segments.length > 0 || at < path.length))
      return refuse(". stands alone", "Give it a key of its own.");
    if (kind !== "element" && at < path.length)
      return refuse(`nothing can follow ${written}`, "Make it the last step.");
    if (kind !== "element" && predicates.length > 0)
      return refuse(`${written} has no attributes`, "Put the predicate on an element.");
    if (positions.length > 0 && !["element", "text", "comment", "inline"].includes(kind)) {
      return refuse(`${written} takes no position`, "Take the position out.");
    }
    const names = [...(KINDS.has(written) ? [] : [name]), ...predicates.map((predicate) => predicate.name)];
    const bad = names.find((candidate) => !isQualifiedName(candidate));
    if (bad !== undefined) return refuse(`${quoted(bad)} is not an XML name`, nameHint(bad));
    for (const predicate of predicates) {
      faults.checkCharacters(predicate.text, place);
      if (predicate.text.includes("${")) {
        const hint = `For a value, add the key "@${predicate.name}" to the element's block.`;
        return refuse("a predicate's text is a constant", hint);
      }
    }
    const attributes = predicates.map((predicate) => JSON.stringify(predicate)).sort();
    segments.push({ kind, name, predicates, identity: JSON.stringify([written, positions, attributes]) });
  }
  return segments;
}

function isQualifiedName(name: string): boolean {
  const parts = name.split(":");
  return parts.length <= 2 && parts.every(isXmlName);
}

function nameHint(name: string): string {
  if (name.includes("${"))
    return 'A path is a constant. For a name from a cell, add $name: ${column} to the block. For names from columns, write "*": ${*}.';
  if (/^#?text\W*$/i.test(name)) return "Text is written text().";
  if (/^#?comment\W+$/i.test(name)) return "A comment is written comment().";
  return `Try ${quoted(toXmlName(name))}. For such a key in JSON, add $name: ${quoted(name)} to its block.`;
}
