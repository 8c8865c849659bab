import { BadValue, InputError } from "./errors.ts";

/** Every warning of one code: how many there were, and the first of them. */
export interface Warning {
  code: string;
  count: number;
  line?: number;
  message: string;
}

/** The codes that `errors.fatal` may name. */
export const WARNING_CODES = [
  "CALENDAR_GUESSED",
  "CONSTANT_DIFFERS",
  "CONVERTS_DIFFERENTLY",
  "DECIMAL_MARK_GUESSED",
  "DELIMITER_GUESSED",
  "DELIMITER_UNUSED",
  "ENCODING_GUESSED",
  "FOOTER_SKIPPED",
  "FORMULA_UNESCAPED",
  "HEADER_DOUBTFUL",
  "HEADER_REPEATED",
  "ILLEGAL_CHARACTER",
  "LOOKUP_UNMATCHED",
  "NOT_RESTORED",
  "NOTHING_TO_IGNORE",
  "NO_MAPPING",
  "PREAMBLE_SKIPPED",
  "QUOTE_DOUBTFUL",
  "RECORD_GUESSED",
  "ROW_DOUBTFUL",
  "ROWS_UNWRITTEN",
  "RULES_UNUSED",
  "RULE_WARNING",
  "SLOW_READER",
  "TOTALS_ROW",
  "TOTAL_DIFFERS",
  "TRUNCATED",
  "UNITS_ROW",
  "UNKNOWN_NODE",
  "VALUE_DIFFERS",
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

function fatalHint(code: string): string {
  return `Fix the input, or take ${code} out of errors.fatal.`;
}

/** Counts warnings by code, and fails the file on those that the mapping calls fatal. */
export class Warnings {
  private readonly byCode = new Map<string, Warning>();
  private readonly fatal: readonly string[];

  constructor(fatal: readonly string[] = []) {
    this.fatal = fatal;
  }

  add(code: WarningCode, message: string, line?: number): void {
    this.merge({ code, count: 1, line, message });
  }

  /** For a row whose turn has not come: a fatal warning is given back as its fault, so that earlier faults go first. */
  addAhead(code: WarningCode, message: string, line: number): BadValue | undefined {
    if (this.fatal.includes(code)) return Object.assign(new BadValue(message, fatalHint(code), code), { fatal: true });
    this.add(code, message, line);
    return undefined;
  }

  /** Keeps the message of the earliest line, so that the order of the work does not show. */
  merge(warning: Warning): void {
    const { code, count, line, message } = warning;
    if (this.fatal.includes(code)) throw new InputError(code, message, { line, hint: fatalHint(code) });
    const known = this.byCode.get(code);
    // It is about the machine, so it counts once, however many batches and ranges report it.
    if (known && code === "SLOW_READER") return;
    if (!known) this.byCode.set(code, { code, count, line, message });
    else if ((line ?? 0) < (known.line ?? 0)) this.byCode.set(code, { ...warning, count: known.count + count });
    else known.count += count;
  }

  clear(): void {
    this.byCode.clear();
  }

  list(): Warning[] {
    return [...this.byCode.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.code < b.code ? -1 : 1));
  }
}
