// Generates the function that gives a row to a group, or to the document: to its totals, and to the repeats in it.

import { type Code, joinCode, js } from "../base/code.ts";
import { ONE_ROW, type Total } from "../plan/expr.ts";
import { TOTALS } from "../plan/functions/totals.ts";
import type { Slot } from "../plan/plan.ts";
import { type CodeContext, FunctionWriter } from "./function-writer.ts";
import type { GroupCode, GroupContents } from "./runtime/group.ts";
import type { RepeatCode } from "./runtime/loop.ts";
import { inSequence } from "./runtime/runtime.ts";

export function generateAddRow(
  context: CodeContext,
  totals: readonly Total[],
  contents: GroupContents,
): GroupCode["addRow"] {
  const fn = new FunctionWriter(context, ONE_ROW);
  const statements = [
    ...totals.map((total, index) => addToTotal(total, index, fn)),
    compareWithFirstRow([...contents.compared], fn),
    contents.holdsRows ? js`group.collector?.add(row);` : js``,
    ...contents.repeats.map((repeat, index) => js`repeat = group.repeats[${index}];\n${addToRepeat(repeat, fn)}`),
  ];
  const variables = js`const { totals } = group, soFar = totals.values;\nlet repeat, inner, pending;`;
  return fn.compile(
    js`function addRow(group, row) {\n${[fn.declarations(), variables, ...statements]}\nreturn pending;\n}`,
  );
}

function addToTotal({ name, argument, filter }: Total, index: number, fn: FunctionWriter): Code {
  fn.freeTemporaries();
  const test = filter && fn.isTrue(filter);
  const { combine } = TOTALS[name];
  let add = js`totals.accumulators[${index}].add(row);`;
  if (combine && argument.type.list) add = js`totals.include(${index}, ${fn.value(argument)});`;
  else if (combine) {
    const [value, total] = [fn.temporary(), js`soFar[${index}]`];
    add = js`${value} = ${fn.value(argument)};
if (${value} !== null) ${total} = ${total} === null ? ${value} : ${fn.constant(combine(argument.type), name)}(${total}, ${value});`;
  }
  return js`try {\n${test ? js`if (${test}) {\n${add}\n}` : add}\n} catch (error) {\ntotals.failAt(${index}, row, error);\n}`;
}

/** Beyond so many, the group's own loop compares them, since code for each would cost more to optimize than it saves. */
const MAX_COMPARED_INLINE = 16;

function compareWithFirstRow(slots: readonly Slot[], fn: FunctionWriter): Code {
  if (slots.length === 0) return js``;
  const mayDiffer = slots.length > MAX_COMPARED_INLINE ? js`true` : js`!(${areSame(slots, js`group.row`, fn)})`;
  return js`if (row !== group.row && ${mayDiffer}) group.noteDifferences(row);`;
}

/** Whether the row has the same values in these slots as `other`. */
function areSame(slots: readonly Slot[], other: Code, fn: FunctionWriter): Code {
  const tests = slots.map((slot) =>
    slot.index < 0
      ? js`row.hasSameCell(${slot.column}, ${other})`
      : js`row.isSameAt(${fn.constant(slot, "slot")}, ${other})`,
  );
  return joinCode(tests, js` && `);
}

function addToRepeat({ loop, write, group }: RepeatCode, fn: FunctionWriter): Code {
  const then = (work: Code): Code => js`pending = ${fn.constant(inSequence, "inSequence")}(pending, ${work});`;
  if (loop.kind === "row")
    return js`if (repeat.moveTo(row)) ${then(js`${fn.constant(write, "write")}(repeat, repeat.out)`)}`;
  const addToInner = then(js`${fn.constant(group.addRow, "addRow")}(inner, row)`);
  if (loop.kind === "group") return js`inner = repeat.groupFor(row);\nif (inner !== undefined) ${addToInner}`;
  const starts = loop.starts ? js`repeat.isStartedBy(row)` : js`!(${areSame(loop.keys, js`inner.row`, fn)})`;
  return js`if (repeat.takes(row)) {
inner = repeat.group;
if (inner === undefined || row.unit !== inner.row.unit || ${starts}) {
${then(js`repeat.startGroup(row)`)}
inner = repeat.group;
}
${addToInner}
}`;
}
