import { existsSync } from "node:fs";
import { type Duration, Size, Tokenization, Validations } from "aws-cdk-lib";
import type { ISecurityGroup } from "aws-cdk-lib/aws-ec2";
import type { IRole } from "aws-cdk-lib/aws-iam";
import {
  Architecture,
  Code,
  type EventSourceMapping,
  Function as LambdaFunction,
  Runtime,
} from "aws-cdk-lib/aws-lambda";
import { type ILogGroup, LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { SETTINGS } from "../lambda/settings.ts";
import type { ShippedAdapters } from "./adapters.ts";
import { refuse } from "./check-props.ts";
import { builtPath } from "./files.ts";
import { allowEncryptedLogs, trustLogs } from "./key-access.ts";
import { converterName } from "./names.ts";
import type { RowtreeConverterProps } from "./props.ts";
import type { Queues } from "./queues.ts";
import { KEEP_ONCE_DEPLOYED } from "./retention.ts";
import { createRole, type Reach } from "./role.ts";

export interface HandlerParts extends Reach, Queues {
  timeout: Duration;
  adapters?: ShippedAdapters;
}

/** What tells one of a converter's functions from another. */
export interface Duty {
  description: string;
  handler: string;
  role: IRole;
  timeout: Duration;
  ephemeralStorageSize: Size;
  environment?: Record<string, string>;
  /** Those of another function with the same role, in place of new ones. */
  logGroup?: ILogGroup;
  securityGroups?: ISecurityGroup[];
}

export function createHandler(scope: Construct, parts: HandlerParts, props: RowtreeConverterProps): LambdaFunction {
  const role = createRole(scope, parts, props);
  if (props.encryptionKey) trustLogs(scope, props.encryptionKey);
  return createFunction(scope, scope, parts, props, convertingDuty(role, parts, props));
}

export function convertingDuty(role: IRole, parts: HandlerParts, props: RowtreeConverterProps): Duty {
  return {
    description: "Converts CSV files with rowtree",
    handler: "index.handler",
    role,
    timeout: parts.timeout,
    ephemeralStorageSize: props.ephemeralStorageSize ?? Size.gibibytes(10),
    environment: {
      [SETTINGS.output]: parts.output.uri,
      [SETTINGS.eventBus]: parts.eventBus.eventBusArn,
      [SETTINGS.deadLetterQueueArn]: parts.deadLetterQueue.queueArn,
      ...(props.include && { [SETTINGS.include]: JSON.stringify(props.include) }),
      ...(props.exclude && { [SETTINGS.exclude]: JSON.stringify(props.exclude) }),
      ...(props.allowEmptyInputs && { [SETTINGS.allowEmptyInputs]: "true" }),
      ...(props.deleteOutputs && { [SETTINGS.deleteOutputs]: "true" }),
      ...(props.requireMapping && { [SETTINGS.requireMapping]: "true" }),
      ...(props.unmarshal && { [SETTINGS.unmarshal]: "true" }),
    },
  };
}

/** A function that runs the bundle, and its log group, as the children `Handler` and `Logs` of `scope`. */
export function createFunction(
  converter: Construct,
  scope: Construct,
  parts: HandlerParts,
  props: RowtreeConverterProps,
  duty: Duty,
): LambdaFunction {
  const bundle = builtPath("lambda");
  if (!existsSync(bundle)) refuse(scope, `The function's code is missing from ${bundle}. Run "npm run build".`);

  const logGroup = duty.logGroup ?? createLogGroup(scope, duty.role, props);
  const stores = [parts.mapping.uri, `ssm:${parts.parameterPath}`];
  const handler = new LambdaFunction(scope, "Handler", {
    ...duty,
    code: Code.fromAsset(bundle),
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    memorySize: props.memorySize ?? 1769,
    logGroup,
    layers: parts.adapters && [parts.adapters.layer],
    vpc: props.vpc,
    vpcSubnets: props.vpcSubnets,
    securityGroups: duty.securityGroups ?? props.securityGroups,
    environment: {
      ...duty.environment,
      [SETTINGS.input]: parts.input.uri,
      [SETTINGS.mappings]: (props.mappingStore === "ssm" ? stores.toReversed() : stores).join(","),
      [SETTINGS.tempMb]: Tokenization.stringifyNumber(duty.ephemeralStorageSize.toMebibytes()),
      [SETTINGS.metricsService]: converterName(converter),
      ...(parts.adapters && { [SETTINGS.adapters]: parts.adapters.path }),
    },
  });
  Validations.of(handler).acknowledge({
    id: "AwsSolutions-L1",
    reason: "The bundle is built for Node 24 and tested on it.",
  });
  return handler;
}

function createLogGroup(scope: Construct, writer: IRole, props: RowtreeConverterProps): LogGroup {
  const logGroup = new LogGroup(scope, "Logs", {
    retention: props.logRetention ?? RetentionDays.THREE_MONTHS,
    encryptionKey: props.encryptionKey,
    removalPolicy: KEEP_ONCE_DEPLOYED,
  });
  logGroup.grantWrite(writer);
  if (props.encryptionKey) allowEncryptedLogs(writer, props.encryptionKey);
  return logGroup;
}

/** One message a call, so that each file has the whole timeout. */
export function consume(handler: LambdaFunction, id: string, queue: Queue, maxConcurrency: number): EventSourceMapping {
  queue.grantConsumeMessages(handler);
  return handler.addEventSourceMapping(id, {
    eventSourceArn: queue.queueArn,
    batchSize: 1,
    reportBatchItemFailures: true,
    maxConcurrency,
  });
}
