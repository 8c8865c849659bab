import type { BadValue } from "../base/errors.ts";
import type { Format } from "../base/formats.ts";
import type { Adapters, Sink, TempStorage } from "../base/host.ts";
import type { OutputName } from "../base/report.ts";
import type { RejectsFormat } from "../language/error-settings.ts";
import type { FileContext } from "../plan/functions/entry.ts";
import type { OpenedInput } from "../sources/records.ts";
import type { PreambleEntry } from "../sources/table/preamble.ts";
import type { CheckedPlan } from "./mapping/checked-plan.ts";
import type { BareMapping, Mapping } from "./mapping/mapping.ts";
import type { Division, Range, RangeResult, ReadFrom } from "./ranges/range.ts";

/** What is to be done with a file, or with any range of it. */
export interface Task {
  mapping: Mapping;
  context: FileContext;
  /** In place of the mapping's `output.formats`. */
  formats?: readonly Format[];
  /** In place of the mapping's `errors.rejectsFormat`, for what is written. */
  rejectsFormat?: RejectsFormat;
  adapters?: Adapters;
  temp: TempStorage;
  /** Bytes of rows and keys to hold before temporary files take them. */
  memoryBudget?: number;
  signal?: AbortSignal;
  /** Hears the source of each function that is generated. */
  onSource?(source: string): void;
  hooks?: Hooks;
}

/** For a tool that tries a mapping on some rows, and shows what becomes of each. They apply on the calling thread only. */
export interface Hooks {
  /** Gives the input to read in place of the one that was opened, such as its first rows. */
  input?(opened: OpenedInput): OpenedInput;
  /** Gives the plan to run in place of the one that was made. */
  plan?(checked: CheckedPlan): CheckedPlan;
  /** Hears of each row that `where` leaves out. */
  filtered?(line: number): void;
  /** Hears of each row that is set aside. */
  rejected?(line: number, fault: BadValue): void;
}

/** A task for one who only converts, and so need not know where the mapping came from. */
export type BareTask = Omit<Task, "mapping"> & { mapping: BareMapping };

/** One file to convert. */
export interface Job extends Task {
  /** A chunk is copied before the next is asked for, so a source may reuse its memory. */
  input: AsyncIterable<Uint8Array>;
  /** Takes an empty input for a table of no rows. */
  allowEmpty?: boolean;
  /** Called once for each output, when its first bytes are ready. */
  openOutput(name: OutputName): Sink;
  /** Called at the end if rows were set aside, also when there were too many and the conversion fails. */
  openRejects?(tooMany: boolean): Sink;
  /**
   * For a host that keeps parts under keys and not in folders: the most bytes in a part's whole path.
   * Without it, each folder's name must fit a file system.
   */
  maxPartPathBytes?: number;
  /** What `preamble()` reads, for an input that was made from another, as that of an index is. */
  preamble?: PreambleEntry[];
  /** They are used only if the file and the mapping can be divided. */
  threads?: Threads;
}

/** The same for a whole file. */
export type BareJob = Omit<Job, "mapping"> & { mapping: BareMapping };

/** The means to convert an input in ranges, side by side. */
export interface Threads {
  size: number;
  rangeBytes: number;
  read: ReadFrom;
  /** Starts those that work beside the calling thread. */
  start(division: Division): RangeHelper[];
  /** In place of `start`, for a file that stays whole. */
  dismiss?(): void;
  /** Hears how much of the input has been written. */
  onProgress?(offset: number): void;
}

export interface RangeHelper {
  /**
   * Into a slab for each format and a last one for the rejects; undefined if one is too small.
   * Calls may overlap, and are taken in turn.
   */
  convert(range: Range, slabs: Uint8Array[]): Promise<SentRange | undefined>;
  close(): Promise<void>;
}

export interface SentRange {
  result: RangeResult;
  /** How much of each slab it filled. */
  lengths: number[];
}
