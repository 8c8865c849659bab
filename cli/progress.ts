import { isatty } from "node:tty";
import type { InputSource } from "../library/input.ts";

const BAR_WIDTH = 24;
/** A quick conversion shows no bar at all. */
const FIRST_AFTER_MS = 500;
const EVERY_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** How much of the input has been read, on standard error. */
export class Progress {
  private isShown = false;

  /** Only on a terminal, and not where the output itself is written to it. */
  static isWanted(writesToStandardOutput: boolean): boolean {
    return isatty(2) && process.env.TERM !== "dumb" && !(writesToStandardOutput && isatty(1));
  }

  watch(source: InputSource): InputSource {
    const started = performance.now();
    let due = started + FIRST_AFTER_MS;
    const onProgress = (read: number): void => {
      const now = performance.now();
      if (now < due) return;
      this.show(progressLine(read, source.bytes, (now - started) / 1000));
      due = now + EVERY_MS;
    };
    return { ...source, onProgress, chunks: this.counted(source.chunks, onProgress) };
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }

  private async *counted(
    chunks: InputSource["chunks"],
    onProgress: (read: number) => void,
  ): AsyncGenerator<Uint8Array> {
    let read = 0;
    for await (const chunk of chunks) {
      read += chunk.length;
      onProgress(read);
      yield chunk;
    }
    if (this.isShown) this.show(`${megabytes(read)} MB read, writing…`);
  }

  private show(line: string): void {
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.isShown = true;
  }
}

export function progressLine(read: number, total: number | undefined, seconds: number): string {
  const speed = `${megabytes(read / seconds)} MB/s`;
  if (!total) return `${megabytes(read)} MB, ${speed}`;
  const share = Math.min(1, read / total);
  const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  return `[${bar}] ${Math.floor(share * 100)}% of ${megabytes(total)} MB, ${speed}`;
}

function megabytes(bytes: number): string {
  return (bytes / 1e6).toFixed(1);
}
