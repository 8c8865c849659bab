import type { Stats } from "node:fs";
import type { Sink } from "../../engine/base/host.ts";

/** Where one output, or all the parts of a split one, will end up. */
export interface Target {
  uri(part?: string): string;
  open(part?: string): Sink;
  /** Makes what was written visible. */
  publish(): Promise<void>;
  /** Takes back what is not published. Synchronous, so that a signal's handler can call it. */
  discard(): void;
}

/** What the targets of one conversion share. */
export interface Workspace {
  /** Throws if this is a file that the conversion reads. */
  spare(path: string, stats: Stats): void;
  /** Throws if writing this path would destroy a file that the conversion reads, or writes for another purpose. */
  claim(path: string): void;
  /** Called before something is created that `discard` would remove. */
  beforeCreate(): void;
}
