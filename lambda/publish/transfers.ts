// The memory and the connections that all outputs of one conversion share.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { TempStorage } from "../../engine/base/host.ts";
import { HeldOutputs } from "./held-outputs.ts";

const MIB = 1024 * 1024;

const IN_FLIGHT = { requests: 16, bytes: 32 * MIB };

export class Transfers {
  readonly held: HeldOutputs;
  private readonly running = new Set<Promise<void>>();
  private spare: Buffer[] = [];
  private runningBytes = 0;
  private failure: { error: unknown } | undefined;

  /** Without `temp`, finished outputs are held only in memory. */
  constructor(temp?: TempStorage) {
    this.held = new HeldOutputs(temp);
  }

  takeBuffer(size: number): Buffer {
    const spare = this.spare.pop();
    return spare?.length === size ? spare : Buffer.allocUnsafeSlow(size);
  }

  giveBack(buffer: Buffer): void {
    this.spare.push(buffer);
  }

  /** Waits for room, and starts `send` without waiting for it. A later call throws its failure. */
  async start(bytes: number, send: () => Promise<void>): Promise<void> {
    while (this.running.size >= IN_FLIGHT.requests || this.runningBytes + bytes > IN_FLIGHT.bytes) {
      // A part that is larger than the whole allowance goes alone.
      if (this.running.size === 0) break;
      await Promise.race(this.running);
    }
    this.throwIfFailed();
    this.runningBytes += bytes;
    const transfer = send()
      .catch((error: unknown) => {
        this.failure ??= { error };
      })
      .finally(() => {
        this.runningBytes -= bytes;
        this.running.delete(transfer);
      });
    this.running.add(transfer);
  }

  /** Lets the sockets work, which a run of promises that are already settled would not. */
  async breathe(): Promise<void> {
    if (this.running.size > 0) await nextTurn();
    this.throwIfFailed();
  }

  /** Waits for every request, and frees what only writing needed. */
  async settle(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
    this.spare = [];
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }
}
