import { InputError, RowtreeError } from "../../engine/base/errors.ts";
import { canRaiseTimeout, LONGEST_TIMEOUT_MS } from "../limits.ts";

/** Lambda's network, in bytes a millisecond. */
const NETWORK_RATE = 78_000;

/** The pace is judged once this share of the time has passed, and may promise this multiple of the time. */
const PACE = { afterShare: 0.1, tolerance: 1.5 };

export function tooLarge(message: string, hint: string): InputError {
  return new InputError("TOO_LARGE", message, { hint });
}

export function inMegabytes(bytes: number): string {
  return `${Math.ceil(bytes / 1e6).toLocaleString("en-US")} MB`;
}

/** Whether one function could not even download so much in its time. */
export function isBeyondReach(bytes: number, allowedMs: number): boolean {
  return bytes > NETWORK_RATE * Math.min(allowedMs, LONGEST_TIMEOUT_MS);
}

/**
 * Ends the conversion of a large file that cannot be divided, as soon as it is plain that one function will not
 * manage it. The size alone rarely tells: the pace depends on the mapping, the compression and the memory.
 */
export class SizeGuard {
  private readonly bytes: number;
  private readonly allowedMs: number;
  private readonly reason: string;

  constructor(bytes: number, allowedMs: number, reason: string) {
    this.bytes = bytes;
    this.allowedMs = allowedMs;
    this.reason = reason;
  }

  async *watch(input: AsyncIterable<Uint8Array>, now = (): number => performance.now()): AsyncIterable<Uint8Array> {
    const { bytes, allowedMs } = this;
    if (isBeyondReach(bytes, allowedMs)) throw this.tooSlow("downloading it alone", bytes / NETWORK_RATE);
    const started = now();
    let read = 0;
    for await (const chunk of input) {
      read += chunk.length;
      const elapsed = now() - started;
      const projected = (elapsed * bytes) / read;
      if (elapsed > allowedMs * PACE.afterShare && projected > allowedMs * PACE.tolerance) {
        throw this.tooSlow("at its pace so far, it", projected);
      }
      yield chunk;
    }
  }

  /** Another try would fill the temporary storage again. */
  explain(error: unknown): unknown {
    const full = error instanceof RowtreeError && error.code === "TEMP_STORAGE";
    return full ? this.error(error.message, "temporary storage") : error;
  }

  private tooSlow(subject: string, neededMs: number): InputError {
    const [needed, allowed] = [neededMs, Math.min(this.allowedMs, LONGEST_TIMEOUT_MS)].map((ms) =>
      Math.ceil(ms / 1000),
    );
    const timeoutWouldHelp = canRaiseTimeout(this.allowedMs) && neededMs < LONGEST_TIMEOUT_MS;
    const limit = `${subject} would take about ${needed} s, and the function has ${allowed} s`;
    return this.error(limit, timeoutWouldHelp ? "timeout" : undefined);
  }

  private error(limit: string, setting: string | undefined): InputError {
    const raise = setting ? `, or raise the function's ${setting}` : "";
    return tooLarge(
      `the file (${inMegabytes(this.bytes)}) is too large for one function: ${limit}. It cannot be divided: ${this.reason}`,
      `Remove what keeps it whole (see docs/scaling.md), or upload it as several files${raise}.`,
    );
  }
}
