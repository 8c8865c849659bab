import { createHash } from "node:crypto";
import type { RowtreeError } from "../../engine/base/errors.ts";
import { type Outcome, type Report, reportedError } from "../../engine/base/report.ts";
import { type S3Address, s3Uri } from "../aws/addresses.ts";
import { expecting, type ObjectVersion, putObject, readObject } from "../aws/objects.ts";

export type LastConverted = Pick<Report, "conversionId" | "finishedAt" | "source" | "outputs" | "rejects">;

export interface ServiceReport extends Report {
  /** Grows with each report that is stored for an input. It is absent until the report is stored. */
  sequence?: number;
  /** The mapping that a direct call named, so that a retry uses it too. */
  requestedMapping?: string;
  /** In a failed report: the good outputs that are still there. */
  lastConverted?: LastConverted;
}

export interface StoredReport {
  etag: string;
  /** Undefined if the object at the report's key is no report. */
  report?: ServiceReport;
  /** The `stampOf` its source. */
  source?: string;
  /** A digest of the keys and ETags that the outputs had when it was written. */
  outputs?: string;
}

/** What every report of one conversion starts from. */
export type ReportHead = Pick<ServiceReport, "conversionId" | "source" | "mapping" | "requestedMapping">;

export const NO_OUTCOME: Outcome = {
  rows: { read: 0, converted: 0, rejected: 0, skipped: 0 },
  outputs: [],
  warnings: [],
};

export function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

/** Tells one upload from another. The time counts, because `now()` puts it into the outputs. */
export function stampOf(source: ObjectVersion): string {
  return digest([s3Uri(source), source.etag, source.versionId, source.bytes, source.uploadedAt]);
}

export function reportedSource(source: S3Address & Partial<ObjectVersion>): Report["source"] {
  return { uri: s3Uri(source), etag: source.etag, versionId: source.versionId, bytes: source.bytes };
}

/** `errors.maxRejects` can let a small file succeed with no good row, and a rule on the event needs a code for that. */
function allRowsRejected({ converted, rejected }: Report["rows"]): Report["warnings"] {
  if (converted > 0 || rejected === 0) return [];
  return [{ code: "ALL_ROWS_REJECTED", count: rejected, message: "no row was converted; the rejects say why" }];
}

export function newReport(
  { conversionId, source, mapping, requestedMapping }: ReportHead,
  { input, rows, warnings, brokenRules }: Omit<Outcome, "outputs">,
  result: Pick<Report, "outputs" | "rejects"> | { error: RowtreeError; rejects?: Report["rejects"] },
): ServiceReport {
  const failed = "error" in result;
  return {
    version: 1,
    status: failed ? "failed" : "converted",
    conversionId,
    finishedAt: new Date().toISOString().replace(/\.\d+Z$/, "Z"),
    source,
    mapping,
    requestedMapping,
    input,
    rows,
    outputs: failed ? [] : result.outputs,
    rejects: result.rejects,
    warnings: failed ? warnings : [...warnings, ...allRowsRejected(rows)],
    brokenRules,
    error: failed ? reportedError(result.error) : undefined,
  };
}

/** Whether another try with the same source and mapping would end the same way. */
export function isSettled(report: Report): boolean {
  // Restoring an archived object does not make it a new upload.
  return report.error?.kind !== "infrastructure" && report.error?.code !== "SOURCE_ARCHIVED";
}

export function lastConvertedOf(report: ServiceReport | undefined): LastConverted | undefined {
  if (report?.status !== "converted") return report?.lastConverted;
  const { conversionId, finishedAt, source, outputs, rejects } = report;
  return { conversionId, finishedAt, source, outputs, rejects };
}

export function parseReport(text: string): ServiceReport | undefined {
  try {
    const report = JSON.parse(text) as ServiceReport;
    const complete = report.source.uri && report.rows && Array.isArray(report.outputs);
    return complete && ["converted", "failed"].includes(report.status) ? report : undefined;
  } catch {
    return undefined;
  }
}

export async function readReport(address: S3Address, signal?: AbortSignal): Promise<StoredReport | undefined> {
  const object = await readObject(address, Number.POSITIVE_INFINITY, signal);
  if (!object) return undefined;
  const { source, outputs } = object.metadata;
  return { etag: object.etag, report: parseReport(object.body.toString()), source, outputs };
}

/**
 * Counting on from the replaced report keeps the order whatever the clocks say. Starting at the time keeps it after a
 * report has been deleted.
 */
export function sequenceAfter(replaced: ServiceReport | undefined): number {
  return Math.max(Date.now(), (replaced?.sequence ?? 0) + 1);
}

/** Writes a report on condition that `replaced` is still there, and gives it as stored. It takes one line, for Athena. */
export async function storeReport(
  address: S3Address,
  report: ServiceReport,
  metadata: { source: string; outputs: string },
  replaced: StoredReport | undefined,
  signal?: AbortSignal,
): Promise<ServiceReport> {
  const numbered = { ...report, sequence: sequenceAfter(replaced?.report) };
  const body = Buffer.from(`${JSON.stringify(numbered)}\n`);
  await putObject(address, body, { contentType: "application/json", metadata }, expecting(replaced?.etag), signal);
  return numbered;
}
