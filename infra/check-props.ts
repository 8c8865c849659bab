import { Annotations, type IResource, Stack, Token } from "aws-cdk-lib";
import type { Construct } from "constructs";
import { MIN_QUEUE_CONCURRENCY } from "./concurrency.ts";
import type { RowtreeConverterProps } from "./props.ts";

/** Stops the synth. The message says what is wrong and how to fix it. */
export function refuse(scope: Construct, message: string): never {
  throw new Error(`${scope.node.path}: ${message}`);
}

/** Catches at synth what would otherwise fail a deploy, or be ignored. */
export function checkProps(scope: Construct, props: RowtreeConverterProps): void {
  const checkChoice = (name: "trigger" | "mappingStore", choices: string[]): void => {
    const value = props[name];
    if (value === undefined || choices.includes(value)) return;
    refuse(scope, `${name} is ${JSON.stringify(value)}. Use one of: ${choices.join(", ")}.`);
  };
  const checkRange = (name: string, value: number | undefined, min: number, max: number, unit = ""): void => {
    if (value === undefined || Token.isUnresolved(value)) return;
    if (Number.isInteger(value) && value >= min && value <= max) return;
    refuse(scope, `${name} is ${value}${unit}. Use a whole number from ${min} to ${max}${unit}.`);
  };

  checkChoice("trigger", ["notification", "eventbridge", "none"]);
  checkChoice("mappingStore", ["s3", "ssm"]);
  checkRange("memorySize", props.memorySize, 256, 10_240, " MB");
  checkRange("maxConcurrency", props.maxConcurrency, MIN_QUEUE_CONCURRENCY, 1000);
  checkRange("ephemeralStorageSize", props.ephemeralStorageSize?.toMebibytes(), 512, 10_240, " MiB");
  checkRange("scaleOutThreshold", props.scaleOutThreshold?.toBytes(), 1, Number.MAX_SAFE_INTEGER, " bytes");
  checkRange("scaleOutConcurrency", props.scaleOutConcurrency, 1, 4000);
  if (props.timeout?.isUnresolved()) {
    refuse(scope, "timeout must be known at synth, since the queues' timeouts follow from it. Use a plain Duration.");
  }
  const seconds = props.timeout?.toSeconds({ integral: false });
  if (seconds !== undefined && Number.isInteger(seconds) && seconds > 900 && seconds <= 1800) {
    Annotations.of(scope).addWarningV2(
      "rowtree:longTimeout",
      `timeout is ${seconds} seconds. Lambda's API reference allows that, but CloudFormation is likely to refuse ` +
        "more than 900. Use 15 minutes or less, and lower scaleOutThreshold if files need more time.",
    );
  } else {
    checkRange("timeout", seconds, 30, 900, " seconds");
  }

  if (props.http && props.vpc) {
    refuse(scope, "http cannot go with vpc: a function URL does not stream in a VPC. Use a second converter for HTTP.");
  }
  for (const name of ["vpcSubnets", "securityGroups"] as const) {
    if (props[name] && !props.vpc) refuse(scope, `${name} needs a VPC. Set vpc, or remove ${name}.`);
  }
  warnOfIsolation(scope, props);

  const key = props.encryptionKey;
  if (key && ("aliasName" in key || key.keyArn.includes(":alias/"))) {
    refuse(
      scope,
      "encryptionKey is an alias, which neither CloudWatch Logs nor an IAM policy takes for a key. " +
        "Pass the key itself: the Key, Key.fromKeyArn with its key ARN, or Key.fromLookup with the alias's name.",
    );
  }
  if ((props.trigger ?? "notification") === "notification") {
    checkRegion(scope, "inputBucket", props.inputBucket, "S3 notifies only a queue in the bucket's Region");
  }
  checkRegion(scope, "eventBus", props.eventBus, "the function sends events only within its own Region");
}

function checkRegion(scope: Construct, name: string, resource: IResource | undefined, reason: string): void {
  const [theirs, ours] = [resource?.env.region, Stack.of(scope).region];
  if (!theirs || theirs === ours || Token.isUnresolved(theirs) || Token.isUnresolved(ours)) return;
  refuse(
    scope,
    `${name} is in ${theirs} and the stack in ${ours}, but ${reason}. Deploy to ${theirs}, or use one in ${ours}.`,
  );
}

function warnOfIsolation(scope: Construct, { vpc, vpcSubnets }: RowtreeConverterProps): void {
  if (!vpc) return;
  const chosen = vpc.selectSubnets(vpcSubnets).subnetIds;
  if (!vpc.isolatedSubnets.some(({ subnetId }) => chosen.includes(subnetId))) return;
  Annotations.of(scope).addWarningV2(
    "rowtree:isolatedSubnets",
    "The function's subnets are isolated, so every file fails unless the VPC has endpoints for S3, SQS, SSM, " +
      "EventBridge and Step Functions. Add them and acknowledge this warning, or set vpcSubnets to subnets with NAT.",
  );
}
