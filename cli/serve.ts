// The function URL's endpoint, on loopback and with its mappings in a folder.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { harmless } from "../engine/base/messages.ts";
import { listenOnLoopback } from "../library/listen.ts";
import { openAdapters } from "./open.ts";
import { mappingNamesIn } from "./serve/mapping-folder.ts";
import { respond } from "./serve/respond.ts";
import { ThreadPool } from "./serve/thread-pool.ts";
import { reportFailure, say } from "./terminal.ts";

const HOST = "127.0.0.1";
const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

export interface ServeFlags {
  mappings: string;
  port: number;
  /** In seconds. */
  timeout: number;
  adapters?: string;
}

/** Serves until a signal comes, and then finishes the requests under way. A second signal ends it at once. */
export async function serveCommand(flags: ServeFlags): Promise<void> {
  // The threads open both again. A wrong path should fail the command, and not each request.
  mappingNamesIn(flags.mappings);
  await openAdapters(flags.adapters);
  const threads = new ThreadPool({ mappings: flags.mappings, adapters: flags.adapters });
  try {
    await serve(threads, flags);
  } finally {
    threads.close();
  }
}

async function serve(threads: ThreadPool, flags: ServeFlags): Promise<void> {
  const parts = { threads, mappingFolder: flags.mappings, timeoutSeconds: flags.timeout };
  const server = createServer((incoming, response) => {
    respond(incoming, response, parts)
      .catch((error: unknown) => void (response.destroyed || reportFailure(error)))
      .finally(() => server.listening || server.closeIdleConnections());
  });
  await listenOnLoopback(server, flags.port);

  const stop = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    server.close();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  const address = `http://${HOST}:${(server.address() as AddressInfo).port}`;
  process.stdout.write(`${address}\n`);
  say(harmless(`rowtree: POST a CSV file to ${address}/convert/NAME, for a mapping NAME.yaml in ${flags.mappings}`));
  await once(server, "close");
}
