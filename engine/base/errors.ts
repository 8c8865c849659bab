/** Whose fault a failure is. Only `infrastructure` is worth another try. */
export type ErrorKind = "input" | "mapping" | "infrastructure";

export interface ErrorDetails {
  /** The line that an editor shows, from 1. */
  line?: number;
  /** A column's name in a CSV file; a character position from 1 in a mapping. */
  column?: string | number;
  /** The file that `line` counts in, where that is not the input. */
  uri?: string;
  /** The text at that place. */
  excerpt?: string;
  /** How to fix it. */
  hint?: string;
  cause?: unknown;
}

/** Every failure that rowtree reports on purpose. `code` is stable; `message` is for people. */
export class RowtreeError extends Error {
  readonly kind: ErrorKind;
  readonly code: string;
  readonly line?: number;
  readonly column?: string | number;
  readonly uri?: string;
  readonly excerpt?: string;
  readonly hint?: string;

  constructor(kind: ErrorKind, code: string, message: string, details: ErrorDetails = {}) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.name = "RowtreeError";
    this.kind = kind;
    this.code = code;
    this.line = details.line;
    this.column = details.column;
    this.uri = details.uri;
    this.excerpt = details.excerpt;
    this.hint = details.hint;
  }
}

/** The data cannot be converted. */
export class InputError extends RowtreeError {
  constructor(code: string, message: string, details?: ErrorDetails) {
    super("input", code, message, details);
    this.name = "InputError";
  }
}

/** A stretch of one line of a mapping file. Lines and columns count from 1. */
export interface Place {
  uri: string;
  line: number;
  column: number;
  length: number;
  /** The whole line, so that a message can mark the stretch. */
  lineText: string;
}

/** One thing wrong with a mapping. */
export interface MappingFault {
  code: string;
  message: string;
  hint?: string;
  place?: Place;
}

/** The mapping, or the call, is wrong. Its own fields describe the first of its faults. */
export class MappingError extends RowtreeError {
  readonly faults: readonly MappingFault[];

  constructor(faults: readonly MappingFault[]) {
    const { code, message, hint, place } = faults[0];
    super("mapping", code, message, {
      hint,
      uri: place?.uri,
      line: place?.line,
      column: place?.column,
      excerpt: place?.lineText,
    });
    this.name = "MappingError";
    this.faults = faults;
  }
}

/**
 * Thrown where a value turns out to be bad, and caught where its row is known.
 * It is no Error, because a stack trace for each rejected row would cost more than the row.
 */
export class BadValue {
  readonly code: string;
  readonly message: string;
  readonly hint: string | undefined;
  column: string | undefined;
  /** Setting the row aside would not help, so the file fails whatever `errors` allows. */
  fatal = false;
  /** The message names a line of the input, so it is wrong in a byte range whose first line is not known yet. */
  namesLine = false;

  constructor(message: string, hint?: string, code = "BAD_VALUE") {
    this.code = code;
    this.message = message;
    this.hint = hint;
  }
}

/** For a catch that handles bad values only. */
export function asBadValue(thrown: unknown): BadValue {
  if (thrown instanceof BadValue) return thrown;
  throw thrown;
}

/** A user's text as it stands in a message: quoted, on one line, and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80).toWellFormed()}…` : text);
}

/** The first few items for a message, and how many more there are. */
export function shortList(items: readonly string[], max: number, separator = ", "): string {
  return items.slice(0, max).join(separator) + (items.length > max ? ` and ${items.length - max} more` : "");
}

/** The start of a line of the input, as the `excerpt` of an error. */
export function excerptOfText(text: string): string {
  return text.slice(0, 200).toWellFormed();
}
