// Reads JSON and JSON Lines. Objects and arrays that hold rows are streamed; any other value is read whole.
import { InputError, quoted } from "../../../base/errors.ts";
import type { JsonOptions } from "../../../codegen/steps/json-shape.ts";
import type { ElementPattern } from "../plan/pattern.ts";
import type { InverseMapping } from "../plan/plan.ts";
import type { FormatReader, InputElement, LimitChecker } from "./input-element.ts";
import { isArrayMember, isJsonCell, type Json, JsonElements, unwrappedChildren } from "./json-elements.ts";
import { type JsonListener, JsonSyntax } from "./json-syntax.ts";
import type { Matcher } from "./matcher.ts";

type JsonContainer = Exclude<Json, { kind: "text" }>;

/** An object or array that streams. `outer` is the object around the root, and `members` an array of siblings. */
interface OpenContainer {
  kind: "outer" | "element" | "members";
  members?: ElementPattern[];
  /** The matcher entered an element for it, and must leave that when it ends. */
  entered: boolean;
}

export class JsonReader implements FormatReader, JsonListener {
  private readonly syntax: JsonSyntax;
  private readonly elements: JsonElements;
  private readonly root: ElementPattern;
  private readonly matcher: Matcher;
  private readonly limits: LimitChecker;
  private readonly options: JsonOptions;
  private readonly lines: boolean;
  private readonly streaming: OpenContainer[] = [];
  /** The open containers of the value that is being read whole. */
  private readonly held: JsonContainer[] = [];
  /** The depth inside a container that is being skipped. */
  private skipped = 0;
  /** The last key of the innermost object that streams. */
  private lastKey = "";
  private hasRoot = false;
  private firstKey: { key: string; line: number } | undefined;

  constructor({ root, definition, columns }: InverseMapping, matcher: Matcher, limits: LimitChecker, lines: boolean) {
    this.root = root;
    this.matcher = matcher;
    this.limits = limits;
    this.options = definition.output.json;
    this.lines = lines;
    this.elements = new JsonElements(definition, columns);
    this.syntax = new JsonSyntax(this, limits, lines);
    if (lines) this.enterRoot();
  }

  get line(): number {
    return this.syntax.line;
  }

  write(bytes: Buffer): void {
    this.syntax.write(bytes);
  }

  end(): void {
    this.syntax.end();
    if (this.lines) this.matcher.leave();
    if (!this.hasRoot) throw this.wrongRoot(this.firstKey?.line);
    // Where no key names the root, only the other keys can show that this is the right kind of document.
    if (!this.firstKey || this.elements.matchedAKey || (this.options.root && !this.lines)) return;
    const { key, line } = this.firstKey;
    const message = `the mapping has no place for ${quoted(key)}, nor for any other key of the document`;
    throw new InputError("WRONG_ROOT", message, { line, hint: "Use the mapping of this kind of document." });
  }

  key(key: string): void {
    const object = this.held.at(-1);
    this.firstKey ??= { key, line: this.line };
    if (object?.kind === "object") {
      object.keys.push(key);
      this.limits.hold(key.length, this.line);
    } else if (this.skipped === 0) this.lastKey = key;
  }

  text(text: string, isNull: boolean, isString: boolean): void {
    if (this.skipped > 0) return;
    const value: Json = { kind: "text", text, isNull, isString, line: this.line };
    if (this.held.length > 0) this.hold(value, text.length);
    else this.takeWhole(value);
  }

  open(kind: JsonContainer["kind"]): void {
    if (this.skipped > 0) this.skipped++;
    else if (this.held.length > 0 || !this.startStreaming(kind)) {
      const { line } = this;
      const value: JsonContainer = kind === "array" ? { kind, values: [], line } : { kind, values: [], keys: [], line };
      this.hold(value, 0);
      this.held.push(value);
    }
  }

  close(): void {
    if (this.skipped > 0) this.skipped--;
    else if (this.held.length > 1) this.held.pop();
    else if (this.held.length === 1) this.takeWhole(this.held.pop() as Json);
    else if (this.streaming.length === 1 && this.isUnrelatedObject()) throw this.wrongRoot(this.firstKey?.line);
    else if (this.streaming.pop()?.entered) this.matcher.leave();
  }

  /** Lines that all have one name are written without it. */
  private hasBareLines(): boolean {
    return this.root.members.size === 1 && this.root.cellNamedChildren.length === 0;
  }

  private isRootKey(): boolean {
    return this.root.cellName !== undefined || this.lastKey === this.root.key;
  }

  private expectsArray(): boolean {
    const { root, options } = this;
    return !this.lines && !options.root && !options.wrappers && unwrappedChildren(root) !== undefined;
  }

  private isUnrelatedObject(): boolean {
    return this.streaming[0].kind === "element" && this.expectsArray() && !this.elements.matchedAKey;
  }

  private hold(value: Json, length: number): void {
    this.limits.hold(length, this.line);
    this.held.at(-1)?.values.push(value);
  }

