import type { BadValue } from "../../base/errors.ts";
import { type CellKind, filled, isNote, isValueKind, kindOf, wordCount } from "./cells.ts";

const RULE = /^([-_=*~.#─━]\s?){3,}$/;

export interface LineText {
  cells: readonly string[];
  /** As the file has it. */
  raw: string;
  /** The number of the line that it starts on. */
  line: number;
  fault?: BadValue;
}

/** A record of which it is not yet known whether it is a title, the header, a row or a footer. */
export class Line {
  readonly cells: readonly string[];
  readonly raw: string;
  readonly number: number;
  readonly fault: BadValue | undefined;
  /** There is a blank line above it. */
  readonly isBelowGap: boolean;
  /** How many of its cells are not empty. */
  readonly filled: number;
  /** The position of the first of those. */
  readonly first: number;
  private readonly nulls: readonly string[];
  private knownKinds: CellKind[] | undefined;

  constructor({ cells, raw, line, fault }: LineText, isBelowGap: boolean, nulls: readonly string[]) {
    this.cells = cells;
    this.raw = raw;
    this.number = line;
    this.fault = fault;
    this.isBelowGap = isBelowGap;
    this.nulls = nulls;
    this.filled = filled(cells).length;
    this.first = Math.max(
      0,
      cells.findIndex((cell) => cell.trim() !== ""),
    );
  }

  get kinds(): readonly CellKind[] {
    this.knownKinds ??= this.cells.map((cell) => (cell && this.nulls.includes(cell) ? "placeholder" : kindOf(cell)));
    return this.knownKinds;
  }

  /** Its first filled cell if that is text, and else "". */
  get label(): string {
    return this.kinds[this.first] === "text" ? this.cells[this.first].trim() : "";
  }

  /** Its first text, wherever that stands, or "". */
  get firstText(): string {
    return this.cells[this.kinds.indexOf("text")]?.trim() ?? "";
  }

  get hasValues(): boolean {
    return this.kinds.some(isValueKind);
  }

  /** Whether it has just a text and one cell beside that, as a key and its value are. */
  get isPair(): boolean {
    return this.filled === 2 && this.label !== "";
  }

  /** Whether it is a line of dashes or the like. A few of those also stand for missing values. */
  get isRule(): boolean {
    const rules = this.cells.filter((cell) => RULE.test(cell.trim())).length;
    return rules > 0 && rules === this.filled && (this.cells.length === 1 || this.cells[this.first].trim().length > 3);
  }

  /** Whether it starts as a remark does. A header whose names all end in a colon is none. */
  get isNote(): boolean {
    if (this.filled > 1 && filled(this.cells).every((cell) => cell.trim().endsWith(":"))) return false;
    return isNote(this.cells[this.first]);
  }

  /** Whether it reads as a sentence that was split at its own commas. */
  get isProse(): boolean {
    const text = this.raw.replace(/[,;]+$/, "");
    return this.filled > 1 && this.label !== "" && !/[,;]\S|[\t|]/.test(text) && wordCount(text) >= this.filled + 3;
  }

  /** How many of its cells pass a test. */
  count(test: (kind: CellKind, column: number) => boolean): number {
    return this.kinds.filter(test).length;
  }
}

/** The number of the line that follows a record. */
export function lineAfter({ raw, line }: Pick<LineText, "raw" | "line">): number {
  return line + raw.split(/\r\n?|\n/).length;
}

/** Where nearly every record has a blank line above it, those set nothing apart. */
export function isDoubleSpaced(records: readonly LineText[]): boolean {
  const gaps = records.filter((record, at) => at > 0 && record.line > lineAfter(records[at - 1])).length;
  return gaps > 2 && gaps > 0.8 * (records.length - 1);
}

export function linesOf(records: readonly LineText[], nulls: readonly string[]): Line[] {
  const hasGaps = !isDoubleSpaced(records);
  return records.map(
    (record, at) => new Line(record, hasGaps && at > 0 && record.line > lineAfter(records[at - 1]), nulls),
  );
}
