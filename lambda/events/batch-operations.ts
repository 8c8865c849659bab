// S3 Batch Operations, in versions 1.0 and 2.0 of its event.
import type { S3BatchEvent, S3BatchEventTask, S3BatchResult, S3BatchResultResult } from "aws-lambda";
import { formDecoded } from "../aws/addresses.ts";
import { convertObject } from "../convert-object.ts";
import type { Invocation } from "../invocation.ts";
import { logFault, loggable } from "../telemetry.ts";
import { isObject, type ObjectRequest, versionOf } from "./shapes.ts";

interface BatchEvent extends S3BatchEvent {
  job: { id: string; userArguments?: Record<string, string> | null };
  tasks: (S3BatchEventTask & { s3Bucket?: string })[];
}

export function isBatchEvent(event: unknown): event is BatchEvent {
  return isObject(event) && "invocationSchemaVersion" in event && Array.isArray(event.tasks);
}

let latestJob: { id: string; firstSeenAt: number } | undefined;

/**
 * The event does not say when its job was made, but that was before its first task came. Counting from then lets a job
 * of many files use the mapping cache.
 */
function firstSeenAt(id: string | undefined): number | undefined {
  if (id === undefined) return undefined;
  if (latestJob?.id !== id) latestJob = { id, firstSeenAt: Date.now() };
  return latestJob.firstSeenAt;
}

function requestOf(task: BatchEvent["tasks"][number], { job }: BatchEvent): ObjectRequest {
  return {
    bucket: task.s3Bucket ?? task.s3BucketArn.slice(task.s3BucketArn.lastIndexOf(":") + 1),
    key: formDecoded(task.s3Key),
    ...versionOf(undefined, task.s3VersionId),
    mustExist: true,
    jobFirstSeenAt: firstSeenAt(job?.id),
    mapping: job?.userArguments?.mapping,
    force: String(job?.userArguments?.force) === "true",
  };
}

export async function handleBatch(event: BatchEvent, invocation: Invocation): Promise<S3BatchResult> {
  const results: S3BatchResultResult[] = [];
  for (const task of event.tasks) {
    const { taskId } = task;
    try {
      const result = await convertObject(requestOf(task, event), { queued: false, repeated: false }, invocation);
      // The code alone: a message may quote a cell, and this text goes into the job's completion report.
      const error = "error" in result ? result.error : undefined;
      if (error) results.push({ taskId, resultCode: "PermanentFailure", resultString: error.code });
      else results.push({ taskId, resultCode: "Succeeded", resultString: result.status });
    } catch (error) {
      logFault("The task will be tried again", error, { taskId });
      results.push({ taskId, resultCode: "TemporaryFailure", resultString: loggable(error).message });
    }
  }
  const { invocationSchemaVersion, invocationId } = event;
  return { invocationSchemaVersion, invocationId, treatMissingKeysAs: "PermanentFailure", results };
}
