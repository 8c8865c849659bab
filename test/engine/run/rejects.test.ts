import { describe, expect, it } from "vitest";
import { attempt, COMPACT, run } from "./harness.ts";

const ORDERS = `${COMPACT}
fields: { qty: integer }
document:
  all:
    "@sum": \${=sum(qty)}
    order:
      $group: GROUPING
      "@id": \${id}
      n: { $each: row, $value: "\${qty}" }
`;

describe.each([undefined, 1])("with a memory budget of %s", (memoryBudget) => {
  it("fails at the first bad row, with its line, column and text", async () => {
    const { error, rows } = await attempt("fields: { qty: integer }", 'id,qty\n"a\nb",1\nc,x\nd,y\n', { memoryBudget });
    expect(error).toMatchObject({ kind: "input", code: "BAD_VALUE", line: 4, column: "qty", excerpt: "c,x" });
    expect(error.hint).toContain("errors.maxRejects");
    expect(rows).toEqual({ read: 2, converted: 1, rejected: 1, skipped: 0 });
  });

  it("sets rows aside in the file's order, and leaves them out of totals", async () => {
    const { xml, rejects, rows } = await run(
      `${COMPACT}errors: { maxRejects: 4 }
where: id != "skip"
fields: { id: { unique: true }, a: integer, b: integer }
document:
  all: { "@n": "\${=count()}", "@sum": "\${=sum(a)}", r: { $each: row, $value: "\${=position()}:\${=a / b}" } }`,
      "id,a,b\np,1,0\nq,4,2\nq,9,3\nskip,x,x\nr,x,1\ns,1\np,6,2\n",
      { memoryBudget },
    );
    expect(xml).toBe('<all n="2" sum="10"><r>1:2</r><r>2:3</r></all>\n');
    expect(rejects.map(({ line, column, code, raw }) => [line, column, code, raw])).toEqual([
      [2, "b", "BAD_VALUE", "p,1,0"],
      [4, "id", "DUPLICATE_ID", "q,9,3"],
      [6, "a", "BAD_VALUE", "r,x,1"],
      [7, null, "SHORT_ROW", "s,1"],
    ]);
    expect(rows).toEqual({ read: 7, converted: 2, rejected: 4, skipped: 1 });
  });

  it.each(["id", "{ adjacent: id }"])("takes the group %s along with reject: group", async (grouping) => {
    const mapping = `errors: { maxRejects: 9, reject: group }\n${ORDERS.replace("GROUPING", grouping)}`;
    const { xml, rejects } = await run(mapping, "id,qty\nA,1\nA,x\nA,2\nB,5\n", { memoryBudget });
    expect(xml).toBe('<all sum="5"><order id="B"><n>5</n></order></all>\n');
    expect(rejects.map(({ code }) => code)).toEqual(["GROUP_REJECTED", "BAD_VALUE", "GROUP_REJECTED"]);
  });

  it("never hangs a bad header row's lines under the header before it", async () => {
    const mapping = `errors: { maxRejects: 9 }\n${ORDERS.replace("GROUPING", `{ starting: 'id != ""' }`)}`;
    const { xml, rows } = await run(mapping, "id,qty\nA,1\n,y\n,2\nB,x\n,4\nC,8\n", { memoryBudget });
    expect(xml).toBe('<all sum="11"><order id="A"><n>1</n><n>2</n></order><order id="C"><n>8</n></order></all>\n');
    expect(rows.rejected).toBe(3);
  });

  it("judges a group's own values by the first row that is kept", async () => {
    const { xml, rejects } = await run(
      `${COMPACT}errors: { maxRejects: 9 }
document:
  all/g: { $group: id, "@v": "\${=decimal(v)}", "@n": "\${=count()}" }`,
      "id,v\nA,x\nA,y\nA,1.5\nA,z\n",
      { memoryBudget },
    );
    expect(xml).toBe('<all><g v="1.5" n="2"/></all>\n');
    expect(rejects.map(({ line }) => line)).toEqual([2, 3]);
  });

  it("fails on a reference to a row that was set aside", async () => {
    const mapping = "errors: { maxRejects: 9 }\nfields: { id: { unique: true }, boss: { ref: id }, n: integer }";
    expect((await attempt(mapping, "id,boss,n\na,b,1\nb,,2\n", { memoryBudget })).error).toBeUndefined();
    const { error } = await attempt(mapping, "id,boss,n\na,b,1\nb,,x\n", { memoryBudget });
    expect(error).toMatchObject({ code: "UNKNOWN_REFERENCE", line: 2, column: "boss" });
  });
});

