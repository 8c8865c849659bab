// Follows a document through the patterns, and says where each row, group and item starts and ends.
import { quoted } from "../../../base/errors.ts";
import type { ColumnTable } from "../plan/columns.ts";
import { textOfXmlName } from "../plan/names.ts";
import type { AttributePattern, ElementPattern, Scope, ValuePattern } from "../plan/pattern.ts";
import type { CellCollector } from "./cell-collector.ts";
import { attributeFor, canMatch, matchScore } from "./choose.ts";
import type { InputAttribute, InputElement, InputText } from "./input-element.ts";

/** One repetition of a `.` block, with the elements that it has had so far. */
interface Iteration {
  scope: Scope;
  elements: ElementPattern[];
}

interface OpenElement {
  pattern: ElementPattern;
  line: number;
  isNil: boolean;
  /** The children so far that may not come again. */
  seen: Set<ElementPattern | AttributePattern> | undefined;
  /** The latest child. */
  last: ElementPattern | undefined;
  iterations: Iteration[] | undefined;
}

export class Matcher {
  private readonly collector: CellCollector;
  private readonly open: OpenElement[] = [];
  private readonly columns: ColumnTable;
  private readonly isXml: boolean;

  constructor(collector: CellCollector, columns: ColumnTable, isXml: boolean) {
    this.columns = columns;
    this.isXml = isXml;
    this.collector = collector;
  }

  get current(): ElementPattern {
    return this.open[this.open.length - 1].pattern;
  }

  /** The patterns, among the current element's children, that the input can match. */
  candidates(input: InputElement): ElementPattern[] {
    const { pattern: parent, seen } = this.open[this.open.length - 1];
    const stated = parent.children.get(input.local)?.filter((pattern) => canMatch(pattern, input)) ?? [];
    if (parent.cellNamedChildren.length === 0 || stated.some((pattern) => !seen?.has(pattern))) return stated;
    // A cell may give the name of a sibling, which has then been read already.
    const named = parent.cellNamedChildren.filter((pattern) => canMatch(pattern, input));
    return named.length > 0 ? named : stated;
  }

  /** The one that matches best. A tie goes to the next in the mapping's order. */
  choose(candidates: readonly ElementPattern[], input: InputElement): ElementPattern {
    if (candidates.length === 1) return candidates[0];
    const { seen, last } = this.open[this.open.length - 1];
    const unused = candidates.filter((pattern) => !seen?.has(pattern));
    const scores = unused.map((pattern) => 2 * matchScore(pattern, input) + Number(canFollow(pattern, last)));
    return unused[scores.indexOf(Math.max(...scores))] ?? candidates[0];
  }

  /** `name` is the element's local name, or its key. */
  enter(pattern: ElementPattern, line: number, name: string): void {
    this.openScopes(pattern, line);
    if (pattern.cellName) this.fillName(pattern.cellName, name);
    this.open.push({ pattern, line, isNil: false, seen: undefined, last: undefined, iterations: undefined });
  }

  leave(): void {
    const { pattern, iterations } = this.open.pop() as OpenElement;
    if (iterations) this.endIterations(iterations, 0);
    for (let at = pattern.own.length - 1; at >= 0; at--) this.collector.close(pattern.own[at]);
  }

  /** Takes some or all of the current element's attributes and children. */
  fill({ attributes, children, line, isNil }: InputElement): void {
    const { collector, current } = this;
    this.open[this.open.length - 1].isNil = isNil;
    collector.line = line;
    for (const attribute of attributes) {
      const { local, uri, value } = attribute;
      const own = attributeFor(current, attribute);
      if (own) collector.fill(own, value, `@${local}`);
      else if (current.cellNamedAttributes.some((each) => each.uri === uri)) this.takeCellNamed(attribute, line);
      else if (
        !(
          current.anyAttribute &&
          uri === "" &&
          collector.putOtherByName(local, value, current, true, current.anyAttributeEmpty)
        )
      )
        collector.warnUnknown(`@${local}`, current.name, line);
    }
    for (const child of children) this.take(child);
  }

  private takeCellNamed({ local, uri, value }: InputAttribute, line: number): void {
    const element = this.open[this.open.length - 1];
    const { cellNamedAttributes, name } = element.pattern;
    element.seen ??= new Set();
    const own = cellNamedAttributes.find((each) => each.uri === uri && !element.seen?.has(each));
    if (!own) {
      this.collector.warnUnknown(`@${local}`, name, line);
      return;
    }
    element.seen.add(own);
    this.fillName(own.cellName as ValuePattern, local);
    this.collector.fill(own, value, `@${local}`);
  }

  private fillName(pattern: ValuePattern, name: string): void {
    this.collector.fill(pattern, this.isXml ? textOfXmlName(name) : name, "a name");
  }

