// Fills in the level, or the parent, of each row of a tree from the place that its node has in the document.
import { InputError, quoted } from "../../../base/errors.ts";
import type { ColumnTarget, TreeColumns } from "../plan/pattern.ts";
import type { Cells } from "../records.ts";
import type { WarnOfChange } from "./cells.ts";

/** For one tree. It takes the rows in the order of the document, so a parent comes before its children. */
export class TreeLinker {
  private readonly columns: TreeColumns;
  private readonly warnOfChange: WarnOfChange;
  /** The ids of the latest row and of those above it. */
  private readonly ids: (string | undefined)[] = [];
  private topLevel: number | undefined;

  constructor(columns: TreeColumns, warnOfChange: WarnOfChange) {
    this.columns = columns;
    this.warnOfChange = warnOfChange;
  }

  /** `depth` is 0 for a node at the top. */
  link(cells: Cells, depth: number, line: number): void {
    const { id, parent, level } = this.columns;
    if (level) {
      const stated = Number(cells[level.column.index] || Number.NaN);
      this.topLevel ??= Number.isInteger(stated) ? stated : 1;
      if (stated !== this.topLevel + depth) this.fill(cells, level, String(this.topLevel + depth), line);
    }
    if (!id || !parent) return;
    this.ids.length = depth;
    this.ids.push(cells[id.column.index]);
    if (depth > 0 && !this.ids[depth - 1]) {
      const message = `the parent of this node has no ${quoted(id.column.name)}, so nothing can link the two rows`;
      throw new InputError("BAD_VALUE", message, { line, column: parent.column.name, hint: "Give the parent an id." });
    }
    this.fill(cells, parent, this.ids[depth - 1], line);
  }

  /** A value that the document states is kept. */
  private fill(cells: Cells, { column }: ColumnTarget, cell: string | undefined, line: number): void {
    const stated = cells[column.index];
    if (!stated) cells[column.index] = cell;
    else if (stated !== cell)
      this.warnOfChange(`${quoted(column.name)} does not fit the place that this node has in the tree`, line);
  }
}
