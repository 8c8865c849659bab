import { setImmediate } from "node:timers/promises";
import type { Machine } from "../codegen/machine.ts";
import type { Outlet } from "../codegen/outlet.ts";

/** Runs a machine into an outlet until it ends or wants more rows. Awaiting the outlet is the back-pressure. */
export async function pump(machine: Machine, outlet: Outlet, signal: AbortSignal | undefined): Promise<void> {
  for (;;) {
    const pause = machine.run();
    if (pause === "hungry") return;
    await outlet.write(machine.output.take());
    if (pause === "done") return outlet.end();
    await breathe(signal);
  }
}

/** A source and a sink that never wait would otherwise keep timers and signals from being heard. */
export async function breathe(signal: AbortSignal | undefined): Promise<void> {
  await setImmediate();
  signal?.throwIfAborted();
}
