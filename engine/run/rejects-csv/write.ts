// `errors.rejectsFormat: csv`: the rejects as a file that the same mapping can read, once its rows are mended.

import type { Sink } from "../../base/host.ts";
import { isUtf8 } from "../../base/output-encoding.ts";
import type { Plan } from "../../plan/plan.ts";
import { isEscapedFormula, startsFormula } from "../../sources/csv/formulas.ts";
import type { Dialect } from "../../sources/csv/grammar.ts";
import { MISLEADING_START, quotingPatterns } from "../../sources/csv/unmarshal-marks.ts";
import type { InputLayout } from "../../sources/records.ts";
import type { InputSettings } from "../../sources/settings.ts";
import type { Cursor } from "../../store/cursor.ts";
import type { Reject } from "../row-log.ts";
import { writeLines } from "../sink-writer.ts";
import { type CutRow, type OriginalCells, rowCutter } from "./cells.ts";
import type { CellsAbove } from "./cells-above.ts";
import { isFileOfRejects, isReason, REASON_COLUMN, reasonOf } from "./reasons.ts";

/** A spreadsheet reads this as a number, which is harmless. */
const NEGATIVE_NUMBER = /^-[\d.,]*\d[\d.,]*$/;

export class RejectsCsv {
  private readonly plan: Plan;
  private readonly input: InputSettings;
  private readonly layout: InputLayout;
  private readonly above: CellsAbove | undefined;
  private readonly dialect: Dialect;
  private readonly wantsQuotes: RegExp;

  constructor(plan: Plan, layout: InputLayout, above: CellsAbove | undefined) {
    const { input } = plan.definition;
    const isCsv = layout.sheet === undefined && !layout.fixedWidth;
    const delimiter = isCsv ? layout.delimiter : (input.delimiter ?? ",");
    // What the mapping leaves open will be detected again, so there the usual quoting is used.
    const { quote = '"' } = input;
    this.plan = plan;
    this.input = input;
    this.layout = layout;
    this.above = above;
    this.dialect = { delimiter, quote, escape: input.escape || quote };
    // With no delimiter stated, these are the cells that could make another one seem to be it.
    const stated = quotingPatterns({ ...input, delimiter, quote }, 2).wanted;
    this.wantsQuotes = new RegExp(input.delimiter === undefined ? `${stated}|[,;|\\t]` : stated, "u");
  }

  /** `rejects` are in the order of their lines. */
  async write(rejects: Cursor<Reject>, sink: Sink): Promise<void> {
    const lines = this.lines(rejects, await rowCutter(this.layout, this.input));
    await writeLines(lines, sink, await this.encoder());
  }

  private *lines(rejects: Cursor<Reject>, cut: CutRow): Iterable<string> {
    const { input, plan } = this;
    const header = this.line({ texts: [...this.columns(), REASON_COLUMN] });
    yield* this.titles(input.header === true || input.records ? undefined : header);
    if (input.header === true) yield header;
    for (let reject = rejects.next(); reject; reject = rejects.next()) {
      const cells = cut(reject.raw);
      const { texts } = cells;
      const layout = input.records && plan.layouts?.get(texts[input.records.by - 1]);
      const width = input.records ? (layout?.length ?? input.records.by) : this.columns().length;
      // A row that is set aside for the second time gets only its new reason.
      if (isFileOfRejects(this.layout) && texts.length === width + 1) texts.pop();
      while (texts.length > width && texts.at(-1) === "") texts.pop();
      const isResent = texts.length > width && isReason(texts[texts.length - 1]);
      if (isResent) texts.pop();
      if ((isResent || isFileOfRejects(this.layout)) && !this.layout.guarded) {
        for (const [at, text] of texts.entries()) if (isEscapedFormula(text)) texts[at] = text.slice(1);
      }
      while (texts.length < width) texts.push("");
      this.above?.fillIn(reject.line, cells);
      texts.push(this.reasonCell(reject));
      yield this.line(cells);
    }
    for (let left = input.skipLast ?? 0; left > 0; left--) yield "end\n";
  }

  private columns(): string[] {
    const { plan, layout } = this;
    return isFileOfRejects(layout) ? plan.columns.slice(0, layout.columns.length) : plan.columns;
  }

  /** What `preamble()` reads, and as many lines as `input.skip` says. `lastLine` is a header that the mapping skips. */
  private titles(lastLine: string | undefined): string[] {
    const { skip } = this.input;
    const entries = (this.layout.preamble ?? []).map(([key, value]) => `${key}: ${value}`.replace(/[\r\n]+/g, " "));
    if (skip === undefined)
      return entries.length > 0 ? [...entries.map((entry) => this.line({ texts: [entry] })), "\n"] : [];
    // Several entries can share a line, and must where they did in the input.
    const perLine = Math.ceil(entries.length / Math.max(skip, 1));
    return Array.from({ length: skip }, (_, at) => {
      const texts = entries.slice(at * perLine, (at + 1) * perLine);
      return texts.length === 0 && at === skip - 1 && lastLine ? lastLine : this.line({ texts });
    });
  }

  /** Without quotes, a cell can hold no delimiter. A message has no line break. */
  private reasonCell(reject: Reject): string {
    const { quote, delimiter } = this.dialect;
    const reason = reasonOf(reject);
    return quote === "" ? reason.replaceAll(delimiter, " ") : reason;
  }

  private line({ texts, quoted }: OriginalCells): string {
    const { comment } = this.input;
    const [first = ""] = texts;
    const startsBadly = MISLEADING_START.test(first) || Boolean(comment && first.startsWith(comment));
    const cells = texts.map((text, at) => this.cell(text, (at === 0 && startsBadly) || quoted?.has(at) === true));
    return `${cells.join(this.dialect.delimiter)}\n`;
  }

  private cell(text: string, isQuoted: boolean): string {
    const { quote, escape: mark } = this.dialect;
    const needsGuard = isEscapedFormula(text) || (startsFormula(text) && !NEGATIVE_NUMBER.test(text));
    const guarded = needsGuard ? `'${text}` : text;
    if (quote === "" || !(isQuoted || this.wantsQuotes.test(guarded))) return guarded;
    const escaped = mark === quote ? guarded : guarded.replaceAll(mark, () => mark + mark);
    return quote + escaped.replaceAll(quote, () => mark + quote) + quote;
  }

  /** Undefined for plain UTF-8. */
  private async encoder(): Promise<((text: string) => Buffer) | undefined> {
    const { layout, input } = this;
    const stated = layout.sheet === undefined && input.encoding !== undefined ? layout.encoding : undefined;
    if (isUtf8(layout.encoding) && layout.sheet === undefined) return undefined;
    const { default: iconv } = await import("iconv-lite");
    // Such a file is likely to be opened in Excel, which needs a byte-order mark to know UTF-8.
    const encoder = iconv.getEncoder((stated ?? "utf-8") as "utf8", { addBOM: true });
    return (text) => encoder.write(text);
  }
}
