import { globSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";

const schema = JSON.parse(readFileSync("dist/mapping.schema.json", "utf8"));
const validate = new Ajv({ strict: true }).compile(schema);

test.each(globSync("{test/cases,examples}/*/{mapping,base}.{yaml,json}"))("the JSON Schema accepts %s", (path) => {
  validate(parse(readFileSync(path, "utf8")));
  expect(validate.errors).toBeNull();
});

test.each([
  "{}",
  "{ version: 2 }",
  "{ version: 1, feilds: {} }",
  "{ version: 1, fields: { a: int } }",
  "{ version: 1, fields: { a: { scale: -1 } } }",
  "{ version: 1, document: { a/b: { c: { $eahc: row } } } }",
  "{ version: 1, document: { a: [b] } }",
])("the JSON Schema refuses %s", (text) => {
  expect(validate(parse(text))).toBe(false);
});

test("every key has a description for the editor to show", () => {
  const lacking = [];
  JSON.stringify(schema, (key, value) => {
    if (key === "properties") lacking.push(...Object.keys(value).filter((name) => !value[name].description));
    return value;
  });
  expect(lacking).toEqual([]);
});
