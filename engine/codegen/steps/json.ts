// The steps that write JSON and JSON Lines.

import type { EmptyPolicy } from "../../language/definition.ts";
import type { Expr } from "../../plan/expr.ts";
import { BOOLEAN, call, constant, EMPTY, scalar, TEXT, verbatimText } from "../../plan/expr.ts";
import { itemTypeTest } from "../../plan/functions/context.ts";
import type { Attribute, Content, Element, Named, Text } from "../../plan/nodes.ts";
import { canVanish, commentsIn, flatChildren, isCertain, isDynamic, isNillable, isSubtree } from "../../plan/nodes.ts";
import { JSON_STRING } from "../runtime/escape.ts";
import { NO_MARKUP, StepBuilder } from "./builder.ts";
import type { Member } from "./json-shape.ts";
import { checkKeys, constantKeysOf, isHiddenAttribute, jsonKeyOf, jsonShape, repeats } from "./json-shape.ts";
import { emptyJson, jsonQuoting } from "./json-values.ts";
import type { NameScope, Step } from "./step.ts";

/** An object or an array that is being written. */
interface Container {
  /** Whether it has an entry by now, where the mapping alone tells. */
  filled: boolean | undefined;
  /** The line break and indentation before each entry. */
  margin: string;
  /** For an object that has keys from rows. */
  keys?: NameScope;
}

/** The elements that repeat and stand in no other that does. */
function lineElements(node: Content, repeated = false): Element[] {
  if (node.kind === "text") return [];
  const repeats = repeated || node.loop !== undefined;
  return node.kind === "element" && repeats ? [node] : node.children.flatMap((child) => lineElements(child, repeats));
}

export class JsonSteps extends StepBuilder {
  private readonly options = this.definition.output.json;
  private indent = "";

  document(root: Element): Step[] {
    const { options } = this;
    this.indent = " ".repeat(this.definition.output.indent);
    const margin = this.indent && this.lineEnd;
    const declarations = (options.prefixes ? this.definition.namespaces : []).map(
      ({ prefix, uri }): [string, string] => {
        return [`${options.attributePrefix}xmlns${prefix && `:${prefix}`}`, uri];
      },
    );
    const write = (inner: string): void => this.guarded(root, () => this.body(root, inner, declarations));
    return this.collect(() => {
      if (!options.root) write(margin);
      else {
        this.container("{}", margin, (object) => {
          this.entry(object, "", true, () => {
            this.key(root);
            write(object.margin);
          });
        });
      }
      this.write(this.lineEnd);
    });
  }

  lines(root: Element): Step[] {
    const elements = lineElements(root);
    if (elements.length === 0) {
      const hint = "Add $each or $group, or write json instead.";
      this.faults.add("NO_LINES", "JSON Lines needs an element that repeats", root.place, hint);
    }
    const named =
      new Set(elements.map(({ name, key }) => key ?? name)).size > 1 || elements.some(({ dynamicName }) => dynamicName);
    const line = (node: Element): void => {
      if (named) {
        this.write("{");
        this.key(node);
      }
      this.body(node, "");
      this.write((named ? "}" : "") + this.lineEnd);
    };
    const walk = (node: Content): void => {
      if (node.kind === "text" || !(holdsChecks(node) || holds(node, elements))) return;
      this.guarded(node, () => {
        if (node.kind === "inline" || !elements.includes(node)) node.children.forEach(walk);
        else if (canVanish(node)) this.unlessEmpty(() => line(node));
        else {
          line(node);
          if (root.children.some(holdsChecks)) this.countAsContent();
        }
      });
    };
    return this.collect(() => walk(root));
  }

  private punctuate(afterBracket: string, afterValue: string): void {
    this.add({ kind: "punctuation", afterBracket, afterValue });
  }

  private label(key: string): string {
    return `${JSON.stringify(key)}:${this.indent && " "}`;
  }

  /** The node's key, with its colon. */
  private key(node: Named, prefix = ""): void {
    if (!node.dynamicName) {
      this.write(this.label(prefix + jsonKeyOf(node, this.options)));
      return;
    }
    this.write(`"${JSON_STRING.escape(prefix)}`);
    this.name(node.dynamicName, "jsonString");
    this.write(`":${this.indent && " "}`);
  }

  /** The entry of a node in an object. */
  private keyedEntry(object: Container, node: Element | Attribute, kept: boolean, value: () => void): void {
    const prefix = node.kind === "attribute" ? this.options.attributePrefix : "";
    if (!node.dynamicName) {
      this.entry(object, this.label(prefix + jsonKeyOf(node, this.options)), kept, value);
      return;
    }
    const key: Expr = { kind: "template", type: TEXT, parts: [constant(prefix), node.dynamicName] };
    this.withUniqueName(node, prefix ? key : node.dynamicName, object.keys as NameScope, kept, () =>
      this.entry(object, "", kept, () => {
        this.key(node, prefix);
        value();
      }),
    );
  }

