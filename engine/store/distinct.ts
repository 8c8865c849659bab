import type { Pacer } from "../base/event-loop.ts";
import { keyOf } from "../values/compare.ts";
import type { Value } from "../values/value.ts";
import { itemsOf } from "../values/value.ts";
import { KeyWriter } from "./key-writer.ts";
import { Sorter, TEXTS } from "./sorter.ts";
import type { Workspace } from "./workspace.ts";

const SET_ENTRY_BYTES = 72;
/** V8 refuses a larger Set than 2 ** 24. */
const MAX_SET_SIZE = 10_000_000;

/** Counts different values, empty ones aside. A list counts by its items. */
export class DistinctCounter {
  private readonly workspace: Workspace;
  private readonly seen = new Set<string>();
  private memoryLeft: number;
  /** The values that came when `seen` was full. */
  private overflow: { sorter: Sorter<string>; key: KeyWriter } | undefined;

  /** `memory` is in bytes. */
  constructor(workspace: Workspace, memory: number) {
    this.workspace = workspace;
    this.memoryLeft = memory;
  }

  add(value: Value): void {
    for (const item of itemsOf(value)) {
      const text = keyOf(item);
      if (item === null || this.seen.has(text)) continue;
      this.memoryLeft -= SET_ENTRY_BYTES + text.length * 2;
      if (this.memoryLeft > 0 && this.seen.size < MAX_SET_SIZE) this.seen.add(text);
      else {
        this.overflow ??= { sorter: new Sorter(this.workspace, TEXTS), key: new KeyWriter() };
        this.overflow.sorter.add(this.overflow.key.clear().text(text), text);
      }
    }
  }

  /** Call it once. */
  *count(pacer: Pacer): Generator<undefined, number> {
    let count = this.seen.size;
    const sorted = this.overflow?.sorter.sorted();
    for (let text = sorted?.next(), last: string | undefined; text !== undefined; last = text, text = sorted?.next()) {
      if (text !== last) count++;
      if (pacer.shouldPause(1)) yield;
    }
    return count;
  }
}
