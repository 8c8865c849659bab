import type { InputLimits, InputSettings } from "../settings.ts";
import { type ScanRules, scanRules } from "./scan.ts";

/** An empty `quote` or `escape` means none. If `escape` equals `quote`, a quote is escaped by doubling it. */
export interface Dialect {
  delimiter: string;
  quote: string;
  escape: string;
}

/** Everything that decides where records and cells end, in the forms that `scan` and `measureRecord` need. */
export interface Grammar {
  dialect: Dialect;
  delimiter: Buffer;
  quote: Buffer;
  escape: Buffer;
  comment: Buffer;
  trim: boolean;
  limits: InputLimits;
  /** Absent if the delimiter, quote or escape is several bytes long. csv-parse then reads every record. */
  rules?: ScanRules;
}

/** A cell's length must fit beside its flags in 31 bits. */
const MAX_LIMIT = 2 ** 28;

export function grammarOf(dialect: Dialect, settings: InputSettings): Grammar {
  const delimiter = Buffer.from(dialect.delimiter);
  const quote = Buffer.from(dialect.quote);
  const escapeToken = Buffer.from(dialect.quote === "" ? "" : dialect.escape);
  const comment = Buffer.from(settings.comment ?? "");
  const { trim } = settings;
  const limits = {
    ...settings.limits,
    cellBytes: Math.min(settings.limits.cellBytes, MAX_LIMIT),
    recordBytes: Math.min(settings.limits.recordBytes, MAX_LIMIT),
    columns: Math.min(settings.limits.columns, MAX_LIMIT),
  };
  const grammar: Grammar = { dialect, delimiter, quote, escape: escapeToken, comment, trim, limits };
  if (delimiter.length === 1 && quote.length <= 1 && escapeToken.length <= 1) {
    const bytes = {
      delimiter: delimiter[0],
      quote: quote[0] ?? -1,
      escape: escapeToken[0] ?? -1,
      comment: comment[0] ?? -1,
    };
    grammar.rules = scanRules(bytes, trim, limits);
  }
  return grammar;
}
