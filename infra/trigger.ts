import { Annotations, Aspects, Stack } from "aws-cdk-lib";
import { Rule } from "aws-cdk-lib/aws-events";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Bucket, BucketNotificationDestinationType, CfnBucket, EventType, type IBucket } from "aws-cdk-lib/aws-s3";
import type { Queue } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { acknowledgeCdkHelper } from "./cdk-helpers.ts";
import { trustSender } from "./key-access.ts";
import type { Location } from "./locations.ts";
import type { RowtreeConverterProps } from "./props.ts";
import type { Queues } from "./queues.ts";

/**
 * Sends uploads to the queue, and with `deleteOutputs` deletions too. The handler applies `include` and `exclude`,
 * since a notification's filter minds case and has no wildcards.
 */
export function connectTrigger(scope: Construct, input: Location, queues: Queues, props: RowtreeConverterProps): void {
  if (props.trigger === "none") return;
  if (props.trigger === "eventbridge") {
    if (!props.inputBucket) input.bucket.enableEventBridgeNotification();
    else if (input.bucket instanceof Bucket) ensureEventBridge(scope, input.bucket);
    addUploadRule(scope, input, queues, props);
  } else {
    addNotification(scope, input, queues.queue, props);
  }
  acknowledgeCdkHelper(scope, "BucketNotificationsHandler", ["IAM4"]);
}

/**
 * The CDK's first notification on a bucket replaces all that others have set, so EventBridge is switched on only where
 * the app already sets them. That is known at synth.
 */
function ensureEventBridge(scope: Construct, bucket: Bucket): void {
  Aspects.of(scope).add({
    visit(node) {
      if (node !== scope) return;
      const resource = bucket.node.defaultChild;
      const declared = CfnBucket.isCfnBucket(resource) ? resource.notificationConfiguration : undefined;
      if (declared && "eventBridgeConfiguration" in declared) return;
      if (bucket.node.tryFindChild("Notifications")) return bucket.enableEventBridgeNotification();
      Annotations.of(scope).addWarningV2(
        "rowtree:eventBridgeOff",
        `inputBucket does not send its events to EventBridge, so no upload would be converted. Set eventBridgeEnabled: true on ${bucket.node.path}.`,
      );
    },
  });
}

function addNotification(
  scope: Construct,
  { bucket, prefix }: Location,
  queue: Queue,
  props: RowtreeConverterProps,
): void {
  allowSender(scope, [queue], "s3.amazonaws.com", bucket.bucketArn, bucket.env.account);
  // The CDK's SqsDestination would name the bucket in the key's policy, which is a cycle if both use that key.
  const destination = {
    bind: () => ({ type: BucketNotificationDestinationType.QUEUE, arn: queue.queueArn, dependencies: [queue] }),
  };
  const filters = prefix ? [{ prefix: formEncoded(prefix) }] : [];
  const source = notifiable(scope, bucket);
  source.addEventNotification(EventType.OBJECT_CREATED, destination, ...filters);
  if (props.deleteOutputs) source.addEventNotification(EventType.OBJECT_REMOVED, destination, ...filters);
}

/** A notification lives in its bucket's stack. Were that another one, the two stacks would depend on each other. */
function notifiable(scope: Construct, bucket: IBucket): IBucket {
  if (bucket instanceof Bucket && Stack.of(bucket) === Stack.of(scope)) return bucket;
  Annotations.of(scope).addWarningV2(
    "rowtree:sharedNotifications",
    "inputBucket belongs to another stack, whose next deploy can erase the notification that is added here. " +
      'For a shared bucket, prefer trigger: "eventbridge".',
  );
  return Bucket.fromBucketAttributes(scope, "SharedInputBucket", { bucketName: bucket.bucketName });
}

/** A filter is compared with the key as a notification spells it. */
function formEncoded(prefix: string): string {
  return new URLSearchParams({ "": prefix }).toString().slice("=".length).replaceAll("%2F", "/");
}

function addUploadRule(
  scope: Construct,
  { bucket, prefix }: Location,
  { queue, deadLetterQueue }: Queues,
  { deleteOutputs }: RowtreeConverterProps,
): void {
  // Whether EventBridge encodes keys is not documented, so both spellings match.
  const key = [...new Set([prefix, formEncoded(prefix)])].map((spelling) => ({ prefix: spelling }));
  const rule = new Rule(scope, "UploadRule", {
    description: "Queues uploads for rowtree",
    eventPattern: {
      source: ["aws.s3"],
      detailType: deleteOutputs ? ["Object Created", "Object Deleted"] : ["Object Created"],
      detail: {
        bucket: { name: [bucket.bucketName] },
        ...(prefix && { object: { key } }),
        // The handler would ignore an expiry too, but only after a call for each expired object.
        ...(deleteOutputs && { reason: [{ "anything-but": "Lifecycle Expiration" }] }),
      },
    },
    // The CDK's SqsQueue target would open an encrypted queue to more than this one rule.
    targets: [{ bind: () => ({ arn: queue.queueArn, deadLetterConfig: { arn: deadLetterQueue.queueArn } }) }],
  });
  allowSender(scope, [queue, deadLetterQueue], "events.amazonaws.com", rule.ruleArn, Stack.of(scope).account);
}

function allowSender(scope: Construct, queues: Queue[], service: string, sourceArn: string, account: string): void {
  for (const queue of queues) {
    queue.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal(service)],
        actions: ["sqs:SendMessage"],
        resources: [queue.queueArn],
        conditions: { ArnEquals: { "aws:SourceArn": sourceArn }, StringEquals: { "aws:SourceAccount": account } },
      }),
    );
  }
  const key = queues[0].encryptionMasterKey;
  if (key) trustSender(scope, key, service, account);
}
