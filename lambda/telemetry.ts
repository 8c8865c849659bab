// Logs and metrics. The message of an input's or a mapping's error may quote a cell, so only its code comes here.
import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import type { Context } from "aws-lambda";
import { RowtreeError } from "../engine/base/errors.ts";
import type { Report } from "../engine/base/report.ts";
import { METRICS, METRICS_NAMESPACE } from "./metric-names.ts";
import { SETTINGS } from "./settings.ts";
import { inSourceTerms } from "./stack-trace.ts";

const serviceName = process.env[SETTINGS.metricsService] || "rowtree";
const metrics = new Metrics({ namespace: METRICS_NAMESPACE, serviceName });

export const logger = new Logger({ serviceName });

export function startInvocation(context: Partial<Context> | undefined): void {
  logger.resetKeys();
  if (context?.awsRequestId) logger.appendKeys({ requestId: context.awsRequestId });
}

/** The error in a form that is safe to log or to throw at Lambda, which logs it. */
export function loggable(error: unknown): Error {
  const ours = error instanceof RowtreeError;
  if (ours && (error.kind === "infrastructure" || error.code === "BAD_EVENT")) {
    const plain = new Error(`${error.message} [${error.code}]${error.hint ? ` ${error.hint}` : ""}`);
    return Object.assign(plain, { name: "RowtreeError" });
  }
  const { name, message, stack = "" } = error instanceof Error ? error : new Error();
  const safe = new Error(ours ? `[${error.code}]` : `unexpected ${name} [INTERNAL]`);
  const frames = stack.slice(stack.indexOf(message) + message.length).split("\n");
  safe.stack = [safe.message, ...frames.filter((line) => line.startsWith("    at ")).map(inSourceTerms)].join("\n");
  return safe;
}

export function logFault(message: string, error: unknown, details: Record<string, unknown> = {}): void {
  const safe = loggable(error);
  logger.error(message, {
    ...details,
    error: safe.message,
    stack: error instanceof RowtreeError ? undefined : safe.stack,
  });
}

/** What may be told of a report outside the bucket. */
export function summaryOf({ conversionId, status, source, mapping, rows, error }: Report): Record<string, unknown> {
  return {
    conversionId,
    status,
    source,
    mapping,
    rows,
    error: error && { kind: error.kind, code: error.code, line: error.line },
  };
}

/** Logs and counts a report that this run has written. */
export function recordReport(report: Report, durationMs?: number): void {
  const warnings = report.warnings.map(({ code, count }) => ({ code, count }));
  const details = { ...summaryOf(report), warnings, durationMs };
  if (report.status === "converted") {
    logger.info("Converted", details);
    const written = report.outputs.reduce((sum, output) => sum + output.bytes, 0);
    metrics.addMetric(METRICS.filesConverted, MetricUnit.Count, 1);
    metrics.addMetric(METRICS.rowsConverted, MetricUnit.Count, report.rows.converted);
    metrics.addMetric(METRICS.rowsRejected, MetricUnit.Count, report.rows.rejected);
    metrics.addMetric(METRICS.bytesRead, MetricUnit.Bytes, report.source.bytes ?? 0);
    metrics.addMetric(METRICS.bytesWritten, MetricUnit.Bytes, written);
  } else {
    logger.warn("Failed", details);
    metrics.addMetric(METRICS.filesFailed, MetricUnit.Count, 1);
  }
  if (durationMs !== undefined) metrics.addMetric(METRICS.duration, MetricUnit.Milliseconds, durationMs);
  metrics.publishStoredMetrics();
}

export function count(metric: "deadLetters" | "filesIgnored" | "outputsDeleted", amount = 1): void {
  metrics.addMetric(METRICS[metric], MetricUnit.Count, amount);
  metrics.publishStoredMetrics();
}
