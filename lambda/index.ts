import type { Context, S3BatchResult, SQSBatchResponse } from "aws-lambda";
import { answerOf } from "./answer.ts";
import { once } from "./aws/clients.ts";
import { readConfig } from "./config.ts";
import { convertAll, type Result } from "./convert-object.ts";
import { handleBatch, isBatchEvent } from "./events/batch-operations.ts";
import { handleQueue, isQueueEvent } from "./events/queue.ts";
import { requestsOf } from "./events/shapes.ts";
import { Deadline } from "./limits.ts";
import { MappingStores } from "./mappings/stores.ts";
import { logFault, loggable, startInvocation } from "./telemetry.ts";

export { httpHandler } from "./http/handler.ts";

/** What outlasts an invocation. */
const service = once(() => {
  const config = readConfig(process.env);
  return { config, mappings: new MappingStores(config.stores) };
});

/** Takes every event shape in `events/`. An event about one object is answered with that object's report. */
export async function handler(
  event: unknown,
  context?: Partial<Context>,
): Promise<SQSBatchResponse | S3BatchResult | Result | Result[]> {
  startInvocation(context);
  const deadline = new Deadline(context?.getRemainingTimeInMillis?.());
  try {
    const invocation = { ...service(), deadline };
    if (isQueueEvent(event)) return await handleQueue(event, invocation);
    if (isBatchEvent(event)) return await handleBatch(event, invocation);
    const results = await convertAll(requestsOf(event), { queued: false, repeated: false }, invocation);
    if (results.length === 0) return { status: "ignored", reason: "the event is about no new object" };
    return answerOf(results);
  } catch (error) {
    logFault("The call failed", error);
    throw loggable(error);
  } finally {
    deadline.clear();
  }
}

/** Takes the steps of the state machine for large files. */
export async function scaleOutHandler(event: unknown, context?: Partial<Context>): Promise<object> {
  startInvocation(context);
  const deadline = new Deadline(context?.getRemainingTimeInMillis?.());
  try {
    const { runStep } = await import("./scale/steps.ts");
    return await runStep(event, { ...service(), deadline });
  } catch (error) {
    logFault("The step failed", error);
    throw loggable(error);
  } finally {
    deadline.clear();
  }
}
