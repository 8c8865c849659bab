// Tries a deployed stack: one upload with a mapping of its own, checked and then removed.
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { DeleteObjectCommand, GetObjectCommand, NoSuchKey, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import type { Report } from "../engine/base/report.ts";
import { clientSettings } from "../lambda/aws/clients.ts";

const OUTPUTS_FILE = "cdk-outputs.json";
const USAGE = "Usage: npm run smoke -- [--input S3_URI --output S3_URI --mappings S3_URI] [--wait SECONDS]";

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

type Settings = Record<"input" | "output" | "mappings", string> & { waitSeconds: number };

function readSettings(): Settings {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { input: text, output: text, mappings: text, wait: text } });
  // Addresses of two stacks are never mixed: the file counts only where none is given.
  const saved = values.input || values.output || values.mappings ? {} : savedOutputs();
  const folder = (name: "input" | "output" | "mappings", output: string): string => {
    const uri = values[name] ?? saved[output];
    if (uri === undefined) throw new Error(`--${name} is missing. Give all three addresses, or run "npm run deploy".`);
    if (!/^s3:\/\/[^/]/.test(uri)) throw new Error(`--${name} is "${uri}". Give it as s3://bucket/prefix/.`);
    return uri.endsWith("/") ? uri : `${uri}/`;
  };
  const waitSeconds = Number(values.wait ?? 120);
  if (!(waitSeconds > 0)) throw new Error(`--wait is "${values.wait}". Give a number of seconds.`);
  return {
    input: folder("input", "InputUri"),
    output: folder("output", "OutputUri"),
    mappings: folder("mappings", "MappingUri"),
    waitSeconds,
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
