// Changes single keys of a YAML or JSON text, and leaves every other character as it is. The yaml library can keep
// comments too, but it prints the whole file anew, in a layout of its own.
import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type ParsedNode,
  parseDocument,
  visit,
  type YAMLMap,
} from "yaml";
import { quoted } from "../../engine/base/errors.ts";
import { refusal } from "../refusal.ts";
import { blockLines, entryLines, FlowMap, inline, isBlock, nested, type Style, type YamlValue } from "./render.ts";
import {
  afterColon,
  endOf,
  hasValue,
  indentAt,
  lineEnd,
  lineStart,
  linesOf,
  linesWithComments,
  type ParsedPair,
  startOf,
} from "./spans.ts";

/** The keys from the top of the file down to one value. */
export type KeyPath = readonly string[];

/** Where a new key goes among its siblings. By default, and if that sibling is absent, it goes last. */
export type Position = { before: string } | { after: string };

/** The usual order of a mapping's own keys. */
const TOP_KEYS =
  "version extends schema rules input columns constants fields lookups where namespaces document output errors".split(
    " ",
  );

export class YamlText {
  text: string;
  /** The paths that `remove` was given. A mapping that this one extends may still have them. */
  readonly removed: KeyPath[] = [];
  private readonly style: Style;
  private document: Document.Parsed;