  /** Takes all of the current element's text. */
  text(text: InputText): void {
    const { pattern, line, isNil } = this.open[this.open.length - 1];
    this.collector.line = line;
    if (pattern.text) this.collector.fill(pattern.text, text, pattern.name, isNil);
    else if (!isBlank(text)) this.collector.warnUnknown("text()", pattern.name, line);
  }

  /** Takes a whole child of the current element. */
  take(unshaped: InputElement): void {
    const named = this.current.children.get(unshaped.local);
    const isOnly = named?.length === 1 && this.current.cellNamedChildren.length === 0;
    const candidates = isOnly && canMatch(named[0], unshaped) ? named : this.candidates(unshaped);
    if (candidates.length === 0) {
      this.takeOtherColumn(unshaped);
      return;
    }
    const pattern = this.choose(candidates, unshaped);
    if (!pattern.ignored) this.takeAs(pattern, unshaped);
  }

  takeAs(pattern: ElementPattern, unshaped: InputElement): void {
    const input = unshaped.shapedBy?.(pattern) ?? unshaped;
    const markup = pattern.text?.isMarkup ? input.markup?.() : undefined;
    this.enter(pattern, input.line, input.local);
    this.fill(markup === undefined ? input : { ...input, children: [] });
    this.text(markup ?? input.text);
    this.leave();
  }

  warnUnknown({ local, uri, line }: Pick<InputElement, "local" | "uri" | "line">): void {
    const { name, uri: parentUri } = this.current;
    const space = uri === "" ? "no namespace" : `the namespace ${quoted(uri)}`;
    this.collector.warnUnknown(local, uri === parentUri ? name : `${name}, with ${space},`, line);
  }

  warnBesideRoot(key: string, line: number): void {
    this.collector.warnUnknown(key, "the outermost object", line);
  }

  private takeOtherColumn(unshaped: InputElement): void {
    const { collector, current } = this;
    const pattern = current.anyChild;
    const input = (pattern && unshaped.shapedBy?.(pattern)) ?? unshaped;
    if (pattern?.ignored) return;
    if (pattern?.uri !== input.uri) {
      this.warnUnknown(input);
      return;
    }
    const isMarkup = input.markup && !current.anyChildIsCdata && this.columns.markupField(input.local)?.type === "xml";
    const markup = isMarkup ? input.markup?.() : undefined;
    if (input.children.length > 0 && markup === undefined) {
      collector.warnUnknown(input.local, current.name, input.line, "is nested, so no column can hold it");
      return;
    }
    collector.line = input.line;
    if (pattern.implied.length > 0) collector.putImplied(pattern.implied);
    const empty = input.isNil ? undefined : current.anyChildEmpty;
    if (!collector.putOtherByName(input.local, markup ?? input.text, pattern, false, empty)) this.warnUnknown(input);
    for (const { local } of input.attributes) collector.warnUnknown(`@${local}`, input.local, input.line);
  }

  private openScopes(pattern: ElementPattern, line: number): void {
    const { collector } = this;
    const parent = this.open.at(-1);
    if (parent && (parent.iterations || pattern.blocks.length > 0)) this.startIterations(pattern, parent, line);
    collector.line = line;
    if (parent && pattern.blocks.length + pattern.own.length === 0) {
      parent.seen ??= new Set();
      if (parent.seen.size === parent.seen.add(pattern).size) throw collector.secondValueError(pattern.name);
    }
    if (parent) parent.last = pattern;
    for (const scope of pattern.own) collector.open(scope);
    if (pattern.implied.length > 0) collector.putImplied(pattern.implied);
  }

  /** A `.` block has no tags, so a new iteration is taken to start with an element that cannot follow the last. */
  private startIterations(pattern: ElementPattern, parent: OpenElement, line: number): void {
    parent.iterations ??= [];
    const { iterations, last } = parent;
    let shared = 0;
    while (shared < iterations.length && iterations[shared].scope === pattern.blocks[shared]) shared++;
    const hasAlternative = iterations[shared - 1]?.elements.some((element) => pattern.alternatives.has(element));
    this.endIterations(iterations, shared > 0 && (!canFollow(pattern, last) || hasAlternative) ? shared - 1 : shared);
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

/** Whether the mapping can write it after `last` without starting its parent's content again. */
function canFollow(pattern: ElementPattern, last: ElementPattern | undefined): boolean {
  return !last || pattern.order > last.order || (pattern === last && pattern.own.length > 0);
}

export function isBlank(text: InputText): boolean {
  if (typeof text !== "string") return text.length === 0;
  // Faster than a regular expression, since most texts are decided by their first character.
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code !== 0x20 && code !== 0x0a && code !== 0x09 && code !== 0x0d) return false;
  }
  return true;
}
