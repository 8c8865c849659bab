// Asks the reader's detection which of the rows that are written it would not take for rows.
import { outweighsMark } from "../../../sources/csv/unmarshal-marks.ts";
import type { InputSettings } from "../../../sources/settings.ts";
import { findTable } from "../../../sources/table/find.ts";
import { footerVerdicts } from "../../../sources/table/footer.ts";
import { Line } from "../../../sources/table/line.ts";
import { findSums } from "../../../sources/table/sums.ts";
import type { FoundTable } from "../../../sources/table/table-at.ts";
import { mayBeOutside } from "../../../sources/table/verdict.ts";

/** The reader's detection looks at this many records. */
export const FIRST_RECORDS = 100;

/** What would become of a row. */
export type Doubt = "warned of" | "not read" | "not read even if marked";

export class Detection {
  private readonly input: InputSettings;
  private readonly table: FoundTable;
  private readonly rows: Line[];

  /** `first` are the file's first records, with the header if it has one. */
  constructor(first: readonly (readonly string[])[], input: InputSettings) {
    this.input = input;
    const lines = this.linesOf(first.slice(0, FIRST_RECORDS), 0);
    this.table = findTable(lines, input);
    this.rows = lines.slice(input.header === true ? 1 : 0);
  }

  /** Whether it would look for the table's start elsewhere, which no mark prevents. */
  missesStart(): boolean {
    const { start, firstRow } = this.table;
    return start > 0 || firstRow !== (this.input.header === true ? "header" : "row");
  }

  firstRow(): Doubt | undefined {
    const [first] = this.table.subheaders;
    return first && (first.role === "doubtful row" ? "warned of" : "not read");
  }

  /** `last` are the last rows, of `count` in all. */
  lastRow(last: readonly (readonly string[])[], count: number): Doubt | undefined {
    const { input, rows } = this;
    if (input.skipLast !== undefined || input.records) return undefined;
    const lines = this.linesOf(last, rows[0].number + count - last.length - 1);
    // The rows of a longer file have gone by, so any line may be their sum.
    const { profile: known } = this.table;
    const isOutside = (line: Line): boolean => mayBeOutside(line, known);
    const anySums = Object.fromEntries(lines.filter(isOutside).map(({ number }) => [number, "strong" as const]));
    const profile = { ...known, ...(count <= rows.length ? findSums(rows, known) : { sums: anySums }) };
    const footer = lines.slice(lines.findLastIndex((line) => !mayBeOutside(line, profile)) + 1);
    const verdicts = footerVerdicts(footer, profile, "line break");
    const [line, verdict] = [footer.at(-1), verdicts.at(-1)];
    if (!line || verdicts.every((each) => each === "row")) return undefined;
    if (verdict === "row" || verdict === "doubtful row") return "warned of";
    return outweighsMark(line, profile.sums) ? "not read even if marked" : "not read";
  }

  private linesOf(records: readonly (readonly string[])[], linesAbove: number): Line[] {
    const { delimiter = ",", nulls } = this.input;
    return records.map(
      (cells, at) => new Line({ cells, raw: cells.join(delimiter), line: linesAbove + at + 1 }, false, nulls),
    );
  }
}
