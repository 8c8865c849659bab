// The steps that write XML.

import type { Place } from "../../base/errors.ts";
import { quoted } from "../../base/errors.ts";
import { repertoireOf } from "../../base/output-encoding.ts";
import { verbatimText } from "../../plan/expr.ts";
import type { Attribute, Content, Element, Text } from "../../plan/nodes.ts";
import { canVanish, isCertain, isDynamic, isNillable, textsOf } from "../../plan/nodes.ts";
import type { OutputChecks } from "../../plan/output-checks.ts";
import { XML_ATTRIBUTE, XML_TEXT } from "../runtime/escape.ts";
import { NO_MARKUP, StepBuilder } from "./builder.ts";
import type { Markup, Step } from "./step.ts";

interface Position {
  /** The line break and indentation before a child; "" where none may stand. */
  margin: string;
  /** The parent may turn out empty, so it must hear that this child was written. */
  counted: boolean;
}

export class XmlSteps extends StepBuilder {
  private readonly settings = this.definition.output;
  private readonly canEncode = repertoireOf(this.settings.encoding);
  private checks: OutputChecks | undefined;

  document(root: Element, checks: OutputChecks | undefined): Step[] {
    this.checks = checks;
    const { declaration, encoding, prolog, indent } = this.settings;
    const declarations = this.definition.namespaces.map(({ prefix, uri }) => {
      this.requireEncodable(prefix, "prefix", root.place);
      return ` xmlns${prefix && `:${prefix}`}="${XML_ATTRIBUTE.escape(uri)}"`;
    });
    this.requireEncodable(prolog ?? "", "prolog", root.place);
    const position = { margin: indent > 0 ? "\n" : "", counted: false };
    return this.collect(() => {
      if (declaration) this.write(`<?xml version="1.0" encoding="${encoding}"?>\n`);
      if (prolog) this.write(prolog.endsWith("\n") ? prolog : `${prolog}\n`);
      this.guarded(root, () => this.element(root, `<${root.name}${declarations.join("")}`, position));
      this.write("\n");
    });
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
    if (node.kind === "text") this.textRun(node, XML_TEXT, () => this.text(node, NO_MARKUP));
    else if (node.kind === "element") {
      this.guarded(node, () => this.element(node, `${position.margin}<${node.name}`, position));
    } else {
      this.guarded(node, () => {
        for (const child of node.children) this.content(child, position);
      });
    }
  }

  private element(node: Element, start: string, position: Position): void {
    this.requireEncodable(node.name, "name", node.place);
    const vanishes = canVanish(node);
    const margin = textsOf(node).length > 0 ? "" : position.margin;
    const end = `${margin}</${node.name}>`;
    const emptyEnd = isNillable(node) ? ' xsi:nil="true"/>' : "/>";
    const text = loneValue(node);
    const fixed = node.attributes.every((attribute) => !isDynamic(attribute) && isPlain(attribute));
    const children = (counted: boolean): void => {
      const inner = { margin: margin && margin + " ".repeat(this.settings.indent), counted };
      this.write(">");
      for (const child of node.children) this.content(child, inner);
    };
    const whole = (): void => {
      this.write(start);
      for (const attribute of node.attributes) this.attribute(attribute, vanishes);
      if (node.children.length === 0) this.write("/>");
      else if (text) this.text(text, { before: ">", after: end, whenEmpty: emptyEnd });
      else if (!node.children.some(isCertain)) this.unlessEmpty(() => children(true), end, emptyEnd);
      else {
        children(false);
        this.write(end);
      }
    };
    if (!vanishes) {
      whole();
      if (position.counted) this.countAsContent();
    } else if (text && fixed) {
      const attributes = node.attributes.map(
        ({ name, value }) => ` ${name}="${XML_ATTRIBUTE.escape(verbatimText(value) ?? "")}"`,
      );
      for (const { name, place } of node.attributes) this.requireEncodable(name, "name", place);
      this.text(text, { before: `${start}${attributes.join("")}>`, after: end, whenEmpty: "" });
    } else this.unlessEmpty(whole);
  }

  private attribute(node: Attribute, counted: boolean): void {
    this.requireEncodable(node.name, "name", node.place);
    const before = ` ${node.name}="`;
    const kept = node.empty === "keep";
    this.guarded(node, () => {
      const markup = { before, after: '"', whenEmpty: kept ? `${before}"` : "" };
      this.unlessEmptyText(node, `${before}"`, () => this.value(node.value, "xmlAttribute", markup, node.empty));
      if (counted && kept && isDynamic(node)) this.countAsContent();
    });
  }

  private text(node: Text, markup: Markup): void {
    const { value, cdata, empty } = node;
    this.unlessEmptyText(node, markup.before.replace(/>$/, "/>"), () =>
      this.value(value, cdata ? "cdata" : "xmlText", markup, empty),
    );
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

function isPlain({ loop, condition, checks }: Text | Attribute): boolean {
  return !loop && !condition && checks.length === 0;
}

/** The element's one child, if that is a `${}`: the common case, which needs nothing to be taken back. */
function loneValue({ children }: Element): Text | undefined {
  const [only] = children;
  return children.length === 1 && only.kind === "text" && isPlain(only) && isDynamic(only) ? only : undefined;
}