  constructor(text: string) {
    this.text = text;
    this.document = parse(text);
    const indent = /^[^\s#].*:.*\n(?:\s*(?:#.*)?\n)*( +)[^\s#-]/m.exec(text)?.[1] ?? "  ";
    this.style = { isJson: text.trimStart().startsWith("{") && this.top.flow === true, indent };
  }

  has(path: KeyPath): boolean {
    return this.pairsOn(path).length === path.length;
  }

  hasComment(path: KeyPath): boolean {
    const pair = this.pairsOn(path)[path.length - 1];
    if (!pair) return false;
    const lines = this.text.slice(...linesWithComments(this.text, pair));
    return /(^|\s)#/.test(lines);
  }

  /** Adds or replaces a value, and the maps on the way to it. */
  set(path: KeyPath, value: YamlValue, position?: Position): void {
    const pairs = this.editablePairsOn(path);
    const last = pairs.at(-1);
    const map = last ? last.value : this.top;
    const [key, ...inner] = path.slice(pairs.length);
    if (last && (key === undefined || !isMap(map) || map.items.length === 0))
      this.replace(last, this.mapAround(pairs), nested(path.slice(pairs.length), value));
    else if (last)
      this.insert(map as YAMLMap.Parsed, key, nested(inner, value), inner.length > 0 ? undefined : position);
    else this.insert(this.top, key, nested(inner, value), this.topPosition(key));
  }

  /** Turns `name: text` into a map that has the text under `key`. A map stays as it is. */
  expand(path: KeyPath, key: string, style: "block" | "flow"): void {
    const pair = this.editablePairsOn(path)[path.length - 1];
    if (!pair || !hasValue(pair) || !isScalar(pair.value)) return;
    this.set(path, new (style === "flow" ? FlowMap : Map)([[key, pair.value.source]]));
  }

  /** A map that is left with no key goes too, unless its path has at most `keptDepth` keys. */
  remove(path: KeyPath, keptDepth = 0): void {
    this.removed.push(path);
    const pairs = this.editablePairsOn(path);
    if (pairs.length < path.length) return;
    while (pairs.length > Math.max(1, keptDepth + 1) && this.mapAround(pairs).items.length === 1) pairs.pop();
    const [pair, map] = [pairs[pairs.length - 1], this.mapAround(pairs)];
    if (map.items.length === 1 && pairs.length > 1) this.set(path.slice(0, pairs.length - 1), new Map());
    else if (map.flow) this.splice(...this.flowSpanOf(pair, map), "");
    else this.splice(...linesOf(this.text, pair), "");
  }

  rename(path: KeyPath, key: string): void {
    const pairs = this.ownPairsOn(path);
    const [from, to] = pairs[pairs.length - 1].key.range;
    this.splice(from, to, inline(key, this.style, this.mapAround(pairs).flow));
  }

  /** Moves some keys of one map into a new map under `key`, where they get new names. */
  nest(mapPath: KeyPath, key: string, renames: readonly [from: string, to: string][]): void {
    const pairs = renames.map(([from]) => this.ownPairsOn([...mapPath, from]));
    const map = this.mapAround(pairs[0]);
    const moved = pairs.map((each) => each[each.length - 1]);
    const { text, style } = this;
    const renamed = (index: number, [from, to]: [number, number]): string => {
      const [keyStart, keyEnd] = moved[index].key.range;
      return text.slice(from, keyStart) + inline(renames[index][1], style, map.flow) + text.slice(keyEnd, to);
    };
    const spans = moved.map((pair, index): [number, number] => {
      if (!map.flow) return linesWithComments(text, pair);
      return [index === 0 ? startOf(pair) : endOf(text, map.items[map.items.indexOf(pair) - 1]), endOf(text, pair)];
    });
    const entries = moved.map((pair, index) =>
      renamed(index, map.flow ? [startOf(pair), endOf(text, pair)] : spans[index]),
    );
    const name = inline(key, style, map.flow);
    const lines = entries
      .map(withLineBreak)
      .join("")
      .replace(/^(?=.)/gm, style.indent);
    const whole = map.flow
      ? `${name}: { ${entries.join(", ")} }`
      : `${indentAt(text, startOf(moved[0]))}${name}:\n${lines}`;
    this.rewrite(spans.map((span, index) => [...span, index === 0 ? whole : ""]));
  }

  /** Puts these keys of one block in this order, each with its comments. The other keys stay where they are. */
  reorder(mapPath: KeyPath, keys: readonly string[]): void {
    const pairs = keys.map((key) => this.ownPairsOn([...mapPath, key]));
    const { text } = this;
    const { flow } = this.mapAround(pairs[0]);
    const spans = pairs
      .map((each) => each[each.length - 1])
      .map((pair): [number, number] => (flow ? [startOf(pair), endOf(text, pair)] : linesWithComments(text, pair)));
    const entries = spans.map((span) => (flow ? text.slice(...span) : withLineBreak(text.slice(...span))));
    this.rewrite(spans.toSorted(([a], [b]) => a - b).map((slot, index) => [...slot, entries[index]]));
  }

  private get top(): YAMLMap.Parsed {
    const { contents } = this.document;
    if (!isMap(contents)) throw refusal("the mapping's text is no map of keys", 'Start it with "version: 1".');
    return contents;
  }

  /** The pair of each key, as far as the text has them. */
  private pairsOn(path: KeyPath): ParsedPair[] {
    const pairs: ParsedPair[] = [];
    let node: ParsedNode | null = this.top;
    for (const key of path) {
      const pair: ParsedPair | undefined = isMap(node) ? pairNamed(node, key) : undefined;
      if (!pair) break;
      pairs.push(pair);
      node = pair.value;
    }
    return pairs;
  }

  /** The same, but refuses a value that an alias shares, since a change to it would show in other places too. */
  private editablePairsOn(path: KeyPath): ParsedPair[] {
    const pairs = this.pairsOn(path);
    const aliased = new Set<string | undefined>();
    visit(this.document, { Alias: (_, alias) => void aliased.add(alias.source) });
    const next = path[pairs.length];
    const last = pairs.at(-1)?.value;
    const isShared =
      pairs.some(({ value }) => value?.anchor !== undefined && aliased.has(value.anchor)) ||
      (next !== undefined && (isAlias(last) || (isMap(last) && this.mergesKey(last, next))));
    if (isShared) throw refusal("a YAML anchor shares this part of the mapping with other parts");
    return pairs;
  }

  private ownPairsOn(path: KeyPath): ParsedPair[] {
    const pairs = this.editablePairsOn(path);
    if (pairs.length === path.length) return pairs;
    throw refusal(
      `${quoted(path[path.length - 1])} is written in the mapping that this one extends`,
      "Change it there.",
    );
  }

  /** Whether the map gets this key from `<<`. */
  private mergesKey(map: YAMLMap, key: string): boolean {
    const merged = map.get("<<", true) as unknown;
    return (isSeq(merged) ? merged.items : [merged]).some((item) => {
      const source = isAlias(item) ? item.resolve(this.document) : item;
      return isMap(source) && (source.has(key) || source.has("<<"));
    });
  }

  private mapAround(pairs: readonly ParsedPair[]): YAMLMap.Parsed {
    return pairs.length > 1 ? (pairs[pairs.length - 2].value as YAMLMap.Parsed) : this.top;
  }

  private topPosition(key: string): Position | undefined {
    const later = TOP_KEYS.slice(TOP_KEYS.indexOf(key) + 1).find((each) => pairNamed(this.top, each));
    return later === undefined ? undefined : { before: later };
  }

  private replace(pair: ParsedPair, map: YAMLMap.Parsed, value: YamlValue): void {
    const { text, style } = this;
    const [colon, end] = [afterColon(text, pair), endOf(text, pair)];
    const keyLineEnd = lineEnd(text, colon);
    const isInline = map.flow || !isBlock(value);
    if (isInline && (map.flow || end <= keyLineEnd)) {
      const spelled = inline(value, style, map.flow);
      if (hasValue(pair)) this.splice(pair.value.range[0], end, spelled);
      else this.splice(colon, colon, ` ${spelled}`);
      return;
    }
    // The comment on the key's line stays on that line.
    const comment = /\s+#.*/.exec(text.slice(end <= keyLineEnd ? end : colon, keyLineEnd))?.[0] ?? "";
    const indent = indentAt(text, startOf(pair));
    const lines = isBlock(value) ? entryLines(value, style).map((line) => `\n${indent}${line}`) : [];
    this.splice(colon, lineEnd(text, end), (isInline ? ` ${inline(value, style)}` : "") + comment + lines.join(""));
  }

  private insert(map: YAMLMap.Parsed, key: string, value: YamlValue, position: Position | undefined): void {
    const { text, style } = this;
    const next = position && "before" in position ? pairNamed(map, position.before) : undefined;
    const previous = position && "after" in position ? pairNamed(map, position.after) : undefined;
    const sibling = next ?? previous ?? map.items.at(-1);
    const entry = `${inline(key, style, true)}: ${inline(value, style, true)}`;
    if (!sibling) {
      this.splice(map.range[0], map.range[1], `{ ${entry} }`);
      return;
    }
    const start = startOf(sibling);
    const indent = indentAt(text, start);
    if (map.flow) {
      const separator = lineStart(text, start) + indent.length === start ? `,\n${indent}` : ", ";
      const at = next ? start : endOf(text, sibling);
      this.splice(at, at, next ? entry + separator : separator + entry);
      return;
    }
    const [from, to] = linesWithComments(text, sibling);
    const lines = blockLines(key, value, style).map((line) => `${indent}${line}\n`);
    // Where the file parts its sections with a blank line, the new one gets one too.
    const gap = map === this.top && text.slice(0, from).endsWith("\n\n") ? "\n" : "";
    if (next) this.splice(from, from, lines.join("") + gap);
    else this.splice(to, to, (text[to - 1] === "\n" ? "" : "\n") + gap + lines.join(""));
  }

  /** A pair inside braces, with one of the commas beside it. */
  private flowSpanOf(pair: ParsedPair, { items }: YAMLMap.Parsed): [number, number] {
    const index = items.indexOf(pair);
    const { text } = this;
    if (index > 0 && index === items.length - 1) return [endOf(text, items[index - 1]), endOf(text, pair)];
    return [startOf(pair), items[index + 1] ? startOf(items[index + 1]) : endOf(text, pair)];
  }

  private splice(from: number, to: number, insert: string): void {
    this.rewrite([[from, to, insert]]);
  }

  private rewrite(changes: readonly [from: number, to: number, insert: string][]): void {
    this.text = changes
      .toSorted(([a], [b]) => b - a)
      .reduce((text, [from, to, insert]) => text.slice(0, from) + insert + text.slice(to), this.text);
    this.document = parse(this.text);
  }
}

/** Also guards each change: a layout that this file does not know ends in a refusal, and never in a broken text. */
function parse(text: string): Document.Parsed {
  const document = parseDocument(text, { schema: "failsafe" });
  if (document.errors.length > 0) throw refusal("the page cannot change this part of the mapping as it is written");
  return document;
}

function pairNamed(map: YAMLMap.Parsed, name: string): ParsedPair | undefined {
  return map.items.find(({ key }) => isScalar(key) && key.source === name);
}

function withLineBreak(lines: string): string {
  return lines.endsWith("\n") ? lines : `${lines}\n`;
}
