// Reads XML. Elements that hold rows are streamed; any other element is read whole.
import type { SaxesTagNS } from "saxes";
import { InputError, quoted } from "../../../base/errors.ts";
import type { MappingDefinition } from "../../../language/definition.ts";
import type { ElementPattern } from "../plan/pattern.ts";
import type { FormatReader, InputAttribute, InputElement, LimitChecker } from "./input-element.ts";
import { isBlank, type Matcher } from "./matcher.ts";
import { markupOf, type XmlNode } from "./xml-markup.ts";
import { holdsData, saysNil, type XmlListener, xmlParser } from "./xml-syntax.ts";

interface XmlElement extends InputElement {
  children: InputElement[];
  text: string;
  /** All that it holds, in order. It is kept only for a mapping with a field of the type `xml`. */
  nodes?: XmlNode[];
}

export class XmlReader implements FormatReader, XmlListener {
  private readonly parser = xmlParser(this);
  private readonly root: ElementPattern;
  private readonly matcher: Matcher;
  private readonly limits: LimitChecker;
  /** The text so far of each open element that streams. */
  private readonly streaming: string[] = [];
  /** The open elements inside those, which are read whole. */
  private readonly held: XmlElement[] = [];
  /** The depth inside an element that is being skipped. */
  private skipped = 0;
  private readonly namespaces: MappingDefinition["namespaces"];
  private readonly keepsMarkup: boolean;

  constructor(root: ElementPattern, matcher: Matcher, limits: LimitChecker, { fields, namespaces }: MappingDefinition) {
    this.namespaces = namespaces;
    this.keepsMarkup = fields.some(({ type }) => type === "xml");
    this.root = root;
    this.matcher = matcher;
    this.limits = limits;
  }

  get line(): number {
    return this.parser.line;
  }

  write(bytes: Buffer): void {
    this.limits.feed(bytes.length, this.line);
    this.parser.write(bytes.toString());
  }

  end(): void {
    this.parser.close();
  }

  open(tag: SaxesTagNS): void {
    const { held, streaming, matcher, limits, line } = this;
    limits.checkDepth(streaming.length + held.length + this.skipped + 1, line);
    if (this.skipped > 0) {
      this.skipped++;
      return;
    }
    const { local, uri } = tag;
    const attributes = this.attributesOf(tag);
    const input: XmlElement = {
      local,
      uri,
      line,
      attributes,
      children: [],
      text: "",
      isNil: saysNil(tag),
      shapedBy: undefined,
    };
    if (this.keepsMarkup) {
      const nodes: XmlNode[] = [];
      held.at(-1)?.nodes?.push({ tag, nodes });
      Object.assign(input, { nodes, markup: () => markupOf(nodes, this.namespaces) });
    }
    if (held.length > 0) {
      limits.hold(0, line);
      held[held.length - 1].children.push(input);
      held.push(input);
      return;
    }
    const candidates = streaming.length === 0 ? [this.rootFor(input)] : matcher.candidates(input);
    if (streaming.length === 0 && this.root.text?.isMarkup) {
      held.push(input);
      return;
    }
    if (candidates.length === 0 && !matcher.current.anyChild) matcher.warnUnknown(input);
    else if (streaming.length > 0 && !candidates.some((pattern) => pattern.streams || pattern.ignored)) {
      held.push(input);
      return;
    }
    const pattern = candidates.length > 0 ? matcher.choose(candidates, input) : undefined;
    if (!pattern || pattern.ignored) this.skipped = 1;
    else {
      matcher.enter(pattern, line, local);
      matcher.fill(input);
      streaming.push("");
      limits.release();
    }
  }

  close(): void {
    const { held, matcher } = this;
    if (this.skipped > 0) this.skipped--;
    else if (held.length > 1) held.pop();
    else if (held.length === 1) {
      const input = held.pop() as InputElement;
      if (this.streaming.length > 0) matcher.take(input);
      else matcher.takeAs(this.root, input);
      this.limits.release();
    } else {
      matcher.text(this.streaming.pop() as string);
      matcher.leave();
    }
  }

  text(text: string): void {
    const { held, streaming, limits, line } = this;
    limits.checkText(text.length, line);
    if (this.skipped > 0 || streaming.length + held.length === 0) return;
    if (held.length > 0) {
      const input = held[held.length - 1];
      input.text += text;
      input.nodes?.push(text);
      limits.checkText(input.text.length, line);
      limits.hold(text.length, line);
      return;
    }
    const source = this.matcher.current.text?.source;
    const top = streaming.length - 1;
    if (source && source.kind !== "computed") streaming[top] += text;
    else if (!isBlank(text)) streaming[top] = text;
    limits.checkText(streaming[top].length, line);
  }

  comment(comment: string): void {
    const nodes = this.held.at(-1)?.nodes;
    if (!nodes) return;
    this.limits.hold(comment.length, this.line);
    nodes.push({ comment });
  }

  private attributesOf({ attributes }: SaxesTagNS): InputAttribute[] {
    const found: InputAttribute[] = [];
    for (const name in attributes) {
      const attribute = attributes[name];
      if (!holdsData(attribute)) continue;
      this.limits.checkText(attribute.value.length, this.line);
      if (this.held.length > 0) this.limits.hold(attribute.value.length, this.line);
      found.push(attribute);
    }
    return found;
  }

  private rootFor({ local, uri, line }: InputElement): ElementPattern {
    const { root } = this;
    if ((local === root.local || root.cellName) && uri === root.uri) return root;
    const describe = (name: string, space: string): string =>
      `${quoted(name)} in ${space ? `the namespace ${quoted(space)}` : "no namespace"}`;
    const message = `the root is ${describe(local, uri)}, but the mapping's is ${describe(root.local, root.uri)}`;
    throw new InputError("WRONG_ROOT", message, { line, hint: "Use the mapping of this kind of document." });
  }
}
