// Flattens the records of groups and rows into rows.
import { quoted } from "../../../base/errors.ts";
import type { Cursor } from "../../../store/cursor.ts";
import type { Column, RowScope } from "../plan/pattern.ts";
import type { InverseMapping } from "../plan/plan.ts";
import type { Cells, ScopeRecord } from "../records.ts";
import type { WarnOfChange } from "./cells.ts";
import type { TotalsChecker } from "./totals.ts";
import { TreeLinker } from "./tree-links.ts";

export interface FlatRow {
  cells: Cells;
  /** The cells that came from its own element, and not from a group around it. */
  own: Cells;
  line: number;
}

/** The cells that a group, or the document, passes on to the rows in it. */
interface InheritedCells {
  /** Those for its first row, from which converting takes a group's values, and those for its other rows. */
  first: Cells;
  rest: Cells;
  /** The keys of the groups around it. */
  keyColumns: readonly Column[];
  /** They go to the first group or row inside it. */
  isFirst: boolean;
}

/** Beyond this many groups in one scope, a key that comes again is not noticed. */
const MAX_KEYS = 100_000;

export class RowFlattener {
  private readonly scopes: readonly RowScope[];
  private readonly levels: readonly Cursor<ScopeRecord>[];
  private readonly totalsChecker: TotalsChecker | undefined;
  private readonly warnOfChange: WarnOfChange;
  /** By scope, how many groups have been numbered. */
  private readonly numbers: number[] = [];
  private rowCount = 0;

  constructor(
    { scopes }: InverseMapping,
    levels: Cursor<ScopeRecord>[],
    totalsChecker: TotalsChecker | undefined,
    warnOfChange: WarnOfChange,
  ) {
    this.scopes = scopes;
    this.levels = levels;
    this.totalsChecker = totalsChecker;
    this.warnOfChange = warnOfChange;
  }

  rows(): Iterable<FlatRow> {
    return this.rowsOf(this.levels[0].next() as ScopeRecord, { first: [], rest: [], keyColumns: [], isFirst: true });
  }

  private *rowsOf(record: ScopeRecord, outer: InheritedCells): Generator<FlatRow> {
    const [index, line, count, own, totals] = record;
    const scope = this.scopes[index];
    const { totalsChecker } = this;
    this.number(record);
    const starts = scope.loop?.kind === "starting";
    const keyColumns = [...outer.keyColumns, ...scope.keys.map(({ column }) => column)];
    let first = this.merged(record, outer.first, outer.keyColumns, outer.isFirst);
    const rest = starts ? outer.rest : this.merged(record, outer.rest, outer.keyColumns, false);
    for (const { target, text } of scope.starts) first[target.column.index] = text ? target.spell(text) : undefined;
    const unfiltered = scope.inner.filter(({ loop }) => !loop?.pick);
    // The row that starts a group is then in no inner repeat, so it is made from the group's own values.
    const hasHeadRow = starts && unfiltered.length === 0;
    totalsChecker?.open(scope);
    if (hasHeadRow || (count === 0 && (scope.depth > 0 || own.some(Boolean)))) {
      const row = { cells: first, own, line };
      // A row that only carries an empty group's values is not among those that its totals count.
      if (unfiltered.length === 0) totalsChecker?.add(row);
      else if (!unfiltered[0].droppable)
        this.warnOfChange("this element has no rows, so it gets an empty one for its values", line);
      this.rowCount++;
      yield row;
      first = rest;
    }
    const keys = new Set<string>();
    const linkers = new Map(
      scope.inner.map(({ index, tree }) => [index, tree && new TreeLinker(tree, this.warnOfChange)]),
    );
    for (let done = 0; done < count; done++, first = rest) {
      const inner = this.levels[scope.depth + 1].next() as ScopeRecord;
      if (this.scopes[inner[0]].loop?.kind === "row") {
        this.number(inner);
        const row = {
          cells: this.merged(inner, first, keyColumns, done === 0 && !hasHeadRow),
          own: inner[3],
          line: inner[1],
        };
        if (this.scopes[inner[0]].tree) linkers.get(inner[0])?.link(row.cells, inner[2], row.line);
        totalsChecker?.add(row);
        this.rowCount++;
        yield row;
      } else {
        this.checkKeyIsNew(inner, keys);
        const rowsBefore = this.rowCount;
        yield* this.rowsOf(inner, { first, rest, keyColumns, isFirst: done === 0 && !hasHeadRow });
        this.checkSize(inner, this.rowCount - rowsBefore, done === count - 1);
      }
    }
    totalsChecker?.close(scope, totals);
  }

  private number([index, , , own]: ScopeRecord): void {
    const { numberedKey } = this.scopes[index];
    if (!numberedKey) return;
    this.numbers[index] = (this.numbers[index] ?? 0) + 1;
    own[numberedKey.index] = String(this.numbers[index]);
  }

  /** No column says where a group of a fixed size ends, so only the last may be short. */
  private checkSize([index, line]: ScopeRecord, rows: number, isLast: boolean): void {
    const size = this.scopes[index].loop?.size;
    if (size === undefined || rows === size || (isLast && rows < size)) return;
    this.warnOfChange(`this group does not have ${size} rows, so converting will fill the groups differently`, line);
  }

  /** Where a row has a node for a column that its group has too, only the first row takes the group's value. */
  private merged(
    [index, line, , own]: ScopeRecord,
    outer: Cells,
    keyColumns: readonly Column[],
    isFirst: boolean,
  ): Cells {
    const cells = outer.slice();
    for (const column of outer.length > 0 ? this.scopes[index].written : []) {
      const [above, here] = [outer[column.index], own[column.index]];
      if (!above) continue;
      if (!isFirst && !keyColumns.includes(column)) cells[column.index] = undefined;
      else if (typeof here === "string" && here !== above)
        this.warnOfChange(`${quoted(column.name)} differs here from its value in the element around`, line);
    }
    for (let at = 0; at < own.length; at++) if (typeof own[at] === "string") cells[at] = own[at];
    return cells;
  }

  private checkKeyIsNew([index, line, , own]: ScopeRecord, seen: Set<string>): void {
    const { keys, loop } = this.scopes[index];
    if (!loop || keys.length === 0 || keys.length < loop.keys.length) return;
    if (!keys.every(({ column }) => this.scopes[index].written.has(column))) return;
    const key = JSON.stringify([index, keys.map(({ column }) => own[column.index] ?? "")]);
    if (seen.has(key))
      this.warnOfChange("this group has the key of an earlier one, so converting will join them", line);
    if (loop.kind === "adjacent") seen.clear();
    if (seen.size < MAX_KEYS) seen.add(key);
  }
}
