// Values with constant markup around them, one after another.
import type { Formula } from "../plan/expr.ts";
import type { Evaluate, Frame } from "../run/scope.ts";
import { CELL_FLAGS, CELL_SIZE, LENGTH_SHIFT } from "../sources/records.ts";
import { copyBytes } from "../store/row.ts";
import { Decimal } from "../values/decimal.ts";
import { Moment } from "../values/moment.ts";
import { textOf, type Value } from "../values/value.ts";
import { type Escaping, MAX_GROWTH } from "./escape.ts";
import { Literal, type Output } from "./output.ts";

export interface LeafSpec {
  /** The column whose cell is the value, or -1 to evaluate it. */
  column: number;
  evaluate: Evaluate;
  formula: Formula | undefined;
  escaping: Escaping;
  before: string;
  after: string;
  /** Written in place of all three when the value is empty. */
  whenEmpty: string;
}

export class Leaf {
  /** The place of its cell among the row's, or -1. */
  readonly cell: number;
  readonly evaluate: Evaluate;
  readonly formula: Formula | undefined;
  readonly escaping: Escaping;
  readonly before: Literal;
  readonly after: Literal;
  readonly whenEmpty: Literal;
  readonly markupBytes: number;

  constructor(spec: LeafSpec) {
    this.cell = spec.column < 0 ? -1 : spec.column * CELL_SIZE;
    this.evaluate = spec.evaluate;
    this.formula = spec.formula;
    this.escaping = spec.escaping;
    this.before = new Literal(spec.before);
    this.after = new Literal(spec.after);
    this.whenEmpty = new Literal(spec.whenEmpty);
    this.markupBytes = Math.max(this.before.length + this.after.length, this.whenEmpty.length);
  }
}

/** Gives the number of values that were not empty. */
export function writeLeaves(leaves: readonly Leaf[], frame: Frame, output: Output): number {
  const { block, at: firstCell } = frame.row;
  const { cells } = block;
  let filled = 0;
  for (let i = 0; i < leaves.length; i++) {
    const leaf = leaves[i];
    if (leaf.cell < 0) {
      filled += writeComputed(leaf, leaf.evaluate(frame), output);
      continue;
    }
    const start = cells[firstCell + leaf.cell];
    const packed = cells[firstCell + leaf.cell + 1];
    const length = packed >> LENGTH_SHIFT;
    output.reserve(leaf.markupBytes + length * MAX_GROWTH);
    const { view } = output;
    if (length === 0) {
      output.position = leaf.whenEmpty.copyTo(view, output.position);
      continue;
    }
    let at = leaf.before.copyTo(view, output.position);
    if ((packed & CELL_FLAGS) === 0) {
      copyBytes(block.view, start, length, view, at);
      at += length;
    } else at = leaf.escaping.copy(block.bytes, start, start + length, output.bytes, at);
    output.position = leaf.after.copyTo(view, at);
    filled++;
  }
  return filled;
}

/** Room for any number or date that is spelled straight into the output. */
const SPELLING_BYTES = 64;

function writeComputed(leaf: Leaf, value: Value, output: Output): number {
  if (value === null) {
    output.literal(leaf.whenEmpty);
    return 0;
  }
  output.literal(leaf.before);
  if (value instanceof Decimal && typeof value.units === "number" && value.scale <= 40) {
    output.reserve(SPELLING_BYTES);
    output.position = value.writeTo(output.bytes, output.position);
  } else if (value instanceof Moment) {
    output.reserve(SPELLING_BYTES + value.fraction.length);
    output.position = value.writeTo(output.bytes, output.position);
  } else leaf.escaping.write(textOf(value), output);
  output.literal(leaf.after);
  return 1;
}
