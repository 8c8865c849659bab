// The steps that write XML.

import type { Place } from "../../base/errors.ts";
import { quoted } from "../../base/errors.ts";
import { repertoireOf } from "../../base/output-encoding.ts";
import { prefixOf } from "../../base/xml-names.ts";
import { call, constant, type Expr, TEXT, verbatimText } from "../../plan/expr.ts";
import { isMarkup } from "../../plan/markup.ts";
import type { Attribute, Content, Element, Inline, Named, Text } from "../../plan/nodes.ts";
import { canVanish, isCertain, isDynamic, isNillable, isSubtree, textsOf } from "../../plan/nodes.ts";
import type { OutputChecks } from "../../plan/output-checks.ts";
import { ESCAPINGS, XML_ATTRIBUTE } from "../runtime/escape.ts";
import { NO_MARKUP, StepBuilder } from "./builder.ts";
import type { Markup, NameScope, Step } from "./step.ts";

interface Position {
  /** The line break and indentation before a child; "" where none may stand. */
  margin: string;
  /** The parent may turn out empty, so it must hear that this child was written. */
  counted: boolean;
}

export class XmlSteps extends StepBuilder {
  private readonly settings = this.definition.output;
  private readonly canEncode = repertoireOf(this.settings.encoding);
  private readonly textContext = this.settings.lineEnd === "crlf" ? "xmlTextWithCrlf" : "xmlText";
  private readonly writesPairs = this.settings.emptyElements === "pair";
  private checks: OutputChecks | undefined;

  document(root: Element, checks: OutputChecks | undefined): Step[] {
    this.checks = checks;
    const { lineEnd } = this;
    const declarations = this.definition.namespaces.map(({ prefix, uri }) => {
      this.requireEncodable(prefix, "prefix", root.place);
      return ` xmlns${prefix && `:${prefix}`}="${XML_ATTRIBUTE.escape(uri)}"`;
    });
    const position = { margin: this.settings.indent > 0 ? lineEnd : "", counted: false };
    const beside = (where: Inline["besideRoot"]): Content[] =>
      root.children.filter((child) => (child.kind === "inline" ? child.besideRoot : undefined) === where);
    return this.collect(() => {
      this.head(root.place);
      for (const comment of beside("before")) this.comment(comment as Inline, "", lineEnd);
      this.guarded(root, () =>
        this.element({ ...root, children: beside(undefined) }, "", position, declarations.join("")),
      );
      this.write(lineEnd);
      for (const comment of beside("after")) this.comment(comment as Inline, "", lineEnd);
    });
  }

  private head(place: Place): void {
    const { lineEnd } = this;
    const { bom, declaration, encoding, standalone, prolog } = this.settings;
    // The encoders of UTF-16 and UTF-32 with no stated byte order write a mark of their own.
    if (bom && !/^UTF-(16|32)$/i.test(encoding)) this.write("\ufeff");
    const stated = standalone ? ` standalone="${standalone}"` : "";
    if (declaration) this.write(`<?xml version="1.0" encoding="${encoding}"${stated}?>${lineEnd}`);
    if (!prolog) return;
    this.requireEncodable(prolog, "prolog", place);
    const lines = prolog.endsWith("\n") ? prolog : `${prolog}\n`;
    this.write(lineEnd === "\n" ? lines : lines.replace(/\r?\n/g, lineEnd));
  }

  protected override guarded(node: Content | Attribute, body: () => void): void {
    const checks = this.checks?.byNode.get(node);
    if (!checks) {
      super.guarded(node, body);
      return;
    }
    const once = (): void => {
      this.check(checks.before);
      this.checkAfter(body, checks.after, node.kind === "element" && canVanish(node));
      if (checks.reportsContent) this.countAsContent();
    };
    this.check(checks.beforeAll);
    this.checkAfter(() => super.guarded(node, once), checks.afterAnyContent, true);
    this.check(checks.afterAll);
  }

  private content(node: Content, position: Position): void {
    if (node.kind === "text") this.textRun(node, ESCAPINGS[this.textContext], () => this.text(node, NO_MARKUP, ""));
    else if (node.kind === "element") this.guarded(node, () => this.element(node, position.margin, position));
    else if (node.comment) this.comment(node, position.margin, "");
    else if (isSubtree(node))
      this.subtree(node, position.margin, (element, margin) => this.content(element, { ...position, margin }));
    else {
      this.guarded(node, () => {
        for (const child of node.children) this.content(child, position);
      });
    }
  }

  private comment(node: Inline, lead: string, end: string): void {
    const text = call("commentText", TEXT, node.comment as Expr);
    this.guarded(node, () =>
      this.value(text, "xml", { before: `${lead}<!--`, after: `-->${end}`, whenEmpty: "" }, "omit"),
    );
  }

