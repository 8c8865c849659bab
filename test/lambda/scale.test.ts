import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RowtreeError } from "../../engine/base/errors.ts";
import { layOut, lengthOf } from "../../lambda/scale/parts.ts";
import { cutOffsets } from "../../lambda/scale/ranges.ts";
import { SizeGuard } from "../../lambda/scale/too-large.ts";

const MIB = 2 ** 20;
const GIB = 2 ** 30;

const slicesOf = (sizes) => sizes.map((bytes, key) => ({ piece: { key, bytes }, from: 0, until: bytes }));

function expectSoundParts(sizes) {
  const parts = layOut(slicesOf(sizes));
  const covered = sizes.map(() => 0);
  let last = 0;
  const faults = [];
  for (const [index, part] of parts.entries()) {
    const slices = part.merge ?? [part.copy];
    const length = lengthOf(slices);
    if (length < 5 * MIB && index < parts.length - 1) faults.push(`part ${index} is small`);
    if (length > (part.merge ? 10 * MIB : 5 * GIB)) faults.push(`part ${index} is large`);
    for (const { piece, from, until } of slices) {
      if (piece.key < last || from !== covered[piece.key]) faults.push(`part ${index} is out of order`);
      [last, covered[piece.key]] = [piece.key, until];
    }
  }
  expect([faults, covered]).toEqual([[], sizes]);
  expect(parts.length).toBeGreaterThan(0);
  expect(parts.length).toBeLessThanOrEqual(10_000);
  return parts;
}

describe("parts", () => {
  test("hold every byte once, in order and within S3's sizes", async () => {
    const near = fc.tuple(fc.constantFrom(1, 5 * MIB, 10 * MIB, GIB, 5 * GIB), fc.integer({ min: -1, max: 1 }));
    const size = fc.oneof(
      near.map(([a, b]) => a + b),
      fc.nat(12 * MIB),
    );
    const property = fc.property(fc.array(size, { maxLength: 12 }), (sizes) => void expectSoundParts(sizes));
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test.each([1e9, 1e12, 5e12])("of a flat file of %d bytes are copied, but for the two ends", (size) => {
    const ranges = cutOffsets(100, size).length + 1;
    const parts = expectSoundParts([60, ...Array(ranges).fill(Math.round((size * 3.3) / ranges)), 8]);
    expect(parts.filter((part) => part.merge)).toHaveLength(2);
  });

  test("stay under 10,000 where small and large pieces take turns", () => {
    expectSoundParts(Array.from({ length: 4002 }, (_, n) => (n % 2 ? 3 * GIB + 1 : 1)));
  });

  test("are refused beyond what S3 holds", () => {
    expect(() => layOut(slicesOf(Array(4000).fill(15 * GIB)))).toThrow(expect.objectContaining({ code: "TOO_LARGE" }));
  });
});

test("the ranges of the largest object fit a state's payload", () => {
  const items = cutOffsets(100, 50e12).map((offset) => [offset, offset, offset]);
  expect(JSON.stringify(items).length).toBeLessThan(200 * 1024);
});

describe("the guard of a file that stays whole", () => {
  /** Reads 1,000 bytes in 100 s of allowed time, and gives the time at which it ended. */
  async function read(msPerByte) {
    let now = 0;
    async function* input() {
      for (let count = 0; count < 1000; count++) {
        now += msPerByte(count);
        yield new Uint8Array(1);
      }
    }
    const error = await Array.fromAsync(new SizeGuard(1000, 100_000, "why").watch(input(), () => now)).catch((e) => e);
    return { now, code: error.code, message: error.message, advisesTimeout: error.hint?.includes("timeout") };
  }

  test("ends a hopeless conversion after a tenth of the time", async () => {
    const message = expect.stringMatching(/about 400 s, and the function has 100 s.*why/);
    expect(await read(() => 400)).toEqual({ now: 10_400, code: "TOO_LARGE", message, advisesTimeout: true });
    expect(await read(() => 1000)).toMatchObject({ code: "TOO_LARGE", advisesTimeout: false });
  });

  test("bears with a slow start", async () => {
    expect((await read((count) => (count === 0 ? 3000 : 90))).code).toBeUndefined();
  });

  test("takes full temporary storage as final, and no other fault", () => {
    const guard = new SizeGuard(1000, 100_000, "why");
    const fault = (code) => guard.explain(new RowtreeError("infrastructure", code, "text"));
    expect([fault("TEMP_STORAGE").code, fault("AWS_ERROR").code]).toEqual(["TOO_LARGE", "AWS_ERROR"]);
  });
});
