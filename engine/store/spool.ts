import type { TempFile } from "../base/host.ts";
import type { Cursor } from "./cursor.ts";
import { PageReader, PageWriter } from "./page.ts";
import { Block } from "./row.ts";
import type { Workspace } from "./workspace.ts";

export interface Codec<T> {
  write(page: PageWriter, item: T): void;
  read(page: PageReader): T;
}

interface Page {
  firstItem: number;
  length: number;
  /** In memory, or else at `position` in the file. */
  block: Block | undefined;
  position: number;
}

const PAGE_BYTES = 60 * 1024;
const PAGE_CAPACITY = 63 * 1024;

/** A list that only grows. Its first pages stay in memory, and the rest go to a temporary file. */
export class Spool<T> {
  count = 0;
  private readonly workspace: Workspace;
  private readonly codec: Codec<T>;
  private readonly pages: Page[] = [];
  private memoryLeft: number;
  private writer: PageWriter | undefined;
  private sealedCount = 0;
  private file: TempFile | undefined;
  private fileLength = 0;

  constructor(workspace: Workspace, codec: Codec<T>, memory: number) {
    this.workspace = workspace;
    this.codec = codec;
    this.memoryLeft = memory;
  }

  add(item: T): void {
    this.writer ??= new PageWriter(PAGE_CAPACITY);
    this.codec.write(this.writer, item);
    this.count++;
    if (this.writer.length >= PAGE_BYTES) this.seal();
  }

  /** Ends the page, so that a cursor from the next item on reads nothing before it. */
  seal(): void {
    const { writer } = this;
    if (!writer || writer.length === 0) return;
    const page: Page = { firstItem: this.sealedCount, length: writer.length, block: undefined, position: 0 };
    this.memoryLeft -= writer.block.bytes.length;
    if (this.memoryLeft >= 0) {
      page.block = writer.block;
      this.writer = undefined;
    } else {
      this.file ??= this.workspace.openFile();
      this.file.append(writer.block.bytes.subarray(0, writer.length));
      page.position = this.fileLength;
      this.fileLength += writer.length;
      writer.length = 0;
    }
    this.pages.push(page);
    this.sealedCount = this.count;
  }

  /** With `reuse`, each page is read over the last, so no item may point into its page. */
  cursor(from: number, to: number, reuse = false): Cursor<T> {
    this.seal();
    const scratch = reuse && this.file ? Block.allocate(PAGE_CAPACITY) : undefined;
    let pageIndex = this.pageHolding(from);
    let item = from < to ? this.pages[pageIndex].firstItem : to;
    let pageEnd = item;
    let reader: PageReader;
    const next = (): T | undefined => {
      if (item >= to) return undefined;
      if (item === pageEnd) {
        reader = new PageReader(this.load(this.pages[pageIndex++], scratch));
        pageEnd = this.pages[pageIndex]?.firstItem ?? this.sealedCount;
      }
      item++;
      return this.codec.read(reader);
    };
    while (item < from) next();
    return { next };
  }

  dispose(): void {
    if (this.file) this.workspace.closeFile(this.file);
    this.pages.length = 0;
  }

  private pageHolding(item: number): number {
    let low = 0;
    for (let high = this.pages.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.pages[middle].firstItem <= item) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  private load(page: Page, scratch: Block | undefined): Block {
    if (page.block) return page.block;
    const block = scratch && page.length <= PAGE_CAPACITY ? scratch : Block.allocate(page.length);
    this.file?.read(block.bytes.subarray(0, page.length), page.position);
    return block;
  }
}
