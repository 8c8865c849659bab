// Reads a file to learn what a mapping for it should say.

import { BadValue } from "../../base/errors.ts";
import { type Warning, Warnings } from "../../base/warnings.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import { cellTextsOf, lineOf, rawBytesOf } from "../../sources/batch.ts";
import { openInput } from "../../sources/open.ts";
import { type InputHost, type InputLayout, RECORD_FLAGS, RECORD_SIZE, RECORD_SKIPPED } from "../../sources/records.ts";
import type { InputSettings } from "../../sources/settings.ts";
import { type Suggestion, suggestField } from "../../values/suggest.ts";

export interface SurveyedColumn {
  name: string;
  suggestion: Suggestion;
  /** What the suggestion assumes, or what else the column may be. */
  remark?: string;
  example?: string;
  /** Its cells in the first rows. A null is "". */
  cells: string[];
}

export interface Survey {
  layout: InputLayout;
  columns: SurveyedColumn[];
  rows: number;
  /** False if the file goes on after the rows that were read. */
  isWhole: boolean;
  hasShortRows: boolean;
  hasIllegalCharacters: boolean;
  /** Rows that no mapping can convert. */
  badRows: Warning[];
}

const SURVEY_BYTES = 32 * 1024 * 1024;
/** The type is inferred again after this many distinct values. */
const MAX_PENDING = 1000;
const KEPT_ROWS = 200;
const KEPT_CELL_LENGTH = 200;

export async function survey(
  source: AsyncIterable<Uint8Array>,
  settings: InputSettings,
  warnings: Warnings,
  host?: InputHost,
  maxRows = Infinity,
): Promise<Survey> {
  const input = await openInput(source, settings, warnings, host);
  try {
    const { layout } = input;
    const inferences = layout.columns.map(() => new TypeInference(layout.delimiter));
    const found = { rows: 0, isWhole: true, hasShortRows: false, hasIllegalCharacters: false };
    const badRows = new Warnings();
    const firstRows: string[][] = [];
    for await (const batch of input.batches()) {
      found.isWhole &&= batch.offset < SURVEY_BYTES;
      if (!found.isWhole) break;
      for (let index = 0; index < batch.count; index++) {
        if (batch.records[index * RECORD_SIZE + RECORD_FLAGS] & RECORD_SKIPPED) continue;
        found.isWhole = found.rows < maxRows;
        if (!found.isWhole) break;
        found.rows++;
        const cells = cellTextsOf(batch, index);
        const isLong = cells.slice(inferences.length).some((cell) => cell !== "");
        const stored = batch.storedRows?.[index].stored ?? [];
        const unreadable = stored.find(
          (cell, at): cell is BadValue => cell instanceof BadValue && !settings.nulls.includes(cells[at]),
        );
        const message =
          (batch.faults.get(index) ?? unreadable)?.message ??
          (isLong ? "the row has more cells than the header" : undefined);
        if (message) {
          badRows.merge({ code: "BAD_ROW", count: 1, line: lineOf(batch, index), message });
          continue;
        }
        found.hasShortRows ||= cells.length < inferences.length;
        // This may take a null for text, if another cell has that text in quotes. The column then stays a string.
        const mayBeQuoted = (cell: string): boolean =>
          settings.quotedNulls === false &&
          layout.quote !== "" &&
          rawBytesOf(batch, index).includes(layout.quote + cell + layout.quote);
        if (firstRows.length < KEPT_ROWS) {
          firstRows.push(cells.map((cell) => (settings.nulls.includes(cell) ? "" : cell.slice(0, KEPT_CELL_LENGTH))));
        }
        for (const [position, cell] of cells.entries()) {
          found.hasIllegalCharacters ||= ILLEGAL_XML_CHARACTERS.test(cell);
          if (cell !== "" && (!settings.nulls.includes(cell) || mayBeQuoted(cell))) inferences[position].add(cell);
        }
      }
    }
    const columns = layout.columns.map((name, position) => ({
      name,
      ...inferences[position].result(),
      cells: firstRows.map((cells) => cells[position] ?? ""),
    }));
    return { layout, columns, ...found, badRows: badRows.list() };
  } finally {
    await input.close();
  }
}

/** Finds a type that fits every value of a column, while holding only a few of them. */
class TypeInference {
  private readonly delimiter: string;
  private readonly pending = new Set<string>();
  private evidence: string[] = [];
  private suggestion: Suggestion | undefined;
  private remark: string | undefined;

  constructor(delimiter: string) {
    this.delimiter = delimiter;
  }

  add(text: string): void {
    if (this.suggestion?.type !== "string" && this.pending.add(text).size >= MAX_PENDING) this.inferFromPending();
  }

  result(): Omit<SurveyedColumn, "name" | "cells"> {
    if (this.pending.size > 0) this.inferFromPending();
    return { suggestion: this.suggestion ?? { type: "string" }, remark: this.remark, example: this.evidence[0] };
  }

  private inferFromPending(): void {
    const earlier = this.suggestion;
    const texts = [...this.evidence, ...this.pending];
    const { keys: latest, remark } = suggestField(texts, this.delimiter);
    const widens = earlier?.type === "integer" && !earlier.locale && latest.type === "decimal";
    const isSame = JSON.stringify(latest) === JSON.stringify(earlier);
    this.suggestion = !earlier || widens || isSame ? latest : { type: "string" };
    this.remark = this.suggestion === latest || latest.type === "string" ? remark : undefined;
    // The values that settled the type are kept, so that later values which fit several types do not change it.
    if (!isSame) this.evidence = texts;
    this.pending.clear();
  }
}
