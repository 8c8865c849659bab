import { expect, test } from "vitest";
import { read, readInRanges } from "../../../scripts/fuzz/reading.ts";
import { attempt } from "../run/harness.ts";

test.each([
  ["errors: { maxRejects: 9 }", "\n5,Ed\n"],
  ["input: { skipLast: 1 }", "\n"],
])("a bad quote that spans lines fails the file in spite of %s", async (yaml, end) => {
  const { error } = await attempt(yaml, `id,name\n1,"Ada\n2,Ben\n3,Cy\n4,"Di"${end}`);
  expect(error).toMatchObject({ code: "BAD_QUOTE", line: 2 });
  expect(error.hint).not.toContain("maxRejects");
});

test("a bad quote within one line is set aside", async () => {
  const { rows } = await attempt("errors: { maxRejects: 1 }", 'id,name\n1,"Ada"x\n2,Ben\n');
  expect(rows).toMatchObject({ converted: 1, rejected: 1 });
});

const SWALLOWED = 'id,name,n\n1,"Ada,3\n2,Ben,4\n3,Nail 5",5\n';

test.each([
  SWALLOWED,
  SWALLOWED.replaceAll("\n", "\r\n").replaceAll(",", ";"),
  SWALLOWED + "4,Di,6\n".repeat(20),
  'id,name,n\n"1,0","Ada,3\n2,Ben,4\n\n3,Nail 5","5,0"\n',
])("rows inside a legal cell are pointed out: %j", async (text) => {
  const { warnings } = await read(text);
  expect(warnings).toMatchObject([{ code: "QUOTE_DOUBTFUL", line: 2, count: 1 }]);
  expect((await readInRanges(text, {}, 7)).warnings).toEqual(warnings);
});

test("an address is no doubt, and neither is a stated quote", async () => {
  expect((await read('id,address\n1,"1 Mill Lane, Flat 2\nLeeds, UK\nLS1"\n')).codes).toEqual([]);
  expect((await read(SWALLOWED, { quote: '"' })).codes).toEqual([]);
});
