import { describe, expect, test } from "vitest";
import { compact } from "./compact.ts";
import { faultsOf } from "./harness.ts";

const CSV = "g,n\na,1\nb,20\na,\nc,4\nb,5\n";
const texts = async (directives, template, csv = CSV) => {
  const yaml = `fields: { n: integer }\ndocument: { r/x: { ${directives}, $value: '${template}' } }`;
  const { xml, failure } = await compact(yaml, csv);
  return failure ?? xml.replaceAll("<x/>", "<x></x>").slice(6, -8).split("</x><x>");
};

describe("previous(), next() and running()", () => {
  test.each([
    ["$each: row", "${=previous(n)}|${=next(n)}|${=running(n)}", ["|20|1", "1||21", "20|4|21", "|5|25", "4||30"]],
    ["$each: row, $sort: -n, $if: n", "${=next(n)}|${=running(n)}", ["5|20", "4|25", "1|29", "|30"]],
    ["$each: row, $if: n", "${=next(next(n))}|${=previous(previous(position()))}", ["4|", "5|", "|1", "|2"]],
    [
      "$each: row, $if: n",
      "${=running(next(n) - n)}|${=next(running(n))}|${=previous(running(n))}",
      ["19|21|", "3|25|1", "4|30|21", "4||25"],
    ],
    ["$group: g", "${=previous(g)}|${=next(sum(n))}|${=running(count())}", ["|25|2", "a|4|4", "b||5"]],
    ["$group: { size: 2 }", "${=running(sum(n))}", ["21", "25", "30"]],
  ])("%s: %s", async (directives, template, expected) => {
    expect(await texts(directives, template)).toEqual(expected);
  });

  test("a sum goes on through the rows that do not read it", async () => {
    expect(await texts("$each: row", '${=g == "b" ? running(n) : ""}')).toEqual(["", "21", "", "", "30"]);
  });

  test("they start again in each group, and outer() reads the group's", async () => {
    const yaml = `
fields: { n: integer }
document: { r/g: { $group: g, x: { $each: row, $value: "\${=running(n)}\${=outer(next(g))}" } } }`;
    expect((await compact(yaml, CSV)).xml).toBe(
      "<r><g><x>1b</x><x>1b</x></g><g><x>20c</x><x>25c</x></g><g><x>4</x></g></r>",
    );
  });

  test("they work on the items of a list", async () => {
    const yaml = `
fields: { l: { type: integer, split: " " } }
document: { r/x: { $each: "\${l}", $sort: ., $value: '\${=running(col("."))}/\${=next(col("."))}' } }`;
    expect((await compact(yaml, "l,m\n3 1 2,x\n")).xml).toBe("<r><x>1/2</x><x>3/3</x><x>6/</x></r>");
  });

  test("a bad value is reported at its own row", async () => {
    expect(await texts("$each: row", "${=next(1 / n)}", "g,n\na,1\nb,0\n")).toMatchObject({
      code: "BAD_VALUE",
      line: 3,
    });
  });

  test("a row that is set aside is no neighbour", async () => {
    const yaml = `
fields: { n: integer }
errors: { maxRejects: 2 }
document: { r/x: { $each: row, "@q": "\${=4 / n}", $value: "\${=running(n)}|\${=next(n)}" } }`;
    expect((await compact(yaml, "n\n1\n0\nx\n2\n")).xml).toBe('<r><x q="4">1|2</x><x q="2">3|</x></r>');
  });

  test("a bad row is set aside even if a running sum meets its value first", async () => {
    const yaml = `
fields: { n: integer }
errors: { maxRejects: 2 }
document: { r/x: { $each: row, "@sum": "\${=running(4 / n)}", $value: "\${=4 / n}" } }`;
    expect((await compact(yaml, "n\n1\n0\n0\n2\n")).xml).toBe('<r><x sum="4">4</x><x sum="6">2</x></r>');
  });

  test.each([
    'document: { r: "${=previous(a)}" }',
    "document: { r/x: { $each: row, $if: a != previous(a) } }",
    "where: next(a)",
    'document: { r/x: { $each: row, $value: "${=max(next(a))}" } }',
  ])("%s is refused", async (yaml) => {
    expect(await faultsOf(yaml)).toMatchObject([{ code: "MISPLACED" }]);
  });
});

describe("$group: { size }", () => {
  test.each([
    ["$group: { size: 2 }", ["a2", "a2", "b1"]],
    ["$group: { size: 1 }, $if: n > 4", ["b1", "b1"]],
    ["$group: { size: 3 }, $sort: -g", ["c3", "a2"]],
    ["$group: { size: 9 }", ["a5"]],
  ])("%s", async (directives, expected) => {
    expect(await texts(directives, "${g}${=count()}")).toEqual(expected);
  });

  test.each(["{ size: 0 }", "{ size: 2, adjacent: a }"])("%s is refused", async (group) => {
    expect(await faultsOf(`document: { r/x: { $group: ${group} } }`)).toMatchObject([{ code: "BAD_SETTING" }]);
  });
});
