// What the steps of XML and of JSON have in common: repeats, conditions, checks and runs of text.

import { BadValue } from "../../base/errors.ts";
import { lineEndOf } from "../../base/output-encoding.ts";
import type { EmptyPolicy, MappingDefinition } from "../../language/definition.ts";
import { firstRowReads } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expr.ts";
import { BOOLEAN, call, DOCUMENT_DEPTH, verbatimText } from "../../plan/expr.ts";
import type { Findings } from "../../plan/findings.ts";
import { spaced } from "../../plan/functions/lists.ts";
import type { Assertion, Attribute, Content, Element, Join, Loop, Text } from "../../plan/nodes.ts";
import { canVanish, childrenOf, isSubtree } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import type { Slot } from "../../plan/plan.ts";
import { isTrue } from "../../values/compare.ts";
import { ESCAPINGS, type Escaping } from "../runtime/escape.ts";
import { INDENT_PLACEHOLDER } from "../runtime/indenting-output.ts";
import type { Markup, NameScope, Step, TextContext } from "./step.ts";

export const NO_MARKUP: Markup = { before: "", after: "", whenEmpty: "" };

/** The tree whose steps are being built. */
interface OpenTree {
  element: Element;
  /** Those of the subtrees so far: of a node at the top, and then of a node below it. */
  margins: string[];
  /** The steps of the nodes below the top are being built. */
  isNested: boolean;
}

export class StepBuilder {
  protected readonly definition: MappingDefinition;
  protected readonly faults: Findings;
  protected readonly lineEnd: string;
  /** `$check` and the comparison with a group's first row go into one format only, so that each counts once. */
  private readonly isFirstFormat: boolean;
  private steps: Step[] = [];
  /** By depth, what is compared for the run of values that is being added. One step serves the whole run. */
  private readonly compared = new Map<number, Slot[]>();
  /** That of the innermost repeat around the steps that are being added. */
  private depth = DOCUMENT_DEPTH;
  private tree: OpenTree | undefined;
  private readonly nameScopes = new Map<Element, NameScope>();

  constructor(definition: MappingDefinition, faults: Findings, isFirstFormat: boolean) {
    this.definition = definition;
    this.faults = faults;
    this.lineEnd = lineEndOf(definition.output);
    this.isFirstFormat = isFirstFormat;
  }

  protected add(step: Step): void {
    if (step.kind !== "markup" && step.kind !== "value" && step.kind !== "compare") this.compared.clear();
    this.steps.push(step);
  }

  /** The steps that `build` adds. */
  protected collect(build: () => void): Step[] {
    const outer = this.steps;
    const inner: Step[] = [];
    this.steps = inner;
    this.compared.clear();
    build();
    this.steps = outer;
    this.compared.clear();
    return inner;
  }

  protected write(text: string): void {
    if (text) this.add({ kind: "markup", text });
  }

  protected countAsContent(): void {
    this.add({ kind: "content" });
  }

  protected when(test: Expr, body: () => void): void {
    this.add({ kind: "if", test, body: this.collect(body) });
  }

  /** Runs `write`; but where the node's value is an empty text, writes `markup` instead, which counts as content. */
  protected unlessEmptyText({ isEmptyText, value }: Text | Attribute, markup: string, write: () => void): void {
    if (!isEmptyText) {
      write();
      return;
    }
    this.when(isEmptyText, () => {
      this.compareWithFirstRow(value);
      this.write(markup);
      this.countAsContent();
    });
    this.when(call("!", BOOLEAN, isEmptyText), write);
  }

  /** Runs `body`, then writes `end`; but if `body` made no content, takes it all back and writes `empty`. */
  protected unlessEmpty(body: () => void, end = "", empty = ""): void {
    this.add({ kind: "ifContent", body: this.collect(body), filled: this.collect(() => this.write(end)), empty });
  }

  /** Runs `body` and then the checks. With `needsContent`, those run only if `body` made some. */
  protected checkAfter(body: () => void, checks: readonly OutputCheck[], needsContent: boolean): void {
    if (needsContent && checks.length > 0) {
      this.add({ kind: "ifContent", body: this.collect(body), filled: this.collect(() => this.check(checks)) });
    } else {
      body();
      this.check(checks);
    }
  }

  protected check(checks: readonly OutputCheck[]): void {
    for (const check of checks) this.add({ kind: "check", check });
  }

  /** Runs `body` as often as the node is there. */
  protected guarded(node: Content | Attribute, body: () => void): void {
    const { loop, condition } = node;
    const checks = this.isFirstFormat ? node.checks.map(checkOfAssertion) : [];
    // Behind the node, so that a check of the document's totals does not keep its rows from streaming.
    const checked = (): void => this.checkAfter(body, checks, node.kind === "element" && canVanish(node));
    if (loop?.kind === "list") this.compareWithFirstRow(loop.list);
    if (loop) this.repeat(loop, node, checked);
    else if (node.kind === "inline" && node.join) this.join(node.join, checked);
    else if (condition) this.when(condition, checked);
    else checked();
  }

