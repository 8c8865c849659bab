// Unmarshal binds a mapping with no CSV header at hand. These are the mappings whose plan depends on one.
import { expect, test } from "vitest";
import { lossesOf } from "../../../../engine/tools/unmarshal/plan/plan.ts";
import { mappingOf } from "../../run/harness.ts";
import { attemptBack, back, roundTrip } from "./harness.ts";

const rowOf = (block) => `document:\n  r/x: { $each: row, ${block} }\n`;
const messagesOf = async (yaml) => (await lossesOf((await mappingOf(yaml)).definition)).map(({ message }) => message);

test("a total over ${*} is checked", async () => {
  const mapping = `fields: { a: integer, b: integer }
document: { r: { "@sum": '\${=sum(col("*"))}', x: { $each: row, "*": "\${*}" } } }`;
  const document = (sum) => `<r sum="${sum}"><x><a>1</a><b>2</b></x><x><a>3</a><b>4</b></x></r>`;
  expect(await back(mapping, document(10))).toMatchObject({ csv: "a,b\n1,2\n3,4\n", codes: [] });
  expect((await attemptBack(mapping, document(11))).error).toMatchObject({ code: "TOTAL_DIFFERS" });
});

test.each([
  ["joined", rowOf(`j: '\${=join(col("*"), ";")}'`), "<r><x><j>1;2</j></x></r>"],
  ["a wildcard", rowOf('"*": "${*}"'), "<r><x><b>2</b><a>1</a></x></r>"],
])("${*} comes back under a stated header, as %s", async (_, document, xml) => {
  expect(await back(`input: { header: [a, b] }\n${document}`, xml)).toMatchObject({ csv: "1,2\n", codes: [] });
});

test("a wildcard over a part of ${*} is not read", async () => {
  expect(await messagesOf(rowOf(`"*": '\${=take(col("*"), 2)}'`))).toEqual([
    "the columns of ${*} are left out, because no node holds their values alone",
  ]);
});

test("sorting by name() adds no column", async () => {
  const mapping = rowOf('e: { $each: "${*}", $sort: "name()", "@n": "${=name()}", $value: "${.}" }');
  expect(await roundTrip(mapping, "a,b\n1,2\n")).toMatchObject({ csv: "a,b\n1,2\n", codes: [] });
});

test("a list repeats the element whose value it is, and is one text at text()", async () => {
  const fields = 'fields: { t: { split: "|" } }\n';
  const csv = async (block, xml) => (await back(fields + rowOf(block), `<r>${xml}</r>`)).csv;
  expect(await csv('e: "${t}"', "<x><e>p q</e><e>s</e></x>")).toBe('t\n"p q|s"\n');
  expect(await csv('e: { text(): "${t}" }', "<x><e>p q</e></x>")).toBe('t\n"p|q"\n');
  expect(await csv('$value: "${t}"', "<x>p</x><x>q</x>")).toBe("t\np\nq\n");
});

test("a total is exact if its condition is the $if that picks the rows", async () => {
  const mapping = (total) => `fields: { n: integer }
document: { r: { "@n": "\${=${total}}", x: { $each: row, $if: n > 2, "@n": "\${n}" } } }`;
  const xml = '<r n="2"><x n="3"/></r>';
  expect((await attemptBack(mapping("count(n > 2)"), xml)).error).toMatchObject({ code: "TOTAL_DIFFERS" });
  expect((await back(mapping("count(n > 1)"), xml)).codes).toEqual(["TOTAL_DIFFERS"]);
});
