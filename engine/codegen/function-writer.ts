// Writes one JavaScript function: its expressions, the variables that they read, and its table of constants.

import type { Code } from "../base/code.ts";
import { compileCode, identifier, joinCode, js } from "../base/code.ts";
import { asBadValue } from "../base/errors.ts";
import type { MappingDefinition } from "../language/definition.ts";
import { columnToBlame, dependsOnOtherRows } from "../plan/dependencies.ts";
import type { Call, Concatenation, Expr, ListItem, SlotRead } from "../plan/expr.ts";
import { constantValue, isExactNumber, ONE_ROW, verbatimText, withoutOuter } from "../plan/expr.ts";
import type { Environment, ExpressionWriter } from "../plan/functions/entry.ts";
import { entryOf } from "../plan/functions/table.ts";
import { CELL_FLAGS, CELL_SIZE, LENGTH_SHIFT } from "../sources/record-layout.ts";
import { isTrue } from "../values/compare.ts";
import { Decimal } from "../values/decimal.ts";
import { joinTexts } from "../values/text-limit.ts";
import type { Value } from "../values/value.ts";
import { textOf } from "../values/value.ts";
import { type CodeContext, sharing } from "./context.ts";
import { evaluateAll, type ValueSubroutine } from "./runtime/subroutines.ts";

/** More than any cell can hold, and still a small integer to V8. */
const MAX_ITEMS = 2 ** 30 - 1;
/** The items of a longer array are each worked out by a subroutine. */
const MAX_INLINE_ITEMS = 32;

/** A cell's place in generated code. */
export interface CellPlace {
  block: Code;
  /** The block's DataView. */
  source: Code;
  start: Code;
  /** Its length, with its flags. */
  lengthAndFlags: Code;
}

export interface CellCode extends CellPlace {
  /** Whether the value is the cell's text, and not empty. */
  holdsValue: Code;
  /** False for a plain column, whose value is either in its cell or empty. */
  mayBeChanged: boolean;
}

export class FunctionWriter implements ExpressionWriter {
  readonly definition: MappingDefinition;
  readonly environment: Environment;
  readonly context: CodeContext;
  /** That of the frame which the function is given; `ONE_ROW` if it is given a row. */
  private readonly depth: number;
  /** That of the list whose body is being generated, or else `depth`. */
  private innermostDepth: number;
  private readonly constants: { name: Code; value: unknown }[] = [];
  private readonly namesOfConstants = new Map<unknown, Code>();
  /** By name, in the order in which they depend on each other. */
  private readonly variables = new Map<string, Code>();
  /** By the depth of a list that is split as it is written, the field whose cell holds its items. */
  private listsInCells = new Map<number, SlotRead>();
  private temporariesInUse = 0;
  private temporaries = 0;
  /** The whole expression that is being written, to whose column a bad value is charged. */
  private whole: Expr | undefined;

  constructor(context: CodeContext, depth: number) {
    this.definition = context.definition;
    this.environment = context.environment;
    this.context = context;
    this.depth = depth;
    this.innermostDepth = depth;
  }

  /** For a function that is called from the code which is being generated, and is given `innermost`. */
  subroutine(): FunctionWriter {
    const fn = new FunctionWriter(sharing(this.context), this.innermostDepth);
    fn.listsInCells = new Map(this.listsInCells);
    fn.whole = this.whole;
    return fn;
  }

  /** The name of the frame, or the row, from which all others in reach can be found. */
  get innermost(): Code {
    return this.innermostDepth === this.depth ? this.parameter : this.frame(this.innermostDepth);
  }

  /** The name of the frame, or the row, that the function is given. */
  get parameter(): Code {
    return this.depth === ONE_ROW ? js`row` : identifier("frame", this.depth);
  }

  value(expr: Expr): Code {
    const { whole } = this;
    if (expr.origin) this.whole = expr;
    const code = this.valueOfKind(expr);
    this.whole = whole;
    return code;
  }

  isTrue(expr: Expr): Code {
    const { scalar, list } = expr.type;
    if (!list && scalar === "boolean") return js`(${this.value(expr)} === true)`;
    if (!list && scalar === "mixed") return js`${this.constant(isTrue, "isTrue")}(${this.value(expr)})`;
    return js`!${this.isEmpty(expr)}`;
  }

  isEmpty(expr: Expr): Code {
    const inner = withoutOuter(expr);
    if (inner.kind === "item") return js`(${this.frame(inner.depth)}.item === null)`;
    if (inner.kind !== "slot") return js`(${this.value(expr)} === null)`;
    if (inner.slot.index >= 0) return js`(${this.fieldValue(inner)} === null)`;
    return js`(${this.placeOf(inner.depth, inner.slot.column).lengthAndFlags} <= ${CELL_FLAGS})`;
  }

