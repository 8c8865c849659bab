// The lines of the CSV file, as the mapping's `input` describes it.
import { asBadValue, BadValue, InputError, quoted } from "../../../base/errors.ts";
import { repertoireOf } from "../../../base/output-encoding.ts";
import { isMarkedAsRow, MISLEADING_START } from "../../../sources/csv/unmarshal-marks.ts";
import type { InputSettings } from "../../../sources/settings.ts";
import type { Column, ColumnTarget } from "../plan/pattern.ts";
import type { InverseMapping } from "../plan/plan.ts";
import type { WarnOfChange } from "./cells.ts";
import { Detection, type Doubt, FIRST_RECORDS } from "./detection.ts";
import { Quoting } from "./quoting.ts";
import type { FlatRow } from "./rows.ts";

interface CsvLine {
  columns: readonly Column[];
  cells: string[];
  /** The same with undefined for no value, where `input.quotedNulls: false` tells that from an empty text. */
  values?: (string | undefined)[];
  line: number | undefined;
}

const STATE_START = "To prevent that, state input.header and set input.skip to 0";
const STATE_END = "To prevent that, set input.skipLast to 0";

export class CsvWriter {
  rows = 0;
  /** The document's line for the row that is being written. */
  line: number | undefined;
  private readonly input: InputSettings;
  private readonly columns: readonly Column[];
  private readonly quoting: Quoting;
  private readonly warnOfChange: WarnOfChange;
  private readonly layouts: Map<string, Column[]> | undefined;
  /** The fields that refuse an empty cell, or fill it in. */
  private readonly fieldsNeedingValue: ColumnTarget[];
  private readonly filledAbove = new Set<Column>();
  private readonly canEncode: ((character: string) => boolean) | undefined;
  private header: string | undefined;
  private isFirstLine = true;

  constructor(
    inverse: InverseMapping,
    columns: readonly Column[],
    escapesFormulas: boolean,
    warnOfChange: WarnOfChange,
  ) {
    const { input, fields } = inverse.definition;
    const columnsOf = (names: string[]): Column[] => names.flatMap((name) => inverse.columns.plain(name) ?? []);
    this.input = input;
    this.columns = columns;
    this.warnOfChange = (message) => warnOfChange(message, this.line);
    this.quoting = new Quoting(input, columns.length, escapesFormulas, this.warnOfChange);
    this.layouts = input.records && new Map([...input.records.layouts].map(([kind, own]) => [kind, columnsOf(own)]));
    this.fieldsNeedingValue = fields
      .filter((field) => field.required || field.fillDown || field.default)
      .flatMap(({ name }) => inverse.columns.target(name) ?? [])
      .filter(({ column }) => column.restored);
    this.canEncode = input.encoding === undefined ? undefined : repertoireOf(input.encoding);
  }

  /** What stands above the `lines`; call it after them. Quotes around the last name say that formulas were escaped. */
  head(): string {
    const header = this.header !== undefined && this.quoting.hasEscapedFormula ? this.headerText(true) : this.header;
    return "\n".repeat(this.input.skip ?? 0) + (header ?? "");
  }

  *lines(rows: Iterable<FlatRow>): Iterable<string> {
    const { input, columns } = this;
    const names = columns.map(({ name }) => name);
    if (input.header === true) this.header = this.headerText(false);
    // Rows are held back to see whether the reader would take the first for a row of units, or the last for a footer.
    const waiting: CsvLine[] = [];
    let detection: Detection | undefined;
    let ofFirst: Doubt | undefined;
    const detect = (): Detection => {
      if (detection) return detection;
      detection = new Detection(
        [...(input.header === true ? [names] : []), ...waiting.map(({ cells }) => cells)],
        input,
      );
      ofFirst = detection.firstRow();
      if (detection.missesStart()) this.warnOfChange(`the start of the table will be misread. ${STATE_START}`);
      return detection;
    };
    const flush = (count: number): string => {
      detect();
      const lines = waiting
        .splice(0, count)
        .map((line, at) => this.rowText(line, at === 0 ? ofFirst : undefined, STATE_START));
      if (count > 0) ofFirst = undefined;
      return lines.join("");
    };
    for (const row of rows) {
      this.rows++;
      if (waiting.push(this.lineOf(row)) > 2 * FIRST_RECORDS) yield flush(FIRST_RECORDS);
    }
    if (waiting.length > 0) {
      const doubt = detect().lastRow(
        waiting.map(({ cells }) => cells),
        this.rows,
      );
      yield flush(waiting.length - 1);
      const [last] = waiting;
      yield this.rowText(last, doubt ?? ofFirst, doubt ? STATE_END : STATE_START);
    }
    yield `${this.quoting.cell("end")}\n`.repeat(input.skipLast ?? 0);
  }

