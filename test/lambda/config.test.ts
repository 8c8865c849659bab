import { expect, test } from "vitest";
import { readConfig } from "../../lambda/config.ts";

test("a missing last slash and spaces are forgiven", () => {
  const settings = { ROWTREE_OUTPUT: "s3://b/out", ROWTREE_INPUT: "s3://b/out2", ROWTREE_MAPPINGS: "s3://m, ssm:/a/b" };
  expect(readConfig(settings)).toMatchObject({
    output: { bucket: "b", key: "out/" },
    stores: ["s3://m/", "ssm:/a/b/"],
  });
});

test.each([
  [{ ROWTREE_OUTPUT: undefined }, "ROWTREE_OUTPUT must be s3://"],
  [{ ROWTREE_MAPPINGS: "ssm:a/" }, "ROWTREE_MAPPINGS must list"],
  [{ ROWTREE_INPUT: "s3://b/" }, "ROWTREE_OUTPUT (s3://b/out/) lies inside ROWTREE_INPUT"],
  [{ ROWTREE_INPUT: "s3://b/out/in/" }, "lies inside ROWTREE_OUTPUT"],
  [{ ROWTREE_MAPPINGS: "s3://b/out/" }, "lies inside ROWTREE_MAPPINGS"],
  [{ ROWTREE_INPUT: "s3://i/", ROWTREE_MAPPINGS: "s3://i/maps/" }, "lies inside ROWTREE_INPUT"],
  [{ ROWTREE_REQUIRE_MAPPING: "maybe" }, "true or false"],
  [{ ROWTREE_UNMARSHAL: "on" }, "ROWTREE_UNMARSHAL must be true or false"],
  [{ ROWTREE_INCLUDE: "*.csv" }, 'ROWTREE_INCLUDE must be a list of patterns, such as ["*.csv"'],
  [{ ROWTREE_EXCLUDE: '["tmp/"]' }, 'ROWTREE_EXCLUDE has the pattern "tmp/", which names a folder'],
  [{ ROWTREE_TEMP_MB: "1GB" }, "whole number"],
])("%j is refused", (settings, message) => {
  expect(() => readConfig({ ROWTREE_OUTPUT: "s3://b/out/", ...settings })).toThrow(message);
});
