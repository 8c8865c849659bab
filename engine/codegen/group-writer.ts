// Generates the function that gives a row to a group, or to the document: to its totals, and to the repeats in it.

import { type Code, joinCode, js, sizeOf } from "../base/code.ts";
import { ONE_ROW, type Total } from "../plan/expr.ts";
import { TOTALS } from "../plan/functions/totals.ts";
import type { Slot } from "../plan/plan.ts";
import { picksByEmptiness } from "../plan/row-usage.ts";
import { type CodeContext, FULL_FUNCTION_SIZE, sharing } from "./context.ts";
import { FunctionWriter } from "./function-writer.ts";
import type { GroupCode, GroupContents } from "./runtime/group.ts";
import type { RepeatCode } from "./runtime/loop.ts";
import type { RowUsage } from "./runtime/row-usage.ts";
import { inSequence } from "./runtime/runtime.ts";
import { addToAll } from "./runtime/subroutines.ts";

/** Gives a statement's code, for whichever function it is to stand in. */
type StatementWriter = (fn: FunctionWriter) => Code;

export function generateAddRow(
  context: CodeContext,
  totals: readonly Total[],
  contents: GroupContents,
): GroupCode["addRow"] {
  return compileAddRow(context, [
    ...totals.map(
      (total, index): StatementWriter =>
        (fn) =>
          addToTotal(total, index, contents.usage, fn),
    ),
    (fn) => compareWithFirstRow([...contents.compared], fn),
    () => (contents.holdsRows ? js`group.collector?.add(row);` : js``),
    ...contents.repeats.map(
      (repeat, index): StatementWriter =>
        (fn) =>
          js`repeat = group.repeats[${fn.number(index)}];\n${addToRepeat(repeat, fn)}`,
    ),
  ]);
}

function compileAddRow(context: CodeContext, writers: readonly StatementWriter[]): GroupCode["addRow"] {
  const fn = new FunctionWriter(context, ONE_ROW);
  const statements: Code[] = [];
  for (let size = 0; statements.length < writers.length && size < FULL_FUNCTION_SIZE; ) {
    const code = writers[statements.length](fn);
    statements.push(code);
    size += sizeOf(code);
  }
  const subroutines = writers.slice(statements.length).map((writer) => compileAddRow(sharing(context), [writer]));
  if (subroutines.length > 0) {
    const call = js`${fn.constant(addToAll, "addToAll")}(${fn.constant(subroutines, "subroutines")}, group, row)`;
    statements.push(addToPending(call, fn));
  }
  const variables = js`const { totals } = group, soFar = totals.values;\nlet repeat, inner, pending;`;
  return fn.compile(
    js`function addRow(group, row) {\n${[fn.declarations(), variables, ...statements]}\nreturn pending;\n}`,
  );
}

function addToPending(work: Code, fn: FunctionWriter): Code {
  return js`pending = ${fn.constant(inSequence, "inSequence")}(pending, ${work});`;
}

function addToTotal(total: Total, number: number, usage: RowUsage | undefined, fn: FunctionWriter): Code {
  const { name, argument, filter } = total;
  const index = fn.number(number);
  fn.freeTemporaries();
  const test = filter && fn.isTrue(filter);
  const { combine } = TOTALS[name];
  let add = js`totals.accumulators[${index}].add(row);`;
  if (combine && argument.type.list) add = js`totals.include(${index}, ${fn.value(argument)});`;
  else if (combine) {
    const [value, soFar] = [fn.temporary(), js`soFar[${index}]`];
    add = js`${value} = ${fn.value(argument)};
if (${value} !== null) ${soFar} = ${soFar} === null ? ${value} : ${fn.constant(combine(argument.type), name)}(${soFar}, ${value});`;
  }
  if (usage) {
    const use = js`${fn.constant(usage, "usage")}.used.add(row.line);`;
    add = js`${add}\n${picksByEmptiness(total) ? js`if (!${fn.isEmpty(argument)}) ${use}` : use}`;
  }
  return js`try {\n${test ? js`if (${test}) {\n${add}\n}` : add}\n} catch (error) {\ntotals.failAt(${index}, row, error);\n}`;
}

/** Beyond so many, a loop compares them, since code for each would cost more to optimize than it saves. */
const MAX_COMPARED_INLINE = 16;

function compareWithFirstRow(slots: readonly Slot[], fn: FunctionWriter): Code {
  if (slots.length === 0) return js``;
  const mayDiffer = slots.length > MAX_COMPARED_INLINE ? js`true` : js`!(${areSame(slots, js`group.row`, fn)})`;
  return js`if (row !== group.row && ${mayDiffer}) group.noteDifferences(row);`;
}

/** Whether the row has the same values in these slots as `other`. */
function areSame(slots: readonly Slot[], other: Code, fn: FunctionWriter): Code {
  if (slots.length > MAX_COMPARED_INLINE) return js`row.hasSameKeys(${fn.constant(slots, "slots")}, ${other})`;
  const tests = slots.map((slot) => {
    const sameCell = js`row.hasSameCell(${fn.number(slot.readFrom)}, ${other})`;
    if (slot.index < 0) return sameCell;
    const sameValue = js`row.isSameAt(${fn.constant(slot, "slot")}, ${other})`;
    return slot.readFrom < 0 ? sameValue : js`(${sameCell} || ${sameValue})`;
  });
  return joinCode(tests, js` && `);
}

function addToRepeat({ loop, write, group }: RepeatCode, fn: FunctionWriter): Code {
  const then = (work: Code): Code => addToPending(work, fn);
  if (loop.neighbours.length > 0) return js`if (repeat.moveTo(row)) ${then(js`repeat.enqueue()`)}`;
  if (loop.kind === "row")
    return js`if (repeat.moveTo(row)) ${then(js`${fn.constant(write, "write")}(repeat, repeat.out)`)}`;
  const addToInner = then(js`${fn.constant(group.addRow, "addRow")}(inner, row)`);
  if (loop.kind === "group") return js`inner = repeat.groupFor(row);\nif (inner !== undefined) ${addToInner}`;
  let starts = js`repeat.isStartedBy(row)`;
  if (loop.size) starts = js`repeat.startsBatch(${fn.constant(loop.size, "size")})`;
  else if (!loop.starts) starts = js`!(${areSame(loop.keys, js`inner.row`, fn)})`;
  return js`if (repeat.takes(row)) {
inner = repeat.group;
if (inner === undefined || row.unit !== inner.row.unit || ${starts}) {
${then(js`repeat.startGroup(row)`)}
inner = repeat.group;
}
${addToInner}
}`;
}
