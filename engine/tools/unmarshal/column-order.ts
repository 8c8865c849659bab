/** Finds one order for columns from the order that they have in each record, where no record need have them all. */
export class ColumnOrder<Item> {
  /** For each item, those that stood right before it in some record. */
  private readonly predecessors = new Map<Item, Set<Item>>();

  note(item: Item, before: Item): void {
    const known = this.predecessors.get(item);
    if (known) known.add(before);
    else this.predecessors.set(item, new Set([before]));
  }

  /**
   * `items` are in the order of their first appearance. The result agrees with every record if that is possible.
   * If records contradict each other, `items` stay as they are, which keeps the order of the first record.
   */
  sorted(items: readonly Item[]): Item[] {
    const sorted = new Set<Item>();
    // A depth-first search with a stack of its own, since a record may have more columns than calls can nest.
    const stack: { item: Item; predecessors: Iterator<Item> }[] = [];
    const visited = new Set<Item>();
    const visit = (item: Item): void => {
      visited.add(item);
      stack.push({ item, predecessors: (this.predecessors.get(item) ?? []).values() });
    };
    for (const item of items) {
      if (!visited.has(item)) visit(item);
      for (let top = stack.at(-1); top; top = stack.at(-1)) {
        const { done, value: before } = top.predecessors.next();
        if (done) {
          sorted.add(top.item);
          stack.pop();
        } else if (!visited.has(before)) visit(before);
        else if (!sorted.has(before)) return [...items];
      }
    }
    return [...sorted];
  }
}
