import { Stack } from "aws-cdk-lib";
import { Annotations, Match } from "aws-cdk-lib/assertions";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { describe, expect, test } from "vitest";
import { build, lake, synth } from "./synth.ts";

const plain = synth();

describe("triggers", () => {
  const warnings = (stack, text) => Annotations.fromStack(stack).findWarning("*", Match.stringLikeRegexp(text));

  test("a notification on an existing bucket is merged, filtered by the encoded prefix, and warned of", () => {
    const { all, stack, environment } = synth((stack) => ({ inputBucket: lake(stack), inputPrefix: "new é/k=v+" }));
    const [notifications] = all("Custom::S3BucketNotifications");
    expect(notifications).toMatchObject({ BucketName: "lake", Managed: false });
    expect(notifications.NotificationConfiguration.QueueConfigurations[0].Filter.Key.FilterRules).toEqual([
      { Name: "prefix", Value: "new+%C3%A9/k%3Dv%2B/" },
    ]);
    expect(environment.ROWTREE_INPUT).toBe("s3://lake/new é/k=v+/");
    expect(warnings(stack, "can erase the notification")).toHaveLength(1);
    expect(warnings(plain.stack, ".")).toEqual([]);
  });

  test("a bucket of another stack in the app makes no cycle", () => {
    const { all } = synth((stack) => ({ inputBucket: new Bucket(new Stack(stack.node.root, "Data"), "Lake") }));
    expect(all("Custom::S3BucketNotifications")).toMatchObject([{ Managed: false }]);
  });

  test("eventbridge leaves an existing bucket's notifications alone", () => {
    const { all, resource, rules } = synth((stack) => ({
      inputBucket: lake(stack),
      inputPrefix: "a b",
      trigger: "eventbridge",
    }));
    expect(all("Custom::S3BucketNotifications")).toEqual([]);
    expect(rules).toMatchObject([
      {
        EventPattern: {
          source: ["aws.s3"],
          "detail-type": ["Object Created"],
          detail: { bucket: { name: ["lake"] }, object: { key: [{ prefix: "a b/" }, { prefix: "a+b/" }] } },
        },
        Targets: [{ Arn: "<Queue.Arn>", DeadLetterConfig: { Arn: "<DeadLetterQueue.Arn>" } }],
      },
    ]);
    expect(resource("ConverterQueuePolicy").Properties.PolicyDocument.Statement[1]).toMatchObject({
      Principal: { Service: "events.amazonaws.com" },
      Condition: { ArnEquals: { "aws:SourceArn": "<UploadRule.Arn>" } },
    });
  });

  test("eventbridge is switched on for the construct's own bucket", () => {
    const [notifications] = synth({ trigger: "eventbridge" }).all("Custom::S3BucketNotifications");
    expect(notifications.NotificationConfiguration).toEqual({ EventBridgeConfiguration: {} });
  });

  test("deleteOutputs adds deletions under the same prefix, but not expiries", () => {
    const props = { inputPrefix: "in", deleteOutputs: true };
    const [{ NotificationConfiguration }] = synth(props).all("Custom::S3BucketNotifications");
    const target = { QueueArn: "<Queue.Arn>", Filter: { Key: { FilterRules: [{ Name: "prefix", Value: "in/" }] } } };
    expect(NotificationConfiguration.QueueConfigurations).toEqual([
      { ...target, Events: ["s3:ObjectCreated:*"] },
      { ...target, Events: ["s3:ObjectRemoved:*"] },
    ]);
    expect(synth({ ...props, trigger: "eventbridge" }).rules[0].EventPattern).toMatchObject({
      "detail-type": ["Object Created", "Object Deleted"],
      detail: { object: { key: [{ prefix: "in/" }] }, reason: [{ "anything-but": "Lifecycle Expiration" }] },
    });
  });

  test("none connects nothing", () => {
    const { all, rules } = synth({ trigger: "none" });
    expect([...all("Custom::S3BucketNotifications"), ...rules]).toEqual([]);
  });

  test.each([
    ["notification", "s3.amazonaws.com"],
    ["eventbridge", "events.amazonaws.com"],
  ])("with %s, a key encrypts everything and trusts %s", (trigger, service) => {
    const { all } = synth((stack) => ({ trigger, encryptionKey: new Key(stack, "Key") }));
    for (const type of ["AWS::S3::Bucket", "AWS::SQS::Queue", "AWS::Logs::LogGroup"]) {
      for (const properties of all(type)) expect(JSON.stringify(properties)).toContain("<Key.Arn>");
    }
    expect(all("AWS::KMS::Key")[0].KeyPolicy.Statement.slice(1)).toMatchObject([
      { Principal: { Service: "logs.<Region>.amazonaws.com" } },
      { Principal: { Service: service }, Condition: { StringEquals: { "aws:SourceAccount": "<AccountId>" } } },
    ]);
  });

  test("an imported key gets a warning for each service that its policy must trust", () => {
    const arn = "arn:aws:kms:us-east-1:111122223333:key/1234abcd-12ab-34cd-56ef-1234567890ab";
    const { stack } = build((stack) => ({ encryptionKey: Key.fromKeyArn(stack, "Key", arn) }));
    expect(warnings(stack, "to the (s3|logs) service")).toHaveLength(2);
  });
});
