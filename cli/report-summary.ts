// A report in a few words, for `status` and `npm run dev`. Callers pass the text through `harmless`.
import type { Report, ReportedError } from "../engine/base/report.ts";

/** As `NO_MAPPING, TRUNCATED (3)`. */
export function warningCodes({ warnings = [] }: Pick<Report, "warnings">): string {
  return warnings.map(({ code, count }) => (count > 1 ? `${code} (${count})` : code)).join(", ");
}

/** Where and what, without the hint. A list of broken rules is cut to its first line. */
export function errorSummary({ code, message, uri, line, column }: ReportedError): string {
  const place = [
    uri,
    line !== undefined && `line ${line}`,
    typeof column === "string" && `column ${JSON.stringify(column)}`,
  ].filter(Boolean);
  const what = code === "RULE_BROKEN" ? message.split("\n")[0] : message;
  return `${place.length > 0 ? `${place.join(", ")}: ` : ""}${what} [${code}]`;
}