  /** Starts to stream or to skip a container, unless it is to be read whole. */
  private startStreaming(kind: JsonContainer["kind"]): boolean {
    const { matcher, streaming, root, lastKey } = this;
    const top = streaming.at(-1);
    if (!top && this.lines) {
      const [only] = root.members.values();
      if (this.hasBareLines()) return this.startStreamingElement(only, kind);
      if (kind === "array") throw this.wrongRoot();
      streaming.push({ kind: "element", entered: false });
    } else if (!top && this.options.root) {
      if (kind === "array") throw this.wrongRoot();
      streaming.push({ kind: "outer", entered: false });
    } else if (top?.kind === "outer" && !this.isRootKey()) {
      matcher.warnBesideRoot(lastKey, this.line);
      this.skipped = 1;
    } else if (!top || top.kind === "outer") {
      if (isJsonCell(root, this.options) || (kind === "array" && !unwrappedChildren(root))) return false;
      this.enterRoot();
      streaming.push(this.opened(root, kind));
    } else if (top.members) return this.startStreamingElement(top.members, kind);
    else {
      const { current } = matcher;
      const members = this.elements.membersAt(current, lastKey);
      const isLine = this.lines && !top.entered;
      if (members) this.elements.matchedAKey = true;
      if (members && kind === "array" && isArrayMember(members) && members !== current.cellNamedChildren && !isLine)
        streaming.push({ kind: "members", members, entered: false });
      else if (members) return this.startStreamingElement(members, kind);
      else if (
        current.anyChild ||
        current.anyAttribute ||
        current.cellNamedAttributes.length > 0 ||
        current.text ||
        current.attributes.some(({ key }) => key === lastKey)
      )
        return false;
      else {
        matcher.warnUnknown({ local: lastKey, uri: current.uri, line: this.line });
        this.skipped = 1;
      }
    }
    return true;
  }

  /** An element that must be told from a sibling is read whole, because the keys that tell them apart may come last. */
  private startStreamingElement([pattern, sibling]: readonly ElementPattern[], kind: JsonContainer["kind"]): boolean {
    if (sibling || !(pattern.streams || pattern.ignored)) return false;
    if (pattern.ignored) this.skipped = 1;
    else if (kind === "array" && !unwrappedChildren(pattern)) return false;
    else {
      this.matcher.enter(pattern, this.line, this.lastKey);
      this.streaming.push(this.opened(pattern, kind));
    }
    return true;
  }

  private opened(pattern: ElementPattern, kind: JsonContainer["kind"]): OpenContainer {
    return kind === "array"
      ? { kind: "members", members: unwrappedChildren(pattern), entered: true }
      : { kind: "element", entered: true };
  }

  private takeWhole(value: Json): void {
    const { matcher, elements, root, lastKey, streaming } = this;
    const top = streaming.at(-1);
    const isLine = this.lines && streaming.length === (this.hasBareLines() ? 0 : 1);
    const members = isLine ? (top ? elements.membersAt(root, lastKey) : [...root.members.values()][0]) : top?.members;
    if (members) {
      if (top && isLine) elements.matchedAKey = true;
      matcher.take(elements.member(members, value, top && isLine ? lastKey : undefined));
    } else if (top?.kind === "outer" && !this.isRootKey()) matcher.warnBesideRoot(lastKey, value.line);
    else if (top?.kind === "element") this.fill({ kind: "object", keys: [lastKey], values: [value], line: value.line });
    else {
      const isRoot = top !== undefined || (!this.lines && !this.options.root);
      if (!isRoot || !root.text) throw this.wrongRoot();
      this.enterRoot();
      this.fill(value);
      matcher.leave();
    }
    this.limits.release();
  }

  private fill(value: Json): void {
    const { matcher } = this;
    const unshaped = this.elements.element(matcher.current, value);
    const element: InputElement = unshaped.shapedBy?.(matcher.current) ?? unshaped;
    matcher.fill(element);
    const isEmptyText = !element.isNil && matcher.current.text?.source.kind === "value";
    if (element.text.length > 0 || isEmptyText) matcher.text(element.text);
  }

  private enterRoot(): void {
    if (this.hasRoot) throw this.syntax.syntaxError(`a second ${quoted(this.root.key)}`);
    this.hasRoot = true;
    this.matcher.enter(this.root, this.line, this.lastKey);
  }

  private wrongRoot(line = this.line): InputError {
    const { root, options } = this;
    const bare = this.expectsArray() ? "an array" : "an object";
    const whole = options.root ? `an object with the key ${quoted(root.key)}` : bare;
    const message = `the mapping's ${this.lines ? "lines are objects, but this is none" : `JSON is ${whole}, but this is not`}`;
    const other = this.lines
      ? "If the file is one document, read it as json."
      : "If each line is a row, read it as jsonl.";
    return new InputError("WRONG_ROOT", message, { line, hint: `Check the mapping, and its output.json. ${other}` });
  }
}
