// Generates the functions of a plan that write nothing: those of fields, conditions and totals.

import type { MappingDefinition } from "../language/definition.ts";
import type { Expr, Total } from "../plan/expr.ts";
import { DOCUMENT_DEPTH, ONE_ROW } from "../plan/expr.ts";
import { remembersKeys } from "../plan/functions/totals.ts";
import type { Loop, RowLoop } from "../plan/nodes.ts";
import type { Row } from "../store/row.ts";
import type { Value } from "../values/value.ts";
import type { CodeContext } from "./context.ts";
import { FunctionWriter } from "./function-writer.ts";
import { generateAddRow } from "./group-writer.ts";
import { distinctAccumulator, sumByAccumulator } from "./runtime/accumulators.ts";
import type { Frame } from "./runtime/frame.ts";
import { type GroupCode, type GroupContents, noContents } from "./runtime/group.ts";
import type { JoinedRows } from "./runtime/join.ts";
import type { LoopCode } from "./runtime/loop.ts";
import type { Runtime } from "./runtime/runtime.ts";
import type { Accumulator } from "./runtime/totals.ts";
import type { NeighboursCode } from "./runtime/turns.ts";

export class CodeGenerator {
  readonly runtime: Runtime;
  readonly context: CodeContext;
  /** By name, the rows of each lookup that is joined, and the generator of the code that reads them. */
  readonly lookups = new Map<string, { source: JoinedRows; generator: CodeGenerator }>();
  private readonly loops = new Map<RowLoop, LoopCode>();
  private readonly totalsOnly = new Map<readonly Total[], GroupCode>();

  constructor(definition: MappingDefinition, runtime: Runtime, onSource?: (source: string) => void) {
    this.runtime = runtime;
    this.context = { definition, environment: runtime.environment, onSource, shared: new Map(), shares: false };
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

  loop(loop: RowLoop, context: CodeContext = this.context): LoopCode {
    const { pick, starts, depth } = loop;
    const fn = new FunctionWriter(context, depth);
    const code = this.loops.get(loop) ?? {
      loop,
      pick: pick && fn.compileGetter(fn.isTrue(pick)),
      starts: starts && this.testOfRow(starts),
    };
    this.loops.set(loop, code);
    return code;
  }

  /** Undefined for a repeat that reads none. */
  neighbours({ neighbours, depth }: Loop, context: CodeContext): NeighboursCode | undefined {
    const getters = neighbours.map(({ argument }): ((frame: Frame) => Value) => {
      const fn = new FunctionWriter(context, depth);
      return fn.compileGetter(fn.value(argument));
    });
    return getters.length > 0 ? { runtime: this.runtime, neighbours, arguments: getters } : undefined;
  }

  /** Without `contents`, a group that only adds up totals. */
  group(totals: readonly Total[], contents?: GroupContents, context: CodeContext = this.context): GroupCode {
    if (!contents) {
      const code = this.totalsOnly.get(totals) ?? this.group(totals, noContents());
      this.totalsOnly.set(totals, code);
      return code;
    }
    const openers = totals.map((total) => (remembersKeys(total) ? this.accumulator(total, totals.length) : undefined));
    return {
      ...contents,
      runtime: this.runtime,
      totals,
      openAccumulators: openers.some(Boolean) ? () => openers.map((open) => open?.()) : undefined,
      addRow: generateAddRow(context, totals, contents),
    };
  }

  private accumulator({ argument, groups }: Total, siblings: number): () => Accumulator {
    const { workspace } = this.runtime;
    if (groups) {
      const [code, valueOfGroup] = [this.group(groups.totals), this.valueOfDocument(argument)];
      return () => sumByAccumulator(groups.key, code, valueOfGroup);
    }
    const valueIn = this.valueOfRow(argument);
    return () => distinctAccumulator(valueIn, this.runtime, workspace.budget / 4 / siblings);
  }
}
