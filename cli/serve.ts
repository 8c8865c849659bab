// The function URL's endpoint, on loopback and with its mappings in a folder.
import { once } from "node:events";
import { opendirSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { join, resolve, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { harmless } from "../engine/base/messages.ts";
import { type Answer, type Endpoint, Exchange, failureAnswer } from "../lambda/http/exchange.ts";
import { Refusal } from "../lambda/http/problems.ts";
import { type HttpRequest, MAX_REQUEST_BYTES } from "../lambda/http/request.ts";
import { storeFiles } from "../lambda/mappings/files.ts";
import { MappingStores } from "../lambda/mappings/stores.ts";
import { onFile } from "../library/call-errors.ts";
import { listenOnLoopback } from "../library/listen.ts";
import { localFiles } from "../library/mapping-files.ts";
import { openAdapters } from "./open.ts";
import { reportFailure, say } from "./terminal.ts";

const HOST = "127.0.0.1";
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;
const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

export interface ServeFlags {
  mappings: string;
  port: number;
  adapters?: string;
}

/** Serves until a signal comes, and then finishes the requests under way. A second signal ends it at once. */
export async function serveCommand(flags: ServeFlags): Promise<void> {
  const endpoint = { mappings: folderStore(flags.mappings), fresh: true, adapters: await openAdapters(flags.adapters) };
  const server = createServer((incoming, response) => {
    respond(incoming, response, endpoint)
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

/** As in a deployed store, a mapping can name no file outside the folder. */
function folderStore(folder: string): MappingStores {
  onFile("read", folder, () => opendirSync(folder).closeSync());
  const store = join(resolve(folder), sep).replaceAll(sep, "/");
  return new MappingStores([store], () => ({ resolve: storeFiles(store).resolve, read: localFiles.read }));
}

async function respond(incoming: IncomingMessage, response: ServerResponse, endpoint: Endpoint): Promise<void> {
  const request = requestOf(incoming);
  const exchange = new Exchange(request, endpoint);
  const gone = new AbortController();
  response.once("close", () => gone.abort());
  try {
    // A web page could otherwise read mappings' results through a name of its own that it points at loopback.
    const foreign = !OWN_HOST.test(request.headers.get("host") ?? "");
    const answer = foreign ? failureAnswer(foreignHost()) : await exchange.answer({ signal: gone.signal });
    if (gone.signal.aborted) return;
    log(request, answer);
    await pipeline(answer.body, response.writeHead(answer.status, answer.headers));
  } finally {
    exchange.close();
  }
}

function foreignHost(): Refusal {
  return new Refusal(403, "FOREIGN_HOST", "the Host header names another server", `Call it as ${HOST} or localhost.`);
}

function requestOf(incoming: IncomingMessage): HttpRequest {
  const [path, ...query] = (incoming.url ?? "").split("?");
  return {
    method: incoming.method ?? "",
    path,
    query: query.join("?"),
    headers: new Map(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)])),
    async body() {
      const chunks: Buffer[] = [];
      let bytes = 0;
      // What is too much is still read, since many clients look at the answer only when they have sent it all.
      for await (const chunk of incoming) {
        if (bytes <= MAX_REQUEST_BYTES) chunks.push(chunk);
        bytes += chunk.length;
      }
      return Buffer.concat(chunks);
    },
  };
}

function log({ method, path }: HttpRequest, { status, failure }: Answer): void {
  say(harmless(`${method} ${path} ${status}${failure ? ` ${failure.problem.code}` : ""}`));
  if (status >= 500) reportFailure(failure?.error);
}