  private container(brackets: string, margin: string, fill: (container: Container) => void): void {
    const container: Container = { filled: false, margin: margin + this.indent };
    this.write(brackets[0]);
    fill(container);
    if (container.filled === undefined && margin) this.punctuate(brackets[1], margin + brackets[1]);
    else this.write((container.filled ? margin : "") + brackets[1]);
  }

  /** Unless it is `kept`, the entry is taken back when `write` makes no content. */
  private entry(container: Container, label: string, kept: boolean, write: () => void): void {
    const { filled, margin } = container;
    const whole = (): void => {
      if (filled === undefined) this.punctuate(margin + label, `,${margin}${label}`);
      else this.write((filled ? "," : "") + margin + label);
      write();
    };
    if (kept) whole();
    else this.unlessEmpty(whole);
    container.filled = kept || filled || undefined;
  }

  /** As `guarded`, keeping track of whether the container is sure to have an entry. */
  private within(container: Container, node: Content | Attribute, body: () => void): void {
    const { filled } = container;
    if (node.loop) container.filled ||= undefined;
    this.guarded(node, body);
    if (node.loop || node.condition) container.filled = filled || undefined;
  }

  private elements(container: Container, nodes: readonly Content[], hasKeys: boolean, counted: boolean): void {
    for (const node of nodes) {
      if (isSubtree(node)) {
        container.filled ||= undefined;
        this.subtree(node, container.margin, (element, margin) =>
          this.elements({ ...container, margin, filled: undefined }, [element], hasKeys, counted),
        );
        continue;
      }
      this.within(container, node, () => {
        if (node.kind === "inline") this.elements(container, node.children, hasKeys, counted);
        if (node.kind !== "element") return;
        const value = (): void => this.body(node, container.margin);
        if (hasKeys) this.keyedEntry(container, node, !canVanish(node), value);
        else this.entry(container, "", !canVanish(node), value);
        if (counted && !canVanish(node)) this.countAsContent();
      });
    }
  }

  /** An element's value. It makes content exactly where the XML would. */
  private body(node: Element, margin: string, declarations: [key: string, uri: string][] = []): void {
    const { options } = this;
    const shape = jsonShape(node, options, declarations.length > 0);
    const counted = canVanish(node);
    checkKeys(node, shape, options, this.faults);
    for (const attribute of node.attributes) if (isHiddenAttribute(attribute, options)) this.hidden(attribute, counted);
    for (const child of node.children) if (flatChildren([child]).length === 0) this.guarded(child, () => {});
    if (counted) this.comments(node.children);
    if (shape.kind === "value") this.text(node, shape.text, false, margin);
    else if (shape.kind === "array") this.array(shape.members[0], margin, counted);
    else {
      this.container("{}", margin, (object) => {
        const constants = [
          ...declarations.map(([key]) => key),
          ...constantKeysOf(shape, options).map(({ key }) => key),
        ];
        object.keys = this.nameScopeOf(node, "key", constants);
        for (const [key, uri] of declarations)
          this.entry(object, this.label(key), true, () => this.write(JSON.stringify(uri)));
        for (const { node: attribute } of shape.attributes) this.attribute(object, attribute, counted);
        for (const member of shape.members) this.member(object, member, counted);
        if (shape.text.length === 0) return;
        const omitted = flatChildren(shape.text).every(
          (text) => text.empty === "omit" && verbatimText((text as Text).value) !== "",
        );
        const kept = !omitted || shape.text.some(isCertain);
        this.entry(object, this.label(options.textKey), kept, () =>
          this.text(node, shape.text, counted || !kept, object.margin),
        );
      });
    }
  }

  private member(object: Container, member: Member, counted: boolean): void {
    if (!member.array) {
      this.elements(object, member.nodes, true, counted);
      return;
    }
    const kept = !member.nodes.every(isOmittable) || member.nodes.some(isCertain);
    this.entry(object, this.label(member.key), kept, () => this.array(member, object.margin, counted || !kept));
  }

  private array(member: Member, margin: string, counted: boolean): void {
    this.container("[]", margin, (array) => this.elements(array, member.nodes, false, counted));
  }

  private attribute(object: Container, node: Attribute, counted: boolean): void {
    const dynamic = isDynamic(node);
    const kept = !dynamic || node.empty === "keep";
    this.within(object, node, () => {
      this.keyedEntry(object, node, kept, () =>
        this.unlessEmptyText(node, '""', () => this.typed(node.value, node.empty, object.margin)),
      );
      if (counted && kept && dynamic) this.countAsContent();
    });
  }

  /** It is not in the JSON, but keeps its element there as it does in the XML. */
  private hidden(node: Attribute, counted: boolean): void {
    const { value, empty } = node;
    this.guarded(node, () => {
      if (!counted || !isDynamic(node)) return;
      if (empty === "keep") this.countAsContent();
      else
        this.unlessEmptyText(node, "", () => this.when(call("!=", BOOLEAN, value, EMPTY), () => this.countAsContent()));
    });
  }

