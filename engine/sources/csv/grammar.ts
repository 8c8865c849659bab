import type { InputLimits, InputSettings } from "../settings.ts";
import { type ScanRules, scanRules } from "./scan.ts";

/** "" is no quote, or no escape. An escape that equals the quote means doubling. */
export interface Dialect {
  delimiter: string;
  quote: string;
  escape: string;
}

/** All that decides where records and cells end, in the forms that the scanner and the framer need. */
export interface Grammar {
  dialect: Dialect;
  delimiter: Buffer;
  quote: Buffer;
  escape: Buffer;
  comment: Buffer;
  trim: boolean;
  limits: InputLimits;
  /** Absent where a mark is several bytes long, so that csv-parse reads every record. */
  rules?: ScanRules;
}

/** A cell's length must fit beside its flags in 31 bits. */
const MOST_BYTES = 2 ** 28;

export function grammarOf(dialect: Dialect, settings: InputSettings): Grammar {
  const delimiter = Buffer.from(dialect.delimiter);
  const quote = Buffer.from(dialect.quote);
  const escapeMark = Buffer.from(dialect.quote === "" ? "" : dialect.escape);
  const comment = Buffer.from(settings.comment ?? "");
  const { trim } = settings;
  const limits = {
    cellBytes: Math.min(settings.limits.cellBytes, MOST_BYTES),
    recordBytes: Math.min(settings.limits.recordBytes, MOST_BYTES),
    columns: Math.min(settings.limits.columns, MOST_BYTES),
  };
  const grammar: Grammar = { dialect, delimiter, quote, escape: escapeMark, comment, trim, limits };
  if (delimiter.length === 1 && quote.length <= 1 && escapeMark.length <= 1) {
    const marks = {
      delimiter: delimiter[0],
      quote: quote[0] ?? -1,
      escape: escapeMark[0] ?? -1,
      comment: comment[0] ?? -1,
    };
    grammar.rules = scanRules(marks, trim, limits);
  }
  return grammar;
}
