// The statements that write markup and values. They keep the output's position in `at`, and its memory in `view`.

import type { Code } from "../base/code.ts";
import { joinCode, js } from "../base/code.ts";
import type { Call, Expr, SlotRead } from "../plan/expr.ts";
import { isExactNumber, isMoment, verbatimText } from "../plan/expr.ts";
import { entryOf } from "../plan/functions/table.ts";
import { CELL_FLAGS, LENGTH_SHIFT } from "../sources/record-layout.ts";
import { OUTPUT_SLACK } from "../store/output.ts";
import { SHORT_SPELLING_BYTES } from "../values/value.ts";
import type { CellPlace, FunctionWriter } from "./function-writer.ts";
import { CdataEncoder } from "./runtime/cdata.ts";
import { ChangingEncoder } from "./runtime/changing-encoder.ts";
import type { TextEncoder } from "./runtime/escape.ts";
import { ESCAPINGS, Escaping } from "./runtime/escape.ts";
import type { CellMarkup, TableCell } from "./runtime/markup.ts";
import { EncodedMarkup, wordsOf, writeCells } from "./runtime/markup.ts";
import type { ValueStatement } from "./statements.ts";
import { jsonSpeller } from "./steps/json-values.ts";
import type { TextContext, ValueStep } from "./steps/step.ts";

/** Longer markup is written by a call. */
const MAX_INLINE_WORDS = 8;
/** A cell this short is copied with two stores, which is what most cells need. */
const SHORT_CELL_BYTES = 16;

export class TextWriter {
  /** How many bytes can be written before the output must be asked for room again. */
  room = OUTPUT_SLACK;
  private readonly fn: FunctionWriter;
  /** All the markup that is written inline. */
  private readonly words: number[] = [];

  constructor(fn: FunctionWriter) {
    this.fn = fn;
  }

  /** Call it after the last statement. */
  declaration(): Code {
    return js`const markup = ${this.fn.constant(Float64Array.from(this.words), "words")};`;
  }

  markup(text: string): Code {
    const bytes = Buffer.from(text);
    const words = wordsOf(bytes);
    if (words.length > MAX_INLINE_WORDS) return this.rareMarkup(text);
    if (words.length === 0) return js``;
    const stores = words.map(
      (word, index) => js`view.setFloat64(at + ${index * 8}, markup[${this.words.push(word) - 1}], true);`,
    );
    return js`${[this.spend(words.length * 8), ...stores, js`at += ${this.fn.number(bytes.length)};`]}`;
  }

  /** For markup whose speed matters less than the size of the code. */
  rareMarkup(text: string): Code {
    return text === "" ? js`` : this.call(js`${this.fn.constant(new EncodedMarkup(text), "markup")}.write(out, at)`);
  }