  /** Nor are comments in the JSON, and they too keep their element there. */
  private comments(nodes: readonly Content[]): void {
    for (const node of nodes) {
      if (node.kind !== "inline" || commentsIn([node]).length === 0) continue;
      this.guarded({ ...node, checks: [] }, () => {
        if (node.comment) this.when(call("!=", BOOLEAN, node.comment, EMPTY), () => this.countAsContent());
        else this.comments(node.children);
      });
    }
  }

  private text(element: Element, nodes: readonly Content[], counted: boolean, margin: string): void {
    const texts = flatChildren(nodes) as Text[];
    if (texts.length > 1 || nodes.some(repeats)) {
      const nil = isNillable(element);
      const joined = (): void => {
        this.write('"');
        this.joined(nodes);
      };
      this.unlessEmpty(joined, '"', nil ? "null" : '""');
      return;
    }
    const [{ value, empty }] = texts;
    this.loneText(nodes[0], value, empty === "nil" && !isNillable(element) ? "keep" : empty, counted, margin);
  }

  /** An element's one text keeps its type, also inside `.` blocks. Without `spellsEmpty`, no value writes nothing. */
  private loneText(
    node: Content,
    value: Expr,
    empty: EmptyPolicy,
    counted: boolean,
    margin: string,
    spellsEmpty = true,
  ): void {
    const { condition } = node;
    const nil = empty === "nil";
    if (spellsEmpty && node.kind === "inline" && node.join) {
      // What a join writes may be sealed and cannot be taken back, so the empty value is spelled outside it.
      const write = (whenEmpty: string): void =>
        this.unlessEmpty(() => this.loneText(node, value, empty, counted, margin, false), "", whenEmpty);
      this.forEachEmptySpelling(value, nil, write);
      return;
    }
    if (condition && spellsEmpty)
      this.when(call("!", BOOLEAN, condition), () => this.write(emptyJson(value.type, nil)));
    this.guarded(node, () => {
      if (node.kind === "inline") this.loneText(node.children[0], value, empty, true, margin, spellsEmpty);
      else if (spellsEmpty || verbatimText(value) !== "") {
        this.unlessEmptyText(node as Text, '""', () => this.typed(value, empty, margin, spellsEmpty));
        if (verbatimText(value) && (counted || condition)) this.countAsContent();
      }
    });
  }

  private joined(nodes: readonly Content[]): void {
    for (const node of nodes) {
      if (node.kind === "inline") this.guarded(node, () => this.joined(node.children));
      if (node.kind !== "text") continue;
      this.textRun(node, JSON_STRING, () => this.value(node.value, "jsonString", NO_MARKUP, node.empty));
    }
  }

  private typed(value: Expr, empty: EmptyPolicy, margin: string, spellsEmpty = true): void {
    const quoting = jsonQuoting(value.type);
    const write = (whenEmpty: string): void => {
      const markup = { ...NO_MARKUP, whenEmpty };
      const asJson = (): void => {
        const indented = call("indentedJson", scalar("json"), value, constant(margin), constant(this.indent));
        this.value(indented, "json", markup, empty);
      };
      const quote = quoting === "quoted" ? '"' : "";
      if (value.type.scalar === "json" && !value.type.list) asJson();
      else if (quoting !== "varies") this.value(value, "jsonString", { before: quote, after: quote, whenEmpty }, empty);
      else this.either(itemTypeTest(value, "json"), asJson, () => this.value(value, "json", markup, empty));
    };
    if (spellsEmpty) this.forEachEmptySpelling(value, empty === "nil", write);
    else write("");
  }

  /** How an empty item of `${*}` is spelled depends on its column. Any other value has one spelling. */
  private forEachEmptySpelling(value: Expr, nil: boolean, write: (whenEmpty: string) => void): void {
    const isText = nil ? undefined : itemTypeTest(value, "string");
    this.either(
      isText,
      () => write('""'),
      () => write(emptyJson(value.type, nil)),
    );
  }

  /** Without a test, only `otherwise` is written. */
  private either(test: Expr | undefined, whenTrue: () => void, otherwise: () => void): void {
    if (test) {
      this.when(test, whenTrue);
      this.when(call("!", BOOLEAN, test), otherwise);
    } else otherwise();
  }
}

/** Whether `$empty: omit` holds for all its elements. A tree's element is always kept, so its block has the setting. */
function isOmittable(node: Content): boolean {
  if (node.kind === "inline" && !(node.loop?.kind === "row" && node.loop.tree)) return node.children.every(isOmittable);
  return node.empty === "omit";
}

function holdsChecks(node: Content): boolean {
  return node.checks.length > 0 || (node.kind !== "text" && node.children.some(holdsChecks));
}

function holds(node: Content, elements: readonly Content[]): boolean {
  return elements.includes(node) || (node.kind !== "text" && node.children.some((child) => holds(child, elements)));
}
