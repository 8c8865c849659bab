import { Stack, Validations } from "aws-cdk-lib";
import type { IEventBus } from "aws-cdk-lib/aws-events";
import { ManagedPolicy, PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { Construct } from "constructs";
import { EVENT_SOURCE } from "../lambda/settings.ts";
import type { Location, Locations } from "./locations.ts";
import type { RowtreeConverterProps } from "./props.ts";

/** What the handler reads and writes. */
export interface Reach extends Locations {
  parameterPath: string;
  eventBus: IEventBus;
}

const OBJECT_ACTIONS = {
  input: ["s3:GetObject", "s3:GetObjectVersion"],
  mapping: ["s3:GetObject"],
  output: ["s3:GetObject", "s3:PutObject", "s3:DeleteObject", "s3:AbortMultipartUpload", "s3:ListMultipartUploadParts"],
};

function allow(role: Role, actions: string[], resource: string, conditions?: Record<string, unknown>): void {
  role.addToPolicy(new PolicyStatement({ actions, resources: [resource], conditions }));
}

function allowFolder(role: Role, { purpose, bucket, prefix }: Location, props: RowtreeConverterProps): void {
  allow(role, OBJECT_ACTIONS[purpose], bucket.arnForObjects(`${prefix}*`));
  // Without this a missing key is 403, not 404. A read is no listing, so a condition on s3:prefix is not safe.
  allow(role, ["s3:ListBucket"], bucket.bucketArn);
  const key = bucket.encryptionKey ?? props.encryptionKey;
  key?.grant(role, "kms:Decrypt", ...(purpose === "output" ? ["kms:GenerateDataKey"] : []));
}

/** A function's role that can read both mapping stores, and nothing else. */
export function createMappingReader(scope: Construct, reach: Reach, props: RowtreeConverterProps): Role {
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  allowFolder(role, reach.mapping, props);
  allow(role, ["ssm:GetParameter"], parametersArn(scope, reach.parameterPath));
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason:
      "Keys and parameter names are not known in advance, so a wildcard stands at the end of each folder. " +
      "The wildcards in KMS actions are those that AWS documents for writing encrypted logs.",
  });
  return role;
}

/** The handler's role. Its log group and its event sources add their own grants. */
export function createRole(scope: Construct, reach: Reach, props: RowtreeConverterProps): Role {
  const role = createMappingReader(scope, reach, props);
  for (const location of [reach.input, reach.output]) allowFolder(role, location, props);
  allow(role, ["s3:ListBucketMultipartUploads"], reach.output.bucket.bucketArn);
  allow(role, ["events:PutEvents"], reach.eventBus.eventBusArn, { StringEquals: { "events:source": EVENT_SOURCE } });

  if (props.vpc) {
    role.addManagedPolicy(ManagedPolicy.fromAwsManagedPolicyName("service-role/AWSLambdaVPCAccessExecutionRole"));
    Validations.of(role).acknowledge({
      id: "AwsSolutions-IAM4",
      reason: "Lambda needs this policy to make the function's network interfaces.",
    });
  }
  return role;
}

/** Every parameter under a path. */
export function parametersArn(scope: Construct, path: string): string {
  return Stack.of(scope).formatArn({ service: "ssm", resource: "parameter", resourceName: `${path.slice(1)}*` });
}
