import { ArnFormat, Duration, Stack, Tokenization, Validations } from "aws-cdk-lib";
import { EventField, Rule, RuleTargetInput } from "aws-cdk-lib/aws-events";
import { LambdaFunction as LambdaTarget } from "aws-cdk-lib/aws-events-targets";
import { type IRole, Policy, PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { DefinitionBody, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { DEFAULT_SCALE_OUT_BYTES, SETTINGS, WORK_FOLDER } from "../lambda/settings.ts";
import { concurrencyOf } from "./concurrency.ts";
import { convertingDuty, createFunction, type HandlerParts } from "./handler.ts";
import type { RowtreeConverterProps } from "./props.ts";
import { defineScaleOut } from "./scale-out-definition.ts";

/** An execution must end before the bucket's rules take its uploads, after a day, and its pieces. */
const EXECUTION_TIMEOUT = Duration.hours(12);
const PIECES_EXPIRE_AFTER = Duration.days(2);

/**
 * The state machine for large files. Its steps run in a twin of the handler, with the same code, role and logs: the
 * handler names the state machine, which therefore cannot name the handler.
 */
export function createScaleOut(
  converter: Construct,
  handler: LambdaFunction,
  parts: HandlerParts,
  props: RowtreeConverterProps,
): StateMachine {
  const scope = new Construct(converter, "ScaleOut");
  const duty = convertingDuty(handler.role as IRole, parts, props);
  const worker = createFunction(converter, scope, parts, props, {
    ...duty,
    description: "Converts and joins the ranges of large CSV files with rowtree",
    handler: "index.scaleOutHandler",
    timeout: Duration.seconds(Math.max(parts.timeout.toSeconds(), 900)),
    logGroup: handler.logGroup,
    securityGroups: props.vpc && handler.connections.securityGroups,
  });
  const threshold = Tokenization.stringifyNumber(props.scaleOutThreshold?.toBytes() ?? DEFAULT_SCALE_OUT_BYTES);
  for (const each of [handler, worker]) each.addEnvironment(SETTINGS.scaleOutBytes, threshold);

  const steps = defineScaleOut(new Construct(scope, "Steps"), worker, concurrencyOf(props).ranges);
  const machine = new StateMachine(scope, "StateMachine", {
    definitionBody: DefinitionBody.fromChainable(steps),
    timeout: EXECUTION_TIMEOUT,
  });
  allowStoppingItems(machine);
  Validations.of(machine).acknowledge(
    { id: "AwsSolutions-SF1", reason: "Step Functions keeps each execution's history, and every step logs." },
    { id: "AwsSolutions-SF2", reason: "Every step is a call of one function, which the history times." },
    { id: "AwsSolutions-IAM5", reason: "The wildcards stand for its own executions and the worker's versions." },
  );

  // The worker waits for its role's own policy, so that one cannot name the state machine either.
  const mayStart = new Policy(scope, "StartPolicy", {
    roles: [duty.role],
    statements: [new PolicyStatement({ actions: ["states:StartExecution"], resources: [machine.stateMachineArn] })],
  });
  handler.node.defaultChild?.node.addDependency(mayStart);
  handler.addEnvironment(SETTINGS.stateMachineArn, machine.stateMachineArn);

  const ended = { job: EventField.fromPath("$.detail.name"), status: EventField.fromPath("$.detail.status") };
  new Rule(scope, "EndedRule", {
    description: "Reports the files whose execution could not report its own end",
    eventPattern: {
      source: ["aws.states"],
      detailType: ["Step Functions Execution Status Change"],
      detail: { stateMachineArn: [machine.stateMachineArn], status: ["FAILED", "TIMED_OUT", "ABORTED"] },
    },
    targets: [new LambdaTarget(worker, { event: RuleTargetInput.fromObject({ step: "fail", ...ended }) })],
  });

  const { output } = parts;
  if (!props.outputBucket && output.bucket instanceof Bucket) {
    output.bucket.addLifecycleRule({ prefix: output.prefix + WORK_FOLDER, expiration: PIECES_EXPIRE_AFTER });
  }
  return machine;
}

/** The executions of a Map's items have its label in their ARNs, which the CDK's grant does not match. */
function allowStoppingItems(machine: StateMachine): void {
  const items = Stack.of(machine).formatArn({
    service: "states",
    resource: "execution",
    resourceName: `${machine.stateMachineName}/*`,
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
  const actions = ["states:DescribeExecution", "states:StopExecution"];
  const statements = [new PolicyStatement({ actions, resources: [items] })];
  new Policy(machine, "ItemsPolicy", { roles: [machine.role], statements });
}
