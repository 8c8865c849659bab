// Values that the document does not hold as they are: formatted dates, enums, the first items of a list.
import { describe, expect, test } from "vitest";
import { lossesOf } from "../../../../engine/tools/unmarshal/plan/plan.ts";
import { mappingOf } from "../../run/harness.ts";
import { attemptBack, back, roundTrip } from "./harness.ts";

const rowOf = (fields, block) => `fields: { ${fields} }\ndocument:\n  r/x: { $each: row, ${block} }\n`;
const formatted = (pattern, name = "t") => JSON.stringify(`\${=format(${name}, "${pattern}")}`);
const lossesIn = async (yaml) => (await lossesOf((await mappingOf(yaml)).definition)).map(({ message }) => message);

async function expectRoundTrip(mapping, csv, expected = csv, codes = []) {
  for (const format of ["xml", "json"]) {
    const result = await roundTrip(mapping, csv, format);
    expect(result).toMatchObject({ csv: expected, second: result.first, codes });
  }
}

describe("format()", () => {
  test("a date comes back, in the place that it has in the document", async () => {
    const mapping = rowOf("day: date", `id: "\${id}", d: ${formatted("yyyyMMdd", "day")}, n: "\${n}"`);
    const xml = "<r><x><id>1</id><d>20260314</d><n>a</n></x><x><id>2</id><d/></x></r>";
    expect(await back(mapping, xml)).toMatchObject({ csv: "id,day,n\n1,2026-03-14,a\n2,,\n", codes: [] });
    expect(await lossesIn(mapping)).toEqual([]);
  });

  test.each([
    ["date", "EEEE, d MMMM yyyy", "2026-03-04"],
    ["date", "yyyyDDD", "2024-12-31"],
    ["{ type: date, format: dd.MM.yyyy }", "M/d/yyyy", "04.03.1926"],
    ["{ type: date, format: dd.MM.yy }", "yyMMdd", "04.03.26"],
    ["time", "h:mm:ss a", "00:05:09"],
    ["{ type: time, format: 'HH:mm' }", "HHmm", "23:59"],
    ["dateTime", "EEE, dd MMM yyyy HH:mm:ss Z", "2026-03-14T09:30:00-05:00"],
    ["dateTime", "yyyyMMddHHmmssSSS", "2026-03-14T09:30:00.250"],
    ["{ type: dateTime, zone: Europe/Berlin, format: 'yyyy-MM-dd HH:mm' }", "yyyyMMddHHmm", "2026-07-01 09:30"],
  ])("%s comes back from %s", async (field, pattern, cell) => {
    await expectRoundTrip(rowOf(`t: ${field}`, `"@t": ${formatted(pattern)}, k: "\${k}"`), `t,k\n${cell},a\n`);
  });

  test("a date and a time in two nodes make one value, and one alone is warned of", async () => {
    const mapping = rowOf("t: dateTime", `d: ${formatted("yyyyMMdd")}, h: 'at \${=format(t, "HHmmss")}', k: "\${k}"`);
    await expectRoundTrip(mapping, "t,k\n2026-03-14T09:30:15,a\n");
    const partial = await back(mapping, "<r><x><d>20260314</d><k>a</k></x></r>");
    expect(partial).toMatchObject({ csv: "t,k\n,a\n", codes: ["NOT_RESTORED"] });
  });

  test("a group's key comes back", async () => {
    const group = `$group: t, "@t": ${formatted("dd/MM/yyyy")}, x: { $each: row, $value: "\${k}" }`;
    await expectRoundTrip(`fields: { t: date }\ndocument: { r/g: { ${group} } }`, "t,k\n2026-03-14,a\n2026-03-14,b\n");
  });

  test("the date itself, or else the fuller pattern, is preferred", async () => {
    const csv = "t\n1950-03-14\n";
    await expectRoundTrip(rowOf("t: date", `a: ${formatted("yyMMdd")}, b: "\${t}"`), csv);
    await expectRoundTrip(rowOf("t: date", `a: ${formatted("yyMMdd")}, b: ${formatted("yyyyMMdd")}`), csv);
  });

  test.each([
    ["date", "yyMMdd", "2026-03-14", "2026-03-14", "century"],
    ["dateTime", "yyyyMMddHHmm", "2026-03-14T09:30:15", '"2026-03-14T09:30:00"', "seconds"],
  ])("%s in %s comes back with a warning", async (type, pattern, cell, restored, lacking) => {
    const mapping = rowOf(`t: ${type}`, `a: ${formatted(pattern)}`);
    await expectRoundTrip(mapping, `t\n${cell}\n`, `t\n${restored}\n`, ["NOT_RESTORED"]);
    expect(await lossesIn(mapping)).toEqual([expect.stringContaining(`"t" comes back without its ${lacking}`)]);
  });

  test.each([
    ["date", "yyyy-MM", "has no day"],
    ["date", "dd.MM.", "has no year"],
    ["date", "yyyyMd", "runs numbers of varying length together"],
    ["dateTime", "yyyyMMdd", "has no time of day"],
    ["time", "hh:mm", "mixes the 12-hour and the 24-hour clock"],
  ])("check says that %s does not come back from %s", async (type, pattern, reason) => {
    expect(await lossesIn(rowOf(`t: ${type}`, `a: ${formatted(pattern)}`))).toEqual([
      'the column "t" stays empty, because no node holds its value alone',
      `the pattern "${pattern}" cannot be read back, because it ${reason}`,
    ]);
  });

  test.each(["2026-03-14", "20260230"])("%s is a bad value", async (text) => {
    const { error } = await attemptBack(
      rowOf("t: date", `a: ${formatted("yyyyMMdd")}`),
      `<r><x>\n<a>${text}</a></x></r>`,
    );
    expect(error).toMatchObject({ code: "BAD_VALUE", line: 2, column: "t" });
  });
});

