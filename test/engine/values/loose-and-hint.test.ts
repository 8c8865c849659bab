import { expect, test } from "vitest";
import { attempt, COMPACT, faultsOf, run } from "../run/harness.ts";

test("a loose enum ignores case, accents, spaces and points, but an exact text comes first", async () => {
  const fields = "fields: { a: { loose: true, enum: { Stück: piece, m2: area, M: mega, m: metre } } }";
  const { xml } = await run(
    `${COMPACT}${fields}\ndocument: { r/v: { $each: row, $value: "\${a}" } }`,
    "a,b\nSTUCK.,1\nm ²,1\nM,1\nm,1\n",
  );
  expect(xml).toBe("<r><v>piece</v><v>area</v><v>mega</v><v>metre</v></r>\n");
});

test("loose needs an enum", async () => {
  expect(JSON.stringify(await faultsOf("fields: { a: { loose: true } }"))).toContain("loose needs enum");
});

test.each(["enum: [x]", "pattern: x", "maxLength: 1", "type: integer, max: 5", "identifier: gtin"])(
  "hint replaces the advice of %s",
  async (keys) => {
    const { error } = await attempt(`fields: { a: { ${keys}, hint: Ask Ada. } }`, "a,b\n12,1\n");
    expect(error.hint).toMatch(/^Ask Ada\./);
  },
);
