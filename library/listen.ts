import { once } from "node:events";
import type { Server } from "node:http";
import { callError } from "./call-errors.ts";

/** Only programs on this machine can then connect. Port 0 takes any free one. */
export async function listenOnLoopback(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === "EADDRINUSE" ? "it is in use" : message;
    const hint = "Choose another with --port, or any free one with --port 0.";
    throw callError("CANNOT_LISTEN", `cannot listen on port ${port}: ${reason}`, hint);
  }
}
