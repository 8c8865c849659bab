// Under `input.quotedNulls: false`, a cell `""` is an empty text. Expressions take it as empty, like any other, so the
// nodes that write it ask the row with this test.
import { type Code, joinCode, js } from "../../base/code.ts";
import { BOOLEAN, call, columnsIn, type Expr, type SlotRead, withoutOuter } from "../expr.ts";
import type { ExpressionWriter, InternalEntry } from "./entry.ts";

/** Undefined for a value that is never an empty text. */
export function emptyTextTest(value: Expr): Expr | undefined {
  const read = withoutOuter(value);
  const reads = read.kind === "item" ? (columnsIn(read.list) ?? []).map((item) => item.value) : [read];
  return reads.some((each) => textRead(each)) ? call("isEmptyText", BOOLEAN, read) : undefined;
}

export const IS_EMPTY_TEXT: InternalEntry = {
  empty: "never",
  code({ args: [read] }, writer) {
    // A field's enum may have given the empty text a value.
    const isEmpty = writer.isEmpty(read);
    if (read.kind !== "item") return js`(${isEmpty} && ${cellTest(read, writer)})`;
    const tests = (columnsIn(read.list) ?? []).map(
      ({ value }, index) => js`${writer.frame(read.depth)}.index === ${index} && ${cellTest(value, writer)}`,
    );
    return js`(${isEmpty} && (${joinCode(tests, js` || `)}))`;
  },
};

function textRead(value: Expr): SlotRead | undefined {
  const read = withoutOuter(value);
  return read.kind === "slot" && read.slot.emptyTextColumn !== undefined ? read : undefined;
}

function cellTest(value: Expr, writer: ExpressionWriter): Code {
  const read = textRead(value);
  return read ? js`${writer.row(read.depth)}.hasEmptyText(${read.slot.emptyTextColumn as number})` : js`false`;
}
