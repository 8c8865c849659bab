import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Duration, Stack, Validations } from "aws-cdk-lib";
import { Vpc } from "aws-cdk-lib/aws-ec2";
import { EventBus } from "aws-cdk-lib/aws-events";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Topic } from "aws-cdk-lib/aws-sns";
import { AwsSolutionsChecks } from "cdk-nag";
import { expect, test } from "vitest";
import { build, folderOf, newStack } from "./synth.ts";

/** The rules that cdk-nag and the template validator find broken, warnings included. */
function findings(make) {
  const stack = newStack({ validate: true });
  const app = stack.node.root;
  make(stack);
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  try {
    app.synth();
  } catch (error) {
    if (error.name !== "ValidationFailed") throw error;
  } finally {
    process.exitCode = undefined;
  }
  const report = JSON.parse(readFileSync(join(app.outdir, "validation-report.json"), "utf8"));
  return report.pluginReports.flatMap(({ violations }) => violations.map((v) => `${v.ruleName}: ${v.description}`));
}

function vpcOf(stack) {
  const vpc = new Vpc(stack, "Vpc", { restrictDefaultSecurityGroup: false });
  vpc.addFlowLog("Flow");
  return vpc;
}

const key = (stack) => new Key(stack, "Key", { enableKeyRotation: true });

test.each([
  ["no props", () => ({})],
  ["mappings in S3", () => ({ mappings: "mappings" })],
  ["mappings in SSM", () => ({ mappings: "mappings", mappingStore: "ssm" })],
  ["a key and notifications", (stack) => ({ encryptionKey: key(stack), mappings: "mappings" })],
  ["HTTP", (stack) => ({ http: true, encryptionKey: key(stack) })],
  ["a key of another stack", (stack) => ({ encryptionKey: key(new Stack(stack.node.root, "Keys")) })],
  [
    "everything else",
    (stack) => ({
      trigger: "eventbridge",
      inputPrefix: "in",
      include: ["*.{csv,xlsx}"],
      deleteOutputs: true,
      encryptionKey: key(stack),
      vpc: vpcOf(stack),
      timeout: Duration.minutes(5),
      eventBus: new EventBus(stack, "Bus"),
      alarmTopic: new Topic(stack, "Topic", { enforceSSL: true }),
      adapters: join(folderOf({ "a.mjs": "export const same = (text) => text;" }), "a.mjs"),
    }),
  ],
])("cdk-nag and the template validator accept %s", (_, props) => {
  expect(findings((stack) => build(props, stack))).toEqual([]);
});

test("both are at work, and the construct's suppressions do not cover its neighbours", () => {
  const found = findings((stack) => {
    const { converter } = build({}, stack);
    new Bucket(stack, "Neighbour", { enforceSSL: true });
    converter.queue.node.defaultChild.addPropertyOverride("DelaySeconds", 100_000);
  });
  expect(found).toEqual(
    expect.arrayContaining([expect.stringContaining("AwsSolutions-S1"), expect.stringContaining("100000")]),
  );
});