  /** `lead` is markup that is still to be written before it. */
  value(step: ValueStep, lead: string): Code {
    const { fn } = this;
    const { value, context } = step;
    const encoder = this.encoderOf(context);
    const inPieces = value.kind === "template" && encoder instanceof Escaping;
    const [evaluations, emptyTests, writes]: Code[][] = [[], [], []];
    const hasSeveral = inPieces && value.parts.filter((part) => verbatimText(part) === undefined).length > 1;
    const { room } = this;
    let markup = lead + step.before;
    for (const part of inPieces ? value.parts : [value]) {
      const text = inPieces ? verbatimText(part) : undefined;
      if (text !== undefined) {
        markup += (encoder as Escaping).escape(text);
        continue;
      }
      // The room for a short cell is made outside the test of whether it is empty, so that what follows can count on it.
      const before = js`${[this.markup(markup), this.spend(isSpelled(part) ? SHORT_SPELLING_BYTES : SHORT_CELL_BYTES)]}`;
      const piece = this.piece(part, step, encoder);
      markup = "";
      evaluations.push(piece.evaluation);
      emptyTests.push(piece.isEmpty);
      writes.push(before, hasSeveral ? js`if (!${piece.isEmpty}) {\n${piece.write}\n}` : piece.write);
    }
    writes.push(this.markup(markup + step.after), step.isName ? js`` : js`out.content++;`);
    const roomIfFilled = this.room;
    this.room = room;
    const whenEmpty = this.rareMarkup(lead + step.whenEmpty);
    this.room = Math.min(this.room, roomIfFilled);
    fn.freeTemporaries();
    return js`${[...evaluations, emptyTests.length === 1 ? js`if ${emptyTests[0]} {` : js`if (${joinCode(emptyTests, js` && `)}) {`, whenEmpty, js`} else {`, ...writes, js`}`]}`;
  }

  /** A long run of plain columns of one row, each with the markup that is still to be written before it. */
  table(run: readonly ValueStatement[]): Code {
    const table = run.map(({ step, lead }, index): TableCell => {
      const markupAfter = (earlier: string): CellMarkup => ({
        before: new EncodedMarkup(earlier + lead + step.before),
        whenEmpty: new EncodedMarkup(earlier + lead + step.whenEmpty),
      });
      return {
        column: (step.value as SlotRead).slot.column,
        encoder: this.encoderOf(step.context),
        alone: markupAfter(""),
        afterText: markupAfter(run[index - 1]?.step.after ?? ""),
      };
    });
    const { fn } = this;
    const row = fn.row((run[0].step.value as SlotRead).depth);
    const afterLast = fn.constant(new EncodedMarkup(run[run.length - 1].step.after), "markup");
    const write = fn.constant(writeCells, "writeCells");
    return this.call(js`${write}(out, at, ${row}, ${fn.constant(table, "table")}, ${afterLast})`);
  }

  /** For code that has handed the output to somebody else. */
  reload(): Code {
    this.room = OUTPUT_SLACK;
    return js`at = out.position;\nview = out.reserve(at, 0);`;
  }

  private piece(expr: Expr, step: ValueStep, encoder: TextEncoder): { evaluation: Code; isEmpty: Code; write: Code } {
    const { fn } = this;
    const change = expr.kind === "call" && step.context !== "json" ? entryOf(expr).byCharacter : undefined;
    if (change && encoder instanceof Escaping)
      return this.piece((expr as Call).args[0], step, new ChangingEncoder(change, encoder));
    const name = fn.constant(encoder, step.context);
    const cell = step.context === "json" ? undefined : fn.cellOf(expr);
    if (cell) {
      const write = this.cell(cell, name, encoder instanceof Escaping);
      if (!cell.mayBeChanged) return { evaluation: js``, isEmpty: fn.isEmpty(expr), write };
      const changed = js`at = ${name}.writeValue(out, at, ${fn.valueOutsideCell(expr)});\nview = out.view;`;
      const either = js`${[js`if ${cell.holdsValue} {`, write, js`} else {`, changed, js`}`]}`;
      return { evaluation: js``, isEmpty: fn.isEmpty(expr), write: either };
    }
    const held = fn.temporary();
    const value = fn.value(expr);
    const spelled =
      step.context === "json" ? js`${fn.constant(jsonSpeller(expr, step.empty), "toJson")}(${value})` : value;
    let write = js`at = ${name}.writeValue(out, at, ${held});\nview = out.view;`;
    if (isSpelled(expr) && encoder instanceof Escaping && step.context !== "json") {
      write = js`if (${held}.isShort()) at = ${held}.writeTo(view, at);\nelse {\n${write}\n}`;
      const source = fn.cellOfNumber(expr);
      if (source)
        write = js`if (${held}.isSpelledInCell && ${shortCellLoaded(source)}) {\n${STORE_SHORT_CELL}\n} else {\n${write}\n}`;
    }
    return { evaluation: js`${held} = ${spelled};`, isEmpty: js`(${held} === null)`, write };
  }

  private cell(cell: CellPlace, encoder: Code, copiesPlainText: boolean): Code {
    const { block, start, lengthAndFlags } = cell;
    const slow = js`at = ${encoder}.writeCell(out, at, ${block}, ${start}, ${lengthAndFlags});\nview = out.view;`;
    return copiesPlainText ? js`if (${shortCellLoaded(cell)}) {\n${STORE_SHORT_CELL}\n} else {\n${slow}\n}` : slow;
  }

  /** Each of the runtime's writers leaves the full slack behind what it wrote. */
  private call(write: Code): Code {
    this.room = OUTPUT_SLACK;
    return js`at = ${write};\nview = out.view;`;
  }

  private spend(bytes: number): Code {
    const hasRoom = bytes <= this.room;
    this.room = (hasRoom ? this.room : OUTPUT_SLACK) - bytes;
    return hasRoom ? js`` : js`view = out.reserve(at, 0);`;
  }

  private encoderOf(context: TextContext): TextEncoder {
    return context === "cdata" ? new CdataEncoder(this.fn.definition.output) : ESCAPINGS[context];
  }
}

/** Whether its values are Decimals or Moments, which spell themselves and need no escaping. */
function isSpelled(expr: Expr): boolean {
  return isMoment(expr) || isExactNumber(expr);
}

/**
 * Loads a short cell that needs no escaping as two doubles, with the bytes behind it, which are later overwritten.
 * The test is false for any other cell, and for bytes that spell a NaN, whose bits need not survive as a number.
 */
function shortCellLoaded({ source, start, lengthAndFlags }: CellPlace): Code {
  return js`(cell = ${lengthAndFlags}) <= ${SHORT_CELL_BYTES << LENGTH_SHIFT} && (cell & ${CELL_FLAGS}) === 0
&& (low = ${source}.getFloat64(from = ${start}, true)) === low
&& (high = ${source}.getFloat64(from + 8, true)) === high`;
}

const STORE_SHORT_CELL = js`view.setFloat64(at, low, true);
view.setFloat64(at + 8, high, true);
at += cell >> ${LENGTH_SHIFT};`;
