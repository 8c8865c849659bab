// The service's reports under an S3 prefix, for `status` and `retry`.
import { harmless } from "../engine/base/messages.ts";
import { parseS3Uri, type S3Address } from "../lambda/aws/addresses.ts";
import { inParallel } from "../lambda/aws/in-parallel.ts";
import { listObjects } from "../lambda/aws/objects.ts";
import { readReport, type ServiceReport } from "../lambda/publish/reports.ts";
import { callError } from "../library/call-errors.ts";
import { say } from "./terminal.ts";

/** Outputs can be large JSON files too, so nothing outside a `reports/` folder is read. */
const REPORT_KEY = /(^|\/)reports\/.*\.json$/s;

/** A report can list thousands of parts, so only this many are held at once. */
export const REPORTS_AT_A_TIME = 100;

const NEIGHBOURS_NAMED = 5;

export interface ListedReport extends S3Address {
  modifiedAt: Date;
}

/** In the order of their keys, and at least one. It says so if the prefix takes in more than the folder of its name. */
export async function listReports(uri: string): Promise<ListedReport[]> {
  const prefix = parseS3Uri(uri);
  if (!prefix) throw callError("BAD_CALL", `${uri} is not an S3 address`, "Give it as s3://bucket/reports/folder/.");
  const listed: ListedReport[] = [];
  for await (const { key, modifiedAt } of listObjects(prefix)) {
    if (REPORT_KEY.test(key)) listed.push({ bucket: prefix.bucket, key, modifiedAt });
  }
  if (listed.length === 0) throw noReports(uri);
  const note = noteOnNeighbours(prefix.key, listed);
  if (note) say(harmless(`rowtree: note: ${uri} ${note}`));
  return listed;
}

export function noReports(uri: string): Error {
  return callError("BAD_CALL", `there is no report under ${uri}`, "Reports lie in the output's reports/ folder.");
}

/** In the same order. An object that is no report, or has been deleted since it was listed, is left out. */
export async function readReports(addresses: S3Address[]): Promise<ServiceReport[]> {
  const reports: (ServiceReport | undefined)[] = [];
  await inParallel(addresses.entries(), async ([index, address]) => {
    reports[index] = (await readReport(address))?.report;
  });
  return reports.filter((report) => report !== undefined);
}

/** To S3 a prefix is only text, so `orders` also matches `orders-old/`. */
function noteOnNeighbours(prefix: string, listed: ListedReport[]): string | undefined {
  if (prefix === "" || prefix.endsWith("/")) return undefined;
  const start = prefix.lastIndexOf("/") + 1;
  const namedFolder = `${prefix.slice(start)}/`;
  // The folders and files that the prefix matches, at its own depth.
  const names = new Set(listed.map(({ key }) => key.slice(start).replace(/\/.*/s, "/")));
  const isFolder = names.delete(namedFolder);
  const others = [...names].filter((name) => isFolder || name.endsWith("/"));
  if (others.length === 0) return undefined;
  const more = others.length > NEIGHBOURS_NAMED ? ` and ${others.length - NEIGHBOURS_NAMED} more` : "";
  const list = others.slice(0, NEIGHBOURS_NAMED).join(", ") + more;
  return isFolder
    ? `also matches ${list}. End it with a slash to take only ${namedFolder}.`
    : `is no folder, but matches ${list}. To take one folder, give its whole name and a slash.`;
}