  /** `lead` stands before its start tag, and `declarations` inside it. */
  private element(node: Element, lead: string, position: Position, declarations = ""): void {
    this.requireEncodable(node.name, "name", node.place);
    const vanishes = canVanish(node);
    const margin = textsOf(node).length > 0 ? "" : position.margin;
    const text = loneValue(node);
    const fixed = node.attributes.every((attribute) => !isDynamic(attribute) && isPlain(attribute));
    const whole = (): void => {
      this.write(`${lead}<`);
      this.nameOf(node);
      this.write(declarations);
      this.attributes(node, vanishes);
      if (node.dynamicName) this.afterDynamicName(node, margin);
      else this.afterConstantName(node, margin);
    };
    if (!vanishes) {
      whole();
      if (position.counted) this.countAsContent();
    } else if (text && fixed && ![node, ...node.attributes].some(({ dynamicName }) => dynamicName)) {
      const attributes = node.attributes.map(
        ({ name, value }) => ` ${name}="${XML_ATTRIBUTE.escape(verbatimText(value) ?? "")}"`,
      );
      for (const { name, place } of node.attributes) this.requireEncodable(name, "name", place);
      const start = `${lead}<${node.name}${attributes.join("")}`;
      this.text(text, { before: `${start}>`, after: `</${node.name}>`, whenEmpty: "" }, start + this.emptyEnd(node));
    } else this.unlessEmpty(whole);
  }

  /** All that follows the attributes. */
  private afterConstantName(node: Element, margin: string): void {
    const end = `${margin}</${node.name}>`;
    const whenEmpty = nilAttribute(node) + this.emptyEnd(node);
    const text = loneValue(node);
    if (node.children.length === 0) this.write(whenEmpty);
    else if (text) this.text(text, { before: ">", after: end, whenEmpty }, this.emptyEnd(node));
    else if (!node.children.some(isCertain)) this.unlessEmpty(() => this.children(node, margin, true), end, whenEmpty);
    else {
      this.children(node, margin, false);
      this.write(end);
    }
  }

  /** The same where the end tag is no constant markup. */
  private afterDynamicName(node: Element, margin: string): void {
    const endTag = (): void => {
      this.write("</");
      this.nameOf(node);
      this.write(">");
    };
    const body = this.collect(() => this.children(node, margin, true));
    const filled = this.collect(() => {
      this.write(margin);
      if (!this.writesPairs) endTag();
    });
    this.add({ kind: "ifContent", body, filled, empty: nilAttribute(node) + (this.writesPairs ? ">" : "/>") });
    if (this.writesPairs) endTag();
  }

  private children(node: Element, margin: string, counted: boolean): void {
    const inner = { margin: margin && margin + " ".repeat(this.settings.indent), counted };
    this.write(">");
    for (const child of node.children) this.content(child, inner);
  }

  private emptyEnd({ name }: Element): string {
    return this.writesPairs ? `></${name}>` : "/>";
  }

  private nameOf(node: Named): void {
    if (node.dynamicName) this.name(xmlNameOf(node), "xml");
    else this.write(node.name);
  }

  private attributes(element: Element, counted: boolean): void {
    const constants = element.attributes.flatMap(({ name, dynamicName }) => (dynamicName ? [] : [name]));
    if (isNillable(element)) constants.push("xsi:nil");
    for (const node of element.attributes) {
      this.requireEncodable(node.name, "name", node.place);
      this.guarded(node, () => {
        if (node.dynamicName) this.dynamicAttribute(node, this.nameScopeOf(element, "attribute", constants));
        else this.attributeValue(node, ` ${node.name}="`);
        if (counted && node.empty === "keep" && isDynamic(node)) this.countAsContent();
      });
    }
  }

  private dynamicAttribute(node: Attribute, scope: NameScope): void {
    const kept = node.empty === "keep" || !isDynamic(node);
    const write = (): void => {
      this.write(" ");
      this.nameOf(node);
      this.attributeValue(node, '="');
    };
    this.withUniqueName(node, xmlNameOf(node), scope, kept, kept ? write : () => this.unlessEmpty(write));
  }

  private attributeValue(node: Attribute, before: string): void {
    const markup = { before, after: '"', whenEmpty: node.empty === "keep" ? `${before}"` : "" };
    this.unlessEmptyText(node, `${before}"`, () => this.value(node.value, "xmlAttribute", markup, node.empty));
  }

  /** `whenEmptyText` stands for it all where the value is an empty text, to which `$empty` does not apply. */
  private text(node: Text, markup: Markup, whenEmptyText: string): void {
    const { value, cdata, empty } = node;
    this.unlessEmptyText(node, whenEmptyText, () => {
      if (isMarkup(node)) this.value({ ...call("fragment", TEXT, value), origin: value.origin }, "xml", markup, empty);
      else this.value(value, cdata ? "cdata" : this.textContext, markup, empty);
    });
  }

  /** A character reference can stand only in text and in an attribute's value. */
  private requireEncodable(text: string, what: string, place: Place): void {
    const { canEncode } = this;
    const lacking = canEncode && [...text].find((character) => !canEncode(character));
    if (!lacking) return;
    const message = `${this.settings.encoding} has no ${quoted(lacking)}, which stands in the ${what} ${quoted(text)}`;
    this.faults.add("UNENCODABLE", message, place, "Change it, or set output.encoding to UTF-8.");
  }
}

function xmlNameOf({ name, dynamicName }: Named): Expr {
  return { ...call("xmlName", TEXT, dynamicName as Expr, constant(prefixOf(name))), origin: dynamicName?.origin };
}

function nilAttribute(element: Element): string {
  return isNillable(element) ? ' xsi:nil="true"' : "";
}

function isPlain({ loop, condition, checks }: Text | Attribute): boolean {
  return !loop && !condition && checks.length === 0;
}

/** The element's one child, if that is a `${}`: the common case, which needs nothing to be taken back. */
function loneValue({ children }: Element): Text | undefined {
  const [only] = children;
  return children.length === 1 && only.kind === "text" && isPlain(only) && isDynamic(only) ? only : undefined;
}