  private join(join: Join, body: () => void): void {
    const { depth } = this;
    this.compareWithFirstRow(join.key);
    this.depth = join.depth;
    this.add({ kind: "join", join, body: this.collect(body) });
    this.depth = depth;
  }

  private repeat(loop: Loop, node: Content | Attribute, body: () => void): void {
    const { depth, tree } = this;
    if (tree && isSubtree(node)) {
      this.addSubtree(tree, body);
      return;
    }
    if (loop.kind !== "list" && loop.tree)
      this.tree = { element: childrenOf(node as Content)[0] as Element, margins: [], isNested: false };
    this.depth = loop.depth;
    this.add({ kind: "repeat", loop, body: this.collect(body) });
    this.depth = depth;
    this.tree = tree;
  }

  /**
   * For the block in which a node of a tree has its children. One run of steps serves all the levels below the top, so
   * its margin has a placeholder for the indentation that differs between them.
   */
  protected subtree(node: Content, margin: string, write: (element: Element, margin: string) => void): void {
    const { element, margins } = this.tree as OpenTree;
    margins.push(margin);
    this.guarded(node, () => write(element, margin && margin + INDENT_PLACEHOLDER));
  }

  private addSubtree(tree: OpenTree, write: () => void): void {
    if (tree.isNested) {
      this.add({ kind: "subtree", body: [], indent: 0 });
      return;
    }
    tree.isNested = true;
    const body = this.collect(write);
    tree.isNested = false;
    const [outer, inner] = tree.margins;
    this.add({ kind: "subtree", body, indent: outer ? inner.length - outer.length - INDENT_PLACEHOLDER.length : 0 });
  }

  /** Writes a name or a key that comes from a row. */
  protected name(value: Expr, context: TextContext, markup: Markup = NO_MARKUP): void {
    this.compareWithFirstRow(value);
    this.add({ kind: "value", value, context, isName: true, ...markup });
  }

  /** The scope of the keys, or the attributes, of the element that is being written. */
  protected nameScopeOf(element: Element, what: NameScope["what"], constants: string[]): NameScope {
    const scope = this.nameScopes.get(element) ?? { what, constants, depth: this.depth };
    this.nameScopes.set(element, scope);
    return scope;
  }

  /** Runs `write`, and fails the file if that wrote the node under a name that its scope has had. */
  protected withUniqueName(
    node: Element | Attribute,
    name: Expr,
    scope: NameScope,
    kept: boolean,
    write: () => void,
  ): void {
    const inParentNode = this.tree?.isNested === true && node === this.tree.element;
    const claim: Step = { kind: "claim", name, scope, inParentNode };
    if (kept) {
      this.add(claim);
      write();
    } else this.add({ kind: "ifContent", body: this.collect(write), filled: [claim] });
  }

  /** Writes a value as text. */
  protected value(value: Expr, context: TextContext, markup: Markup, empty: EmptyPolicy): void {
    const text = verbatimText(value);
    if (text !== undefined && context !== "cdata") {
      this.write(markup.before + ESCAPINGS[context].escape(text) + markup.after);
      return;
    }
    this.compareWithFirstRow(value);
    // JSON has arrays, and so needs no spaces between a list's items.
    if (context === "json") this.add({ kind: "value", value, context, empty, ...markup });
    else this.add({ kind: "value", value: spaced(value, empty === "omit"), context, ...markup });
  }

  /** A text among others, with its repeats and their separator. `write` writes one of them. */
  protected textRun(node: Text, escaping: Escaping, write: () => void): void {
    const { loop } = node;
    const text = loop ? escaping.escape(node.separator) : "";
    const skipsEmpty = text !== "" && node.empty === "omit";
    const once = (): void => {
      if (text) this.add({ kind: "separator", text, depth: skipsEmpty ? undefined : loop?.depth });
      write();
      if (verbatimText(node.value)) this.countAsContent();
    };
    if (skipsEmpty) this.add({ kind: "startText" });
    this.guarded(node, () => (skipsEmpty ? this.unlessEmpty(once) : once()));
  }

  private compareWithFirstRow(value: Expr): void {
    for (const { depth, slot } of this.isFirstFormat ? firstRowReads(value) : []) {
      const slots = this.compared.get(depth) ?? [];
      if (slots.push(slot) === 1) this.add({ kind: "compare", depth, slots });
      this.compared.set(depth, slots);
    }
  }
}

function checkOfAssertion({ test, source, place }: Assertion): OutputCheck {
  const hint = `Correct the rows from this line on, or the $check at ${place.uri}:${place.line}.`;
  return {
    inputs: [test],
    only: "outsideTrial",
    run(_, holds) {
      if (isTrue(holds)) return;
      throw Object.assign(new BadValue(`the check ${source} does not hold`, hint, "CHECK_FAILED"), { fatal: true });
    },
  };
}
