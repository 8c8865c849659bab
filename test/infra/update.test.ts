// A stack of the first release updates to this one without losing a bucket, a queue or a log group.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RowtreeConverter } from "../../infra/index.ts";
import { PROPS, STATEFUL_TYPES, synthesize } from "./released/stacks.ts";
import RELEASED from "./released/templates.json" with { type: "json" };
import { APP_CONTEXT, folderOf } from "./synth.ts";

/** What `cdk diff`, which knows CloudFormation's create-only properties, says would be lost: `{ id: impact }`. */
function losses(deployed, assembly) {
  const template = join(folderOf({ "t.json": JSON.stringify({ Resources: deployed }) }), "t.json");
  const args = ["diff", "--no-notices", "--no-color", "--app", assembly, "--template", template];
  const { status, stdout, stderr } = spawnSync(process.execPath, ["node_modules/aws-cdk/bin/cdk", ...args], {
    encoding: "utf8",
    env: { ...process.env, CDK_HOME: folderOf() },
  });
  expect(status, stderr).toBe(0);
  const changes = (stdout + stderr).matchAll(
    /^\[[-~]\] (\S+) (?:\S+ )?(\S+) (replace|may be replaced|destroy|orphan)/gm,
  );
  const stateful = [...changes].filter(([, type]) => STATEFUL_TYPES.includes(type));
  return Object.fromEntries(stateful.map(([, , id, impact]) => [id, impact]));
}

const NEWER_PROPS = { include: ["*.csv", "*.xlsx"], exclude: ["tmp/**"], deleteOutputs: true, allowEmptyInputs: true };

test.each([
  ...Object.keys(PROPS).map((name) => [name, "the same props", {}]),
  ["ready-made", "the newer props", NEWER_PROPS],
])("the %s stack, with %s, keeps every ID and replaces nothing that holds data", (name, _, more) => {
  const assembly = folderOf();
  const props = (stack) => ({ ...PROPS[name](stack), ...more });
  const { Resources, Outputs } = synthesize(RowtreeConverter, props, APP_CONTEXT, assembly);
  const { ids, stateful } = RELEASED[name];
  expect(ids.filter((id) => !(id in Resources || id in Outputs))).toEqual([]);
  expect(losses(stateful, assembly)).toEqual({});
});

test("the comparison finds a changed create-only property of each type, and a changed ID", () => {
  const assembly = folderOf();
  synthesize(RowtreeConverter, PROPS["ready-made"], APP_CONTEXT, assembly);
  const deployed = structuredClone(RELEASED["ready-made"].stateful);
  deployed.ConverterInputBucketB3DF9086.Properties.BucketName = "named";
  deployed.ConverterQueue594D56BC.Properties.FifoQueue = true;
  deployed.ConverterLogs80DA6418.Properties.LogGroupName = "named";
  deployed.FormerBucket = deployed.ConverterOutputBucket34E4B20A;
  deployed.FormerQueue = deployed.ConverterDeadLetterQueue91BCAD46;
  expect(losses(deployed, assembly)).toEqual({
    ConverterInputBucketB3DF9086: "replace",
    ConverterQueue594D56BC: "replace",
    ConverterLogs80DA6418: "replace",
    FormerBucket: "orphan",
    FormerQueue: "destroy",
  });
});
