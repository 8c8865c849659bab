// Does by hand what a deploy would do, to show that the template and the built handler understand each other.
import { join } from "node:path";
import { DeleteObjectCommand } from "@aws-sdk/client-s3";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { expect, onTestFinished, test } from "vitest";
import { LocalService, PARAMETER_PATH } from "../../local/service.ts";
import { byFunction } from "../e2e/harness.ts";
import { synthesizedPolicy } from "../e2e/policy.ts";
import { assetFiles, build, folderOf, synth, view } from "./synth.ts";

const MAPPINGS = {
  "base.yaml": "version: 1\nlookups:\n  countries: { file: tables/countries.csv, key: code }\n",
  "tables/countries.csv": "code,name\nAT,Österreich\n",
  "people.yaml": `version: 1
extends: base.yaml
fields:
  name: { adapter: shout }
document:
  people/person:
    $each: row
    "@country": \${=lookup("countries", country, "name")}
    text(): \${name}
`,
};

test.each(["s3", "ssm"])("a stack with its mappings in %s converts an upload", async (mappingStore) => {
  const { stack, converter } = build((stack) => ({
    inputBucket: Bucket.fromBucketName(stack, "In", "input"),
    inputPrefix: "new files",
    outputBucket: Bucket.fromBucketName(stack, "Out", "output"),
    outputPrefix: "done",
    mappingBucket: Bucket.fromBucketName(stack, "Maps", "mappings"),
    mappingPrefix: "maps",
    mappings: folderOf(MAPPINGS),
    mappingStore,
    requireMapping: true,
    adapters: folderOf({ "index.mjs": "export const shout = (text) => text.toUpperCase();" }),
  }));
  converter.onConversionSucceeded("Done");
  const { all, rules, environment } = view(stack);
  const opt = folderOf(assetFiles(stack, all("AWS::Lambda::LayerVersion")[0].Content.S3Key));
  const service = await LocalService.start({
    settings: {
      ...environment,
      ROWTREE_ADAPTERS: join(opt, environment.ROWTREE_ADAPTERS.replace("/opt/", "")),
      ROWTREE_EVENT_BUS: "default",
    },
  });
  onTestFinished(() => service.stop());
  for (const { Name, Value } of all("AWS::SSM::Parameter")) service.aws.proxy.parameters.set(Name, Value);
  for (const { SourceObjectKeys, DestinationBucketKeyPrefix } of all("Custom::CDKBucketDeployment")) {
    for (const [name, text] of Object.entries(assetFiles(stack, SourceObjectKeys[0]))) {
      await service.putMapping(DestinationBucketKeyPrefix + name, text);
    }
  }

  await service.upload("new files/people/a.csv", "name,country\nZoë,AT\n");
  await service.idle();
  expect(await service.output("done/xml/people/a.xml")).toContain('<person country="Österreich">ZOË</person>');

  const [{ EventPattern: pattern }] = rules;
  const [event] = service.aws.proxy.events;
  expect([[event.source], [event["detail-type"]]]).toEqual([pattern.source, pattern["detail-type"]]);
  expect(event.detail.report.uri).toBe(`${pattern.detail.report.uri[0].prefix}people/a.csv.json`);

  const logged = service.workers[0].logs.filter((line) => line.includes('"_aws"')).map((line) => JSON.parse(line));
  const { Namespace, Dimensions } = all("AWS::CloudWatch::Alarm")[0];
  expect(logged).toMatchObject([
    {
      [Dimensions[0].Name]: Dimensions[0].Value,
      _aws: { CloudWatchMetrics: [{ Namespace, Dimensions: [["service"]] }] },
    },
  ]);
});

test("a stack with the props for a data lake converts, ignores and deletes as they say, within its policy", async () => {
  const { environment, all } = synth((stack) => ({
    inputBucket: Bucket.fromBucketName(stack, "In", "input"),
    inputPrefix: "lake",
    outputBucket: Bucket.fromBucketName(stack, "Out", "output"),
    mappingBucket: Bucket.fromBucketName(stack, "Maps", "mappings"),
    mappingParameterPath: PARAMETER_PATH,
    include: ["unload/**"],
    exclude: ["*manifest"],
    allowEmptyInputs: true,
    deleteOutputs: true,
  }));
  const service = await LocalService.start({ settings: { ...environment, ROWTREE_EVENT_BUS: "default" } });
  onTestFinished(() => service.stop());
  const reported = async () => {
    await service.idle();
    return service.aws.keys("output", "reports/");
  };
  for (const key of ["unload/0000_part_00", "unload/manifest", "other/a.csv"])
    await service.upload(`lake/${key}`, "a\n1\n");
  await service.upload("lake/unload/0001_part_00", "");
  expect(await reported()).toEqual(["reports/unload/0000_part_00.json", "reports/unload/0001_part_00.json"]);
  expect((await service.report("unload/0001_part_00")).status).toBe("converted");
  await service.aws.s3.send(new DeleteObjectCommand({ Bucket: "input", Key: "lake/unload/0000_part_00" }));
  expect(await reported()).toEqual(["reports/unload/0001_part_00.json"]);
  expect(synthesizedPolicy().denied(service.aws.proxy.calls.filter(byFunction))).toEqual([]);

  const counted = service.workers[0].logs.flatMap((line) => JSON.parse(line)._aws?.CloudWatchMetrics[0].Metrics ?? []);
  for (const name of ["FilesIgnored", "OutputsDeleted"]) {
    expect(counted.map(({ Name }) => Name)).toContain(name);
    expect(all("AWS::CloudWatch::Dashboard")[0].DashboardBody).toContain(`"${name}"`);
  }
});