  private headerText(quotesLastName: boolean): string {
    const { columns } = this;
    this.isFirstLine = true;
    return this.text({ columns, cells: columns.map(({ name }) => name), line: undefined }, quotesLastName);
  }

  /** A row cannot be marked if its last cell needs quotes anyway. */
  private rowText(row: CsvLine, doubt: Doubt | undefined, remedy: string): string {
    // Quotes would turn a missing last value into an empty text, which is worse than a warning.
    const isMarkHarmful = doubt === "warned of" && row.values !== undefined && row.values.at(-1) === undefined;
    const text = this.text(row, doubt !== undefined && !isMarkHarmful);
    const isLost =
      doubt === "not read" ? !isMarkedAsRow(text.slice(0, -1), this.quoting) : doubt === "not read even if marked";
    if (isLost) this.warnOfChange(`this row may not be read as a row. ${remedy}`);
    return text;
  }

  private lineOf(row: FlatRow): CsvLine {
    const { cells, line } = row;
    const columns = this.layouts ? this.layoutOf(row, this.layouts) : this.columns;
    this.line = line;
    for (const { column, field } of this.fieldsNeedingValue) {
      if (cells[column.index]) this.filledAbove.add(column);
      else if (cells[column.index] === "" && this.input.quotedNulls === false) this.filledAbove.delete(column);
      else if (!columns.includes(column)) continue;
      else if (field?.default || (field?.fillDown && this.filledAbove.has(column)))
        this.warnOfChange(`${quoted(column.name)} has no value here, and converting will fill one in`);
      else if (field?.required) {
        const hint = "Add the value, or take required off the field.";
        throw new InputError("BAD_VALUE", "the value is missing, but is required", { line, column: column.name, hint });
      }
    }
    const texts = columns.map(({ index }) => cells[index] ?? "");
    if (this.input.quotedNulls === false)
      return { columns, cells: texts, values: columns.map(({ index }) => cells[index]), line };
    const nulled =
      this.input.nulls.length > 0 ? texts.findIndex((text) => text && this.input.nulls.includes(text)) : -1;
    if (nulled >= 0) this.warnOfChange(`${quoted(columns[nulled].name)} has a text that input.nulls reads as empty`);
    return { columns, cells: texts, line };
  }

  /** The layout that the row names, or else the only one that has a column for each of its values. */
  private layoutOf({ cells, own, line }: FlatRow, layouts: Map<string, Column[]>): Column[] {
    const by = (this.input.records?.by ?? 1) - 1;
    const fitting = [...layouts].filter(([kind, columns]) => {
      const holdsAllValues = this.columns.every((column) => !own[column.index] || columns.includes(column));
      return holdsAllValues && (cells[columns[by].index] || kind) === kind;
    });
    if (fitting.length !== 1) {
      const message = `${fitting.length === 0 ? "no record layout has" : "several record layouts have"} room for this row`;
      const hint =
        'Write the cell that picks the layout in the document, or give the repeat an $if such as kind == "D".';
      throw new InputError("UNKNOWN_LAYOUT", message, { line, hint });
    }
    const [[kind, columns]] = fitting;
    cells[columns[by].index] = kind;
    return columns;
  }

  /** `markedAsData` puts needless quotes around the last cell, which tells the reader that the row is data. */
  private text(row: CsvLine, markedAsData: boolean): string {
    const { columns, cells, values = cells, line } = row;
    const { quoting, input } = this;
    const isEmpty = !cells.some(Boolean) && !row.values?.includes("");
    const isComment = Boolean(input.comment) && cells.join(quoting.delimiter).startsWith(input.comment as string);
    const quotesFirst = isEmpty || isComment || (this.isFirstLine && MISLEADING_START.test(cells[0]));
    this.line = line;
    this.isFirstLine = false;
    let text = "";
    for (let at = 0; at < cells.length; at++) {
      try {
        if (this.canEncode) this.checkEncoding(cells[at], this.canEncode);
        const cell = quoting.value(values[at], (at === 0 && quotesFirst) || (markedAsData && at === cells.length - 1));
        text += at === 0 ? cell : quoting.delimiter + cell;
      } catch (thrown) {
        const { code, message, hint } = asBadValue(thrown);
        throw new InputError(code, message, { line, column: columns[at].name, hint });
      }
    }
    if (quoting.quote === "" && (isEmpty || isComment))
      this.warnOfChange("without quotes, this row will be read as no row");
    text += "\n";
    return text === this.header && !markedAsData ? this.text(row, true) : text;
  }

  private checkEncoding(cell: string, canEncode: (character: string) => boolean): void {
    const lacking = cell.match(/[^\p{ASCII}]/gu)?.find((character) => !canEncode(character));
    if (lacking) throw new BadValue(`${this.input.encoding} has no ${quoted(lacking)}`, "Set input.encoding to utf-8.");
  }
}