  withBytes(text: Expr, onBytes: Code, otherwise: (value: Code) => Code): Code {
    const cell = this.cellOf(text);
    if (!cell) return otherwise(this.value(text));
    const { holdsValue, block, start, lengthAndFlags } = cell;
    const bytes = js`${block}.bytes, ${start}, ${start} + (${lengthAndFlags} >> ${LENGTH_SHIFT})`;
    return js`(${holdsValue} ? ${onBytes}(${bytes}) : ${otherwise(this.valueOutsideCell(text))})`;
  }

  /** Undefined for a value that is never just a cell's text. */
  cellOf(expr: Expr): CellCode | undefined {
    const read = withoutOuter(expr);
    if (read.kind === "item") return this.cellOfItem(read);
    if (read.kind !== "slot" || read.slot.column < 0) return undefined;
    const place = this.placeOf(read.depth, read.slot.column);
    const mayBeChanged = read.slot.index >= 0;
    const holdsValue = mayBeChanged
      ? js`(${this.fieldValue(read)} === undefined)`
      : js`(${place.lengthAndFlags} > ${CELL_FLAGS})`;
    return { ...place, holdsValue, mayBeChanged };
  }

  /** For a number that is a field's value, the cell that it was read from. */
  cellOfNumber(expr: Expr): CellPlace | undefined {
    const read = withoutOuter(expr);
    const column = read.kind === "slot" && isExactNumber(read) ? read.slot.readFrom : -1;
    return column < 0 ? undefined : this.placeOf((read as SlotRead).depth, column);
  }

  /** The value of an expression that has a cell, where the cell does not hold it. */
  valueOutsideCell(expr: Expr): Code {
    const read = withoutOuter(expr) as SlotRead | ListItem;
    if (read.kind === "item") return js`${this.frame(read.depth)}.item`;
    return read.slot.index < 0 ? js`null` : this.fieldValue(read);
  }

  /** The call that starts a ListFrame at `depth` on a list that is still in its cell, if this one can be. */
  overCell(list: Expr, depth: number): Code | undefined {
    const limit = list.kind === "call" ? entryOf(list).prefixCode?.(list, this) : undefined;
    const read = withoutOuter(limit ? (list as Call).args[0] : list);
    if (read.kind !== "slot" || read.slot.separator === undefined) return undefined;
    const row = this.row(read.depth);
    this.listsInCells.set(depth, read);
    return js`overCell(${row}, ${this.constant(read.slot, "slot")}, ${limit ?? MAX_ITEMS})`;
  }

  /** The list's frame has been declared. */
  startList(depth: number): void {
    this.innermostDepth = depth;
  }

  endList(depth: number): void {
    this.innermostDepth = depth - 1;
    this.listsInCells.delete(depth);
  }

  constant(value: unknown, stem: string): Code {
    const name = this.namesOfConstants.get(value) ?? this.newConstant(value, stem);
    this.namesOfConstants.set(value, name);
    return name;
  }

  /** For an index or a length. It stays out of source that may be shared, since it differs from column to column. */
  number(value: number): Code {
    return this.context.shares ? this.newConstant(value, "number") : js`${value}`;
  }

  fallible<Args extends unknown[]>(run: (...args: Args) => unknown, stem: string, blamed?: Expr): Code {
    const { whole } = this;
    if (!whole) return this.constant(run, stem);
    const [column, fatal] = [columnToBlame(blamed ?? whole), dependsOnOtherRows(whole)];
    const blaming = (...args: Args): unknown => {
      try {
        return run(...args);
      } catch (thrown) {
        const fault = asBadValue(thrown);
        fault.column ??= column;
        fault.fatal ||= fatal;
        throw fault;
      }
    };
    return this.constant(blaming, stem);
  }

  smallInteger(expr: Expr): Code | undefined {
    const inner = withoutOuter(expr);
    if (inner.kind === "call") return entryOf(inner).countCode?.(inner, this);
    const value = inner.kind === "constant" ? constantValue(inner) : null;
    return value instanceof Decimal && value.scale === 0 && typeof value.units === "number"
      ? this.number(value.units)
      : undefined;
  }

  temporary(): Code {
    this.temporaries = Math.max(this.temporaries, ++this.temporariesInUse);
    return identifier("t", this.temporariesInUse);
  }

  /** Between statements, where no temporary holds anything that is still needed. */
  freeTemporaries(): void {
    this.temporariesInUse = 0;
  }

  frame(depth: number = this.depth): Code {
    // Deeper frames are those of lists, which the function declares where it opens them.
    if (depth >= this.depth) return identifier("frame", depth);
    return this.variable("frame", depth, js`${this.frame(depth + 1)}.parent`);
  }

  row(depth: number): Code {
    return depth === ONE_ROW ? js`row` : this.variable("row", depth, js`${this.frame(depth)}.row`);
  }

