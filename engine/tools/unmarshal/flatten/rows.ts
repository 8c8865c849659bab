// Walks a recorded document, and makes a row of each record, with the values of the parents that it stands under.
import type { InputLimits } from "../../../sources/settings.ts";
import type { Cursor } from "../../../store/cursor.ts";
import { type Codec, Spool } from "../../../store/spool.ts";
import type { Workspace } from "../../../store/workspace.ts";
import { LimitChecker } from "../read/input-element.ts";
import { CellReader, type FlatCell } from "./cells.ts";
import { FlatColumns, type FlatNode, type NamingRules } from "./columns.ts";
import { ancestorsOf, childrenOf, type OutlineNode, valuesIn } from "./outline.ts";
import { namesOnPath } from "./record-path.ts";
import type { Recording } from "./recording.ts";

type AddRow = (cells: readonly FlatCell[], line: number) => void;

/** The column that says where a record stood, if records stand at several paths. */
const KEY_COLUMN = "_key";

const CELLS: Codec<FlatCell[]> = {
  write: (page, cells) => page.text(JSON.stringify(cells)),
  read: (page) => JSON.parse(page.text()),
};

export class FlatRows {
  /** The outermost nodes whose values belong to no row. */
  readonly leftOut: OutlineNode[];
  private readonly recording: Recording;
  private readonly limits: InputLimits;
  private readonly columns: FlatColumns;
  private readonly records: Set<OutlineNode>;
  private readonly record: FlatNode;
  /** The nodes around records whose values differ from row to row, outermost first. They go into each row below. */
  private readonly parents = new Map<OutlineNode, FlatNode>();
  private readonly keys: Map<OutlineNode, string>;
  private keyColumn: string | undefined;

  constructor(recording: Recording, records: readonly OutlineNode[], rules: NamingRules, limits: InputLimits) {
    this.recording = recording;
    this.limits = limits;
    this.columns = new FlatColumns(rules);
    this.records = new Set(records);
    this.keys = keysOf(records);
    const recordsBelow = new Map<OutlineNode, number>();
    for (const ancestor of records.flatMap((record) => ancestorsOf(record).reverse()))
      recordsBelow.set(ancestor, (recordsBelow.get(ancestor) ?? 0) + 1);
    const leadsToRecords = (node: OutlineNode): boolean => this.records.has(node) || recordsBelow.has(node);
    const ownName = records[0]?.kind === "element" ? records[0].local : "value";
    this.record = this.columns.root(records, ownName, "", leadsToRecords);
    this.leftOut = records.length > 0 ? [] : childrenOf(recording.outline.document).flatMap(childrenOf);
    for (const [node, count] of recordsBelow) {
      if (this.records.has(node)) continue;
      const beside = childrenOf(node).filter((child) => !leadsToRecords(child));
      if (node.count === 1 && count === records.length) {
        this.leftOut = this.leftOut.concat(node.texts > 0 ? node : [], beside);
      } else if (node.texts > 0 || beside.length > 0) {
        const name = namesOnPath(node).at(-1) || "parent";
        this.parents.set(node, this.columns.root([node], name, name, leadsToRecords));
      }
    }
    this.leftOut = this.leftOut.filter((node) => valuesIn(node) > 0);
  }

  /** The columns of the rows so far, in order. */
  columnNames(): string[] {
    const ofParents = [...this.parents.values()].flatMap((parent) => parent.columns());
    return [...ofParents, ...(this.keyColumn === undefined ? [] : [this.keyColumn]), ...this.record.columns()];
  }

