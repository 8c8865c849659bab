// Follows a document through the patterns, and says where each row, group and item starts and ends.
import { quoted } from "../../../base/errors.ts";
import type { ElementPattern, Loop } from "../plan/pattern.ts";
import { admits, attributeFor, fit } from "./choose.ts";
import type { Gatherer } from "./gatherer.ts";
import type { Content, Item } from "./item.ts";

/** One turn of a `.` block that repeats. */
interface Turn {
  loop: Loop;
  elements: ElementPattern[];
}

interface OpenElement {
  pattern: ElementPattern;
  line: number;
  /** The children so far that may not come again, and the last child of all. */
  seen: Set<ElementPattern> | undefined;
  last: ElementPattern | undefined;
  turns: Turn[] | undefined;
}

export class Matcher {
  private readonly gatherer: Gatherer;
  private readonly open: OpenElement[] = [];

  constructor(gatherer: Gatherer) {
    this.gatherer = gatherer;
  }

  get current(): ElementPattern {
    return this.open[this.open.length - 1].pattern;
  }

  /** Of the current element's children, those that the item may be. */
  candidates(item: Item): ElementPattern[] {
    return this.current.children.get(item.local)?.filter((pattern) => admits(pattern, item)) ?? [];
  }

  /** The one that fits best; of equals, the next in the mapping's order. */
  choose(candidates: readonly ElementPattern[], item: Item): ElementPattern {
    if (candidates.length === 1) return candidates[0];
    const { seen, last } = this.open[this.open.length - 1];
    const unused = candidates.filter((pattern) => !seen?.has(pattern));
    const isAhead = (pattern: ElementPattern): boolean =>
      !last || pattern.order > last.order || (pattern === last && pattern.own.length > 0);
    const scores = unused.map((pattern) => 2 * fit(pattern, item) + Number(isAhead(pattern)));
    return unused[scores.indexOf(Math.max(...scores))] ?? candidates[0];
  }

  enter(pattern: ElementPattern, line: number): void {
    this.begin(pattern, line);
    this.open.push({ pattern, line, seen: undefined, last: undefined, turns: undefined });
  }

  leave(): void {
    const { pattern, turns } = this.open.pop() as OpenElement;
    if (turns) this.endTurns(turns, 0);
    this.finish(pattern);
  }

  /** Some or all of the current element's attributes and children. */
  fill({ attributes, children, line }: Item): void {
    const { gatherer, current } = this;
    gatherer.line = line;
    for (const attribute of attributes) {
      const { local, uri, value } = attribute;
      const own = attributeFor(current, attribute);
      if (own) gatherer.fill(own, value, `@${local}`);
      else if (!(current.anyAttribute && uri === "" && gatherer.other(local, value, current, true)))
        gatherer.unknown(`@${local}`, current.name, line);
    }
    for (const child of children) this.take(child);
  }

  /** All of the current element's text. */
  text(text: Content): void {
    const { pattern, line } = this.open[this.open.length - 1];
    this.gatherer.line = line;
    if (pattern.text) this.gatherer.fill(pattern.text, text, pattern.name);
    else if (!isBlank(text)) this.gatherer.unknown("text()", pattern.name, line);
  }

  /** A whole child of the current element. */
  take(unseen: Item): void {
    const named = this.current.children.get(unseen.local);
    const candidates = named?.length === 1 && admits(named[0], unseen) ? named : this.candidates(unseen);
    if (candidates.length === 0) {
      this.takeOther(unseen);
      return;
    }
    const pattern = this.choose(candidates, unseen);
    if (pattern.ignored) return;
    const item = unseen.seenAs?.(pattern) ?? unseen;
    this.enter(pattern, item.line);
    this.fill(item);
    this.text(item.text);
    this.leave();
  }

  unknown({ local, uri, line }: Pick<Item, "local" | "uri" | "line">): void {
    const { name, uri: usual } = this.current;
    const space = uri === "" ? "no namespace" : `the namespace ${quoted(uri)}`;
    this.gatherer.unknown(local, uri === usual ? name : `${name}, with ${space},`, line);
  }

  besideRoot(key: string, line: number): void {
    this.gatherer.unknown(key, "the outermost object", line);
  }

  private takeOther(unseen: Item): void {
    const { gatherer, current } = this;
    const pattern = current.anyChild;
    const item = (pattern && unseen.seenAs?.(pattern)) ?? unseen;
    if (pattern?.ignored) return;
    if (pattern?.uri !== item.uri) {
      this.unknown(item);
      return;
    }
    if (item.children.length > 0) {
      gatherer.unknown(item.local, current.name, item.line, "is nested, so no column can hold it");
      return;
    }
    gatherer.line = item.line;
    if (pattern.implied.length > 0) gatherer.imply(pattern.implied);
    if (!gatherer.other(item.local, item.text, pattern, false)) this.unknown(item);
    for (const { local } of item.attributes) gatherer.unknown(`@${local}`, item.local, item.line);
  }

  private begin(pattern: ElementPattern, line: number): void {
    const { gatherer } = this;
    const parent = this.open.at(-1);
    if (parent && (parent.turns || pattern.blocks.length > 0)) this.turnTo(pattern, parent, line);
    gatherer.line = line;
    if (parent && pattern.blocks.length + pattern.own.length === 0) {
      parent.seen ??= new Set();
      if (parent.seen.size === parent.seen.add(pattern).size) throw gatherer.secondValue(pattern.name);
    }
    if (parent) parent.last = pattern;
    for (const loop of pattern.own) gatherer.open(loop);
    if (pattern.implied.length > 0) gatherer.imply(pattern.implied);
  }

  private finish({ own }: ElementPattern): void {
    for (let at = own.length - 1; at >= 0; at--) this.gatherer.close(own[at]);
  }

  /** A block has no tags: its next turn starts with an element that cannot follow those of this one. */
  private turnTo(pattern: ElementPattern, parent: OpenElement, line: number): void {
    parent.turns ??= [];
    const { turns, last } = parent;
    let shared = 0;
    while (shared < turns.length && turns[shared].loop === pattern.blocks[shared]) shared++;
    const follows = !last || pattern.order > last.order || (pattern === last && pattern.own.length > 0);
    const hasRival = turns[shared - 1]?.elements.some((element) => pattern.rivals.has(element));
    this.endTurns(turns, shared > 0 && (!follows || hasRival) ? shared - 1 : shared);
    this.gatherer.line = line;
    for (const loop of pattern.blocks.slice(turns.length)) {
      this.gatherer.open(loop);
      turns.push({ loop, elements: [] });
    }
    const elements = turns.at(-1)?.elements;
    if (elements && !elements.includes(pattern)) elements.push(pattern);
  }

  private endTurns(turns: Turn[], keep: number): void {
    while (turns.length > keep) this.gatherer.close((turns.pop() as Turn).loop);
  }
}

export function isBlank(text: Content): boolean {
  return typeof text === "string" ? !/[^ \t\r\n]/.test(text) : text.length === 0;
}
