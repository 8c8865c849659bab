import { SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { harmless } from "../engine/base/messages.ts";
import { parseS3Uri } from "../lambda/aws/addresses.ts";
import { clientSettings } from "../lambda/aws/clients.ts";
import { attempt } from "../lambda/aws/errors.ts";
import { inParallel } from "../lambda/aws/in-parallel.ts";
import { listObjects } from "../lambda/aws/objects.ts";
import { readReport } from "../lambda/publish/reports.ts";
import { callError } from "../library/call-errors.ts";
import { regionOfQueue } from "./queue-url.ts";
import { counted, say } from "./terminal.ts";

/** Outputs can be large JSON files too, so nothing outside a `reports/` folder is read. */
const REPORT_KEY = /(^|\/)reports\/.*\.json$/s;

const KEYS_AT_A_TIME = 1000;

/** Prints the address of each file that it queues. */
export async function retryCommand(reports: string, { queue }: { queue: string }): Promise<void> {
  const prefix = parseS3Uri(reports);
  if (!prefix)
    throw callError("BAD_CALL", `${reports} is not an S3 address`, "Give it as s3://bucket/reports/folder/.");
  if (!/^https?:\/\//.test(queue)) {
    throw callError("BAD_CALL", `${queue} is not a queue's URL`, "Give the stack's output QueueUrl.");
  }
  const region = regionOfQueue(queue);
  const sqs = new SQSClient({ ...clientSettings(), ...(region && { region }), useQueueUrlAsEndpoint: false });

  let read = 0;
  let queued = 0;
  const retry = async (key: string): Promise<void> => {
    const report = (await readReport({ bucket: prefix.bucket, key }))?.report;
    if (report) read++;
    const source = report?.status === "failed" ? parseS3Uri(report.source.uri) : undefined;
    if (!report || !source) return;
    const MessageBody = JSON.stringify({ ...source, mapping: report.requestedMapping, force: true });
    await attempt(`send to ${queue}`, undefined, () =>
      sqs.send(new SendMessageCommand({ QueueUrl: queue, MessageBody })),
    );
    queued++;
    process.stdout.write(`${harmless(report.source.uri)}\n`);
  };

  const keys: string[] = [];
  for await (const { key } of listObjects(prefix)) {
    if (REPORT_KEY.test(key) && keys.push(key) === KEYS_AT_A_TIME) await inParallel(keys.splice(0), retry);
  }
  await inParallel(keys, retry);
  if (read === 0) {
    throw callError("BAD_CALL", `there is no report under ${reports}`, "Reports lie in the output's reports/ folder.");
  }
  say(`rowtree: queued ${counted(queued, "failed file")} of ${counted(read, "report")}`);
}
