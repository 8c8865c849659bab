// Reads a document that no mapping describes, in three steps:
// 1. The document is recorded, and its outline is drawn up.
// 2. The records are found in the outline, by the path that the user gave or by a guess.
// 3. The recording is walked, and each record becomes a row of the built-in document, with a column for each value.
import { InputError, quoted, shortList } from "../../../base/errors.ts";
import type { Format } from "../../../base/formats.ts";
import type { Warnings } from "../../../base/warnings.ts";
import type { Workspace } from "../../../store/workspace.ts";
import type { ElementPattern } from "../plan/pattern.ts";
import type { InverseMapping } from "../plan/plan.ts";
import type { CellCollector } from "../read/cell-collector.ts";
import { type FormatReader, LimitChecker } from "../read/input-element.ts";
import { Matcher } from "../read/matcher.ts";
import type { FlatCell } from "./cells.ts";
import type { NamingRules } from "./columns.ts";
import { guessRecordPath, repeatingPaths } from "./guess.ts";
import { childrenOf, type OutlineNode, valuesIn } from "./outline.ts";
import { nodesAt, parseRecordPath, pathOf, pathText, type RecordPath, recordsIn } from "./record-path.ts";
import { Recording } from "./recording.ts";
import { FlatRows } from "./rows.ts";

export interface FlattenSettings {
  format: Format;
  /** The format was told from the document's start, where JSON on one line looks like JSON Lines. */
  isFormatDetected: boolean;
  record: string | undefined;
  signal: AbortSignal | undefined;
}

const MAX_LISTED = 5;
const MAX_PATH_LENGTH = 1000;

export class Flattener {
  private readonly inverse: InverseMapping;
  private readonly settings: FlattenSettings;
  private readonly warnings: Warnings;
  private readonly workspace: Workspace;
  private readonly recording: Recording;
  /** The built-in document's `row`. */
  private readonly row: ElementPattern;

  constructor(inverse: InverseMapping, settings: FlattenSettings, warnings: Warnings, workspace: Workspace) {
    this.inverse = inverse;
    this.settings = settings;
    this.warnings = warnings;
    this.workspace = workspace;
    this.recording = new Recording(inverse.definition.input.limits, workspace);
    [[this.row]] = inverse.root.children.values();
  }

  async reader(): Promise<FormatReader> {
    const { format } = this.settings;
    const limits = new LimitChecker(this.inverse.definition.input.limits);
    if (format === "xml") return new (await import("./xml.ts")).XmlRecorder(this.recording, limits);
    return new (await import("./json.ts")).JsonRecorder(this.recording, limits, format === "jsonl").reader;
  }

  /** Call it once the reader has had the whole document. */
  async collect(collector: CellCollector): Promise<void> {
    const { inverse, recording, row, settings } = this;
    const builtIn = settings.record === undefined ? this.builtInRecords() : undefined;
    const records = builtIn ?? (settings.record === undefined ? this.guessed() : this.named(settings.record));
    const rules = this.namingRules(builtIn?.every((record) => this.isFlat(record)) ?? false);
    const rows = new FlatRows(recording, records, rules, inverse.definition.input.limits);
    this.warnOfLeftOut(rows.leftOut);
    const matcher = new Matcher(collector, inverse.columns, settings.format === "xml");
    const addRow = (cells: readonly FlatCell[], rowLine: number): void => {
      matcher.enter(row, rowLine, row.local);
      for (const [name, text, line, isNil, isAttribute] of cells) {
        collector.line = line;
        const isSpaceSeparated = isAttribute || (row.anyAttribute && settings.format !== "xml" && !isNil);
        const target = inverse.columns.other(name);
        if (target) collector.putOtherColumn(target, text, isSpaceSeparated, isNil ? undefined : "keep");
        else collector.warnUnknown(name, "a record", line);
      }
      matcher.leave();
    };
    matcher.enter(inverse.root, 1, inverse.root.local);
    await rows.read(addRow, this.workspace, settings.signal);
    matcher.leave();
    inverse.columns.setOrder(rows.columnNames());
    recording.dispose();
  }

