// What the page and the server say to each other. The mapping's text is the only state: the page sends it with each
// call, and an edit gives back a new one.

/** The calls that a worker answers. Each is `POST api/NAME`, with JSON in both directions. */
export interface WorkerCalls {
  preview(request: { text: string; format: ResultFormat; document: number }): Preview;
  target(request: { text: string; view: TreeView; selected?: Selection }): Target | null;
  check(request: { text: string; withRules: boolean }): Check;
  suggest(request: { text: string }): Suggestion[];
  start(request: { text: string; from: Starting }): { text: string };
  edit(request: { text: string; edit: Edit }): Edited;
  complete(request: { text: string; offset: number }): Completions;
  distinctCells(request: { text: string; column: string }): { cells: string[]; isComplete: boolean };
  recipes(request: object): RecipeChoice[];
}

/** The calls that the server answers itself. */
export interface ServerCalls {
  /** Reads the mapping from the disk anew. */
  session(request: object): Session;
  listFiles(request: { kind: FileKind }): string[];
  /** `path` starts from the mapping's folder. */
  chooseFile(request: { kind: "table" | "sample"; path: string }): ChosenFile;
  /** `revision` is that of the file which is to be replaced, or null if there must be none. */
  save(request: { text: string; name: string; revision: string | null }): Saved;
}

export type Calls = WorkerCalls & ServerCalls;
export type RequestOf<Name extends keyof Calls> = Parameters<Calls[Name]>[0];
export type AnswerOf<Name extends keyof Calls> = ReturnType<Calls[Name]>;

/** The body of an answer whose status is not 200. */
export interface Failure {
  code: string;
  message: string;
  hint?: string;
}

export type FileKind = "table" | "sample" | "schema" | "rules";

export interface ChosenFile {
  name: string;
  bytes: number;
  /** How a command that is run in the mapping's folder names it. */
  path: string;
}

export interface Session {
  folder: string;
  /** The mapping's file, in `folder`. */
  name: string;
  /** False until the user has named the file, on the command line or by saving it. */
  isNamed: boolean;
  /** Both are null if there is no such file yet. */
  text: string | null;
  revision: string | null;
  table?: ChosenFile;
  /** The schema from the command line, as the mapping would name it. */
  schema?: string;
}

/** `revision` is that of what is on the disk now. */
export type Saved = { isSaved: true; revision: string } | { isSaved: false; revision: string };

export interface RecipeChoice {
  name: string;
  title: string;
}

export type Starting =
  { kind: "recipe"; name: string } | { kind: "schema"; path: string; root?: string } | { kind: "sample" | "nothing" };

// The table

export interface Table {
  columns: string[];
  rows: TableRow[];
  /** How many of `rows` are data. */
  rowCount: number;
  /** False if the file goes on after these rows. */
  isWhole: boolean;
  /** The settings in force, whether detected or stated. Absent if the file cannot be read. */
  layout?: { delimiter: string; encoding: string; skip: number; hasHeader: boolean; sheet?: string; member?: string };
  /** Those that the mapping states, as it spells them. */
  stated: Partial<Record<InputKey, string>>;
  sheets: string[];
  members: string[];
}

export type InputKey = "delimiter" | "encoding" | "header" | "skip" | "skipLast" | "sheet" | "member" | "table";

export interface TableRow {
  line: number;
  cells: string[];
  /** Why it is no row of the document. */
  leftOut?: string;
}

// The result

export type ResultFormat = "xml" | "json";

export interface Preview {
  /** Absent if the text is no mapping at all. */
  table?: Table;
  /** Absent if the mapping's faults leave nothing to show. */
  result?: Result;
  problems: Problem[];
}

export interface Result {
  format: ResultFormat;
  text: string;
  /** The names of all documents, and the index of this one. */
  documents: string[];
  document: number;
  values: ResultValue[];
  origins: Origin[];
  /** How this differs from what a conversion would write. */
  notes: string[];
}

/** A stretch of the result's text, an index into `origins`, and the line of its row, or 0. */
export type ResultValue = [from: number, to: number, origin: number, line: number];

export interface Origin {
  columns: string[];
  isTotal: boolean;
  /** `file` is absent for the mapping that is being edited. */
  mapping: { file?: string; line: number; text: string };
  node?: string;
}

// Problems

export interface Problem {
  severity: "error" | "warning";
  source: "mapping" | "cells" | "schema" | "rules";
  code: string;
  message: string;
  hint?: string;
  /** In the mapping's text. Lines and columns count from 1. */
  place?: { line: number; column: number; length: number };
  node?: string;
  /** The lines of the table that have it, first to last. */
  cells?: { lines: number[]; column?: string };
  fix?: { label: string; edit: Edit };
}

export interface Check {
  problems: Problem[];
  /** The mapping has rules, and nothing keeps a second call from running them. */
  canRunRules: boolean;
  /** How many rows the rules saw, if those were not all. */
  ruleRows?: number;
}

// The target

export interface TreeView {
  collapsed: string[];
  /** The nodes whose optional children are shown. */
  showingAll: string[];
  query: string;
  onlyMissing: boolean;
}

/** A node's ID is its path without prefixes, as in `Invoice/Note[2]/@lang`, or the name of a recipe's input. */
export type Selection = { node: string } | { column: string };

