const LINES_PER_PAGE = 4096;

/** A set of lines, at one bit each. */
export class LineSet {
  size = 0;
  private readonly pages = new Map<number, Uint8Array>();
  /** The page that was last added to. Most lines follow the one before them. */
  private lastNumber = -1;
  private lastPage: Uint8Array | undefined = undefined;

  has(line: number): boolean {
    const page = this.pages.get(Math.floor(line / LINES_PER_PAGE));
    return page !== undefined && (page[(line % LINES_PER_PAGE) >> 3] & (1 << (line % 8))) !== 0;
  }

  add(line: number): void {
    const number = Math.floor(line / LINES_PER_PAGE);
    const page = (number === this.lastNumber && this.lastPage) || this.turnTo(number);
    const offset = line - number * LINES_PER_PAGE;
    const bit = 1 << (offset & 7);
    if ((page[offset >> 3] & bit) === 0) this.size++;
    page[offset >> 3] |= bit;
  }

  /** How many of its lines the other set lacks, and the first of them. */
  without(other: LineSet): { count: number; first: number } {
    let [count, first] = [0, Infinity];
    for (const [number, page] of this.pages) {
      const otherPage = other.pages.get(number);
      for (let at = 0; at < page.length; at++) {
        // Each turn clears the lowest bit.
        for (let bits = page[at] & ~(otherPage?.[at] ?? 0); bits !== 0; bits &= bits - 1, count++)
          first = Math.min(first, number * LINES_PER_PAGE + at * 8 + 31 - Math.clz32(bits & -bits));
      }
    }
    return { count, first };
  }

  private turnTo(number: number): Uint8Array {
    this.lastNumber = number;
    this.lastPage = this.pages.get(number) ?? new Uint8Array(LINES_PER_PAGE / 8);
    this.pages.set(number, this.lastPage);
    return this.lastPage;
  }
}
