import { readFileSync } from "node:fs";
import { Duration, Size } from "aws-cdk-lib";
import { SecurityGroup, SubnetType, Vpc } from "aws-cdk-lib/aws-ec2";
import { EventBus } from "aws-cdk-lib/aws-events";
import { Key } from "aws-cdk-lib/aws-kms";
import { RetentionDays } from "aws-cdk-lib/aws-logs";
import { Topic } from "aws-cdk-lib/aws-sns";
import { describe, expect, test } from "vitest";
import { RowtreeConverter } from "../../infra/index.ts";
import { METRICS } from "../../lambda/metric-names.ts";
import { newStack, synth, view } from "./synth.ts";

const plain = synth();

describe("with no props", () => {
  const { all, resource, handler, environment } = plain;
  const inVpc = synth((stack) => ({ vpc: new Vpc(stack, "Vpc") }));
  const expectNewBucket = (id) => {
    expect(resource(`Converter${id}`)).toMatchObject({
      DeletionPolicy: "RetainExceptOnCreate",
      UpdateReplacePolicy: "Retain",
      Properties: {
        PublicAccessBlockConfiguration: { BlockPublicAcls: true, BlockPublicPolicy: true, RestrictPublicBuckets: true },
        LifecycleConfiguration: {
          Rules: [
            { AbortIncompleteMultipartUpload: {}, Status: "Enabled" },
            ...(id === "OutputBucket" ? [{ Prefix: "_work/", ExpirationInDays: 2 }] : []),
          ],
        },
        ...(id === "MappingBucket" && { VersioningConfiguration: { Status: "Enabled" } }),
      },
    });
    expect(resource(`Converter${id}Policy`).Properties.PolicyDocument.Statement).toMatchObject([
      { Effect: "Deny", Condition: { Bool: { "aws:SecureTransport": "false" } } },
    ]);
  };

  const defaults = {
    inputBucket: () => expectNewBucket("InputBucket"),
    inputPrefix: () => expect(environment.ROWTREE_INPUT).toBe("s3://<InputBucket>/"),
    include: () => expect(environment).not.toHaveProperty("ROWTREE_INCLUDE"),
    exclude: () => expect(environment).not.toHaveProperty("ROWTREE_EXCLUDE"),
    allowEmptyInputs: () => expect(environment).not.toHaveProperty("ROWTREE_ALLOW_EMPTY_INPUTS"),
    deleteOutputs: () => expect(environment).not.toHaveProperty("ROWTREE_DELETE_OUTPUTS"),
    outputBucket: () => expectNewBucket("OutputBucket"),
    outputPrefix: () => expect(environment.ROWTREE_OUTPUT).toBe("s3://<OutputBucket>/"),
    mappingBucket: () => expectNewBucket("MappingBucket"),
    mappingPrefix: () => expect(environment.ROWTREE_MAPPINGS.split(",")).toContain("s3://<MappingBucket>/"),
    mappingParameterPath: () =>
      expect(environment.ROWTREE_MAPPINGS.split(",")).toContain("ssm:/rowtree/Test/Converter/"),
    mappings: () => expect([...all("Custom::CDKBucketDeployment"), ...all("AWS::SSM::Parameter")]).toEqual([]),
    mappingStore: () => expect(environment.ROWTREE_MAPPINGS).toMatch(/^s3:/),
    requireMapping: () => expect(environment).not.toHaveProperty("ROWTREE_REQUIRE_MAPPING"),
    adapters: () => expect([handler.Layers, environment.ROWTREE_ADAPTERS]).toEqual([undefined, undefined]),
    trigger: () =>
      expect(all("Custom::S3BucketNotifications")[0].NotificationConfiguration).toEqual({
        QueueConfigurations: [{ Events: ["s3:ObjectCreated:*"], QueueArn: "<Queue.Arn>" }],
      }),
    unmarshal: () => expect(environment).not.toHaveProperty("ROWTREE_UNMARSHAL"),
    http: () => expect(all("AWS::Lambda::Url")).toEqual([]),
    eventBus: () => expect(environment.ROWTREE_EVENT_BUS).toMatch(/:<AccountId>:event-bus\/default$/),
    encryptionKey: () => {
      expect(all("AWS::SQS::Queue").map((queue) => queue.SqsManagedSseEnabled)).toEqual([true, true]);
      expect(JSON.stringify(all("AWS::S3::Bucket")).match(/"SSEAlgorithm":"AES256"/g)).toHaveLength(3);
    },
    memorySize: () => expect(handler.MemorySize).toBe(1769),
    timeout: () => expect(handler.Timeout).toBe(900),
    ephemeralStorageSize: () =>
      expect([handler.EphemeralStorage.Size, environment.ROWTREE_TEMP_MB]).toEqual([10_240, "10240"]),
    maxConcurrency: () => {
      expect(resource("ConverterHandlerUploads").Properties.ScalingConfig).toEqual({ MaximumConcurrency: 20 });
      expect(handler).not.toHaveProperty("ReservedConcurrentExecutions");
    },
    scaleOutThreshold: () => expect(environment.ROWTREE_SCALE_OUT_BYTES).toBe("1073741824"),
    scaleOutConcurrency: () =>
      expect(all("AWS::StepFunctions::StateMachine")[0].DefinitionString).toContain('"MaxConcurrency":100'),
    vpc: () => expect(handler).not.toHaveProperty("VpcConfig"),
    vpcSubnets: () =>
      expect(inVpc.handler.VpcConfig.SubnetIds).toEqual(["<VpcPrivateSubnet1Subnet>", "<VpcPrivateSubnet2Subnet>"]),
    securityGroups: () =>
      expect(inVpc.all("AWS::EC2::SecurityGroup")).toMatchObject([{ SecurityGroupEgress: [{ CidrIp: "0.0.0.0/0" }] }]),
    logRetention: () => expect(all("AWS::Logs::LogGroup")).toEqual([{ RetentionInDays: 90 }]),
    alarmTopic: () => expect(all("AWS::CloudWatch::Alarm").flatMap((alarm) => alarm.AlarmActions ?? [])).toEqual([]),
    dashboard: () => expect(all("AWS::CloudWatch::Dashboard")).toHaveLength(1),
  };

  test.each(Object.keys(defaults))("%s has the default that it states", (name) => defaults[name]());

  test("every prop is optional, states a default, is tested above and is in the manual", () => {
    const source = readFileSync("infra/props.ts", "utf8");
    const names = (pattern) => [...source.matchAll(pattern)].map(([, name]) => name);
    expect(names(/^ +readonly (\w+)/gm)).toEqual(Object.keys(defaults));
    expect(names(/@default .+\n\s+\*\/\n\s+readonly (\w+)\?/g)).toEqual(Object.keys(defaults));
    const manual = readFileSync("docs/deploy.md", "utf8");
    expect(Object.keys(defaults).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  });

  test("the function runs on Node 24 and arm64, and takes one message at a time from both queues", () => {
    expect(handler).toMatchObject({ Runtime: "nodejs24.x", Architectures: ["arm64"], Handler: "index.handler" });
    const each = { BatchSize: 1, FunctionResponseTypes: ["ReportBatchItemFailures"] };
    expect(all("AWS::Lambda::EventSourceMapping")).toMatchObject([
      { ...each, EventSourceArn: "<DeadLetterQueue.Arn>" },
      { ...each, EventSourceArn: "<Queue.Arn>" },
    ]);
    expect(environment.ROWTREE_DEAD_LETTER_QUEUE_ARN).toBe("<DeadLetterQueue.Arn>");
    expect(resource("ConverterQueue").Properties).toMatchObject({
      VisibilityTimeout: 5400,
      MessageRetentionPeriod: 1_209_600,
      RedrivePolicy: { deadLetterTargetArn: "<DeadLetterQueue.Arn>", maxReceiveCount: 5 },
    });
  });
});

test("stateful resources keep their logical IDs, whatever the props", () => {
  const stateful = ({ entries }) =>
    ["AWS::S3::Bucket", "AWS::SQS::Queue", "AWS::Logs::LogGroup", "AWS::Lambda::Function", "AWS::IAM::Role"]
      .flatMap((type) => entries(type).map(([id]) => id))
      .filter((id) => /^Converter(?!ScaleOut)/.test(id));
  // A change here replaces a resource in every deployed stack.
  const pinned = [
    "ConverterInputBucketB3DF9086",
    "ConverterOutputBucket34E4B20A",
    "ConverterMappingBucketC6D7CE30",
    "ConverterDeadLetterQueue91BCAD46",
    "ConverterQueue594D56BC",
    "ConverterLogs80DA6418",
    "ConverterHandler892CC186",
    "ConverterRole119DF3C5",
  ];
  expect(stateful(plain)).toEqual(pinned);
  const other = synth((stack) => ({ trigger: "eventbridge", inputPrefix: "in", encryptionKey: new Key(stack, "Key") }));
  expect(stateful(other)).toEqual(pinned);
});

test("the function's props reach it", () => {
  const { handler, environment, all, resource } = synth((stack) => {
    const vpc = new Vpc(stack, "Vpc", {
      subnetConfiguration: [{ name: "A", subnetType: SubnetType.PRIVATE_ISOLATED }],
    });
    return {
      memorySize: 3008,
      timeout: Duration.minutes(2),
      ephemeralStorageSize: Size.gibibytes(1),
      maxConcurrency: 5,
      requireMapping: true,
      logRetention: RetentionDays.ONE_WEEK,
      eventBus: new EventBus(stack, "Bus"),
      dashboard: false,
      unmarshal: true,
      vpc,
      vpcSubnets: { subnets: [vpc.isolatedSubnets[1]] },
      securityGroups: [new SecurityGroup(stack, "Group", { vpc })],
    };
  });
  expect(handler).toMatchObject({
    MemorySize: 3008,
    Timeout: 120,
    EphemeralStorage: { Size: 1024 },
    VpcConfig: { SubnetIds: ["<VpcASubnet2Subnet>"], SecurityGroupIds: ["<Group.GroupId>"] },
  });
  expect(environment).toMatchObject({
    ROWTREE_TEMP_MB: "1024",
    ROWTREE_REQUIRE_MAPPING: "true",
    ROWTREE_UNMARSHAL: "true",
    ROWTREE_EVENT_BUS: "<Bus.Arn>",
  });
  expect(JSON.stringify(resource("ConverterRole"))).toContain("AWSLambdaVPCAccessExecutionRole");
  expect(all("AWS::SQS::Queue").map((queue) => queue.VisibilityTimeout)).toEqual([720, 720]);
  expect(resource("ConverterHandlerUploads").Properties.ScalingConfig.MaximumConcurrency).toBe(5);
  expect(all("AWS::Logs::LogGroup")).toEqual([{ RetentionInDays: 7 }]);
  expect(all("AWS::CloudWatch::Dashboard")).toEqual([]);
});

test("the props for a data lake reach the function for large files too, and need no further right", () => {
  const lists = { include: ['*.{csv,"x"}', "é/**"], exclude: ["!_temporary/**"] };
  const { resource } = synth({ ...lists, deleteOutputs: true, allowEmptyInputs: true });
  for (const id of ["ConverterHandler", "ConverterScaleOutHandler"]) {
    const variables = resource(id).Properties.Environment.Variables;
    expect({ include: JSON.parse(variables.ROWTREE_INCLUDE), exclude: JSON.parse(variables.ROWTREE_EXCLUDE) }).toEqual(
      lists,
    );
    expect(variables).toMatchObject({ ROWTREE_DELETE_OUTPUTS: "true", ROWTREE_ALLOW_EMPTY_INPUTS: "true" });
  }
  expect(resource("ConverterRoleDefaultPolicy")).toEqual(plain.resource("ConverterRoleDefaultPolicy"));
});

test("two converters in one stack share no SSM path and no metrics", () => {
  const stack = newStack();
  for (const id of ["Daily orders", "Daily-orders"]) new RowtreeConverter(stack, id);
  const settings = view(stack)
    .all("AWS::Lambda::Function")
    .filter(({ Handler }) => Handler === "index.handler")
    .flatMap(({ Environment }) => Environment?.Variables ?? []);
  expect(settings.map((each) => [each.ROWTREE_MAPPINGS.split(",")[1], each.ROWTREE_METRICS_SERVICE])).toEqual([
    ["ssm:/rowtree/Test/Daily.20.orders/", "Test/Daily.20.orders"],
    ["ssm:/rowtree/Test/Daily-orders/", "Test/Daily-orders"],
  ]);
});

test("alarms watch the handler's own metrics and the queues, and tell the topic", () => {
  const { entries, environment, all } = synth((stack) => ({ alarmTopic: new Topic(stack, "Topic") }));
  const alarms = all("AWS::CloudWatch::Alarm");
  const own = { Namespace: "rowtree", Dimensions: [{ Name: "service", Value: environment.ROWTREE_METRICS_SERVICE }] };
  expect(alarms).toMatchObject([
    { ...own, MetricName: "FilesFailed", Statistic: "Sum", Threshold: 1 },
    { ...own, MetricName: "DeadLetters", Statistic: "Sum", Threshold: 1 },
    { Metrics: expect.arrayContaining([expect.objectContaining({ Expression: "waiting + taken" })]) },
    { MetricName: "ApproximateAgeOfOldestMessage", Threshold: 3600 },
    { Namespace: "AWS/Lambda", MetricName: "Errors" },
    { Metrics: expect.arrayContaining([expect.objectContaining({ Expression: "SUM([failed, late, stopped])" })]) },
  ]);
  expect(alarms.map((alarm) => alarm.AlarmActions)).toEqual(Array(6).fill(["<Topic>"]));
  const runbook = readFileSync("docs/runbook.md", "utf8");
  for (const [id] of entries("AWS::CloudWatch::Alarm")) expect(runbook).toContain(/^Converter(\w+Alarm)/.exec(id)[1]);
  const board = JSON.parse(all("AWS::CloudWatch::Dashboard")[0].DashboardBody);
  const shown = board.widgets.flatMap(({ properties }) => properties.metrics ?? []).filter(([ns]) => ns === "rowtree");
  expect(new Set(shown.map(([, name]) => name))).toEqual(new Set(Object.values(METRICS)));
});
