// Follows a document through the patterns, and says where each row, group and item starts and ends.
import { quoted } from "../../../base/errors.ts";
import type { ElementPattern, Scope } from "../plan/pattern.ts";
import type { CellCollector } from "./cell-collector.ts";
import { attributeFor, canMatch, matchScore } from "./choose.ts";
import type { InputElement, InputText } from "./input-element.ts";

/** One turn of a `.` block that repeats. */
interface Iteration {
  scope: Scope;
  elements: ElementPattern[];
}

interface OpenElement {
  pattern: ElementPattern;
  line: number;
  /** The children so far that may not come again, and the last child of all. */
  seen: Set<ElementPattern> | undefined;
  last: ElementPattern | undefined;
  iterations: Iteration[] | undefined;
}

export class Matcher {
  private readonly collector: CellCollector;
  private readonly open: OpenElement[] = [];

  constructor(collector: CellCollector) {
    this.collector = collector;
  }

  get current(): ElementPattern {
    return this.open[this.open.length - 1].pattern;
  }

  /** Of the current element's children, those that the item may be. */
  candidates(input: InputElement): ElementPattern[] {
    return this.current.children.get(input.local)?.filter((pattern) => canMatch(pattern, input)) ?? [];
  }

  /** The one that fits best; of equals, the next in the mapping's order. */
  choose(candidates: readonly ElementPattern[], input: InputElement): ElementPattern {
    if (candidates.length === 1) return candidates[0];
    const { seen, last } = this.open[this.open.length - 1];
    const unused = candidates.filter((pattern) => !seen?.has(pattern));
    const isAhead = (pattern: ElementPattern): boolean =>
      !last || pattern.order > last.order || (pattern === last && pattern.own.length > 0);
    const scores = unused.map((pattern) => 2 * matchScore(pattern, input) + Number(isAhead(pattern)));
    return unused[scores.indexOf(Math.max(...scores))] ?? candidates[0];
  }

  enter(pattern: ElementPattern, line: number): void {
    this.begin(pattern, line);
    this.open.push({ pattern, line, seen: undefined, last: undefined, iterations: undefined });
  }

  leave(): void {
    const { pattern, iterations } = this.open.pop() as OpenElement;
    if (iterations) this.endIterations(iterations, 0);
    this.finish(pattern);
  }

  /** Some or all of the current element's attributes and children. */
  fill({ attributes, children, line }: InputElement): void {
    const { collector, current } = this;
    collector.line = line;
    for (const attribute of attributes) {
      const { local, uri, value } = attribute;
      const own = attributeFor(current, attribute);
      if (own) collector.fill(own, value, `@${local}`);
      else if (!(current.anyAttribute && uri === "" && collector.other(local, value, current, true)))
        collector.unknown(`@${local}`, current.name, line);
    }
    for (const child of children) this.take(child);
  }

  /** All of the current element's text. */
  text(text: InputText): void {
    const { pattern, line } = this.open[this.open.length - 1];
    this.collector.line = line;
    if (pattern.text) this.collector.fill(pattern.text, text, pattern.name);
    else if (!isBlank(text)) this.collector.unknown("text()", pattern.name, line);
  }

  /** A whole child of the current element. */
  take(unshaped: InputElement): void {
    const named = this.current.children.get(unshaped.local);
    const candidates = named?.length === 1 && canMatch(named[0], unshaped) ? named : this.candidates(unshaped);
    if (candidates.length === 0) {
      this.takeOther(unshaped);
      return;
    }
    const pattern = this.choose(candidates, unshaped);
    if (pattern.ignored) return;
    const input = unshaped.shapedBy?.(pattern) ?? unshaped;
    this.enter(pattern, input.line);
    this.fill(input);
    this.text(input.text);
    this.leave();
  }

  unknown({ local, uri, line }: Pick<InputElement, "local" | "uri" | "line">): void {
    const { name, uri: usual } = this.current;
    const space = uri === "" ? "no namespace" : `the namespace ${quoted(uri)}`;
    this.collector.unknown(local, uri === usual ? name : `${name}, with ${space},`, line);
  }

  besideRoot(key: string, line: number): void {
    this.collector.unknown(key, "the outermost object", line);
  }

  private takeOther(unshaped: InputElement): void {
    const { collector, current } = this;
    const pattern = current.anyChild;
    const input = (pattern && unshaped.shapedBy?.(pattern)) ?? unshaped;
    if (pattern?.ignored) return;
    if (pattern?.uri !== input.uri) {
      this.unknown(input);
      return;
    }
    if (input.children.length > 0) {
      collector.unknown(input.local, current.name, input.line, "is nested, so no column can hold it");
      return;
    }
    collector.line = input.line;
    if (pattern.implied.length > 0) collector.imply(pattern.implied);
    if (!collector.other(input.local, input.text, pattern, false)) this.unknown(input);
    for (const { local } of input.attributes) collector.unknown(`@${local}`, input.local, input.line);
  }

  private begin(pattern: ElementPattern, line: number): void {
    const { collector } = this;
    const parent = this.open.at(-1);
    if (parent && (parent.iterations || pattern.blocks.length > 0)) this.startIterations(pattern, parent, line);
    collector.line = line;
    if (parent && pattern.blocks.length + pattern.own.length === 0) {
      parent.seen ??= new Set();
      if (parent.seen.size === parent.seen.add(pattern).size) throw collector.secondValue(pattern.name);
    }
    if (parent) parent.last = pattern;
    for (const scope of pattern.own) collector.open(scope);
    if (pattern.implied.length > 0) collector.imply(pattern.implied);
  }

  private finish({ own }: ElementPattern): void {
    for (let at = own.length - 1; at >= 0; at--) this.collector.close(own[at]);
  }

  /** A block has no tags: its next turn starts with an element that cannot follow those of this one. */
  private startIterations(pattern: ElementPattern, parent: OpenElement, line: number): void {
    parent.iterations ??= [];
    const { iterations, last } = parent;
    let shared = 0;
    while (shared < iterations.length && iterations[shared].scope === pattern.blocks[shared]) shared++;
    const follows = !last || pattern.order > last.order || (pattern === last && pattern.own.length > 0);
    const hasAlternative = iterations[shared - 1]?.elements.some((element) => pattern.alternatives.has(element));
    this.endIterations(iterations, shared > 0 && (!follows || hasAlternative) ? shared - 1 : shared);
    this.collector.line = line;
    for (const scope of pattern.blocks.slice(iterations.length)) {
      this.collector.open(scope);
      iterations.push({ scope, elements: [] });
    }
    const elements = iterations.at(-1)?.elements;
    if (elements && !elements.includes(pattern)) elements.push(pattern);
  }

  private endIterations(iterations: Iteration[], keep: number): void {
    while (iterations.length > keep) this.collector.close((iterations.pop() as Iteration).scope);
  }
}

export function isBlank(text: InputText): boolean {
  return typeof text === "string" ? !/[^ \t\r\n]/.test(text) : text.length === 0;
}
