// What the synth says of the things around a converter: other converters, and the resources that it is given.
import { App, Aws, Stack } from "aws-cdk-lib";
import { Annotations, Match } from "aws-cdk-lib/assertions";
import { SubnetType, Vpc } from "aws-cdk-lib/aws-ec2";
import { EventBus } from "aws-cdk-lib/aws-events";
import { Alias, Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { SqsDestination } from "aws-cdk-lib/aws-s3-notifications";
import { Topic } from "aws-cdk-lib/aws-sns";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { describe, expect, test } from "vitest";
import { build, folderOf, lake, newStack, synth, view } from "./synth.ts";

const warnings = (stack, text) => Annotations.fromStack(stack).findWarning("*", Match.stringLikeRegexp(text));
const stackIn = (region, app = new App({ outdir: folderOf() })) =>
  new Stack(app, region, { env: { account: "111122223333", region } });

describe("converters in one bucket", () => {
  /** Each is `input>output`, with an optional `>trigger`, and gets a stack of its own. */
  function converters(...all) {
    const app = newStack().node.root;
    for (const [index, text] of all.entries()) {
      const [inputPrefix, outputPrefix, trigger] = text.split(">");
      const stack = new Stack(app, `S${index}`);
      const bucket = lake(stack);
      build({ inputBucket: bucket, outputBucket: bucket, inputPrefix, outputPrefix, trigger }, stack);
    }
  }

  test.each([
    [["a>out", "b>out/b"], /S1\/Converter: .* of S0\/Converter .* an outputPrefix of its own/],
    [["in>a", "in/b>b"], /S3 refuses notifications that overlap.*eventbridge/],
    [["a>b/out", "b>c"], /output "b\/out\/" of S0\/Converter lies inside the input "b\/"/],
    [["b>c", "a>b/out"], /output "b\/out\/" of S1\/Converter lies inside the input "b\/"/],
    [["a>b", "b>c", "c>a"], /a loop/],
  ])("%j are refused", (all, message) => expect(() => converters(...all)).toThrow(message));

  test.each([[["a>out", "b>out2"]], [["in>a", "in>b>eventbridge"]], [["a>b", "b/xml>c"]], [["a>b", "b>a>none"]]])(
    "%j are allowed",
    (all) => expect(() => converters(...all)).not.toThrow(),
  );

  test("a name that holds the Region is another bucket in each", () => {
    const first = stackIn("eu-west-1");
    const props = (stack) => ({ outputBucket: Bucket.fromBucketName(stack, "Out", `out-${Aws.REGION}`) });
    build(props, first);
    expect(() => build(props, stackIn("us-east-1", first.node.root))).not.toThrow();
  });
});

const farBucket = (stack) => Bucket.fromBucketAttributes(stack, "Far", { bucketName: "far", region: "us-east-1" });

test.each([
  [(stack) => ({ encryptionKey: Alias.fromAliasName(stack, "A", "alias/mine") }), /is an alias.*Key\.fromLookup/],
  [(stack) => ({ encryptionKey: new Key(stack, "K").addAlias("alias/mine") }), /is an alias/],
  [
    (stack) => ({ encryptionKey: Key.fromKeyArn(stack, "K", "arn:aws:kms:eu-west-1:111122223333:alias/a") }),
    /an alias/,
  ],
  [(stack) => ({ inputBucket: farBucket(stack) }), /inputBucket is in us-east-1 .* Deploy to us-east-1/],
  [(stack) => ({ eventBus: new EventBus(stackIn("us-east-1", stack.node.root), "Bus") }), /eventBus is in us-east-1/],
])("an alias, or a resource in another Region, is refused: %#", (props, message) => {
  expect(() => build(props, stackIn("eu-west-1"))).toThrow(message);
});

test("a far bucket is allowed without a notification, or if the stack's Region is open", () => {
  expect(() =>
    build((stack) => ({ inputBucket: farBucket(stack), trigger: "none" }), stackIn("eu-west-1")),
  ).not.toThrow();
  expect(() => build((stack) => ({ inputBucket: farBucket(stack) }))).not.toThrow();
});

describe("eventbridge with a Bucket of the app", () => {
  const props = (stack) => ({ inputBucket: new Bucket(stack, "Lake"), trigger: "eventbridge" });

  test("is switched on beside the notifications that the app sets, even later", () => {
    const { stack, converter } = build(props);
    converter.inputBucket.addObjectRemovedNotification(new SqsDestination(new Queue(stack, "Theirs")));
    expect(view(stack).all("Custom::S3BucketNotifications")).toMatchObject([
      {
        NotificationConfiguration: {
          EventBridgeConfiguration: {},
          QueueConfigurations: [{ QueueArn: "<Theirs.Arn>" }],
        },
      },
    ]);
    expect(warnings(stack, "eventBridgeEnabled")).toEqual([]);
  });

  test("is warned of where the app sets none", () => {
    const { stack, all } = synth(props);
    expect(all("Custom::S3BucketNotifications")).toEqual([]);
    expect(warnings(stack, "Set eventBridgeEnabled: true on Test/Lake")).toHaveLength(1);
  });
});

test("alarms may publish to a topic with a policy, even in another stack, and a default policy is kept", () => {
  const shared = new Stack(newStack().node.root, "Shared");
  const [strict, plain] = [new Topic(shared, "Strict", { enforceSSL: true }), new Topic(shared, "Plain")];
  for (const [index, alarmTopic] of [strict, strict, plain].entries()) {
    build({ alarmTopic }, new Stack(shared.node.root, `S${index}`));
  }
  const allow = { Effect: "Allow", Action: "sns:Publish", Principal: { Service: "cloudwatch.amazonaws.com" } };
  expect(view(shared).all("AWS::SNS::TopicPolicy")).toMatchObject([
    { Topics: ["<Strict>"], PolicyDocument: { Statement: [{ Effect: "Deny" }, allow] } },
  ]);
});

test.each([
  [SubnetType.PRIVATE_ISOLATED, 1],
  [undefined, 0],
])("subnets of the type %s get %i warnings", (subnetType, count) => {
  const types = [SubnetType.PUBLIC, SubnetType.PRIVATE_WITH_EGRESS, SubnetType.PRIVATE_ISOLATED];
  const subnetConfiguration = types.map((type) => ({ name: type, subnetType: type }));
  const { stack } = build((stack) => ({
    vpc: new Vpc(stack, "Vpc", { subnetConfiguration }),
    vpcSubnets: subnetType && { subnetType },
  }));
  expect(warnings(stack, "subnets are isolated.*S3, SQS, SSM, EventBridge and Step Functions")).toHaveLength(count);
});
