import * as fc from "fast-check";
import { expect, test } from "vitest";
import { lineAt } from "../../../../engine/sources/csv/batch-lines.ts";
import { HeaderSigns } from "../../../../engine/sources/csv/header-signs.ts";
import { RECORD_BELOW_GAP, RECORD_FLAGS, RECORD_SIZE } from "../../../../engine/sources/records.ts";
import { batchOf } from "../../../../engine/sources/rows/batch.ts";
import { mayBeHeader, startsTable } from "../../../../engine/sources/table/next-table.ts";

const NULLS = ["void", "0"];

function tableOf(header, kinds, pads = false) {
  const columns = kinds.map((kind) => ({ kind, isAlwaysFilled: true, mostWords: 2, largest: 99, isChecked: false }));
  const width = columns.length;
  const profile = { columns, cellCount: width, pads, rowCount: 50, fewestFilled: width, hasSubtotals: false };
  return { header, profile, endsAtOwnHeader: true };
}

function batchOfCells(rows) {
  return batchOf(
    rows.map((cells, index) => ({ cells, line: index + 1, skipped: false })),
    0,
  );
}

test("every record that starts a table shows a sign of it", async () => {
  const names = ["Name", "name", " NAME ", "Größe", "GRÖßE", "Été", "été", "#id", "Total", "2020", "2021"];
  const others = ["", "", "n/a", "void", "0", "Oslo", "Rome", "red", "blue", "A-7", "12", "3.5", "2026-01-05", "€ 4"];
  const cells = (texts) => fc.array(fc.constantFrom(...texts), { minLength: 1, maxLength: 4 });
  const cases = fc.record({
    header: cells(names),
    kinds: fc.array(fc.constantFrom("text", "text", "mixed", "number", "date"), { minLength: 2, maxLength: 4 }),
    pads: fc.boolean(),
    rows: fc.tuple(cells([...names, ...others]), cells([...names, "2020", "2021", ...others]), cells(others)),
    gapAbove: fc.constantFrom(0, 1, 1, 2),
  });
  let starts = 0;
  const property = fc.asyncProperty(cases, async (each) => {
    const table = tableOf(each.header, each.kinds, each.pads);
    const batch = batchOfCells(each.rows);
    batch.records[each.gapAbove * RECORD_SIZE + RECORD_FLAGS] |= RECORD_BELOW_GAP;
    const [above, line, below] = [0, 1, 2].map((index) => lineAt(batch, index, NULLS));
    if (!mayBeHeader(line) || !startsTable(above, line, below, table)) return;
    starts++;
    expect(new HeaderSigns(table, NULLS).areShownBy(batch, 1)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 30_000 });
  expect(starts).toBeGreaterThan(500);
});

test.each([
  ["an empty cell", ["Ann Lee", "Oslo", ""], false],
  ["a placeholder", ["Ann Lee", "Oslo", "unknown"], false],
  ["one of input.nulls", ["Ann Lee", "Oslo", "void"], false],
  ["a date", ["Ann Lee", "city", "05.01.2026"], false],
  ["a word for a date", ["Ann Lee", "Oslo", "soon"], true],
  ["a name of the header", ["Ann Lee", " CITY", ""], true],
  ["a further cell", ["Ann Lee", "Oslo", "", "x"], true],
])("whether a record with %s is judged in full", (_, cells, expected) => {
  const signs = new HeaderSigns(tableOf(["name", "city", "day"], ["text", "text", "date"]), NULLS);
  expect(signs.areShownBy(batchOfCells([cells, ["Bo", "Rome", "2026-01-05"]]), 0)).toBe(expected);
});

test("the last record of a batch is judged in full, since the one below it is not known yet", () => {
  const signs = new HeaderSigns(tableOf(["name", "city"], ["text", "text"]), NULLS);
  expect(signs.areShownBy(batchOfCells([["item", "price"]]), 0)).toBe(true);
});
