/** Lighter than an iterator, which makes an object for each step. */
export interface Cursor<T> {
  next(): T | undefined;
}

export function arrayCursor<T>(items: readonly T[], from = 0, to: number = items.length): Cursor<T> {
  return new ArrayCursor(items, from, to);
}

class ArrayCursor<T> implements Cursor<T> {
  private readonly items: readonly T[];
  private readonly to: number;
  private index: number;

  constructor(items: readonly T[], from: number, to: number) {
    this.items = items;
    this.index = from;
    this.to = to;
  }

  next(): T | undefined {
    return this.index < this.to ? this.items[this.index++] : undefined;
  }
}

export function mapCursor<T, Mapped>(source: Cursor<T>, change: (item: T) => Mapped): Cursor<Mapped> {
  return {
    next() {
      const item = source.next();
      return item === undefined ? undefined : change(item);
    },
  };
}

/** The first `count` items, or all if there are fewer. */
export function takeFrom<T>(source: Cursor<T>, count: number): T[] {
  const items: T[] = [];
  while (items.length < count) {
    const item = source.next();
    if (item === undefined) break;
    items.push(item);
  }
  return items;
}

export function filterCursor<T>(source: Cursor<T>, keep: (item: T) => boolean): Cursor<T> {
  return {
    next() {
      let item = source.next();
      while (item !== undefined && !keep(item)) item = source.next();
      return item;
    },
  };
}

/** For a loop whose speed does not matter. */
export function* itemsIn<T>(source: Cursor<T>): Iterable<T> {
  for (let item = source.next(); item !== undefined; item = source.next()) yield item;
}
