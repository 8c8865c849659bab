// The start of the table as the engine reads it, with the lines that it leaves out.
import { RowtreeError } from "../../engine/base/errors.ts";
import { type Warning, Warnings } from "../../engine/base/warnings.ts";
import { cellTextsOf, lineOf } from "../../engine/sources/batch.ts";
import { openInput } from "../../engine/sources/open.ts";
import type { InputLayout } from "../../engine/sources/records.ts";
import type { InputSettings } from "../../engine/sources/settings.ts";
import type { InputSource } from "../../library/input.ts";
import { tempFiles } from "../../library/temp-files.ts";
import type { TableRow } from "../protocol.ts";
import { firstRows, isSkipped, PREVIEW_ROWS } from "./first-rows.ts";

export interface ReadTable {
  /** Undefined if the file cannot be opened. */
  layout: InputLayout | undefined;
  columns: string[];
  rows: TableRow[];
  isWhole: boolean;
  warnings: Warning[];
  /** Why the reading ended early. */
  failure: RowtreeError | undefined;
}

const MAX_CELL_LENGTH = 500;
const MAX_LINES_LEFT_OUT = 50;
const REASONS: Record<string, string> = {
  UNITS_ROW: "Units, or a label",
  HEADER_REPEATED: "The header again",
  TOTALS_ROW: "A total",
  FOOTER_SKIPPED: "A note below the table",
};

export async function readTable(open: () => InputSource, settings: InputSettings): Promise<ReadTable> {
  const table = await readRecords(open(), settings, PREVIEW_ROWS);
  const { layout, rows } = table;
  if (layout && layout.skip === 0) return table;
  // With nothing skipped and no header, the same reader gives the lines that it would otherwise pass over.
  const { delimiter, quote, encoding } = layout?.delimiter ? layout : settings;
  const everyLine = { delimiter, quote, encoding, skip: 0, skipLast: 0, header: false, shortRows: "pad" } as const;
  const plain = { ...settings, ...everyLine, table: undefined, comment: undefined, expected: undefined };
  const { rows: lines } = await readRecords(open(), plain, MAX_LINES_LEFT_OUT);
  const above = lines.filter(({ line }) => !layout || line <= layout.skip);
  const leftOut = layout ? "Above the table" : "The file cannot be read";
  return { ...table, rows: [...above.map((row) => ({ ...row, leftOut })), ...rows] };
}

async function readRecords(source: InputSource, settings: InputSettings, limit: number): Promise<ReadTable> {
  const warnings = new Warnings();
  const table: ReadTable = {
    layout: undefined,
    columns: [],
    rows: [],
    isWhole: true,
    warnings: [],
    failure: undefined,
  };
  const reasonFor = (line: number): string => {
    const code = warnings.list().findLast((each) => each.code in REASONS && (each.line ?? 0) <= line)?.code;
    return code ? REASONS[code] : "One of the last lines, which the mapping drops";
  };
  try {
    const input = await openInput(source.chunks, settings, warnings, { temp: tempFiles() });
    table.layout = input.layout;
    const stated = [...(settings.records?.layouts.values() ?? [])].flat();
    table.columns = stated.length > 0 ? [...new Set(stated)] : input.layout.columns;
    try {
      let skipped = 0;
      const onCut = (): void => {
        table.isWhole = false;
      };
      for await (const batch of firstRows(input.batches(), limit, onCut)) {
        for (let index = 0; index < batch.count; index++) {
          if (isSkipped(batch, index) && ++skipped > MAX_LINES_LEFT_OUT) continue;
          const line = lineOf(batch, index);
          const cells = inColumns(cellTextsOf(batch, index).map(shortened), table.columns, settings);
          table.rows.push({ line, cells, leftOut: isSkipped(batch, index) ? reasonFor(line) : undefined });
        }
      }
    } finally {
      await input.close();
    }
  } catch (error) {
    if (!(error instanceof RowtreeError)) throw error;
    table.failure = error;
  }
  return { ...table, warnings: warnings.list() };
}

/** In a file with several layouts, each cell goes under the name that its row's layout gives it. */
function inColumns(cells: string[], columns: readonly string[], { records }: InputSettings): string[] {
  const names = records?.layouts.get(cells[records.by - 1]);
  return names ? columns.map((column) => cells[names.indexOf(column)] ?? "") : cells;
}

function shortened(cell: string): string {
  return cell.length > MAX_CELL_LENGTH ? `${cell.slice(0, MAX_CELL_LENGTH).toWellFormed()}…` : cell;
}
