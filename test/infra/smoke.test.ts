import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { jsonAnswer } from "../../local/answers.ts";
import { BUCKETS, LocalService } from "../../local/service.ts";
import { quotaAdvice } from "../../scripts/smoke-quota.ts";
import { folderOf } from "./synth.ts";

const asksForQuota = ({ headers }) => headers.authorization?.includes("/lambda/aws4_request");

const ADDRESSES = ["--input", "s3://input", "--output", "s3://output/", "--mappings", "s3://mappings/"];

/** `quota` is the account's unreserved concurrency. Without one, the caller may not ask for it. */
async function started(options, quota = undefined) {
  const service = await LocalService.start(options);
  const answer = quota
    ? jsonAnswer({ AccountLimit: { ConcurrentExecutions: 5000, UnreservedConcurrentExecutions: quota } })
    : jsonAnswer({ __type: "AccessDeniedException", message: "not allowed" }, 403);
  service.aws.proxy.intercept = (call) => (asksForQuota(call) ? { kind: "answer", answer } : undefined);
  onTestFinished(() => service.stop());
  return service;
}

function smoke(service, args, cwd = folderOf()) {
  const env = service?.aws.environment ?? process.env;
  return new Promise((done) => {
    execFile(process.execPath, [resolve("scripts/smoke.ts"), ...args], { cwd, env }, (error, stdout, stderr) =>
      done({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

const allKeys = async ({ aws }) => (await Promise.all(Object.values(BUCKETS).map((name) => aws.keys(name)))).flat();

test("it passes on a working service, with the addresses that a deploy saved, and removes only its own files", async () => {
  const settings = { ROWTREE_INPUT: "s3://input/in/", ROWTREE_OUTPUT: "s3://output/out/" };
  const service = await started({ settings: { ...settings, ROWTREE_REQUIRE_MAPPING: "true" } });
  await service.putMapping("default.yaml", "version: 1");
  const Rowtree = { InputUri: "s3://input/in/", OutputUri: "s3://output/out/", MappingUri: "s3://mappings/" };
  const result = await smoke(service, [], folderOf({ "cdk-outputs.json": JSON.stringify({ Rowtree }) }));
  expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("Passed"), stderr: "" });
  expect(result.stdout).toMatch(/quota was not checked.*lambda:GetAccountSettings.*not allowed/);
  await service.idle();
  expect(await allKeys(service)).toEqual(["default.yaml"]);
});

test.each([
  ["nothing converts", { workers: 0 }, ["--wait", "1"], /No report came/],
  ["the mapping is not found", { settings: { ROWTREE_MAPPINGS: "ssm:/other/" } }, [], /is not as expected/],
  [
    "the file fails",
    { settings: { ROWTREE_MAPPINGS: "ssm:/other/", ROWTREE_REQUIRE_MAPPING: "true" } },
    [],
    /NO_MAPPING/,
  ],
])("it fails and tidies up if %s", async (_, options, args, message) => {
  const service = await started(options);
  const result = await smoke(service, [...ADDRESSES, ...args]);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(await allKeys(service)).toEqual([]);
});

test("it holds the deployed concurrency against the quota of the stack's Region, and says what to set", async () => {
  const service = await started({}, 10);
  const Rowtree = {
    InputUri: "s3://input/",
    OutputUri: "s3://output/",
    MappingUri: "s3://mappings/",
    QueueUrl: "https://sqs.eu-west-1.amazonaws.com/111122223333/queue",
    MaxConcurrency: "30",
    ScaleOutConcurrency: "50",
  };
  const deployed = await smoke(service, [], folderOf({ "cdk-outputs.json": JSON.stringify({ Rowtree }) }));
  expect(deployed.status).toBe(0);
  expect(deployed.stdout).toMatch(/Warning: the account can run 10 Lambda calls at once, and the stack may make 82/);
  expect(deployed.stdout).toContain("npm run deploy -- -c maxConcurrency=4 -c scaleOutConcurrency=4");
  expect(service.aws.proxy.calls.find(asksForQuota).headers.authorization).toContain("/eu-west-1/");

  const lowered = await smoke(service, [...ADDRESSES, "--max-concurrency", "4", "--scale-out-concurrency", "4"]);
  expect(lowered.stdout).toContain("The quota is enough");
});

test("the advice uses the whole quota, raises neither prop, and is what the construct accepts", () => {
  for (const [files, ranges] of [
    [20, 100],
    [2, 100],
    [1000, 1],
    [3, 3],
  ]) {
    for (let quota = 5; quota < files + ranges + 2; quota++) {
      const advice = quotaAdvice(quota, { files, ranges });
      const [fewerFiles, fewerRanges] = /=(\d+) .*=(\d+)/.exec(advice).slice(1).map(Number);
      expect(fewerFiles + fewerRanges + 2).toBe(quota);
      expect(fewerFiles >= 2 && fewerFiles <= files && fewerRanges >= 1 && fewerRanges <= ranges).toBe(true);
    }
  }
  expect(quotaAdvice(4, { files: 20, ranges: 100 })).toMatch(/\nRaise .* by 118 or more in Service Quotas\.$/);
});

test.each([
  [[...ADDRESSES, "--max-concurrency", "many"], /whole number/],
  [[], /--input is missing/],
  [["--input", "input"], /Give it as s3:/],
  [[...ADDRESSES, "--wait", "soon"], /number of seconds/],
])("a wrong call exits 2: %j", async (args, message) => {
  expect(await smoke(undefined, args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
