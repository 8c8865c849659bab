// Stops the work, with time to tidy up, before Lambda would end it without a word.
import { RowtreeError } from "../engine/base/errors.ts";
import type { TempStorage } from "../engine/base/host.ts";
import { tempFiles } from "../library/temp-files.ts";

/** The time that is kept back from converting: this share of the call's, and at most this long. */
const RESERVE = { share: 0.2, maxMs: 30_000 };

/** Some of the temporary storage goes to the file system itself. */
const USABLE_TEMP_SHARE = 0.95;

/** The most that CloudFormation accepts. */
export const LONGEST_TIMEOUT_MS = 15 * 60_000;

/** Whether a function with this much time for converting could be given a longer timeout, by more than its start took. */
export function canRaiseTimeout(convertingMs: number): boolean {
  return convertingMs + 2 * RESERVE.maxMs < LONGEST_TIMEOUT_MS;
}

/** A moment at which one stage of the work must stop. */
class Cutoff {
  private readonly controller = new AbortController();
  private readonly at: number;
  private readonly hint: string;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(inMs: number, hint: string) {
    this.hint = hint;
    this.at = performance.now() + inMs;
    if (Number.isFinite(inMs)) this.timer = setTimeout(() => this.pass(), Math.min(inMs, 2 ** 31 - 1)).unref();
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** For synchronous work, during which no timer fires. */
  check(): void {
    if (performance.now() >= this.at) this.pass();
    this.signal.throwIfAborted();
  }

  clear(): void {
    clearTimeout(this.timer);
  }

  private pass(): void {
    const { hint } = this;
    this.controller.abort(new RowtreeError("infrastructure", "OUT_OF_TIME", "the function ran out of time", { hint }));
  }
}

/** The end of one invocation. Converting stops first, then publishing; the rest is for aborting and reporting. */
export class Deadline {
  readonly converting: Cutoff;
  readonly publishing: Cutoff;
  /** The time for converting, as it was at the start. */
  readonly convertingMs: number;

  constructor(remainingMs = Number.POSITIVE_INFINITY) {
    const reserve = Math.min(remainingMs * RESERVE.share, RESERVE.maxMs);
    this.convertingMs = remainingMs - reserve;
    const settings = canRaiseTimeout(this.convertingMs) ? "timeout or memory" : "memory";
    const hint = `Upload the data as several files, or raise the function's ${settings}.`;
    this.converting = new Cutoff(this.convertingMs, hint);
    this.publishing = new Cutoff(remainingMs - reserve / 2, hint);
  }

  clear(): void {
    this.converting.clear();
    this.publishing.clear();
  }
}

/** Temporary files that refuse to go on past the deadline or past `maxBytes`, since sorting awaits nothing. */
export function guardedTemp(deadline: Deadline, maxBytes = Number.POSITIVE_INFINITY): TempStorage {
  const storage = tempFiles();
  let used = 0;
  return {
    freeBytes: () => Math.min(storage.freeBytes(), maxBytes * USABLE_TEMP_SHARE - used),
    create() {
      const file = storage.create();
      let size = 0;
      return {
        append(bytes) {
          deadline.converting.check();
          if (used + bytes.length > maxBytes * USABLE_TEMP_SHARE) {
            const message = `the conversion needs more than the ${maxBytes / 2 ** 20} MiB of temporary storage`;
            const hint = "Raise the function's temporary storage, or sort the file and use $group: { adjacent: … }.";
            throw new RowtreeError("infrastructure", "TEMP_STORAGE", message, { hint });
          }
          file.append(bytes);
          used += bytes.length;
          size += bytes.length;
        },
        read(target, position) {
          deadline.converting.check();
          file.read(target, position);
        },
        close() {
          used -= size;
          size = 0;
          file.close();
        },
      };
    },
  };
}

export function isLimit(error: RowtreeError): boolean {
  return error.code === "OUT_OF_TIME" || error.code === "TEMP_STORAGE";
}