export interface Target {
  /** `none` is a mapping that has neither a document nor a recipe. */
  kind: "schema" | "sample" | "recipe" | "free" | "none";
  title: string;
  rows: TargetRow[];
  /** More nodes match the query than are listed. */
  hasMoreMatches: boolean;
  /** The nodes that still need a value, in order. */
  missing: string[];
  /** The first of those that comes after the selected node, or else before it. */
  missingAfterSelected?: string;
  rootName?: string;
  /** For each column of the table, the nodes that read it. */
  uses: { column: string; nodes: string[] }[];
  /** The columns whose values each get a document. Absent where the page cannot change that. */
  documentsBy?: string[];
  schemaFile?: string;
  ruleFiles: string[];
  /** The schema's other elements that can be the root. */
  otherRoots: string[];
  node?: NodeDetail;
  /** How formulas read the selected column. */
  reading?: Reading;
}

export interface TargetRow {
  id: string;
  name: string;
  /** From 1. */
  level: number;
  /** A second line: the path of a match, or what a recipe's input means. */
  caption?: string;
  isWritten: boolean;
  isRequired: boolean;
  isMissing: boolean;
  /** It stands in a choice. */
  isAlternative: boolean;
  canRepeat: boolean;
  takesValue: boolean;
  type: string;
  value: Value;
  /** In words, as in "each row". */
  repeat?: string;
  /** In words, as in "if Due Date is filled". */
  condition?: string;
  /** Absent if it has no children. */
  isExpanded?: boolean;
  /** How many optional children are not listed. */
  hidden: number;
}

export type Value =
  | { kind: "none" }
  | { kind: "column"; column: string; datePattern?: string }
  | { kind: "constant"; text: string }
  /** An expression in which `[Name]` is a column. `places` rounds it. */
  | { kind: "formula"; formula: string; places?: number }
  /** Anything else, as the mapping spells it. */
  | { kind: "template"; text: string };

/** `other` is one that only the text can change. */
export type Repeat = { kind: "once" | "row" } | { kind: "group"; columns: string[] } | { kind: "other"; text: string };

export type Condition = { kind: "always" } | { kind: "filled"; column: string } | { kind: "other"; text: string };

export interface NodeDetail extends Pick<TargetRow, "id" | "name" | "isWritten" | "isRequired" | "isMissing"> {
  takesValue: boolean;
  documentation?: string;
  /** Short facts, such as its type and limits. */
  facts: string[];
  allowed: { value: string; meaning?: string }[];
  value: Value;
  /** Present if its value is a column. */
  reading?: Reading;
  /** The places that the schema wants a number rounded to. */
  places?: number;
  /** In words, the rows that a total here runs over. Absent where there can be no totals. */
  totalsOver?: string;
  /** Each is absent where it cannot be set. */
  repeat?: Repeat;
  condition?: Condition;
  actions: NodeAction[];
  /** With its prefix, as the mapping spells it. */
  writtenName?: string;
  /** How many of its children are neither written nor required. */
  optionalChildren: number;
  /** In the mapping's text. */
  line?: number;
}

export type NodeAction = "add" | "addAnother" | "addChild" | "rename" | "remove";

export interface Reading {
  type: string;
  /** False where a recipe has settled it. */
  canChangeType: boolean;
  locale: string;
  format: string;
  scale: string;
  /** A cell with more places than `scale` is rounded, and not refused. */
  round: boolean;
  /** What an empty cell takes. */
  default: string;
  translations: [cell: string, value: string][];
}

export type ReadingKey = "type" | "locale" | "format" | "scale" | "round" | "default";

export interface Suggestion {
  column: string;
  node: string;
  /** From 0 to 1. */
  confidence: number;
}

// Edits

export type Edit =
  | { kind: "value"; node: string; value: Value }
  /** An empty value takes the key out. */
  | { kind: "reading"; of: Selection; key: ReadingKey; value: string }
  | { kind: "translate"; node: string; translations: Reading["translations"] }
  | { kind: "repeat"; node: string; repeat: Repeat }
  | { kind: "condition"; node: string; condition: Condition }
  | { kind: "add" | "addAnother" | "remove" | "sortChildren"; node: string }
  | { kind: "addChild" | "rename"; node: string; name: string }
  | { kind: "documents"; columns: string[] }
  | { kind: "input"; key: InputKey; value: string }
  | { kind: "schema"; path: string }
  | { kind: "rules"; paths: string[] }
  | { kind: "fieldKeys"; field: string; keys: [key: string, value: string][] }
  | { kind: "replace"; line: number; column: number; from: string; to: string };

export interface Edited {
  text: string;
  /** The node that the edit has made or moved. */
  node?: string;
}

export interface Completions {
  /** The offset from which a choice replaces what was typed. */
  from: number;
  options: { label: string; insert?: string; detail?: string; kind: "key" | "value" | "name" | "function" }[];
}

// Converting

/** `POST api/convert` answers with a JSON line for each of these. */
export type ConversionEvent =
  { kind: "progress"; read: number; total: number } | { kind: "failed"; problems: Problem[] } | Converted;

export interface Converted {
  kind: "converted";
  rows: { read: number; converted: number; rejected: number; skipped: number };
  documents: number;
  warnings: Problem[];
  downloads: { label: string; address: string }[];
}
