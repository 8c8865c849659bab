import { harmless } from "../engine/base/messages.ts";
import type { ServiceReport } from "../lambda/publish/reports.ts";
import { alignedColumns } from "./columns.ts";
import { errorSummary, warningCodes } from "./report-summary.ts";
import { parseSince } from "./since.ts";
import { listReports, REPORTS_AT_A_TIME, readReports } from "./stored-reports.ts";
import { counted, say } from "./terminal.ts";

/** For the table without `--since`. A program that reads `--json` could overlook that some were left out. */
const DEFAULT_LIMIT = 50;

const HEADINGS = ["FINISHED", "STATUS", "ROWS", "REJECTED", "WARNINGS", "FILE", "ERROR"];

export interface StatusFlags {
  failed?: boolean;
  since?: string;
  limit?: number;
  json?: boolean;
}

/** Lists the newest reports first. It exits 0 whatever they say. */
export async function statusCommand(uri: string, flags: StatusFlags): Promise<void> {
  const since = flags.since === undefined ? undefined : parseSince(flags.since, new Date());
  const limit = flags.limit ?? (since || flags.json ? Number.POSITIVE_INFINITY : DEFAULT_LIMIT);
  const isRecent = (time: Date): boolean => !since || time >= since;

  // The listing tells when each report was written, so older ones need not be read at all.
  const listed = (await listReports(uri)).filter(({ modifiedAt }) => isRecent(modifiedAt));
  listed.sort((a, b) => b.modifiedAt.getTime() - a.modifiedAt.getTime());
  const found: ServiceReport[] = [];
  let read = 0;
  for (; read < listed.length && found.length < limit; read += REPORTS_AT_A_TIME) {
    const reports = await readReports(listed.slice(read, read + REPORTS_AT_A_TIME));
    const recent = reports.filter(({ finishedAt }) => isRecent(new Date(finishedAt)));
    found.push(...recent.filter(({ status }) => status === "failed" || !flags.failed));
  }
  const shown = found.sort((a, b) => Date.parse(b.finishedAt) - Date.parse(a.finishedAt)).slice(0, limit);

  if (flags.json) printJson(shown);
  else printTable(shown, flags);
  if (shown.length < found.length || read < listed.length) {
    say(`rowtree: stopped at the newest ${limit}. To look further back, use --limit or --since.`);
  }
}

/** An array with one report on each line, since all of them together may be too long for one string. */
function printJson(reports: ServiceReport[]): void {
  process.stdout.write("[");
  for (const [index, report] of reports.entries()) {
    process.stdout.write(`${index > 0 ? "," : ""}\n${JSON.stringify(report)}`);
  }
  process.stdout.write("\n]\n");
}

function printTable(reports: ServiceReport[], flags: StatusFlags): void {
  if (reports.length > 0) process.stdout.write(`${alignedColumns([HEADINGS, ...reports.map(cellsOf)]).join("\n")}\n`);
  const failed = reports.filter(({ status }) => status === "failed").length;
  if (flags.failed) say(`rowtree: ${counted(failed, "failed file")}`);
  else say(`rowtree: ${counted(reports.length, "file")}, ${failed} failed`);
}

function cellsOf(report: ServiceReport): string[] {
  const { finishedAt, status, rows, source, error } = report;
  // A failed file has no output, so its counts would only tell how far the conversion came.
  const counts = status === "converted" ? [rows.converted, rows.rejected] : ["-", "-"];
  const cells = [
    finishedAt,
    status,
    ...counts,
    warningCodes(report) || "-",
    source.uri,
    error ? errorSummary(error) : "",
  ];
  return cells.map((cell) => harmless(String(cell)).replaceAll("\t", "\\t"));
}