  /** The variables that the code so far needs. */
  declarations(): Code {
    const temporaries = Array.from({ length: this.temporaries }, (_, index) => identifier("t", index + 1));
    return js`${[...this.variables.values(), temporaries.length > 0 ? js`let ${joinCode(temporaries, js`, `)};` : js``]}`;
  }

  /** Runs `declaration`, which is a function expression, with the constants in its scope. */
  compile<Compiled>(declaration: Code): Compiled {
    const { shared, shares, onSource } = this.context;
    const names = this.constants.map(({ name }, index) => js`const ${name} = constants[${index}];`);
    const code = js`${[js`"use strict";`, ...names, js`return ${declaration};`]}`;
    const source = code.toString();
    let compiled = shares ? shared.get(source) : undefined;
    if (!compiled) {
      onSource?.(source);
      compiled = compileCode(code);
      if (shares) shared.set(source, compiled);
    }
    return compiled(this.constants.map(({ value }) => value));
  }

  /** A function that only gives this value. */
  compileGetter<Compiled>(value: Code): Compiled {
    return this.compile(js`function (${this.parameter}) {\n${[this.declarations(), js`return ${value};`]}\n}`);
  }

  private valueOfKind(expr: Expr): Code {
    switch (expr.kind) {
      case "constant":
        return expr.text === "" ? js`null` : this.constant(constantValue(expr), "constant");
      case "slot":
        return expr.slot.column < 0 && expr.slot.separator === undefined
          ? this.fieldValue(expr)
          : js`${this.row(expr.depth)}.valueAt(${this.constant(expr.slot, "slot")})`;
      case "columns":
        return expr.items.length === 0 ? js`null` : this.array(expr.items.map(({ value }) => value));
      case "item":
        return js`${this.frame(expr.depth)}.value()`;
      case "total":
        return js`${this.frame(expr.depth)}.totals.get(${this.number(expr.index)})`;
      case "call":
        return entryOf(expr).code(expr, this);
      default: {
        const parts = this.array(expr.parts);
        return js`${this.constant(concatenation(expr), "concatenate")}(${parts})`;
      }
    }
  }

  private array(items: readonly Expr[]): Code {
    if (items.length <= MAX_INLINE_ITEMS) {
      const values = items.map((item) => this.value(item));
      return js`[${joinCode(values, js`, `)}]`;
    }
    const subroutines = items.map((item): ValueSubroutine => {
      const fn = this.subroutine();
      return fn.compileGetter(fn.value(item));
    });
    return js`${this.constant(evaluateAll, "evaluateAll")}(${this.constant(subroutines, "subroutines")}, ${this.innermost})`;
  }

  /** The `$` keeps the names of constants apart from those of variables. */
  private newConstant(value: unknown, stem: string): Code {
    const name = js`$${identifier(stem, this.constants.length)}`;
    this.constants.push({ name, value });
    return name;
  }

  private cellOfItem({ depth }: ListItem): CellCode | undefined {
    const list = this.listsInCells.get(depth);
    if (!list) return undefined;
    const whole = this.placeOf(list.depth, list.slot.readFrom);
    const frame = this.frame(depth);
    const place = { ...whole, start: js`${frame}.start`, lengthAndFlags: js`${frame}.lengthAndFlags` };
    return { ...place, holdsValue: js`(${frame}.item === undefined)`, mayBeChanged: true };
  }

  private placeOf(depth: number, column: number): CellPlace {
    const row = this.row(depth);
    const block = this.variable("block", depth, js`${row}.block`);
    const source = this.variable("source", depth, js`${block}.view`);
    const cells = this.variable("cells", depth, js`${block}.cells`);
    const first = this.variable("first", depth, js`${row}.at`);
    const offset = column * CELL_SIZE;
    return {
      block,
      source,
      start: js`${cells}[${first} + ${this.number(offset)}]`,
      lengthAndFlags: js`${cells}[${first} + ${this.number(offset + 1)}]`,
    };
  }

  private fieldValue({ depth, slot }: SlotRead): Code {
    return js`${this.variable("values", depth, js`${this.row(depth)}.values`)}[${this.number(slot.index)}]`;
  }

  private variable(stem: string, depth: number, value: Code): Code {
    const name = identifier(stem, Math.max(depth, 0));
    if (!this.variables.has(String(name))) this.variables.set(String(name), js`const ${name} = ${value};`);
    return name;
  }
}

function concatenation({ parts }: Concatenation): (values: Value[]) => Value {
  const isVerbatim = parts.map((part) => verbatimText(part) !== undefined);
  return (values) => {
    const isFilled = values.some((value, index) => value !== null && !isVerbatim[index]);
    return isFilled ? joinTexts(values.map(textOf), "") : null;
  };
}
