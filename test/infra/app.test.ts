import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderOf } from "./synth.ts";

function cdkSynth(...context) {
  const out = folderOf();
  const args = ["synth", "--quiet", "--no-notices", "--output", out, ...context.flatMap((pair) => ["-c", pair])];
  const { status, stderr } = spawnSync(process.execPath, ["node_modules/aws-cdk/bin/cdk", ...args], {
    encoding: "utf8",
    env: { ...process.env, CDK_HOME: folderOf(), npm_config_update_notifier: "false" },
  });
  return { status, stderr, template: () => JSON.parse(readFileSync(join(out, "Rowtree.template.json"), "utf8")) };
}

test("cdk synth makes the stack, with its mappings and plainly named outputs", () => {
  const { status, stderr, template } = cdkSynth();
  expect(status, stderr).toBe(0);
  const { Outputs, Resources } = template();
  const names = ["InputUri", "OutputUri", "MappingUri", "MappingParameterPath", "QueueUrl", "FunctionName"];
  expect(Object.keys(Outputs)).toEqual([...names, "LogGroupName", "MaxConcurrency", "ScaleOutConcurrency"]);
  expect(Outputs.MappingParameterPath.Value).toBe("/rowtree/Rowtree/Converter/");
  expect(Object.values(Resources).map(({ Type }) => Type)).toContain("Custom::CDKBucketDeployment");
  expect(Resources).toHaveProperty("ConverterQueue594D56BC");
});

test("the context sets the stack's name and the props", () => {
  const settings = ["stackName=Staging", "mappingStore=ssm", "requireMapping=true", "maxConcurrency=5", "timeout=2m"];
  const { status, stderr, template } = cdkSynth(...settings, "team=data", "allowEmpty=true");
  expect(status, stderr).toBe(0);
  expect(stderr.match(/(?<=Warning: The context sets )"\S+"/g)).toEqual(['"allowEmpty"']);
  const text = JSON.stringify(template());
  expect(text).toContain('"Name":"/rowtree/Staging/Converter/orders"');
  expect(text).toContain('"ROWTREE_REQUIRE_MAPPING":"true"');
  const { Resources, Outputs } = template();
  expect(Resources.ConverterHandlerUploads5209D019.Properties.ScalingConfig).toEqual({ MaximumConcurrency: 5 });
  expect(Resources.ConverterHandler892CC186.Properties.Timeout).toBe(120);
  expect([Outputs.MaxConcurrency.Value, Outputs.ScaleOutConcurrency.Value]).toEqual(["5", "100"]);
});

test.each([
  ["requireMapping=yes", 'requireMapping is "yes". Use true or false.'],
  ["maxConcurency=5", 'Did you mean "maxConcurrency"?'],
])("%s gets a message, and no stack trace", (setting, message) => {
  const { status, stderr } = cdkSynth(setting);
  expect(status).toBe(1);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});
