import { SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { harmless } from "../engine/base/messages.ts";
import { parseS3Uri } from "../lambda/aws/addresses.ts";
import { clientSettings } from "../lambda/aws/clients.ts";
import { attempt } from "../lambda/aws/errors.ts";
import { inParallel } from "../lambda/aws/in-parallel.ts";
import { callError } from "../library/call-errors.ts";
import { regionOfQueue } from "./queue-url.ts";
import { listReports, noReports, REPORTS_AT_A_TIME, readReports } from "./stored-reports.ts";
import { counted, say } from "./terminal.ts";

export interface RetryFlags {
  queue?: string;
  /** Also the files that were converted. */
  all?: boolean;
  /** Converts even what is already converted with today's mapping. It implies `all`. */
  force?: boolean;
  dryRun?: boolean;
}

/** Prints the address of each file that it queues. */
export async function retryCommand(uri: string, flags: RetryFlags): Promise<void> {
  const { queue, force = false, dryRun } = flags;
  const all = flags.all || force;
  const send = dryRun && queue === undefined ? undefined : senderTo(queue);
  const listed = await listReports(uri);
  let read = 0;
  let queued = 0;
  for (let start = 0; start < listed.length; start += REPORTS_AT_A_TIME) {
    const reports = await readReports(listed.slice(start, start + REPORTS_AT_A_TIME));
    read += reports.length;
    await inParallel(reports, async (report) => {
      const failed = report.status === "failed";
      const source = parseS3Uri(report.source.uri);
      if (!source || !(failed || all)) return;
      // Without force, the service skips a file that it has already converted with today's mapping.
      if (!dryRun) await send?.({ ...source, mapping: report.requestedMapping, force: failed || force });
      queued++;
      process.stdout.write(`${harmless(report.source.uri)}\n`);
    });
  }
  if (read === 0) throw noReports(uri);
  const files = counted(queued, all ? "file" : "failed file");
  say(`rowtree: ${dryRun ? "would queue" : "queued"} ${files} of ${counted(read, "report")}`);
}

function senderTo(queue: string | undefined): (call: object) => Promise<unknown> {
  const hint = "Give the stack's output QueueUrl as --queue.";
  if (queue === undefined) throw callError("BAD_CALL", "retry needs --queue, unless it is a --dry-run", hint);
  if (!/^https?:\/\//.test(queue)) throw callError("BAD_CALL", `${queue} is not a queue's URL`, hint);
  const region = regionOfQueue(queue);
  const sqs = new SQSClient({ ...clientSettings(), ...(region && { region }), useQueueUrlAsEndpoint: false });
  return (call) =>
    attempt(`send to ${queue}`, undefined, () =>
      sqs.send(new SendMessageCommand({ QueueUrl: queue, MessageBody: JSON.stringify(call) })),
    );
}
