// The one line that `npm run dev` prints for each file, or event.
import { errorSummary, warningCodes } from "../cli/report-summary.ts";
import { counted } from "../cli/terminal.ts";
import { harmless } from "../engine/base/messages.ts";
import type { Report } from "../engine/base/report.ts";
import type { BusEvent } from "./stand-ins.ts";

/** The keys of the function's log lines that are read here. */
interface LogEntry {
  level?: string;
  message?: string;
  status?: string;
  source?: { uri: string };
  reason?: string;
  deleted?: number;
  error?: string;
}

function line(status: string, text: string): string {
  return harmless(`${status.padEnd("superseded".length)} ${text}`);
}

export function eventLine(event: BusEvent): string {
  return line("event", JSON.stringify(event));
}

export function reportLine(report: Report): string {
  const { status, source, rows, outputs, error } = report;
  if (error) return line(status, `${source.uri}: ${errorSummary(error)}`);
  const target = outputs.length === 1 ? outputs[0].uri : counted(outputs.length, "output");
  const rejected = rows.rejected > 0 ? `, ${rows.rejected} rejected` : "";
  const warnings = report.warnings.length > 0 ? `; warnings: ${warningCodes(report)}` : "";
  return line(status, `${source.uri}: ${counted(rows.converted, "row")} to ${target}${rejected}${warnings}`);
}

/** For a request that the stored report already answered. */
export function unchangedLine({ source, error }: Report): string {
  const state = error ? `has already failed [${error.code}]` : "is already converted";
  const advice = error ? "" : "; rowtree retry --force writes it again";
  return line("unchanged", `${source.uri}: it ${state} with this mapping, so nothing was written${advice}`);
}

/** For what leaves no report: an ignored or deleted file, or a fault. Undefined for the rest of the function's log. */
export function logLine(text: string): string | undefined {
  let entry: LogEntry;
  try {
    entry = JSON.parse(text) ?? {};
  } catch {
    // Such as the trace of a crash.
    return harmless(text);
  }
  const { level, message, status = "", source, reason, deleted = 0, error } = entry;
  if (message === "Not converted") return line(status, `${source?.uri}: ${reason}`);
  if (message === "Outputs deleted") return line("deleted", `${source?.uri}: ${counted(deleted, "output")} removed`);
  return level === "ERROR" ? line("error", `${message}: ${error}`) : undefined;
}