  /** The records of a document that has the shape which `convert` writes without a mapping. They need no guess. */
  private builtInRecords(): OutlineNode[] | undefined {
    const { format, isFormatDetected } = this.settings;
    const { document } = this.recording.outline;
    const [top] = childrenOf(document);
    if (!top) return [];
    const isDocumentOnOneLine = isFormatDetected && top.count === 1 && !this.isFlat(top);
    if (format === "jsonl" && !isDocumentOnOneLine) return [top];
    if (top.isArray) return recordsIn(top);
    const steps = format === "xml" || this.inverse.definition.output.json.root ? ["root"] : [];
    const [around] = nodesAt({ isAbsolute: true, steps }, document);
    if (!around) return undefined;
    if (around.isArray) return recordsIn(around);
    if (around.children.size === 0 && around.texts === 0) return [];
    const rows = nodesAt({ isAbsolute: true, steps: [...steps, "row"] }, document);
    const areRecords = rows.some(({ kind, isArray, children }) => kind === "element" || isArray || children.size > 0);
    return areRecords ? rows.flatMap(recordsIn) : undefined;
  }

  private guessed(): OutlineNode[] {
    const { document } = this.recording.outline;
    const path = guessRecordPath(document);
    const nodes = nodesAt(path, document);
    refuseTree(path, nodes[0].line);
    // A document such as <books/> is an empty list, and not a record without values.
    const isEmpty = nodes.every(({ children, texts }) => children.size === 0 && texts === 0);
    const records = isEmpty ? [] : nodes.flatMap(recordsIn);
    const what = path.steps.length > 0 ? spelled(path) : "the whole document";
    const message = `${what} was taken for the record. To choose another, or to confirm this one, name it with --record`;
    this.warnings.add("RECORD_GUESSED", message, nodes[0].line);
    return records;
  }

  private named(text: string): OutlineNode[] {
    const { document } = this.recording.outline;
    // Columns are named with points, so a path may well be written with them.
    for (const spelling of [text, text.replaceAll(".", "/")]) {
      const nodes = nodesAt(parseRecordPath(spelling), document);
      if (nodes.length > 0) return nodes.flatMap(recordsIn);
    }
    if (valuesIn(document) === 0) return [];
    const paths = [...new Set([guessRecordPath(document), ...repeatingPaths(document)].map(spelled))];
    const hint = `Paths that it has: ${shortList(paths, MAX_LISTED)}.`;
    throw new InputError("RECORD_NOT_FOUND", `the document has nothing at the record path ${quoted(text)}`, { hint });
  }

  /** Whether each child fits one cell as it is: one value at most, alone or in an array, or a list of the mapping. */
  private isFlat(record: OutlineNode): boolean {
    return childrenOf(record).every((child) => {
      const items = childrenOf(child);
      if (items.some(({ kind, children }) => kind !== "item" || children.size > 0)) return false;
      return [child, ...items].every((node) => node.mostInOneParent === 1) || this.inverse.columns.isList(child.local);
    });
  }

  private namingRules(isFlatTable: boolean): NamingRules {
    const { columns, definition } = this.inverse;
    return {
      isOneCell: (name) => isFlatTable || columns.isList(name),
      keyPrefix: this.row.anyAttribute ? definition.output.json.attributePrefix : "",
      maxColumns: definition.input.limits.columns,
    };
  }

  private warnOfLeftOut(nodes: readonly OutlineNode[]): void {
    const { prefixes, attributePrefix } = this.inverse.definition.output.json;
    const declaresNamespace = ({ local }: OutlineNode): boolean =>
      prefixes && local.startsWith(`${attributePrefix}xmlns`);
    const lost = nodes.filter((node) => !declaresNamespace(node)).sort((a, b) => a.id - b.id);
    if (lost.length === 0) return;
    const names = lost.map((node) => {
      if (node.kind === "item") return spelled(pathOf(node));
      return quoted(node.kind === "attribute" ? `@${node.local}` : node.local);
    });
    const message = `values outside the records were left out, in ${shortList(names, MAX_LISTED)}`;
    this.warnings.add("UNKNOWN_NODE", message, lost[0].line);
  }
}

/** Not shortened as other texts in messages are, since the user may want to copy it. */
function spelled(path: RecordPath): string {
  return JSON.stringify(pathText(path).slice(0, MAX_PATH_LENGTH).toWellFormed());
}

/** A name that stands so often in one path is that of a node of a tree. */
const TREE_LEVELS = 4;

/** Each row would repeat all the branches around it, so the CSV would grow with the square of the document. */
function refuseTree({ steps }: RecordPath, line: number | undefined): void {
  const name = steps.at(-1);
  if (typeof name !== "string" || steps.filter((step) => step === name).length < TREE_LEVELS) return;
  const hint = "Give a mapping with $tree, which reads a row for each node. Or name the records with --record.";
  throw new InputError("RECORD_NOT_FOUND", `the document is no list of records, but a tree of ${quoted(name)}`, {
    line,
    hint,
  });
}
