import type { Stats } from "node:fs";
import type { Sink } from "../../engine/base/host.ts";

/** Where one output, or all the parts of a split one, will end up. */
export interface OutputTarget {
  uri(part?: string): string;
  open(part?: string): Sink;
  /** For a folder: from now on, it neither removes nor replaces the parts that it holds. */
  keepEarlierParts?(): void;
  /** Makes what was written visible. */
  publish(): Promise<void>;
  /** After `publish`, for a folder: the files there that look like its parts, but that this conversion did not write. */
  otherFiles?(): string[];
  /** Removes what was written but not published. Synchronous, so that a signal handler can call it. */
  discard(): void;
}

/** Shared by the targets of one conversion. It keeps them from overwriting the input, or each other. */
export interface OutputGuard {
  /** Throws if this is a file that the conversion reads. */
  refuseIfRead(path: string, stats: Stats): void;
  /** Throws if writing this path would destroy a file that the conversion reads, or writes for another purpose. */
  claim(path: string): void;
  /** Throws where `claim` would, but claims nothing. For the parts in a folder, which can be very many. */
  refuseIfTaken(path: string): void;
  /** Called before something is created that `discard` would remove. */
  beforeCreate(): void;
}
