import { join } from "node:path";
import { Vpc } from "aws-cdk-lib/aws-ec2";
import { AccountRootPrincipal, Role } from "aws-cdk-lib/aws-iam";
import { Key } from "aws-cdk-lib/aws-kms";
import { expect, test } from "vitest";
import { allowed, build, folderOf, view } from "./synth.ts";

const user = (stack) => new Role(stack, "User", { assumedBy: new AccountRootPrincipal() });

const { stack, converter } = build((stack) => ({
  http: true,
  mappingPrefix: "maps",
  encryptionKey: new Key(stack, "Key"),
  adapters: join(folderOf({ "a.mjs": "export const same = (text) => text;" }), "a.mjs"),
}));
converter.grantInvokeUrl(user(stack));
const { all, entries, resource, template, handler, environment } = view(stack);

test("the URL streams, needs IAM, and is an output", () => {
  expect(all("AWS::Lambda::Url")).toEqual([
    { AuthType: "AWS_IAM", InvokeMode: "RESPONSE_STREAM", TargetFunctionArn: "<HttpHandler.Arn>" },
  ]);
  expect(Object.values(template.Outputs).map(({ Value }) => Value)).toContain("<HttpHandlerFunctionUrl.FunctionUrl>");
  expect(all("AWS::Lambda::Permission").map(({ FunctionName }) => FunctionName)).toEqual(["<ScaleOutHandler.Arn>"]);
  // A change here would give every deployed endpoint another address.
  expect(entries("AWS::Lambda::Url")[0][0]).toBe("ConverterHttpHandlerFunctionUrl3F9EDC62");
});

test("its function has the handler's code, mappings and adapters", () => {
  const { ROWTREE_MAPPINGS, ROWTREE_INPUT, ROWTREE_ADAPTERS, ROWTREE_METRICS_SERVICE } = environment;
  const { Properties } = resource("ConverterHttpHandler");
  expect(Properties).toMatchObject({ Handler: "index.httpHandler", Code: handler.Code, Layers: handler.Layers });
  expect(Properties.Environment.Variables).toEqual({
    ROWTREE_MAPPINGS,
    ROWTREE_INPUT,
    ROWTREE_ADAPTERS,
    ROWTREE_METRICS_SERVICE,
    ROWTREE_TEMP_MB: String(Properties.EphemeralStorage.Size),
  });
  expect(resource("ConverterHttpLogs").Properties.KmsKeyId).toBe("<Key.Arn>");
});

test("its function may read mappings, and no more", () => {
  expect(resource("ConverterHttpHandler").Properties.Role).toBe("<HttpRole.Arn>");
  expect(resource("ConverterHttpRole").Properties).not.toHaveProperty("ManagedPolicyArns");
  expect(allowed(resource("ConverterHttpRoleDefaultPolicy"))).toEqual([
    // All but the first are for writing its logs.
    ...["Decrypt", "DescribeKey", "Encrypt", "GenerateDataKey*", "ReEncrypt*"].map((name) => `kms:${name} <Key.Arn>`),
    "logs:CreateLogStream <HttpLogs.Arn>",
    "logs:PutLogEvents <HttpLogs.Arn>",
    "s3:GetObject <MappingBucket.Arn>/maps/*",
    "s3:ListBucket <MappingBucket.Arn>",
    "ssm:GetParameter arn:<Partition>:ssm:<Region>:<AccountId>:parameter/rowtree/Test/Converter/*",
  ]);
});

test("grantInvokeUrl gives both actions that a function URL needs", () => {
  expect(allowed(resource("UserDefaultPolicy"))).toEqual([
    "lambda:InvokeFunction <HttpHandler.Arn>",
    "lambda:InvokeFunctionUrl <HttpHandler.Arn>",
  ]);
});

test("synth refuses the grant without the prop, and the prop in a VPC", () => {
  const plain = build();
  expect(() => plain.converter.grantInvokeUrl(user(plain.stack))).toThrow("Set http: true");
  expect(() => build((stack) => ({ http: true, vpc: new Vpc(stack, "Vpc") }))).toThrow("does not stream in a VPC");
});
