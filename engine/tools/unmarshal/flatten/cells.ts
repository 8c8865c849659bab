// Turns the events inside one record, or inside one parent of records, into cells.
import type { LimitChecker } from "../read/input-element.ts";
import { isBlank } from "../read/matcher.ts";
import type { FlatColumns, FlatNode, Shape } from "./columns.ts";
import type { OutlineNode } from "./outline.ts";

export type FlatCell = [column: string, text: string, line: number, isNil: boolean, isAttribute: boolean];

interface OpenNode {
  node: FlatNode;
  line: number;
  /** How often each child that repeats has come so far. */
  counts: Map<Shape, number> | undefined;
  lastChild: Shape | undefined;
  hasContent: boolean;
  /** Its text with that of the elements inside it, and whether any of that is its own. */
  text: string;
  hasOwnText: boolean;
  /** It is a column, or an element around it is, which takes its text too. */
  keepsText: boolean;
  /** Its text is a part of its parent's, as an element's is in mixed content. */
  isInText: boolean;
}

export class CellReader {
  readonly cells: FlatCell[] = [];
  readonly line: number;
  private readonly columns: FlatColumns;
  private readonly limits: LimitChecker;
  private readonly open: OpenNode[] = [];

  constructor(root: FlatNode, line: number, columns: FlatColumns, limits: LimitChecker) {
    this.line = line;
    this.columns = columns;
    this.limits = limits;
    this.push(root, line, false);
  }

  enter({ id, kind }: OutlineNode, line: number): void {
    const parent = this.open[this.open.length - 1];
    const shape = this.columns.shapes[id];
    let index = 0;
    if (shape.repeats) {
      parent.counts ??= new Map();
      index = parent.counts.get(shape) ?? 0;
      parent.counts.set(shape, index + 1);
    }
    const node = parent.node.child(shape, index, parent.lastChild, this.columns.rules);
    if (index === 0) parent.lastChild = shape;
    parent.hasContent ||= kind !== "attribute";
    this.limits.hold(0, line);
    this.push(node, line, kind === "element" && parent.keepsText);
  }

  text(text: string): void {
    const top = this.open[this.open.length - 1];
    if (!top.keepsText) return;
    top.text += text;
    top.hasOwnText ||= !isBlank(text);
    this.limits.checkText(top.text.length, top.line);
  }

  /** False once the record itself has ended. */
  leave(isNil: boolean): boolean {
    const { node, line, text, hasContent, hasOwnText, isInText } = this.open.pop() as OpenNode;
    const parent = this.open.at(-1);
    if (isInText && parent) {
      parent.text += text;
      this.limits.checkText(parent.text.length, line);
    }
    if (node.isColumn && (hasOwnText || !hasContent)) {
      node.column ??= this.columns.claim(node.path, line);
      if (text !== "") this.limits.hold(text.length, line);
      this.cells.push([node.column, text, line, isNil, node.shape.isAttribute]);
    }
    return parent !== undefined;
  }

  private push(node: FlatNode, line: number, isInText: boolean): void {
    const keepsText = isInText || node.isColumn;
    this.open.push({
      node,
      line,
      counts: undefined,
      lastChild: undefined,
      hasContent: false,
      text: "",
      hasOwnText: false,
      keepsText,
      isInText,
    });
  }
}
