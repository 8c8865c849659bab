import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import { convertAll } from "../convert-object.ts";
import { settleDeadLetter } from "../dead-letters.ts";
import type { Invocation } from "../invocation.ts";
import { count, logFault } from "../telemetry.ts";
import { isObject, type ObjectRequest, parseMessage, requestsOf } from "./shapes.ts";

/** By the number of deliveries so far. Together they outlast a short outage before a message is a dead letter. */
const RETRY_SECONDS = [2, 10, 60, 300];

export function isQueueEvent(event: unknown): event is SQSEvent {
  if (!isObject(event) || !Array.isArray(event.Records)) return false;
  return event.Records.some((record) => isObject(record) && (record.eventSource === "aws:sqs" || "body" in record));
}

function deliveriesOf(record: SQSRecord): number {
  return Number(record.attributes?.ApproximateReceiveCount) || 1;
}

/** A call has no time of its own, so it gets its message's, which a dead letter keeps. */
function requestsIn(record: SQSRecord): ObjectRequest[] {
  const sent = Number(record.attributes?.SentTimestamp);
  const sentAt = sent ? new Date(sent).toISOString() : undefined;
  return requestsOf(parseMessage(record.body)).map((request) => (request.mustExist ? { ...request, sentAt } : request));
}

/** Otherwise the next try would wait for the whole visibility timeout, which is several times the function's. */
async function hastenRetry(record: SQSRecord): Promise<void> {
  if (!record.eventSourceARN || !record.receiptHandle) return;
  const seconds = RETRY_SECONDS[Math.min(deliveriesOf(record), RETRY_SECONDS.length) - 1];
  await (await import("../aws/messages.ts")).redeliverIn(seconds, record.eventSourceARN, record.receiptHandle);
}

async function handleDeadLetter(record: SQSRecord, invocation: Invocation): Promise<void> {
  let requests: ObjectRequest[] = [];
  try {
    requests = requestsIn(record);
  } catch (error) {
    logFault("Dropped a dead letter that names no file", error, { messageId: record.messageId });
  }
  // Counted before the report is written: the alarm matters most when that fails too.
  count("deadLetters");
  for (const request of requests) await settleDeadLetter(request, invocation);
}

async function handleMessage(record: SQSRecord, invocation: Invocation): Promise<void> {
  const { deadLetterQueueArn } = invocation.config;
  try {
    if (deadLetterQueueArn && record.eventSourceARN === deadLetterQueueArn) {
      await handleDeadLetter(record, invocation);
    } else {
      invocation.deadline.converting.check();
      const delivery = { queued: true, repeated: deliveriesOf(record) > 1 };
      await convertAll(requestsIn(record), delivery, invocation);
    }
  } catch (error) {
    const { messageId } = record;
    logFault("The message will be tried again", error, { messageId, deliveries: deliveriesOf(record) });
    await hastenRetry(record).catch((fault: unknown) => logFault("Its retry will be slow", fault, { messageId }));
    throw error;
  }
}

/** One message after another, so that a batch needs no more memory than its largest file. */
export function handleQueue(event: SQSEvent, invocation: Invocation): Promise<SQSBatchResponse> {
  const handle = (record: SQSRecord): Promise<void> => handleMessage(record, invocation);
  const options = { processInParallel: false, throwOnFullBatchFailure: false };
  return processPartialResponse(event, handle, new BatchProcessor(EventType.SQS), options);
}
