import { describe, expect, test } from "vitest";
import { converted, settingsIn } from "./harness.ts";

describe("empty cells past the last column", () => {
  test.each([
    ["a,b\n1,2,\n3,4,\n", {}],
    ["a,b,\n1,2,\n3,4\n", {}],
    ["a,b,c\n1,\n3,4,5,\n", { shortRows: "pad" }],
    ["H,1,,\nD,2,3,4\nH,5,,\n", { records: { by: 1, layouts: { H: ["k", "a"], D: ["k", "a", "b", "c"] } } }],
  ])("are dropped where the rows agree on them: %j", async (text, input) => {
    expect((await converted(text, input)).error).toBeUndefined();
  });

  test.each([
    ["a,b,memo\n1,x,\n2,y,z,\n", {}, 3],
    ["a,b,memo\n2,y,z,\n1,x,\n3,x,\n", {}, 2],
    ["a,b,memo,\n1,x,,\n2,y,z,,\n3,x,,\n", {}, 3],
    ["1,x,\n2,y,z,\n3,x,\n", { header: ["a", "b", "memo"] }, 2],
    ["D,1,\nD,2,3,\nD,4,\n", { records: { by: 1, layouts: { D: ["k", "a", "b"] } } }, 2],
  ])("make a bad row where the others lack them: %j", async (text, input, line) => {
    const { error } = await converted(text, input);
    expect(error).toMatchObject({ code: "LONG_ROW", line });
    expect((await converted(text, { ...input, ...settingsIn(error.hint) })).error).toBeUndefined();
  });
});

describe("the marks of unmarshal", () => {
  // Each of these is a file as the unmarshal of version 0.1.0 writes it.
  test.each([
    ['name,"phone"\nAda,"\'+44 20"\n', ["Ada|+44 20"]],
    ['user-id,"a, b"\n"\'=A1","x;y"\n', ["=A1|x;y"]],
    ['sku,name,qty\nA,x,1\nB,y,2\nTotal,,"3"\n', ["A|x|1", "B|y|2", "Total||3"]],
    ['sku,qty,note\nA,1,x\nB,2,y\nGrand Total,7,""\n', ["A|1|x", "B|2|y", "Grand Total|7|"]],
    ['id,"phone"\n1,"\'+44 20"\nClosing balance,\n', ["1|+44 20", "Closing balance|"]],
    ['a,b\nkg,"m"\n1,2\n', ["kg|m", "1|2"]],
    ['a,b\n1,2\nSource: the shop,""\n', ["1|2", "Source: the shop|"]],
  ])("count in %j", async (text, rows) => {
    expect((await converted(text)).rows).toEqual(rows);
  });

  test.each([
    ['"user id!","phone"\n"1","\'+44 20"\n', {}],
    ['id,"phone"\r\n1,"\'+44 20"\r\n', {}],
    ['id,"phone"\n"1","\'+44 20"\n', {}],
    ['"1","\'+44 20"\n', { header: false }],
  ])("do not take the apostrophe from %j", async (text, input) => {
    expect((await converted(text, input)).rows).toEqual(["1|'+44 20"]);
  });

  test.each(['sku,name,qty\nA,x,"1"\nB,y,"2"\nTotal,,"3"\n', 'sku,name,qty\r\nA,x,1\r\nB,y,2\r\nTotal,,"3"\r\n'])(
    "do not keep the total of %j",
    async (text) => {
      expect(await converted(text)).toMatchObject({ rows: ["A|x|1", "B|y|2"], codes: ["TOTALS_ROW"] });
    },
  );
});
