import { expect, test } from "vitest";
import { exportOf } from "../../../../scripts/fuzz/exports.ts";
import { converted } from "./harness.ts";

const COUNT = Number(process.env.EXPORTS ?? 600);
/** A last column that is empty in every row of a file with no header cannot be seen. */
const withoutEmptyEnd = (row) => row.replace(/\|+$/, "");

test("a table among titles, notes and totals gives its exact rows or fails", { timeout: 600_000 }, async () => {
  const outcomes = {};
  for (let seed = 1; seed <= COUNT; seed++) {
    const { text, rows } = exportOf(seed);
    const reading = await converted(text);
    if (reading.error)
      expect(reading.error, text).toMatchObject({ kind: "input", hint: expect.stringContaining("input.") });
    else expect(reading.rows.map(withoutEmptyEnd), text).toEqual(rows.map((cells) => withoutEmptyEnd(cells.join("|"))));
    const outcome = reading.error?.code ?? "exact";
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  console.log(`Of ${COUNT} generated exports:`, outcomes);
  expect(outcomes.exact).toBeGreaterThan(0.9 * COUNT);
});
