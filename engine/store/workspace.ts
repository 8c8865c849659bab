import type { TempFile, TempStorage } from "../base/host.ts";

export const DEFAULT_MEMORY_BUDGET = 96 * 1024 * 1024;

/** The memory and the temporary files of one conversion. */
export class Workspace {
  /** Each holder takes a share of this; the shares of those that work at one time add up to about one. */
  readonly budget: number;
  /** Cells in a row. */
  width = 0;
  private readonly storage: TempStorage;
  private files = new Set<TempFile>();

  constructor(storage: TempStorage, budget: number = DEFAULT_MEMORY_BUDGET) {
    this.storage = storage;
    this.budget = budget;
  }

  /** For the rows of another table. Closing this workspace also frees the files of that one. */
  forWidth(width: number): Workspace {
    const other = new Workspace(this.storage, this.budget);
    other.width = width;
    other.files = this.files;
    return other;
  }

  openFile(): TempFile {
    const file = this.storage.create();
    this.files.add(file);
    return file;
  }

  freeTempBytes(): number {
    return this.storage.freeBytes?.() ?? Number.POSITIVE_INFINITY;
  }

  closeFile(file: TempFile): void {
    if (this.files.delete(file)) file.close();
  }

  /** Frees whatever a failure left open. */
  close(): void {
    for (const file of this.files) this.closeFile(file);
  }
}
