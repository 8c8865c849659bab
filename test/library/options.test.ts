import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { convert, loadMapping } from "../../library/index.ts";

const text = "version: 1";
const mapping = await loadMapping({ text });
const converting = (options) => () => convert(Buffer.from("a\n1\n"), new PassThrough(), options);

test.each([
  ["Pass { mapping }.", converting(mapping)],
  ['Did you mean "mapping"?', converting({ maping: mapping })],
  ["The keys are mapping, format", converting({ delimiter: ";" })],
  ["Its keys are mapping", converting("mapping.yaml")],
  ["Its keys are mapping", converting(null)],
  ["Its keys are mapping", converting(Promise.resolve(mapping))],
  ['Did you mean "set"?', () => loadMapping({ text }, { sets: [] })],
  ["Pass set: [", () => loadMapping({ text }, { set: "input.skip=1" })],
  ['Did you mean "baseDirectory"?', () => loadMapping({ text, basedirectory: "." })],
])("a wrong option is refused: %s", async (hint, call) => {
  await expect(call()).rejects.toMatchObject({ code: "BAD_CALL", hint: expect.stringContaining(hint) });
});

test.each([1.5, "2", 0])("refuses jobs: %j", async (jobs) => {
  const call = convert(Buffer.from("a\n1\n"), "/dev/null", { jobs });
  await expect(call).rejects.toMatchObject({ code: "BAD_CALL", message: expect.stringContaining("whole number") });
});
