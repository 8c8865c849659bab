import { type Place, quoted } from "../base/errors.ts";
import type { Compiler } from "../plan/compiler.ts";
import { TEXT } from "../plan/expr.ts";
import { spaced } from "../plan/lists.ts";
import {
  type Attribute,
  type Content,
  canVanish,
  type Element,
  isCertain,
  isNillable,
  type Text,
  textsOf,
} from "../plan/tree.ts";
import type { Frame } from "../run/scope.ts";
import { textOf } from "../values/value.ts";
import { repertoireOf } from "./encoding.ts";
import { cdataSections, XML_ATTRIBUTE, XML_MARKUP, XML_TEXT } from "./escape.ts";
import { Lowering, type Markup, NO_MARKUP } from "./lowering.ts";
import type { Program, ProgramBuilder } from "./program.ts";

/** A schema's checks. Each method adds steps around those that `write` adds. */
export interface OutputChecks {
  /** For a node with all its repeats. */
  aroundAll(node: Content | Attribute, program: ProgramBuilder, write: () => void): void;
  /** For each time that it is written. */
  aroundEach(node: Content | Attribute, program: ProgramBuilder, write: () => void): void;
}

export function xmlProgram(root: Element, compiler: Compiler, audits: boolean): Program {
  return new XmlLowering(compiler, audits).document(root);
}

interface Position {
  /** The line break and indentation before a child; "" where none may stand. */
  margin: string;
  /** The parent is waiting to hear whether it has any content. */
  counted: boolean;
}

class XmlLowering extends Lowering {
  private readonly settings = this.compiler.definition.output;
  private readonly canEncode = repertoireOf(this.settings.encoding);
  private checks: OutputChecks | undefined;

  document(root: Element): Program {
    this.checks = this.compiler.definition.schema?.hold(root, this.compiler);
    const { declaration, encoding, prolog, indent } = this.settings;
    const declarations = this.compiler.definition.namespaces.map(({ prefix, uri }) => {
      this.requireEncodable(prefix, "prefix", root.place);
      return ` xmlns${prefix && `:${prefix}`}="${XML_ATTRIBUTE.escape(uri)}"`;
    });
    this.requireEncodable(prolog ?? "", "prolog", root.place);
    if (declaration) this.program.write(`<?xml version="1.0" encoding="${encoding}"?>\n`);
    if (prolog) this.program.write(prolog.endsWith("\n") ? prolog : `${prolog}\n`);
    const position = { margin: indent > 0 ? "\n" : "", counted: false };
    this.guarded(root, () => this.element(root, `<${root.name}${declarations.join("")}`, position));
    this.program.write("\n");
    return this.program.finish("xml");
  }

  protected override guarded(node: Content | Attribute, body: () => void): void {
    const { checks, program } = this;
    if (!checks) super.guarded(node, body);
    else checks.aroundAll(node, program, () => super.guarded(node, () => checks.aroundEach(node, program, body)));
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
    const { program } = this;
    this.requireEncodable(node.name, "name", node.place);
    const vanishes = canVanish(node);
    const margin = textsOf(node).length > 0 ? "" : position.margin;
    const end = `${margin}</${node.name}>`;
    const emptyEnd = isNillable(node) ? ' xsi:nil="true"/>' : "/>";
    const text = loneValue(node);
    const fixed = node.attributes.every((attribute) => attribute.value.constant !== undefined && isPlain(attribute));
    const children = (counted: boolean): void => {
      const inner = { margin: margin && margin + " ".repeat(this.settings.indent), counted };
      program.write(">");
      for (const child of node.children) this.content(child, inner);
    };
    const whole = (): void => {
      program.write(start);
      for (const attribute of node.attributes) this.attribute(attribute, vanishes);
      if (node.children.length === 0) program.write("/>");
      else if (text) this.text(text, { before: ">", after: end, whenEmpty: emptyEnd });
      else if (!node.children.some(isCertain)) program.attempt(() => children(true), end, emptyEnd);
      else {
        children(false);
        program.write(end);
      }
    };
    if (!vanishes) {
      whole();
      if (position.counted) program.count();
    } else if (text && fixed) {
      const attributes = node.attributes.map(
        ({ name, value }) => ` ${name}="${XML_ATTRIBUTE.escape(value.constant ?? "")}"`,
      );
      for (const { name, place } of node.attributes) this.requireEncodable(name, "name", place);
      this.text(text, { before: `${start}${attributes.join("")}>`, after: end, whenEmpty: "" });
    } else program.attempt(whole, "", "");
  }

  private attribute(node: Attribute, counted: boolean): void {
    this.requireEncodable(node.name, "name", node.place);
    const before = ` ${node.name}="`;
    const kept = node.empty === "keep";
    this.guarded(node, () => {
      this.value(
        node.value,
        XML_ATTRIBUTE,
        { before, after: '"', whenEmpty: kept ? `${before}"` : "" },
        node.empty === "omit",
      );
      if (counted && kept && node.value.constant === undefined) this.program.count();
    });
  }

  private text({ value, cdata, empty }: Text, markup: Markup): void {
    if (!cdata) {
      this.value(value, XML_TEXT, markup, empty === "omit");
      return;
    }
    const joined = spaced(value, empty === "omit");
    const evaluate = (frame: Frame): string | null =>
      cdataSections(textOf(joined.evaluate(frame)), this.canEncode) || null;
    this.leaf({ type: TEXT, evaluate }, joined, XML_MARKUP, markup);
  }

  /** A character reference can stand only in text and in an attribute's value. */
  private requireEncodable(text: string, what: string, place: Place): void {
    const { canEncode } = this;
    const lacking = canEncode && [...text].find((character) => !canEncode(character));
    if (!lacking) return;
    const message = `${this.settings.encoding} has no ${quoted(lacking)}, which stands in the ${what} ${quoted(text)}`;
    this.compiler.faults.add("UNENCODABLE", message, place, "Change it, or set output.encoding to UTF-8.");
  }
}

function isPlain({ loop, condition, checks }: Text | Attribute): boolean {
  return !loop && !condition && checks.length === 0;
}

/** The element's one child, if that is a `${}`: the common case, which needs no mark. */
function loneValue({ children }: Element): Text | undefined {
  const [only] = children;
  return children.length === 1 && only.kind === "text" && isPlain(only) && only.value.constant === undefined
    ? only
    : undefined;
}
