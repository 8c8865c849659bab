// Tries a deployed stack: one upload with a mapping of its own, checked and then removed.
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { DeleteObjectCommand, GetObjectCommand, NoSuchKey, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { regionOfQueue } from "../cli/queue-url.ts";
import type { Report } from "../engine/base/report.ts";
import { type Concurrency, concurrencyOf } from "../infra/concurrency.ts";
import { clientSettings } from "../lambda/aws/clients.ts";
import { quotaAdvice, unreservedConcurrency } from "./smoke-quota.ts";

const OUTPUTS_FILE = "cdk-outputs.json";
const USAGE = `Usage: npm run smoke -- [--input S3_URI --output S3_URI --mappings S3_URI]
                        [--max-concurrency N] [--scale-out-concurrency N] [--wait SECONDS]`;

const MAPPING = `version: 1
fields:
  price: { type: decimal, scale: 2 }
document:
  order:
    "@total": \${=sum(price)}
    item: { $each: row, $value: "\${name}" }
`;
const CSV = 'name,price\n"Café, ground",12.5\nSalt & pepper,0.25\n';
const XML = `<?xml version="1.0" encoding="UTF-8"?>
<order total="12.75">
  <item>Café, ground</item>
  <item>Salt &amp; pepper</item>
</order>
`;

interface Settings extends Record<"input" | "output" | "mappings", string> {
  waitSeconds: number;
  concurrency: Concurrency;
  /** The stack's, where its outputs tell it. Each Region has a quota of its own. */
  region?: string;
}

function readSettings(): Settings {
  const text = { type: "string" } as const;
  const addresses = { input: text, output: text, mappings: text };
  const { values } = parseArgs({
    options: { ...addresses, "max-concurrency": text, "scale-out-concurrency": text, wait: text },
  });
  // Addresses of two stacks are never mixed: the file counts only where none is given.
  const saved = values.input || values.output || values.mappings ? {} : savedOutputs();
  const folder = (name: "input" | "output" | "mappings", output: string): string => {
    const uri = values[name] ?? saved[output];
    if (uri === undefined) throw new Error(`--${name} is missing. Give all three addresses, or run "npm run deploy".`);
    if (!/^s3:\/\/[^/]/.test(uri)) throw new Error(`--${name} is "${uri}". Give it as s3://bucket/prefix/.`);
    return uri.endsWith("/") ? uri : `${uri}/`;
  };
  const count = (name: "max-concurrency" | "scale-out-concurrency", output: string): number | undefined => {
    const given = values[name] ?? saved[output];
    if (given === undefined) return undefined;
    if (!/^[1-9]\d*$/.test(given)) throw new Error(`--${name} is "${given}". Give a whole number from 1.`);
    return Number(given);
  };
  const waitSeconds = Number(values.wait ?? 120);
  if (!(waitSeconds > 0)) throw new Error(`--wait is "${values.wait}". Give a number of seconds.`);
  return {
    input: folder("input", "InputUri"),
    output: folder("output", "OutputUri"),
    mappings: folder("mappings", "MappingUri"),
    waitSeconds,
    concurrency: concurrencyOf({
      maxConcurrency: count("max-concurrency", "MaxConcurrency"),
      scaleOutConcurrency: count("scale-out-concurrency", "ScaleOutConcurrency"),
    }),
    region: regionOfQueue(saved.QueueUrl ?? ""),
  };
}

function savedOutputs(): Record<string, string | undefined> {
  if (!existsSync(OUTPUTS_FILE)) return {};
  const stacks: Record<string, Record<string, string>> = JSON.parse(readFileSync(OUTPUTS_FILE, "utf8"));
  return Object.values(stacks)[0] ?? {};
}

function address(uri: string): { Bucket: string; Key: string } {
  const [Bucket, ...path] = uri.slice("s3://".length).split("/");
  return { Bucket, Key: path.join("/") };
}

async function read(s3: S3Client, uri: string): Promise<string | undefined> {
  try {
    return await (await s3.send(new GetObjectCommand(address(uri)))).Body?.transformToString();
  } catch (error) {
    if (error instanceof NoSuchKey) return undefined;
    throw error;
  }
}

async function waitForReport(s3: S3Client, uri: string, seconds: number): Promise<Report> {
  const deadline = Date.now() + seconds * 1000;
  do {
    await sleep(500);
    const text = await read(s3, uri);
    if (text !== undefined) return JSON.parse(text);
  } while (Date.now() < deadline);
  throw new Error(
    `No report came to ${uri} in ${seconds} s. A new EventBridge trigger takes about five minutes to start. ` +
      'The props include and exclude must let "rowtree-smoke-*/*.csv" through. ' +
      'Otherwise see "A file has no report" in docs/runbook.md.',
  );
}

async function smoke({ input, output, mappings, waitSeconds }: Settings): Promise<void> {
  const s3 = new S3Client({ ...clientSettings(), followRegionRedirects: true });
  const name = `rowtree-smoke-${randomUUID()}`;
  // An event spells these characters differently from the key.
  const stem = `${name}/a b+é%`;
  const [reportUri, xmlUri] = [`${output}reports/${stem}.csv.json`, `${output}xml/${stem}.xml`];
  const made: string[] = [];
  const put = async (uri: string, Body: string): Promise<void> => {
    console.log(`Uploading ${uri}`);
    await s3.send(new PutObjectCommand({ ...address(uri), Body }));
    made.unshift(uri);
  };

  try {
    await put(`${mappings}${name}.yaml`, MAPPING);
    await put(`${input}${stem}.csv`, CSV);
    made.push(xmlUri, reportUri);
    const report = await waitForReport(s3, reportUri, waitSeconds);
    if (report.status !== "converted") throw new Error(`The file failed:\n${JSON.stringify(report, null, 2)}`);
    const xml = await read(s3, xmlUri);
    if (xml !== XML) {
      throw new Error(`${xmlUri} is not as expected. Does the stack read its mappings from ${mappings}?\n${xml}`);
    }
    console.log("Passed: the upload came back as the right XML, with its report.");
  } finally {
    for (const uri of made) {
      await s3
        .send(new DeleteObjectCommand(address(uri)))
        .catch((error: Error) => console.error(`Could not delete ${uri}: ${error.message}`));
    }
  }
}

/** A small quota is only a warning: the stack works until many files come at once. */
async function checkQuota({ concurrency, region }: Settings): Promise<void> {
  try {
    console.log(quotaAdvice(await unreservedConcurrency(region), concurrency));
  } catch (error) {
    console.log(`Warning: the Lambda quota was not checked. That needs lambda:GetAccountSettings. ${explain(error)}`);
  }
}

function explain(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

let settings: Settings;
try {
  settings = readSettings();
} catch (error) {
  console.error(`${explain(error)}\n${USAGE}`);
  process.exit(2);
}
await smoke(settings).catch((error: unknown) => {
  console.error(`Failed: ${explain(error)}`);
  process.exitCode = 1;
});
await checkQuota(settings);
