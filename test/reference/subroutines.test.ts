// Generated mappings are too small to fill a function. Here it is full so early that they run through subroutines.
import { test, vi } from "vitest";
import { expectAgreement } from "./agreement.ts";

const limit = vi.hoisted(() => ({ size: 1 }));
vi.mock("../../engine/codegen/context.ts", async (original) => ({
  ...(await original()),
  get FULL_FUNCTION_SIZE() {
    return limit.size;
  },
}));

test.each([
  [1, { dirty: false, split: false }],
  [1, { dirty: true, split: true }],
  [1000, { dirty: true, split: false }],
])("the engine agrees with the reference if %i characters fill a function: %o", { timeout: 600_000 }, (size, kind) => {
  limit.size = size;
  return expectAgreement(kind, 50);
});
