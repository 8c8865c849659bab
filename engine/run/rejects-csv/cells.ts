// Cuts the text of a rejected row into its cells again. Only the text is kept, also by the workers on ranges.

import { measureRecord } from "../../sources/csv/extent.ts";
import { isEscapedFormula } from "../../sources/csv/formulas.ts";
import { grammarOf } from "../../sources/csv/grammar.ts";
import { recordsIn } from "../../sources/csv/sample.ts";
import type { InputLayout } from "../../sources/records.ts";
import type { InputSettings, Widths } from "../../sources/settings.ts";

export interface OriginalCells {
  texts: string[];
  /** Under `input.quotedNulls: false`, the cells that stood in quotes, which makes them text. */
  quoted?: ReadonlySet<number>;
}

export type CutRow = (raw: string) => OriginalCells;

/** As a sheet's row is spelled in errors and rejects. */
const PLAIN_CSV = { delimiter: ",", quote: '"', escape: '"' };

export async function rowCutter(layout: InputLayout, input: InputSettings): Promise<CutRow> {
  if (input.widths && layout.fixedWidth) return fixedWidthCutter(input.widths, input);
  const dialect = layout.sheet === undefined ? layout : PLAIN_CSV;
  const grammar = grammarOf(dialect, { ...input, comment: undefined });
  return (raw) => {
    const [record] = recordsIn(raw, grammar) ?? [];
    // Where the quotes are wrong, nothing says which delimiters they hide. They are kept, as text.
    if (!record || record.fault?.code === "BAD_QUOTE") return { texts: raw.split(dialect.delimiter) };
    const bytes = Buffer.from(`${raw}\n`);
    const quoted = new Set(measureRecord(bytes, 0, bytes.length - 1, 1, grammar).quotedCells);
    const isGuard = (text: string, at: number): boolean =>
      layout.guarded === true && quoted.has(at) && isEscapedFormula(text);
    return {
      texts: record.cells.map((text, at) => (isGuard(text, at) ? text.slice(1) : text)),
      quoted: input.quotedNulls === false ? quoted : undefined,
    };
  };
}

async function fixedWidthCutter(widths: Widths, input: InputSettings): Promise<CutRow> {
  const { LineCutter } = await import("../../sources/fixed/cutter.ts");
  // One more column takes what a line that is too long has left over.
  const extended = (own: number[]): number[] => [...own, input.limits.recordBytes];
  const all = Array.isArray(widths) ? extended(widths) : new Map([...widths].map(([key, own]) => [key, extended(own)]));
  const cutter = new LineCutter(all, input, "utf-8", []);
  return (text) => ({ texts: [...cutter.cut({ number: 1, text, isValid: true, isEnded: true }).cells] });
}
