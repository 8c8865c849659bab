import { SqsQueue } from "aws-cdk-lib/aws-events-targets";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { Queue } from "aws-cdk-lib/aws-sqs";
import { expect, test } from "vitest";
import { allowed, build, lake, synth, view } from "./synth.ts";

function oneBucket(stack) {
  const bucket = lake(stack);
  const buckets = { inputBucket: bucket, outputBucket: bucket, mappingBucket: bucket };
  return { ...buckets, inputPrefix: "in", outputPrefix: "out", mappingPrefix: "maps", mappingParameterPath: "/maps" };
}

const short = (pairs) => pairs.map((pair) => pair.replace(/arn:<Partition>:\w+:[^:]*:[^:]*:/, ""));

test("the function may do this and no more", () => {
  const { resource } = synth(oneBucket);
  const consuming = ["ChangeMessageVisibility", "DeleteMessage", "GetQueueAttributes", "GetQueueUrl", "ReceiveMessage"];
  expect(resource("ConverterRole").Properties).not.toHaveProperty("ManagedPolicyArns");
  expect(short(allowed(resource("ConverterRoleDefaultPolicy")))).toEqual([
    "events:PutEvents event-bus/default",
    "logs:CreateLogStream <Logs.Arn>",
    "logs:PutLogEvents <Logs.Arn>",
    "s3:AbortMultipartUpload lake/out/*",
    "s3:DeleteObject lake/out/*",
    "s3:GetObject lake/in/*",
    "s3:GetObject lake/maps/*",
    "s3:GetObject lake/out/*",
    "s3:GetObjectVersion lake/in/*",
    "s3:ListBucket lake",
    "s3:ListBucketMultipartUploads lake",
    "s3:ListMultipartUploadParts lake/out/*",
    "s3:PutObject lake/out/*",
    ...consuming.flatMap((action) => [`sqs:${action} <DeadLetterQueue.Arn>`, `sqs:${action} <Queue.Arn>`]),
    "ssm:GetParameter parameter/maps/*",
  ]);
  expect(allowed(resource("ConverterScaleOutStartPolicy"))).toEqual(["states:StartExecution <ScaleOutStateMachine>"]);
});

test("it may decrypt with the keys of existing buckets, and encrypt only with the output's", () => {
  const encrypted = (stack, id) => new Bucket(stack, id, { encryptionKey: new Key(stack, `${id}Key`) });
  const { resource } = synth((stack) => ({
    inputBucket: encrypted(stack, "In"),
    outputBucket: encrypted(stack, "Out"),
  }));
  expect(allowed(resource("ConverterRoleDefaultPolicy")).filter((pair) => pair.startsWith("kms:"))).toEqual([
    "kms:Decrypt <InKey.Arn>",
    "kms:Decrypt <OutKey.Arn>",
    "kms:GenerateDataKey <OutKey.Arn>",
  ]);
});

test("with a key, each function's role may use it to write its logs, through CloudWatch Logs alone", () => {
  const { resource } = synth((stack) => ({ encryptionKey: new Key(stack, "Key"), http: true }));
  for (const policy of ["ConverterRoleDefaultPolicy", "ConverterHttpRoleDefaultPolicy"]) {
    const statements = resource(policy).Properties.PolicyDocument.Statement;
    expect(statements.filter(({ Action }) => Action.includes("kms:DescribeKey"))).toEqual([
      {
        Effect: "Allow",
        Action: ["kms:Decrypt", "kms:DescribeKey", "kms:Encrypt", "kms:GenerateDataKey*", "kms:ReEncrypt*"],
        Resource: "<Key.Arn>",
        Condition: { StringEquals: { "kms:ViaService": "logs.<Region>.amazonaws.com" } },
      },
    ]);
  }
});

test.each([
  ["grantUpload", ["s3:PutObject lake/in/*"], /out\/|maps|GetObject|Delete/],
  ["grantReadOutputs", ["s3:GetObject* lake/out/*", "s3:List* lake"], /in\/|maps|Put|Delete/],
  ["grantEditMappings", ["s3:PutObject lake/maps/*", "ssm:PutParameter parameter/maps/*"], /in\/|out\//],
  ["grantInvoke", ["lambda:InvokeFunction <Handler.Arn>"], /s3:/],
  ["grantRetry", ["s3:GetObject* lake/out/reports/*", "sqs:SendMessage <Queue.Arn>"], /out\/\*|Put|Delete/],
])("%s", (method, expected, beyond) => {
  const { stack, converter } = build(oneBucket);
  converter[method](new Role(stack, "User", { assumedBy: new AccountRootPrincipal() }));
  const pairs = short(allowed(view(stack).resource("UserDefaultPolicy")));
  expect(pairs).toEqual(expect.arrayContaining(expected));
  expect(pairs.filter((pair) => beyond.test(pair))).toEqual([]);
});

test("rules match the events of this converter alone, and take any id", () => {
  const { stack, converter } = build(oneBucket);
  converter.onConversionSucceeded("Queue", { target: new SqsQueue(new Queue(stack, "Next")) });
  converter.onConversionFailed("Failed", { eventPattern: { detail: { error: { code: ["BAD_VALUE"] } } } });
  const report = { uri: [{ prefix: "s3://lake/out/reports/" }] };
  expect(view(stack).rules).toMatchObject([
    {
      EventPattern: { source: ["rowtree"], "detail-type": ["Conversion Succeeded"], detail: { report } },
      Targets: [{ Arn: "<Next.Arn>" }],
    },
    { EventPattern: { "detail-type": ["Conversion Failed"], detail: { report, error: { code: ["BAD_VALUE"] } } } },
  ]);
});
