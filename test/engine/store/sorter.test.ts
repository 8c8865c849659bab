import * as fc from "fast-check";
import { expect, test } from "vitest";
import { takeFrom } from "../../../engine/store/cursor.ts";
import { groupByKey, orderBy, sortRows } from "../../../engine/store/groups.ts";
import { Row } from "../../../engine/store/row.ts";
import { Rows } from "../../../engine/store/rows.ts";
import { Workspace } from "../../../engine/store/workspace.ts";
import { Decimal } from "../../../engine/values/decimal.ts";
import { Moment } from "../../../engine/values/moment.ts";
import { tempFiles } from "../../../library/temp-files.ts";

const text = fc.string({ unit: fc.constantFrom(..."\0ab\uffff😀"), maxLength: 6 });
const VALUES = [
  text.map((each) => `shared start ${each}`),
  fc
    .tuple(fc.oneof(fc.integer({ min: -20, max: 20 }), fc.bigInt()), fc.nat(3))
    .map(([n, scale]) => new Decimal(n, scale)),
  fc.oneof(fc.double(), fc.constantFrom(0, -0, Number.NaN, Infinity)),
  fc
    .tuple(fc.integer({ min: -1, max: 1 }), fc.constantFrom("", "5", "50", "05"), fc.constantFrom(null, 0, 840))
    .map(([day, fraction, offset]) => new Moment("dateTime", day, 0, fraction, offset)),
];
const CELL = { column: 0, index: -1 };
const FIELD = { column: -1, index: 0 };

const rowLists = fc
  .constantFrom(...VALUES)
  .chain((value) => fc.array(fc.tuple(text, fc.option(value)), { minLength: 1, maxLength: 300, size: "max" }))
  .map((pairs) =>
    pairs.map(([cell, value], line) => Object.assign(Row.ofTexts([cell], cell, line), { values: [value] })),
  );
const budgets = fc.constantFrom(1, 5000, 1 << 20);

function workspaceOf(budget) {
  return Object.assign(new Workspace(tempFiles(), budget), { width: 1 });
}

const linesOf = (cursor) => takeFrom(cursor, Infinity).map(({ line }) => line);

test("keys of bytes sort as their values do, stably, in any memory", () => {
  const sortKeys = fc
    .tuple(fc.shuffledSubarray([CELL, FIELD], { minLength: 1 }), fc.nat(3))
    .map(([slots, bits]) => slots.map((slot, index) => ({ slot, descending: ((bits >> index) & 1) === 1 })));
  const property = fc.property(rowLists, sortKeys, budgets, (rows, keys, budget) => {
    const expected = rows.toSorted((a, b) => orderBy(keys, a, b)).map(({ line }) => line);
    expect(linesOf(sortRows(new Rows(rows).cursor(), keys, workspaceOf(budget)))).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test("rows with equal keys make one group, and groups come as they appeared", () => {
  const property = fc.property(
    rowLists,
    fc.subarray([CELL, FIELD], { minLength: 1 }),
    budgets,
    (rows, keys, budget) => {
      const byFirstRow = Map.groupBy(rows, (row) => rows.find((first) => first.hasSameKeys(keys, row)));
      const groups = takeFrom(groupByKey(new Rows(rows).cursor(), keys, workspaceOf(budget)), Infinity);
      expect(groups.map((group) => linesOf(group.cursor()))).toEqual(
        [...byFirstRow.values()].map((group) => group.map(({ line }) => line)),
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});
