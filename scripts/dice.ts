/** Seeded random choices. */
export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = seed;
  }

  /** From 0 to `bound` - 1. */
  below(bound: number): number {
    this.state = (Math.imul(this.state, 1103515245) + 12345) | 0;
    return Math.floor(((Math.imul(this.state ^ (this.state >>> 16), 0x45d9f3b) >>> 0) / 2 ** 32) * bound);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  /** From none to `most` items. */
  some<Item>(most: number, make: () => Item): Item[] {
    return Array.from({ length: this.below(most + 1) }, make);
  }
}
