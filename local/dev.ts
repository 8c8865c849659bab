// `npm run dev`: the local service, until it is interrupted.
import { once } from "node:events";
import { parseReport } from "../lambda/publish/reports.ts";
import { readDevFlags } from "./dev-flags.ts";
import { eventLine, logLine, reportLine, unchangedLine } from "./dev-lines.ts";
import { startWithExample } from "./example.ts";
import { BUCKETS } from "./service.ts";

const { settings, versioned, printEvents } = readDevFlags();
const port = Number(process.env.PORT ?? 4566);
const service = await startWithExample({ port, settings, versioned }).catch((error: NodeJS.ErrnoException) => {
  if (error.code !== "EADDRINUSE") throw error;
  console.error(`Port ${port} is in use. Choose another: PORT=${port + 1} npm run dev`);
  process.exit(2);
});
const { endpoint, proxy } = service.aws;
const { input, output, mappings } = BUCKETS;

if (printEvents) proxy.eventTargets.push((event) => console.log(eventLine(event)));

/** By the report's address. An event that repeats the number was sent without a new conversion. */
const lastSequences = new Map<string, unknown>();

// An event holds no error message, since that could quote a cell, so the line is made from the report that it names.
proxy.eventTargets.push(({ detail }) => {
  const { uri } = (detail.report ?? {}) as { uri?: string };
  if (!uri) return;
  const isRepeat = lastSequences.get(uri) === detail.sequence;
  lastSequences.set(uri, detail.sequence);
  printReport(uri, isRepeat).catch((error: Error) => console.error(`Cannot read ${uri}: ${error.message}`));
});

for (const worker of service.workers) {
  worker.onLog = (text) => {
    const line = logLine(text);
    if (line) console.log(line);
  };
}

// Only tests read these records, and they would grow without end.
const records = [proxy.calls, proxy.events, ...service.workers.map(({ logs }) => logs)];
setInterval(() => {
  for (const list of records) list.length = 0;
}, 10_000).unref();

async function printReport(uri: string, isRepeat: boolean): Promise<void> {
  const report = parseReport((await service.output(uri)) ?? "");
  if (report) console.log(isRepeat ? unchangedLine(report) : reportLine(report));
}

console.log(`rowtree is running at ${endpoint}. It keeps everything in memory; Ctrl-C stops it.
"npm run dev -- --help" lists the settings for a data lake.

Upload a file (the folder "orders" picks the mapping orders.yaml), then fetch its output and its report:

  curl -T examples/orders/input.csv ${endpoint}/${input}/orders/a.csv
  curl ${endpoint}/${output}/xml/orders/a.xml
  curl ${endpoint}/${output}/reports/orders/a.csv.json

Add or change a mapping:

  curl -T examples/orders/mapping.yaml ${endpoint}/${mappings}/orders.yaml

One request may carry 11 MiB. For larger files use the AWS CLI, which these settings point here, as they do rowtree:

  export AWS_ENDPOINT_URL=${endpoint} AWS_REGION=us-east-1 AWS_ACCESS_KEY_ID=local AWS_SECRET_ACCESS_KEY=local

List the recent files, or queue the failed ones again:

  rowtree status s3://${output}/reports/
  rowtree retry s3://${output}/reports/ --queue ${service.queue.url}
`);

await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
await service.stop();