it("does not reject a row for a value that its $if guards", async () => {
  const { xml } = await run(
    `${COMPACT}errors: { maxRejects: 9 }
fields: { a: integer }
document:
  all/r: { $each: row, q: { $if: a != 0, $value: "\${=6 / a}" } }`,
    "a\n0\n2\n",
  );
  expect(xml).toBe("<all><r/><r><q>3</q></r></all>\n");
});

it("fails the file for a bad value that depends on a total, whatever is allowed", async () => {
  const { error } = await attempt(
    'errors: { maxRejects: 9 }\nfields: { a: integer }\ndocument: { all/r: { $each: row, $value: "${=a / sum(a)}" } }',
    "a\n1\n-1\n",
  );
  expect(error).toMatchObject({ code: "BAD_VALUE", line: 2 });
});

it.each([
  ["1", "TOO_MANY_REJECTS"],
  ["2", undefined],
  ["49%", "TOO_MANY_REJECTS"],
  ["50%", undefined],
])("holds two bad rows of four to maxRejects: %s", async (limit, code) => {
  const { error, rejects } = await attempt(
    `errors: { maxRejects: ${limit} }\nfields: { a: integer }`,
    "a\n1\nx\ny\n2\n",
  );
  expect(error?.code).toBe(code);
  expect(rejects.map(({ raw }) => raw)).toEqual(["x", "y"]);
});

it("names the check and the line of the group that fails it", async () => {
  const { error } = await attempt(
    "fields: { a: integer }\ndocument: { all/g: { $group: id, $check: sum(a) < 5, $value: x } }",
    "id,a\nA,1\nB,3\nB,3\n",
  );
  expect(error).toMatchObject({ code: "CHECK_FAILED", line: 3, message: "the check sum(a) < 5 does not hold" });
});

describe("characters that XML cannot hold", () => {
  const csv = "a,b\nx\u0001y,\uffff\nfine,\n";

  it("are refused by default", async () => {
    expect((await attempt("", csv)).error).toMatchObject({ code: "ILLEGAL_CHARACTER", line: 2, column: "a" });
  });

  it.each([
    ["replace", { a: "x\ufffdy", b: "\ufffd" }],
    ["remove", { a: "xy", b: "" }],
  ])("are dealt with by %s in every format, with a warning", async (policy, first) => {
    const { json, warnings } = await run(
      `errors: { illegalCharacters: ${policy} }\noutput: { formats: [xml, json] }`,
      csv,
    );
    expect(JSON.parse(json)[0]).toEqual(first);
    expect(warnings).toMatchObject([{ code: "ILLEGAL_CHARACTER", count: 2, line: 2 }]);
  });

  it("stay where only JSON is written", async () => {
    expect(JSON.parse((await run("output: { formats: [json] }", csv)).json)[0]).toEqual({ a: "x\u0001y", b: "\uffff" });
  });
});

describe("VALUE_DIFFERS", () => {
  const csv = "batch,id,name\nB1,A,Ada\nB1,A,\nB2,A,Eve\nB3,C,Cy\n";

  it.each([
    ['all/g: { $group: id, "@name": "${name}" }', 1],
    ['all/g: { $group: { adjacent: id }, "@name": "${name}", again: "${name}" }', 1],
    ['all: { "@batch": "${batch}", r: { $each: row } }', 2],
    ['all: { r: { $each: row }, batch: "${batch}" }', 2],
  ])("counts each later row with another value once in %s", async (document, count) => {
    const { warnings } = await run(`output: { formats: [xml, json] }\ndocument:\n  ${document}`, csv, { chunk: 5 });
    expect(warnings.filter(({ code }) => code !== "ROWS_UNWRITTEN")).toMatchObject([
      { code: "VALUE_DIFFERS", count, line: 4 },
    ]);
  });

  it("fails the file where it is fatal", async () => {
    const mapping = 'errors: { fatal: [VALUE_DIFFERS] }\ndocument: { all/g: { $group: id, $value: "${name}" } }';
    expect((await attempt(mapping, csv)).error).toMatchObject({ code: "VALUE_DIFFERS", line: 4 });
  });
});

describe("rows of the wrong length", () => {
  it("drops empty surplus cells and pads short rows when told to", async () => {
    const { json } = await run(
      "input: { shortRows: pad, longRows: trim }\noutput: { formats: [json], indent: 0 }",
      "a,b\n1,2\n1,2\n3\n4,5,,\n",
    );
    expect(json).toBe('[{"a":"1","b":"2"},{"a":"1","b":"2"},{"a":"3","b":""},{"a":"4","b":"5"}]\n');
  });

  it("refuses a surplus cell that holds something", async () => {
    expect((await attempt("", "a,b\n1,2\n1,2\n3,4,5\n1,2\n")).error).toMatchObject({ code: "LONG_ROW", line: 4 });
  });
});
