import { expect, it } from "vitest";
import { readXml } from "../../../engine/schema/read/xml.ts";

const read = (text) => readXml("a.xml", Buffer.from(text));

it("joins text around a comment, keeps CDATA, and drops the white space between elements", () => {
  const { children } = read("<a>x<!-- c -->y &amp;lt;<![CDATA[<z>]]>\n  <b/>\n</a>");
  expect(children).toMatchObject(["xy &lt;", "<z>", { local: "b" }]);
});

it("turns a line break in an attribute into a space, unless it is a character reference", () => {
  expect(read('<a b="x\ny&#10;z"/>').attributes).toEqual(new Map([["b", "x y\nz"]]));
});

it("gives each element its namespace, its prefixes and its offset", () => {
  const root = read('<a xmlns="urn:a" xmlns:p="urn:p"><p:b/><c xmlns=""/></a>');
  expect([root, ...root.children]).toMatchObject([
    { namespace: "urn:a", local: "a", offset: 0 },
    { namespace: "urn:p", local: "b", offset: 33 },
    { namespace: "", local: "c", offset: 39 },
  ]);
  expect(root.children[1].scope.get("p")).toBe("urn:p");
  expect(root.attributes.size).toBe(0);
});

it("reads elements 200 deep, and refuses 201", () => {
  const nested = (depth) => "<a>".repeat(depth) + "</a>".repeat(depth);
  expect(read(nested(200)).local).toBe("a");
  expect(() => read(nested(201))).toThrow("nested more than 200 deep");
});
