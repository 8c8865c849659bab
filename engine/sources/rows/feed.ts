// Gives rows to the CSV reader, each as one line of CSV on the line that has the row's number, and keeps them meanwhile.
import { SAMPLE_BYTES } from "../csv/sample.ts";
import { detectionLineOf, type SourceRow } from "./row.ts";

/** A row takes far more memory than its text, so the sample is also limited by their number. */
export const SAMPLE_ROWS = 20_000;

export class RowFeed {
  /** The input's first rows, comments included, if they were asked for. */
  readonly top: SourceRow[] = [];
  /** Tells the first line that the CSV reader may still come back to. The rows above it are dropped. */
  firstNeededLine: () => number = () => 1;
  /** In order. A Map would keep dropped rows alive in its discarded tables until a full garbage collection. */
  private readonly waiting: SourceRow[] = [];
  private topCharactersLeft: number;

  constructor(keepsTop: boolean) {
    this.topCharactersLeft = keepsTop ? SAMPLE_BYTES : 0;
  }

  async *csvOf(groups: AsyncIterable<readonly SourceRow[]>): AsyncGenerator<Uint8Array> {
    let line = 1;
    for await (const rows of groups) {
      this.dropAbove(this.firstNeededLine());
      let text = "";
      for (const row of rows) {
        if (this.topCharactersLeft > 0 && this.top.length < SAMPLE_ROWS) this.keepInTop(row);
        if (row.isComment) continue;
        this.waiting.push(row);
        text += `${"\n".repeat(row.line - line)}${detectionLineOf(row)}\n`;
        line = row.line + 1;
      }
      yield Buffer.from(text);
    }
  }

  rowAt(line: number): SourceRow | undefined {
    const row = this.waiting.at(this.countAbove(line));
    return row?.line === line ? row : undefined;
  }

  /** Those that are kept, in order. */
  rows(): IterableIterator<SourceRow> {
    return this.waiting.values();
  }

  dropAbove(line: number): void {
    this.waiting.splice(0, this.countAbove(line));
  }

  private countAbove(line: number): number {
    let [low, high] = [0, this.waiting.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.waiting[middle].line < line) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private keepInTop(row: SourceRow): void {
    this.top.push(row);
    this.topCharactersLeft -= (row.original ?? row.cells.join()).length;
  }
}
