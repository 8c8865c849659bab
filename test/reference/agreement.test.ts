// The engine against the reference interpreter. For a longer search: SEED=7 RUNS=5000 npx vitest run test/reference
// SHRINK=1 then makes a failing case small, which takes minutes.
import { expect, test } from "vitest";
import { expectAgreement } from "./agreement.ts";
import { constructsInMapping, constructsInResult, LATER_CONSTRUCTS } from "./constructs.ts";
import { seededDice } from "./dice.ts";
import { generateMapping } from "./generate-mapping.ts";

const KINDS = [
  ["good rows", { dirty: false, split: false }],
  ["bad rows", { dirty: true, split: false }],
  ["split outputs", { dirty: false, split: true }],
  ["split outputs and bad rows", { dirty: true, split: true }],
];

/** Each kind runs once, whichever test asks for it first. */
const runs = new Map();
function convertedCases(kind) {
  if (!runs.has(kind)) runs.set(kind, expectAgreement(kind, 80));
  return runs.get(kind);
}

test.each(KINDS)(
  "the engine agrees with the reference on %s, in memory and on disk",
  { timeout: 600_000 },
  async (_, kind) => {
    await convertedCases(kind);
  },
);

test("those runs have each later construct in a mapping that converts some rows", { timeout: 600_000 }, async () => {
  const seen = [];
  for (const [, kind] of KINDS) {
    for (const { written, expected } of await convertedCases(kind)) {
      if (expected.rows.converted > 0) seen.push(...constructsInMapping(written), ...constructsInResult(expected));
    }
  }
  expect(LATER_CONSTRUCTS.filter((name) => !seen.includes(name))).toEqual([]);
});

test.each(KINDS)("firstRelease leaves the later constructs out, for %s", (_, kind) => {
  const mappings = Array.from({ length: 100 }, (_, seed) =>
    generateMapping(seededDice(seed), { ...kind, firstRelease: true }),
  );
  expect(mappings.flatMap(constructsInMapping)).toEqual([]);
});
