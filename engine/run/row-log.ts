import { type BadValue, InputError } from "../base/errors.ts";
import type { Sink } from "../base/host.ts";
import type { RowCounts } from "../base/report.ts";
import type { ErrorSettings } from "../language/error-settings.ts";
import { allowsRejects } from "../language/error-settings.ts";
import { type Cursor, itemsIn, mapCursor } from "../store/cursor.ts";
import { KeyWriter } from "../store/key-writer.ts";
import type { Row } from "../store/row.ts";
import { failFile } from "../store/row-errors.ts";
import { Sorter, TEXTS } from "../store/sorter.ts";
import type { Workspace } from "../store/workspace.ts";
import type { Hooks } from "./job.ts";
import { writeLines } from "./sink-writer.ts";

/** One line of the rejects file. Users keep these, so a key is never removed and never changes its meaning. */
export interface Reject {
  line: number;
  column: string | null;
  code: string;
  message: string;
  raw: string;
}

/** Accounts for every row, and keeps those that are set aside. */
export class RowLog {
  /** Each is counted on its own, where a row's fate is decided. */
  readonly counts: RowCounts = { read: 0, converted: 0, rejected: 0, skipped: 0 };
  /** The earliest of those set aside. */
  first: Omit<Reject, "raw"> | undefined;
  /** The message of one of them names a line. */
  namesLines = false;
  /** What was wrong with the row that `reject` took last. */
  latestFault: BadValue | undefined;
  /** Whether any row may be set aside at all. */
  private readonly lenient: boolean;
  private readonly limit: ErrorSettings["maxRejects"];
  /** Rows are found bad at different stages, and are listed in the order of the file. */
  private readonly rejects: Sorter<string>;
  private readonly key = new KeyWriter();
  private readonly hooks: Hooks | undefined;

  constructor(errors: ErrorSettings, workspace: Workspace, hooks?: Hooks) {
    this.hooks = hooks;
    this.limit = errors.maxRejects;
    this.lenient = allowsRejects(errors);
    this.rejects = new Sorter(workspace, TEXTS);
  }

  /** For a row that `where` leaves out. */
  filter(row: Row): void {
    this.counts.skipped++;
    this.hooks?.filtered?.(row.line);
  }

  /** For a row that was counted as converted when it was read. */
  withdraw(row: Row, fault: BadValue): void {
    this.counts.converted--;
    this.reject(row, fault);
  }

  /** `written` is how many rows the documents were given. A row that went missing would be a fault of rowtree's own. */
  verify(written: number): void {
    const { read, converted, rejected, skipped } = this.counts;
    if (written === converted && read === converted + rejected + skipped) return;
    throw new Error(`the rows do not add up: ${JSON.stringify({ ...this.counts, written })}`);
  }

  /** Sets the row aside, or fails the file if that is not allowed. */
  reject(row: Row, fault: BadValue): void {
    if (!this.lenient || fault.fatal) {
      this.counts.rejected++;
      failFile(row, fault);
    }
    const { code, message, column = null } = fault;
    this.hooks?.rejected?.(row.line, fault);
    this.latestFault = fault;
    this.namesLines ||= fault.namesLine;
    this.add({ line: row.line, column, code, message, raw: row.original() });
  }

  add(reject: Reject): void {
    this.counts.rejected++;
    if (!this.first || reject.line < this.first.line) this.first = reject;
    this.rejects.add(this.key.clear().number(reject.line), JSON.stringify(reject));
    if ("rows" in this.limit && this.counts.rejected > this.limit.rows) {
      throw this.tooMany(
        `more than ${this.limit.rows} ${this.limit.rows === 1 ? "row is" : "rows are"} bad; this one:`,
        reject,
      );
    }
  }

  /** A share can be judged only once every row has been read. */
  checkShare(): void {
    const { limit, first } = this;
    const { rejected, read } = this.counts;
    if (!first || !("percent" in limit) || rejected * 100 <= limit.percent * read * (1 + Number.EPSILON)) return;
    throw this.tooMany(`${rejected} of ${read} rows are bad, which is more than ${limit.percent}%; the first:`, first);
  }

  /** As JSON Lines. Call either this or `sortedRejects`, once. */
  writeRejects(sink: Sink): Promise<void> {
    return writeLines(itemsIn(mapCursor(this.rejects.sorted(), (json) => `${json}\n`)), sink);
  }

  sortedRejects(): Cursor<Reject> {
    return mapCursor(this.rejects.sorted(), (json) => JSON.parse(json) as Reject);
  }

  private tooMany(what: string, { line, column, message }: Omit<Reject, "raw">): InputError {
    const hint = "Fix the bad rows, or raise errors.maxRejects.";
    return new InputError("TOO_MANY_REJECTS", `${what} ${message}`, { line, column: column ?? undefined, hint });
  }
}
