const LINES_PER_PAGE = 4096;

/** A set of lines, at one bit each. */
export class LineSet {
  size = 0;
  private readonly pages = new Map<number, Uint8Array>();

  has(line: number): boolean {
    const page = this.pages.get(Math.floor(line / LINES_PER_PAGE));
    return page !== undefined && (page[(line % LINES_PER_PAGE) >> 3] & (1 << (line % 8))) !== 0;
  }

  add(line: number): void {
    const number = Math.floor(line / LINES_PER_PAGE);
    const page = this.pages.get(number) ?? new Uint8Array(LINES_PER_PAGE / 8);
    page[(line % LINES_PER_PAGE) >> 3] |= 1 << (line % 8);
    this.pages.set(number, page);
    this.size++;
  }
}
