import { Duration, Size } from "aws-cdk-lib";
import { CURRENTLY_RECOMMENDED_FLAGS } from "aws-cdk-lib/cx-api";
import { expect, test } from "vitest";
import { contextWarnings, settingsFrom } from "../../infra/context.ts";

test("every plain prop is read, from the text of -c and from the values of cdk.json", () => {
  const plain = {
    stackName: "Staging",
    inputPrefix: "in",
    outputPrefix: "2026",
    allowEmptyInputs: true,
    deleteOutputs: true,
    mappingPrefix: "",
    mappingParameterPath: "/maps/",
    mappings: "maps",
    mappingStore: "ssm",
    requireMapping: true,
    adapters: "a.mjs",
    trigger: "eventbridge",
    unmarshal: true,
    http: false,
    memorySize: 3008,
    maxConcurrency: 5,
    scaleOutConcurrency: 3,
    logRetention: 7,
    dashboard: false,
  };
  const asText = Object.fromEntries(Object.entries(plain).map(([name, value]) => [name, String(value)]));
  expect([settingsFrom(plain), settingsFrom(asText)]).toEqual([plain, plain]);
  expect(settingsFrom({ timeout: "90s", ephemeralStorageSize: "2 GiB", scaleOutThreshold: "256MiB" })).toEqual({
    timeout: Duration.seconds(90),
    ephemeralStorageSize: Size.gibibytes(2),
    scaleOutThreshold: Size.mebibytes(256),
  });
  expect(settingsFrom({ mappings: null })).toEqual({});
});

test.each([
  ["*.{csv,{p,t}sv}", ["*.{csv,{p,t}sv}"]],
  ["[0-9]*", ["[0-9]*"]],
  ['["*.csv", "a,b/**"]', ["*.csv", "a,b/**"]],
  [["*.csv"], ["*.csv"]],
])("the patterns %j are read", (value, list) => {
  expect(settingsFrom({ include: value, exclude: value })).toEqual({ include: list, exclude: list });
});

test.each([
  ["include", "*.csv,*.{dat,psv}", "a JSON list"],
  ["exclude", "[*.tmp]", "inside single quotes"],
  ["maxConcurrency", "five", 'maxConcurrency is "five". Use a whole number.'],
  ["maxConcurrency", "", "a whole number"],
  ["maxConcurrency", [5], "a whole number"],
  ["dashboard", "no", "Use true or false."],
  ["timeout", 30, "with a unit (s, m), as in 5m"],
  ["timeout", "1constructor", "with a unit"],
  ["scaleOutThreshold", "1GB", "(MiB, GiB)"],
  ["logRetention", "10", "days: 1, 3, 5, 7, 14,"],
  ["inputPrefix", { a: 1 }, "Use text."],
  ["trigger", "sns", "one of: notification, eventbridge, none"],
  ["inputBucket", "lake", "takes a CDK object"],
  ["encryption-key", "arn", "the prop encryptionKey takes a CDK object"],
])("%s=%j is refused", (name, value, message) => {
  expect(() => settingsFrom({ [name]: value })).toThrow(message);
});

test.each([
  ["maxConcurency", "maxConcurrency"],
  ["max-concurrency", "maxConcurrency"],
  ["MAX_CONCURRENCY", "maxConcurrency"],
  ["concurrency", "maxConcurrency"],
  ["scaleoutConcurrency", "scaleOutConcurrency"],
  ["mapping", "mappings"],
  ["requireMappings", "requireMapping"],
  ["ouputPrefix", "outputPrefix"],
  ["includes", "include"],
  ["deleteOutput", "deleteOutputs"],
  ["htpp", "http"],
])("%s is taken for a slip for %s", (key, meant) => {
  expect(() => settingsFrom({ [key]: "5" })).toThrow(`"${key}", which is no setting. Did you mean "${meant}"?`);
});

test("the CDK's keys and the user's own are left alone", () => {
  const cdk = ["aws:cdk:bundling-stacks", "acknowledged-issue-numbers", "cli-telemetry", "vpc-provider:account=1"];
  const own = "env stage team owner account region profile project tags stackTags vpcId vpn host timezone warnings";
  const keys = [...Object.keys(CURRENTLY_RECOMMENDED_FLAGS), ...cdk, ...own.split(" "), "constructor", ""];
  const context = Object.fromEntries(keys.map((key) => [key, "x"]));
  expect(settingsFrom(context)).toEqual({});
  expect(contextWarnings({ ...context, include: "*.csv" })).toEqual([expect.stringContaining('"vpcId"')]);
});

test.each([
  ["allowEmpty", 'Did you mean "allowEmptyInputs"?'],
  ["includePatterns", 'Did you mean "include"?'],
  ["lambda-timeout", 'Did you mean "timeout"?'],
  ["memory", 'Did you mean "memorySize"?'],
  ["rowtree:deleteOutputs", 'Did you mean "deleteOutputs"?'],
  ["ROWTREE_REQUIRE_MAPPING", 'Did you mean "requireMapping"?'],
  ["rowtree:colour", "The settings are listed"],
  ["inputBucketName", "The prop inputBucket takes a CDK object"],
])("%s gets a warning, and is not refused", (key, advice) => {
  expect(settingsFrom({ [key]: "true" })).toEqual({});
  expect(contextWarnings({ [key]: "true" })).toEqual([
    expect.stringContaining(`"${key}", which is no setting and has no effect. ${advice}`),
  ]);
});