  async read(addRow: AddRow, workspace: Workspace, signal: AbortSignal | undefined): Promise<void> {
    const cellsOfParents = await this.readParents(workspace, signal);
    const limits = new LimitChecker(this.limits);
    const openParents: { node: OutlineNode; cells: FlatCell[]; line: number; rowsBefore: number }[] = [];
    let current = this.recording.outline.document;
    let reader: CellReader | undefined;
    let rows = 0;
    const add = (cells: readonly FlatCell[], line: number): void => {
      rows++;
      addRow(openParents.length > 0 ? [...openParents.flatMap((parent) => parent.cells), ...cells] : cells, line);
    };
    const visitor = {
      open: (node: OutlineNode, line: number): void => {
        current = node;
        // A record opens inside another only if that one turns out to be an array of records.
        if (reader && !this.records.has(node)) reader.enter(node, line);
        else if (this.records.has(node)) reader = this.startRecord(node, line, limits);
        else if (this.parents.has(node))
          openParents.push({ node, cells: cellsOfParents(node).next() as FlatCell[], line, rowsBefore: rows });
      },
      text: (text: string): void => reader?.text(text),
      close: (isNil: boolean): void => {
        const parent = openParents.at(-1);
        if (reader && !reader.leave(isNil)) {
          const isEmptyArray = current.kind === "key" && current.isArray && reader.cells.every(([, text]) => !text);
          if (!isEmptyArray) add(reader.cells, reader.line);
          reader = undefined;
        } else if (parent?.node === current) {
          // A parent without records gets a row, so that its values are not lost.
          if (rows === parent.rowsBefore && parent.cells.some(([, text]) => text !== "")) add([], parent.line);
          openParents.pop();
        }
        current = current.parent as OutlineNode;
      },
    };
    await this.recording.replay(visitor, signal);
  }

  private startRecord(node: OutlineNode, line: number, limits: LimitChecker): CellReader {
    limits.release();
    const reader = new CellReader(this.record, line, this.columns, limits);
    const key = this.keys.get(node);
    if (key === undefined) return reader;
    this.keyColumn ??= this.columns.claim(KEY_COLUMN, line);
    reader.cells.push([this.keyColumn, key, line, false, false]);
    return reader;
  }

  /** A parent's values may follow its records, so they are read in a walk of their own. Gives those of each in turn. */
  private async readParents(
    workspace: Workspace,
    signal: AbortSignal | undefined,
  ): Promise<(parent: OutlineNode) => Cursor<FlatCell[]>> {
    // Nodes of one depth end in the order in which they start, so they can share a spool.
    const depths = new Map([...this.parents.keys()].map((node) => [node, ancestorsOf(node).length]));
    const levels = new Set(depths.values());
    const memory = workspace.budget / 16 / levels.size;
    const spools = new Map([...levels].map((depth) => [depth, new Spool(workspace, CELLS, memory)]));
    // For each open node, the reader of the parent that it belongs to.
    const open: { node: OutlineNode; reader: CellReader | undefined }[] = [];
    const visitor = {
      open: (node: OutlineNode, line: number): void => {
        const parent = this.parents.get(node);
        const around = open.at(-1)?.reader;
        let reader: CellReader | undefined;
        if (parent) reader = new CellReader(parent, line, this.columns, new LimitChecker(this.limits));
        else if (around && this.columns.shapes[node.id] && !this.records.has(node)) {
          reader = around;
          reader.enter(node, line);
        }
        open.push({ node, reader });
      },
      text: (text: string): void => open.at(-1)?.reader?.text(text),
      close: (isNil: boolean): void => {
        const { node, reader } = open.pop() as (typeof open)[number];
        if (reader && !reader.leave(isNil)) spools.get(depths.get(node) as number)?.add(reader.cells);
      },
    };
    if (this.parents.size > 0) await this.recording.replay(visitor, signal);
    const cursors = new Map([...spools].map(([depth, spool]) => [depth, spool.cursor(0, spool.count, true)]));
    return (parent) => cursors.get(depths.get(parent) as number) as Cursor<FlatCell[]>;
  }
}

/** For records at several paths, the steps in which each differs from the others. */
function keysOf(records: readonly OutlineNode[]): Map<OutlineNode, string> {
  const paths = records.map(namesOnPath);
  const isCommon = paths[0]?.map((name, at) => paths.every((path) => path[at] === name)) ?? [];
  const keys = paths.map((path) => path.filter((_, at) => !isCommon[at]).join("/"));
  return new Map(keys.some(Boolean) ? records.map((record, at) => [record, keys[at]]) : []);
}
