// Detection quotes the line of CSV that it was given. The user never saw that line, so the row's own text takes its place.
import { type BadValue, excerptOfText, InputError, quoted } from "../../base/errors.ts";
import { type WarningCode, Warnings } from "../../base/warnings.ts";
import type { RowFeed } from "./feed.ts";
import { detectionLineOf, type SourceRow, textsOf } from "./row.ts";

function shownTextOf(row: SourceRow): string {
  return row.original?.trim() ?? textsOf(row).join(" | ");
}

/** Passes each warning on, with the row quoted as the user sees it. */
export class RowWarnings extends Warnings {
  private readonly target: Warnings;
  private readonly feed: RowFeed;

  constructor(target: Warnings, feed: RowFeed) {
    super();
    this.target = target;
    this.feed = feed;
  }

  override add(code: WarningCode, message: string, line?: number): void {
    this.target.add(code, this.requoted(message, line), line);
  }

  override addAhead(code: WarningCode, message: string, line: number): BadValue | undefined {
    return this.target.addAhead(code, this.requoted(message, line), line);
  }

  private requoted(message: string, line: number | undefined): string {
    const row = line === undefined ? undefined : this.feed.rowAt(line);
    return row ? message.replace(quoted(detectionLineOf(row)), () => quoted(shownTextOf(row))) : message;
  }
}

/** An error of detection, with the row as the user sees it for its excerpt. */
export function withRowExcerpt(error: unknown, feed: RowFeed): unknown {
  if (!(error instanceof InputError) || error.line === undefined || error.excerpt === undefined) return error;
  const row = feed.rowAt(error.line);
  if (!row) return error;
  const excerpt = excerptOfText(shownTextOf(row));
  return new InputError(error.code, error.message, { ...error, excerpt });
}
