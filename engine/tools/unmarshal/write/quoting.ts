// Quotes and escapes cells so that the CSV reader, whatever it detects, gets the same texts back.
import { BadValue, quoted } from "../../../base/errors.ts";
import { isEscapedFormula, startsFormula } from "../../../sources/csv/formulas.ts";
import { quotingPatterns } from "../../../sources/csv/unmarshal-marks.ts";
import type { InputSettings } from "../../../sources/settings.ts";
import type { WarnOfChange } from "./cells.ts";

const NEGATIVE_NUMBER = /^-(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$/;

export class Quoting {
  /** Some cell was given an apostrophe, so that a spreadsheet will not run it as a formula. */
  hasEscapedFormula = false;
  readonly delimiter: string;
  readonly quote: string;
  private readonly escape: string;
  private readonly escapesFormulas: boolean;
  private readonly readerUnescapes: boolean;
  /** Under `input.quotedNulls: false`, the texts that are read as no value unless they are quoted. */
  private readonly nulls: readonly string[] | undefined;
  private readonly warnOfChange: WarnOfChange;
  /** The first matches a cell that cannot stand without quotes. The second adds those that could mislead detection. */
  private readonly needsQuotes: RegExp;
  private readonly wantsQuotes: RegExp;
  /** Most cells do not match this, and are then written as they are. */
  private readonly isSpecial: RegExp;

  constructor(input: InputSettings, width: number, escapesFormulas: boolean, warnOfChange: WarnOfChange) {
    const { delimiter = ",", quote = '"' } = input;
    this.delimiter = delimiter;
    this.quote = quote;
    this.escape = input.escape || quote;
    this.escapesFormulas = escapesFormulas;
    this.readerUnescapes = input.unescapeFormulas !== false && quote !== "";
    this.nulls = input.quotedNulls === false ? ["", ...input.nulls] : undefined;
    this.warnOfChange = warnOfChange;
    const { needed, wanted } = quotingPatterns(input, width);
    this.needsQuotes = new RegExp(needed);
    this.wantsQuotes = new RegExp(wanted, "u");
    this.isSpecial = new RegExp(`${wanted}|^[=+@-]`, "u");
  }

  /** A row's cell, which is undefined where it has no value. Otherwise as `cell`. */
  value(text: string | undefined, always: boolean): string {
    if (!this.nulls) return this.cell(text ?? "", always);
    const looksNull = text !== undefined && this.nulls.includes(text);
    if (text === undefined && always && this.quote !== "")
      this.warnOfChange("this row needs quotes around a cell with no value, which will be read as an empty text");
    if (looksNull && this.quote === "")
      this.warnOfChange("without quotes, a text in this row will be read as no value");
    return this.cell(text ?? "", always || looksNull);
  }

  /** With `always`, it is quoted if the file has quotes at all. Throws a BadValue. */
  cell(text: string, always = false): string {
    if (!always && !this.isSpecial.test(text)) return text;
    const isEscaped = isEscapedFormula(text);
    if (
      this.escapesFormulas &&
      (isEscaped ? this.readerUnescapes : startsFormula(text) && !NEGATIVE_NUMBER.test(text))
    ) {
      if (!this.readerUnescapes)
        this.warnOfChange("a cell was made safe for spreadsheets, which this mapping's input will not undo");
      return this.withApostrophe(text);
    }
    if (isEscaped && this.readerUnescapes)
      return always || this.needsQuotes.test(text) ? this.withApostrophe(text) : text;
    return always || this.wantsQuotes.test(text) ? this.inQuotes(text) : text;
  }

  private withApostrophe(text: string): string {
    this.hasEscapedFormula = true;
    return this.inQuotes(`'${text}`);
  }

  private inQuotes(text: string): string {
    const { quote, escape: mark } = this;
    if (quote !== "") {
      const escaped = mark === quote ? text : text.replaceAll(mark, () => mark + mark);
      return quote + escaped.replaceAll(quote, () => mark + quote) + quote;
    }
    const wouldBeTrimmed = this.needsQuotes.test(text) && /^\s|\s$/.test(text);
    if (!text.includes(this.delimiter) && !/[\r\n]/.test(text) && !wouldBeTrimmed) return text;
    throw new BadValue(`${quoted(text)} needs quotes, but input.quote says that there are none`, "Set input.quote.");
  }
}
