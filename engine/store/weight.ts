import type { Block, FieldValue, Row } from "./row.ts";

const OBJECT_BYTES = 112;
const VALUE_BYTES = 56;
/** So few rows cannot keep much alive, and most groups are no larger. */
const UNTRACKED_ROWS = 16;

/** An estimate of the memory that some rows keep alive. One row keeps its whole block. */
export class Weight {
  bytes = 0;
  private rows = 0;
  private lastBlock: Block | undefined;
  private blocks: Set<Block> | undefined;

  reset(): void {
    this.bytes = this.rows = 0;
    this.lastBlock = this.blocks = undefined;
  }

  private addValues(values: readonly FieldValue[]): void {
    this.bytes += OBJECT_BYTES + values.length * VALUE_BYTES;
    for (const value of values) if (typeof value === "string") this.bytes += value.length * 2;
  }

  addRow(row: Row): void {
    this.addValues(row.values);
    const { block } = row;
    if (block.borrowed || ++this.rows <= UNTRACKED_ROWS) this.bytes += (row.end - row.start) * 2;
    else if (block !== this.lastBlock) {
      this.lastBlock = block;
      this.blocks ??= new Set();
      if (!this.blocks.has(block)) this.bytes += block.bytes.length;
      this.blocks.add(block);
    }
  }
}
