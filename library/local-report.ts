import { createHash, randomUUID } from "node:crypto";
import type { RowtreeError } from "../engine/base/errors.ts";
import { type Report, reportedError } from "../engine/base/report.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import manifest from "../package.json" with { type: "json" };
import type { InputSource } from "./input.ts";

type Results = Partial<Pick<Report, "input" | "rows" | "outputs" | "rejects" | "warnings" | "brokenRules">>;

/** The report of a local conversion. `source` and `mapping` are undefined if it failed before they were opened. */
export function localReport(
  uri: string,
  source: InputSource | undefined,
  mapping: Mapping | undefined,
  { input, rows, outputs = [], rejects, warnings = [], brokenRules }: Results,
  error: RowtreeError | undefined,
): Report {
  // A stream has nothing that identifies its content, so each gets a random ID.
  const identity = source?.etag ?? source?.stats?.mtimeMs ?? randomUUID();
  const report: Report = {
    version: 1,
    status: error ? "failed" : "converted",
    conversionId: createHash("sha256")
      .update(JSON.stringify([uri, source?.bytes, identity, mapping?.sha256, manifest.version]))
      .digest("hex"),
    finishedAt: new Date().toISOString().replace(/\.\d+/, ""),
    source: { uri, etag: source?.etag, bytes: source?.bytes },
    mapping: mapping && { uri: mapping.uri, sha256: mapping.sha256 },
    input,
    rows: rows ?? { read: 0, converted: 0, rejected: 0, skipped: 0 },
    outputs: [],
    rejects,
    warnings,
    brokenRules,
    error: error && reportedError(error),
  };
  // A caller gets just what a stored report holds, with no undefined keys.
  // The outputs have none, and can be too many to copy.
  return { ...JSON.parse(JSON.stringify(report)), outputs: error ? [] : outputs };
}