test("an enum tells equal numbers apart by their places", async () => {
  const mapping = 'fields: { w: { type: decimal, enum: { A: "1.50", B: "1.5" } } }';
  await expectRoundTrip(mapping, "w\nA\nB\n");
  expect((await back(mapping, "<root><row><w>1.500</w></row></root>")).csv).toBe("w\nA\n");
});

test("a computed field that stands in its column's place is warned of", async () => {
  const mapping = "fields: { n: { expr: decimal(n) * 2 } }";
  expect(await roundTrip(mapping, "n\n2\n")).toMatchObject({ csv: "n\n4\n", codes: ["NOT_RESTORED"] });
  expect(await lossesIn(mapping)).toEqual([expect.stringContaining('"n" comes back as its field computed it')]);
  expect(await lossesIn("fields: { twice: { expr: decimal(n) * 2 } }")).toEqual([]);
});

test("an $if that compares with a negative number gives that number", async () => {
  const mapping = rowOf("a: integer", 'k: "${k}", n: { $if: a == -1, $value: none }');
  await expectRoundTrip(mapping, "k,a\np,-1\nq,\n");
});

describe("take()", () => {
  const list = 't: { split: "|" }';

  test.each(['e: "${=take(t, 2)}"', '"@e": "${=take(t, 2)}"', `e: '\${=join(take(t, 2), ";")}', f: "\${=take(t, 1)}"`])(
    "the first items come back from %s, with a warning",
    (block) => expectRoundTrip(rowOf(list, block), "t\np|q|r\ns\n", 't\n"p|q"\ns\n', ["NOT_RESTORED"]),
  );

  test("the whole list is preferred", async () => {
    await expectRoundTrip(rowOf(list, 'e: "${=take(t, 2)}", f: "${t}"'), 't\n"p|q|r"\n');
  });

  test("the elements of a list that cannot be read may still repeat", async () => {
    await expectRoundTrip(rowOf(list, 'e: "${=take(take(t, 3), 2)}", f: "${t}"'), 't\n"p|q|r"\n');
  });
});

describe("a byte-order mark", () => {
  const bytesOf = async (encoding, bom) => {
    const mapping = encoding ? `input: { encoding: ${encoding} }` : "";
    return (await back(mapping, '[{"n":"ë"}]', { format: "json", bom })).bytes.csv.toString("hex");
  };

  test.each([
    ["utf-8-bom", undefined, "efbbbf6e0ac3ab0a"],
    ["UTF-8-SIG", true, "efbbbf6e0ac3ab0a"],
    [undefined, true, "efbbbf6e0ac3ab0a"],
    ["utf-8", undefined, "6e0ac3ab0a"],
    ["utf-16be", true, "feff006e000a00eb000a"],
    ["utf-16", true, "fffe6e000a00eb000a00"],
  ])("for %s with the option %s", async (encoding, bom, hex) => {
    expect(await bytesOf(encoding, bom)).toBe(hex);
  });

  test("is refused for a code page", async () => {
    await expect(bytesOf("windows-1252", true)).rejects.toMatchObject({ code: "BAD_CALL" });
  });
});
