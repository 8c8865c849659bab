// Generates the functions of a plan that write nothing: those of fields, conditions and totals.

import type { Code } from "../base/code.ts";
import { js } from "../base/code.ts";
import type { MappingDefinition } from "../language/definition.ts";
import type { Expr, Total } from "../plan/expr.ts";
import { DOCUMENT_DEPTH, ONE_ROW } from "../plan/expr.ts";
import { remembersKeys, TOTALS } from "../plan/functions/totals.ts";
import type { RowLoop } from "../plan/nodes.ts";
import type { Row } from "../store/row.ts";
import type { Value } from "../values/value.ts";
import type { CodeContext } from "./function-writer.ts";
import { FunctionWriter } from "./function-writer.ts";
import { distinctAccumulator, sumByAccumulator } from "./runtime/accumulators.ts";
import type { Frame } from "./runtime/frame.ts";
import type { GroupCode } from "./runtime/group.ts";
import type { LoopCode } from "./runtime/loop.ts";
import type { Runtime } from "./runtime/runtime.ts";
import type { Accumulator, TotalsCode } from "./runtime/totals.ts";

export class CodeGenerator {
  readonly runtime: Runtime;
  readonly context: CodeContext;
  private readonly loops = new Map<RowLoop, LoopCode>();
  private readonly totalsCodes = new Map<readonly Total[], TotalsCode>();

  constructor(definition: MappingDefinition, runtime: Runtime, onSource?: (source: string) => void) {
    this.runtime = runtime;
    this.context = { definition, environment: runtime.environment, onSource };
  }

  /** For an expression of a field, or of a total. */
  valueOfRow(expr: Expr): (row: Row) => Value {
    const fn = new FunctionWriter(this.context, ONE_ROW);
    return fn.compileGetter(fn.value(expr));
  }

  testOfRow(expr: Expr): (row: Row) => boolean {
    const fn = new FunctionWriter(this.context, ONE_ROW);
    return fn.compileGetter(fn.isTrue(expr));
  }

  /** For an expression that stands in no repeat. */
  valueOfDocument(expr: Expr): (document: Frame) => Value {
    const fn = new FunctionWriter(this.context, DOCUMENT_DEPTH);
    return fn.compileGetter(fn.value(expr));
  }

  loop(loop: RowLoop): LoopCode {
    const { pick, starts, depth } = loop;
    const fn = new FunctionWriter(this.context, depth);
    const code = this.loops.get(loop) ?? {
      loop,
      pick: pick && fn.compileGetter(fn.isTrue(pick)),
      starts: starts && this.testOfRow(starts),
    };
    this.loops.set(loop, code);
    return code;
  }

  /** A group that only adds up totals, until repeats are added to it. */
  group(totals: readonly Total[]): GroupCode {
    const code = this.totalsCodes.get(totals) ?? this.totals(totals);
    this.totalsCodes.set(totals, code);
    return { runtime: this.runtime, totals: code, compared: [], repeats: [], holdsRows: false };
  }

  private totals(totals: readonly Total[]): TotalsCode {
    if (totals.length === 0) return { totals, add: addNothing, openAccumulators: undefined };
    const fn = new FunctionWriter(this.context, ONE_ROW);
    const statements = totals.map((total, index) => {
      fn.freeTemporaries();
      const { filter } = total;
      const test = filter ? fn.isTrue(filter) : undefined;
      const add = addToTotal(total, index, fn);
      return js`try {\n${test ? js`if (${test}) {\n${add}\n}` : add}\n} catch (error) {\ntotals.failAt(${index}, row, error);\n}`;
    });
    const body = [fn.declarations(), js`const soFar = totals.values;`, ...statements];
    const openers = totals.map((total) => (remembersKeys(total) ? this.accumulator(total, totals.length) : undefined));
    return {
      totals,
      add: fn.compile(js`function addToTotals(totals, row) {\n${body}\n}`),
      openAccumulators: openers.some(Boolean) ? () => openers.map((open) => open?.()) : undefined,
    };
  }

  private accumulator({ argument, groups }: Total, siblings: number): () => Accumulator {
    const { workspace } = this.runtime;
    if (groups) {
      const [code, valueOfGroup] = [this.group(groups.totals), this.valueOfDocument(argument)];
      return () => sumByAccumulator(groups.key, code, valueOfGroup);
    }
    const valueIn = this.valueOfRow(argument);
    return () => distinctAccumulator(valueIn, workspace, workspace.budget / 4 / siblings);
  }
}

function addNothing(): void {}

function addToTotal({ name, argument }: Total, index: number, fn: FunctionWriter): Code {
  const { combine } = TOTALS[name];
  if (!combine) return js`totals.accumulators[${index}].add(row);`;
  if (argument.type.list) return js`totals.include(${index}, ${fn.value(argument)});`;
  const [value, total] = [fn.temporary(), js`soFar[${index}]`];
  return js`${value} = ${fn.value(argument)};
if (${value} !== null) ${total} = ${total} === null ? ${value} : ${fn.constant(combine, name)}(${total}, ${value});`;
}
