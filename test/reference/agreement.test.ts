// The engine against the reference interpreter. For a longer search: SEED=7 RUNS=5000 npx vitest run test/reference
// SHRINK=1 then makes a failing case small, which takes minutes.
import { test } from "vitest";
import { expectAgreement } from "./agreement.ts";

test.each([
  ["good rows", { dirty: false, split: false }],
  ["bad rows", { dirty: true, split: false }],
  ["split outputs", { dirty: false, split: true }],
  ["split outputs and bad rows", { dirty: true, split: true }],
])("the engine agrees with the reference on %s, in memory and on disk", { timeout: 600_000 }, async (_, kind) => {
  await expectAgreement(kind, 80);
});
