import { expect, test } from "vitest";
import { attempt, COMPACT, faultsOf, run } from "../run/harness.ts";

test("assert() makes a row bad with its own message and hint, and blames its own condition's column", async () => {
  const fields = `fields:\n  ok: { expr: 'assert(a != "x", "no x") && assert(b != "y", concat("b is ", b), "Write z.")' }\n`;
  const { error } = await attempt(fields, "a,b\n1,2\n1,y\n");
  expect(error).toMatchObject({
    code: "CHECK_FAILED",
    line: 3,
    column: "b",
    message: expect.stringContaining("b is y"),
  });
  expect(error.hint).toContain("Write z.");
  expect((await run(`${fields}errors: { maxRejects: 1 }`, "a,b\nx,2\n1,2\n")).rejects).toMatchObject([
    { line: 2, message: "no x" },
  ]);
});

test("assert() refuses a constant as its condition", async () => {
  expect(JSON.stringify(await faultsOf(`where: assert("a > 1", "no")`))).toContain("is a constant");
});

const urlOf = (cell) =>
  attempt(`${COMPACT}document: { u: '\${=url(a, "https://example.com/shop/")}' }`, `a,b\n"${cell}",1\n`);

test.each([
  ["tea/thé vert", "https://example.com/shop/tea/th%C3%A9%20vert"],
  ["/a%20b?q=[1]|50%#x#y", "https://example.com/a%20b?q=%5B1%5D%7C50%25#x%23y"],
  ["HTTP://Bücher.example", "http://xn--bcher-kva.example/"],
  ["http://a/[", "http://a/%5B"],
  ["https://[::1]/", "https://[::1]/"],
])("url() makes %s absolute and ASCII", async (cell, url) => {
  expect((await urlOf(cell)).xml).toBe(`<u>${url}</u>\n`);
});

test.each(["www.example.com/a", "mailto:a@example.com", "https://"])("url() refuses %s", async (cell) => {
  expect((await urlOf(cell)).error?.message).toContain("is not a web address");
});
