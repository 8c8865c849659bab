import type { ErrorKind, RowtreeError } from "./errors.ts";
import type { Format } from "./formats.ts";
import type { Warning } from "./warnings.ts";

/** Always: read = converted + rejected + skipped. */
export interface RowCounts {
  read: number;
  converted: number;
  rejected: number;
  skipped: number;
  /** Those of the converted rows that nothing in the document writes. It is absent if there are none. */
  unwritten?: number;
}

/** One output of a conversion. */
export interface OutputName {
  format: Format;
  /** For a split output, its path inside the folder, with its extension: `country=DE/part-00001.xml.gz`. */
  part?: string;
  gzip: boolean;
  /** It lists the parts, so it is published after them. */
  isIndex?: boolean;
}

/** One node that breaks a rule. */
export interface RulePlace {
  /** The rule's text, with the values of this node. */
  text: string;
  /** The line of the input that wrote the node. It is absent if no row did. */
  line?: number;
  /** Where the mapping writes the node. */
  mapping: { uri: string; line: number };
  /** In the document, as `/Invoice/cac:InvoiceLine[2]`. */
  path: string;
  /** For a split output, the part's path without its extension. */
  document?: string;
}

/** A Schematron rule that was broken, in any of the documents. */
export interface BrokenRule {
  id: string;
  severity: "error" | "warning";
  /** How many nodes broke it. */
  count: number;
  /** The first of them, and at least one. */
  places: RulePlace[];
}

/** What a conversion did, or how far it came. */
export interface Outcome {
  input?: { encoding: string; delimiter: string; quote: string; skip: number; member?: string; sheet?: string };
  rows: RowCounts;
  outputs: (OutputName & { bytes: number })[];
  warnings: Warning[];
  /** It is absent if there are none. */
  brokenRules?: BrokenRule[];
}

export interface ReportedError {
  kind: ErrorKind;
  code: string;
  message: string;
  /** The file that `line` counts in, where that is not the input: the mapping, its base, a lookup or a schema. */
  uri?: string;
  line?: number;
  column?: string | number;
  hint?: string;
}

/** The stored record of a conversion. Users keep these, so a key is never removed and never changes its meaning. */
export interface Report {
  version: 1;
  status: "converted" | "failed";
  conversionId: string;
  finishedAt: string;
  source: { uri: string; etag?: string; versionId?: string; bytes?: number };
  mapping?: { uri: string; sha256?: string };
  input?: Outcome["input"];
  rows: RowCounts;
  outputs: { format: Format | "csv"; uri: string; bytes: number }[];
  rejects?: { uri: string };
  warnings: Warning[];
  brokenRules?: BrokenRule[];
  error?: ReportedError;
}

export function reportedError({ kind, code, message, uri, line, column, hint }: RowtreeError): ReportedError {
  return { kind, code, message, uri, line, column, hint };
}
