// The smoke test's comparison of a stack's concurrency with the account's Lambda quota.
import { GetAccountSettingsCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { type Concurrency, DEAD_LETTER_CONCURRENCY, MIN_QUEUE_CONCURRENCY } from "../infra/concurrency.ts";
import { clientSettings } from "../lambda/aws/clients.ts";

/** The quota, less what other functions have reserved. */
export async function unreservedConcurrency(region: string | undefined): Promise<number> {
  const lambda = new LambdaClient({ ...clientSettings(), ...(region && { region }) });
  const { AccountLimit } = await lambda.send(new GetAccountSettingsCommand());
  const available = AccountLimit?.UnreservedConcurrentExecutions;
  if (available === undefined) throw new Error("Lambda's answer holds no quota.");
  return available;
}

/** Says whether a full queue, the dead letters and one large file fit into `available` together, or what to set. */
export function quotaAdvice(available: number, { files, ranges }: Concurrency): string {
  const needed = files + DEAD_LETTER_CONCURRENCY + ranges;
  const facts =
    `account can run ${available} Lambda calls at once, and the stack may make ${needed} ` +
    `(maxConcurrency ${files}, scaleOutConcurrency ${ranges}, and ${DEAD_LETTER_CONCURRENCY} for dead letters).`;
  if (needed <= available) return `The quota is enough: the ${facts}`;

  const warning = `Warning: the ${facts} A throttled file is delayed, and can fail in the end.`;
  const raise = `the Lambda quota "Concurrent executions" by ${needed - available} or more in Service Quotas`;
  const room = available - DEAD_LETTER_CONCURRENCY;
  if (room <= MIN_QUEUE_CONCURRENCY) return `${warning}\nRaise ${raise}.`;
  // Each gets half of the room, and whatever the other does not need.
  const fewerFiles = Math.min(files, Math.max(Math.ceil(room / 2), room - ranges));
  const fewerRanges = Math.min(ranges, room - fewerFiles);
  return `${warning}
Either raise ${raise}, or set both props lower:
  npm run deploy -- -c maxConcurrency=${fewerFiles} -c scaleOutConcurrency=${fewerRanges}
Put them into cdk.json to keep them for later deploys.`;
}
