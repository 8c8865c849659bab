import { expect, test } from "vitest";
import { synth } from "./synth.ts";

const { template, entries } = synth({ mappings: "mappings", http: true });

test("buckets, their policies and logs outlive the stack, and nothing outlives a failed first deploy", () => {
  const kept = Object.entries(template.Resources).filter(([, { DeletionPolicy }]) => /^Retain/.test(DeletionPolicy));
  const expected = ["AWS::S3::Bucket", "AWS::S3::BucketPolicy", "AWS::Logs::LogGroup"].flatMap(entries);
  // The third log group is that of the CDK's function which copies the mappings.
  expect(expected).toHaveLength(9);
  expect(Object.fromEntries(kept)).toEqual(Object.fromEntries(expected));
  for (const [, resource] of kept) {
    expect(resource).toMatchObject({ DeletionPolicy: "RetainExceptOnCreate", UpdateReplacePolicy: "Retain" });
  }
});

test("the new mapping bucket stays empty, and so removable, until all but the queue's consumer has been created", () => {
  const [[, { DependsOn }]] = entries("Custom::CDKBucketDeployment");
  const notAwaited = Object.keys(template.Resources).filter((id) => /^Converter/.test(id) && !DependsOn.includes(id));
  expect(notAwaited.map((id) => id.slice(0, -8))).toEqual([
    "ConverterHandlerUploads",
    "ConverterMappingObjectsAwsCliLayer",
    "ConverterMappingObjectsCustomResource",
  ]);
});
