import { expect, test, vi } from "vitest";
import { InputError } from "../../engine/base/errors.ts";
import { Deadline, guardedTemp } from "../../lambda/limits.ts";
import { loggable } from "../../lambda/telemetry.ts";

test("temporary files notice the deadline although no timer has fired", () => {
  const deadline = new Deadline(0);
  const file = guardedTemp(deadline).create();
  expect(() => file.append(new Uint8Array(1))).toThrow("ran out of time");
  expect(deadline.converting.signal.aborted).toBe(true);
  file.close();
});

test.each([
  [899_500, false],
  [300_000, true],
])("with %i ms, running out of time advises a longer timeout: %s", (remainingMs, advises) => {
  vi.useFakeTimers();
  const { signal } = new Deadline(remainingMs).converting;
  vi.runAllTimers();
  vi.useRealTimers();
  expect(signal.reason.hint.includes("timeout")).toBe(advises);
});

test("closing a temporary file frees its share of the space", () => {
  const temp = guardedTemp(new Deadline(), 1000);
  const [first, second] = [temp.create(), temp.create()];
  first.append(new Uint8Array(600));
  expect(() => second.append(new Uint8Array(600))).toThrow("temporary storage");
  first.close();
  expect(() => second.append(new Uint8Array(600))).not.toThrow();
  second.close();
});

test.each([new TypeError("secret\n    at secret"), new InputError("BAD_VALUE", "secret"), "secret"])(
  "an error that may quote a cell is logged without its message, case %#",
  (error) => {
    const { message, stack } = loggable(error);
    expect(message + stack).not.toContain("secret");
  },
);
