// From YAML to a Tree: aliases and merge keys are written out, and what YAML would drop in silence is reported.
import { isAlias, isCollection, isMap, isScalar, type ParsedNode, type YAMLMap, type Scalar as YamlScalar } from "yaml";
import { type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import { inQuotes } from "./quoting.ts";
import { type Dict, emptyDict, type Tree } from "./tree.ts";
import { parseYaml, type SourceText, stopTooDeep, stopTooLarge } from "./yaml-syntax.ts";

/** Undefined for a file that holds nothing. */
export function yamlTree(uri: string, text: string, faults: FaultCollector): Tree | undefined {
  const { source, document } = parseYaml(uri, text, faults);
  if (!document.contents) return undefined;
  const reader = new TreeReader(source, faults);
  const tree = reader.read(document.contents, 0);
  reader.reportUnusedAnchors();
  return tree;
}

class TreeReader {
  private readonly source: SourceText;
  private readonly faults: FaultCollector;
  private readonly anchors = new Map<string, ParsedNode>();
  /** What each alias refers to. It is fixed when the alias is first read, since a later anchor may reuse the name. */
  private readonly targets = new Map<ParsedNode, ParsedNode | undefined>();
  private readonly anchored = new Set<ParsedNode>();
  private nodes = 0;
  private characters = 0;

  constructor(source: SourceText, faults: FaultCollector) {
    this.source = source;
    this.faults = faults;
  }

  read(node: ParsedNode, depth: number): Tree {
    const place = this.placeOf(node);
    if (depth > LIMITS.depth) stopTooDeep(place, this.faults);
    if (isScalar(node)) this.characters += node.source.length;
    if (++this.nodes > LIMITS.nodes || this.characters > LIMITS.characters) stopTooLarge(place, this.faults);
    if (isAlias(node)) {
      if (!this.targets.has(node)) this.targets.set(node, this.anchors.get(node.source));
      const target = this.targets.get(node);
      if (target && (node.range[0] < target.range[0] || node.range[0] >= target.range[1]))
        return this.read(target, depth);
      if (target)
        return this.faulty("BAD_SYNTAX", "an alias cannot stand inside its own anchor", place, "Take it out.");
      const meant = nearest(node.source, this.anchors.keys());
      const hint = meant ? `Did you mean *${meant}?` : `If it is text, write ${inQuotes(`*${node.source}`)}.`;
      return this.faulty("NEEDS_QUOTES", `no anchor &${node.source} stands above this alias`, place, hint);
    }
    if (node.anchor && !this.anchored.has(node)) {
      this.anchored.add(node);
      this.anchors.set(node.anchor, node);
    }
    if (isScalar(node)) return this.scalar(node, place);
    if (isMap(node)) return this.map(node, place, depth);
    return { kind: "list", items: node.items.map((item) => this.read(item, depth + 1)), place };
  }

  /** An unused anchor was probably meant as text: YAML reads `a: &amp; more` as an anchor and the text "more". */
  reportUnusedAnchors(): void {
    const used = new Set(this.targets.values());
    for (const node of this.anchored) {
      if (used.has(node) || !isScalar(node) || node.source === "") continue;
      const message = `YAML takes &${node.anchor} for an anchor, and leaves it out of the text`;
      const place = this.placeOf(node);
      const hint = `If it is text, write ${inQuotes(`&${node.anchor} ${node.source}`)}.`;
      this.faults[/^[\w-]+$/.test(node.anchor ?? "") ? "warn" : "add"]("NEEDS_QUOTES", message, place, hint);
    }
  }

  private scalar(node: YamlScalar.Parsed, place: Place): Tree {
    const { source } = this;
    const [start, end] = node.range;
    const text = node.source;
    const plain = node.type === "PLAIN";
    if (node.tag === "!") {
      return this.faulty("NEEDS_QUOTES", "YAML takes ! for a tag", place, `Write ${inQuotes(`! ${text}`)}.`);
    }
    if (text === "" && node.type?.startsWith("BLOCK")) {
      const typed = source.restOfLine(start).trim();
      const message = `YAML takes ${typed} for the start of a block`;
      return this.faulty("NEEDS_QUOTES", message, place, `Write ${inQuotes(typed)}.`);
    }
    if (plain && text === "")
      return this.faulty("MISSING_VALUE", "this item has no value", place, 'For empty text, write "".');
    const comment = plain && node.comment !== undefined ? /^ +#\S.*/.exec(source.restOfLine(end))?.[0] : undefined;
    if (comment) {
      const message = `YAML takes ${quoted(comment.trim())} for a comment`;
      const hint = `If it is text, write ${inQuotes(text + comment.trimEnd())}. If not, put a space after the #.`;
      this.faults[comment.includes("${") ? "add" : "warn"]("NEEDS_QUOTES", message, place, hint);
    }
    const locate = (from: number, to: number): Place => {
      // Quotes, escapes and indents only ever move text to the right, so the search starts at its offset in the value.
      const wanted = text.slice(from, Math.min(to, from + 200));
      const found = source.text.slice(start + from, Math.min(end, start + from + 2000)).indexOf(wanted);
      return found < 0 ? place : source.place(start + from + found, start + found + to);
    };
    return { kind: "scalar", text, plain: plain && !node.tag, place, locate };
  }

  private map(node: YAMLMap.Parsed, place: Place, depth: number): Dict {
    const dict = emptyDict(place);
    const own = new Set<string>();
    for (const pair of node.items) {
      if (isCollection(pair.key)) {
        const hint = "A value is written ${name}. Text that starts with { or [ needs quotes.";
        this.faults.add("NEEDS_QUOTES", "a key must be text", this.placeOf(pair.key), hint);
        continue;
      }
      const key = this.read(pair.key, depth + 1);
      if (key.kind !== "scalar") {
        if (key.kind !== "faulty") this.faults.add("BAD_SYNTAX", "a key must be text", key.place, "Write the key out.");
        continue;
      }
      const isMissing =
        !pair.value || (isScalar(pair.value) && pair.value.type === "PLAIN" && pair.value.source === "");
      const value =
        pair.value && !isMissing
          ? this.read(pair.value, depth + 1)
          : this.missing(key.text, key.place, this.source.restOfLine(pair.key.range[1]), node.flow === true);
      if (key.plain && key.text === "<<") {
        this.merge(dict, value);
      } else if (own.has(key.text)) {
        const message = `${quoted(key.text)} is already a key here, on line ${dict.entries.get(key.text)?.place.line}`;
        const hint = "Take one out. In a document, positions tell siblings of one name apart: line[1], line[2].";
        this.faults.add("DUPLICATE_KEY", message, key.place, hint);
      } else {
        own.add(key.text);
        dict.entries.set(key.text, { place: key.place, value });
      }
    }
    return dict;
  }

  private merge(dict: Dict, value: Tree): void {
    for (const other of value.kind === "list" ? value.items : [value]) {
      if (other.kind === "map") {
        for (const [key, entry] of other.entries) if (!dict.entries.has(key)) dict.entries.set(key, entry);
      } else if (other.kind !== "faulty") {
        this.faults.add("BAD_SYNTAX", "<< can only merge maps", other.place, "Give it an alias of a block: <<: *name");
      }
    }
  }

  private missing(key: string, place: Place, rest: string, insideBraces: boolean): Tree {
    const dropped = /^ *: +([#&!]\S.*|[#!] *$)/.exec(rest)?.[1].trimEnd();
    if (dropped) {
      const message = `YAML does not take ${quoted(dropped)} for text, so ${quoted(key)} has no value`;
      return this.faulty("NEEDS_QUOTES", message, place, `Write ${inQuotes(dropped)}.`);
    }
    const hint = insideBraces
      ? "Inside { }, put a space after each colon, and quotes around text with a comma. A value is written ${name}."
      : 'Give it one, or indent its block under it. For empty text, write "".';
    return this.faulty("MISSING_VALUE", `${quoted(key)} has no value`, place, hint);
  }

  private placeOf({ range }: ParsedNode): Place {
    return this.source.place(range[0], range[1]);
  }

  private faulty(code: string, message: string, place: Place, hint: string): Tree {
    this.faults.add(code, message, place, hint);
    return { kind: "faulty", place };
  }
}
