import * as fc from "fast-check";
import { expect, test } from "vitest";
import { BadValue } from "../../../engine/base/errors.ts";
import { Decimal } from "../../../engine/values/decimal.ts";

const d = (text) => Decimal.parse(text);
const seeded = { seed: 3, numRuns: 3000 };
const units = fc.oneof(
  fc.bigInt(-2000n, 2000n),
  fc.bigInt(-(2n ** 53n), 2n ** 53n),
  fc.bigInt(-5n, 5n).map((near) => 2n ** 53n + near),
  fc.bigInt(-(10n ** 30n), 10n ** 30n),
);
const decimals = fc.tuple(units, fc.integer({ min: 0, max: 22 })).map(([n, scale]) => new Decimal(n, scale));
/** In units of 10^-60. */
const fixed = (value) => BigInt(value.units) * 10n ** BigInt(60 - value.scale);
const size = (n) => (n < 0n ? -n : n);

test.each([
  ["12.50", "12.50"],
  ["+007", "7"],
  ["-0.00", "0.00"],
  [".5", "0.5"],
  ["5.", "5"],
  ["1.5e3", "1500"],
  ["1.50E-3", "0.00150"],
  ["-123456789012345678901234567890.12", "-123456789012345678901234567890.12"],
])("%s is %s", (text, written) => expect(String(d(text))).toBe(written));

test.each(["", ".", "-", "e5", "1e", "1,5", " 1", "0x10", "1e999999999", "1e-999999999", "9".repeat(100_001)])(
  "text %# is no decimal",
  (text) => expect(d(text)).toBeUndefined(),
);

test("sums, products and comparisons agree with bigints, and stay numbers while they fit", async () => {
  await fc.assert(
    fc.property(decimals, decimals, (a, b) => {
      const results = [a.add(b), a.subtract(b), a.multiply(b), a.normalized(), a.abs()];
      expect(results.map(fixed)).toEqual([
        fixed(a) + fixed(b),
        fixed(a) - fixed(b),
        (fixed(a) * fixed(b)) / 10n ** 60n,
        fixed(a),
        size(fixed(a)),
      ]);
      expect(results[0].scale).toBe(Math.max(a.scale, b.scale));
      expect(a.compare(b)).toBe(Math.sign(Number(fixed(a) - fixed(b))));
      for (const result of results) {
        expect(typeof result.units === "number").toBe(size(BigInt(result.units)) < 2n ** 53n);
        expect(result.units).not.toBe(-0);
      }
    }),
    seeded,
  );
});

test("rounding and dividing are off by at most half of the last place", async () => {
  await fc.assert(
    fc.property(decimals, decimals, fc.integer({ min: -4, max: 25 }), (a, b, places) => {
      expect(size(fixed(a.round(places)) - fixed(a)) * 2n).toBeLessThanOrEqual(10n ** BigInt(60 - places));
      expect(a.round(places).scale).toBe(Math.max(places, 0));
      if (b.units === 0) return;
      const error = size(fixed(a.divide(b)) * fixed(b) - fixed(a) * 10n ** 60n);
      expect(error * 2n).toBeLessThanOrEqual(size(fixed(b)) * 10n ** 40n);
    }),
    seeded,
  );
});

test("bytes, text and doubles all spell the same number", async () => {
  await fc.assert(
    fc.property(decimals, (value) => {
      expect(d(String(value))).toEqual(value);
      expect(value.toNumber()).toBe(Number(String(value)));
      if (typeof value.units !== "number") return;
      const bytes = Buffer.alloc(70);
      expect(bytes.toString("latin1", 3, value.writeTo(new DataView(bytes.buffer, bytes.byteOffset), 3))).toBe(
        String(value),
      );
    }),
    seeded,
  );
});

test.each([
  ["1.005", 2, "1.01"],
  ["-1.005", 2, "-1.01"],
  ["2.5", 0, "3"],
  ["-0.004", 2, "0.00"],
  ["7", 2, "7.00"],
  ["1250", -2, "1300"],
  ["-12345678901234567890.5", 0, "-12345678901234567891"],
])("%s to %i places is %s", (text, places, rounded) => expect(String(d(text).round(places))).toBe(rounded));

test("division keeps 20 places and no trailing zeros", () => {
  expect(String(d("-2").divide(d("3")))).toBe("-0.66666666666666666667");
  expect(String(d("10.00").divide(d("4")))).toBe("2.5");
  expect(String(d("100").divide(d("0.1")))).toBe("1000");
  expect(() => d("1").divide(d("0.0"))).toThrow(BadValue);
});

test("work without bounds is refused", () => {
  expect(() => d("1").round(1e9)).toThrow(BadValue);
  expect(() => d("1").round(0.5)).toThrow(BadValue);
  expect(() => Array.from({ length: 40 }).reduce((n) => n.multiply(n), d("99"))).toThrow(BadValue);
});
