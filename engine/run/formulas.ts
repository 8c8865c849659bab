// Undoes what unmarshalling did to keep a spreadsheet from running a cell.

import { isEscapedFormula, standsQuoted, unescapedMessage } from "../sources/csv/formulas.ts";
import { CELL_SIZE, CELL_SUSPECT, LENGTH_SHIFT } from "../sources/records.ts";
import type { InputSettings } from "../sources/settings.ts";
import type { Row } from "../store/row.ts";
import type { Session } from "./session.ts";

const APOSTROPHE = 0x27;

/** For a record that the reader has flagged, before it gets its shape. */
export function unescapeFormulas(row: Row, cellCount: number, input: InputSettings, session: Session): void {
  const { bytes, cells } = row.block;
  const { unescapeFormulas: wanted, quote = '"' } = input;
  for (let cell = 0, at = row.at; cell < cellCount; cell++, at += CELL_SIZE) {
    if (!(cells[at + 1] & CELL_SUSPECT) || bytes[cells[at]] !== APOSTROPHE) continue;
    const text = row.textOf(cell);
    if (!isEscapedFormula(text) || !standsQuoted(text, row.original(), quote)) continue;
    cells[at]++;
    cells[at + 1] -= 1 << LENGTH_SHIFT;
    session.line = row.line;
    if (wanted === undefined) session.warn("FORMULA_UNESCAPED", unescapedMessage(cell + 1));
  }
}
