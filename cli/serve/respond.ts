// One request to `serve`, from its first byte to the end of its answer.
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { quoted, RowtreeError } from "../../engine/base/errors.ts";
import { harmless } from "../../engine/base/messages.ts";
import { failureAnswer } from "../../lambda/http/exchange.ts";
import { Refusal } from "../../lambda/http/problems.ts";
import { type HttpRequest, MAX_REQUEST_BYTES, mappingNameOf } from "../../lambda/http/request.ts";
import { say } from "../terminal.ts";
import { mappingNamesIn, requireFolder } from "./mapping-folder.ts";
import { headOf, type OutgoingAnswer } from "./protocol.ts";
import type { ThreadPool } from "./thread-pool.ts";

const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

export interface ServerParts {
  threads: ThreadPool;
  mappingFolder: string;
  timeoutSeconds: number;
}

/** The routes that only `serve` has. They need no thread, so they are answered however busy it is. */
const JSON_ROUTES = new Map<string, (parts: ServerParts) => object>([
  ["/health", () => ({ status: "ok" })],
  ["/mappings", ({ mappingFolder }) => ({ mappings: mappingNamesIn(mappingFolder) })],
]);

export async function respond(incoming: IncomingMessage, response: ServerResponse, parts: ServerParts): Promise<void> {
  const stop = new AbortController();
  response.once("close", () => stop.abort());
  let deadline = setTimeout(() => stop.abort(outOfTime(parts.timeoutSeconds)), parts.timeoutSeconds * 1000);
  try {
    const request = requestOf(incoming, stop.signal);
    const answer = await answerTo(request, parts, stop.signal).catch((error: unknown): OutgoingAnswer => {
      const failure = failureAnswer(stop.signal.aborted ? stop.signal.reason : error);
      return { ...headOf(failure), body: failure.body };
    });
    clearTimeout(deadline);
    if (response.destroyed) return;
    log(request, answer);
    // A caller that is still sending at its deadline would otherwise keep the connection.
    if (stop.signal.aborted) response.setHeader("connection", "close");
    // So would one that does not read its answer, and the thread with it.
    deadline = setTimeout(() => response.destroy(), parts.timeoutSeconds * 1000);
    await pipeline(answer.body, response.writeHead(answer.status, answer.headers));
  } finally {
    clearTimeout(deadline);
    stop.abort();
  }
}

function outOfTime(seconds: number): RowtreeError {
  return new RowtreeError("infrastructure", "OUT_OF_TIME", `the request was stopped after ${seconds} s`);
}

async function answerTo(request: HttpRequest, parts: ServerParts, signal: AbortSignal): Promise<OutgoingAnswer> {
  // A web page could otherwise read mappings' results through a name of its own that it points at loopback.
  if (!OWN_HOST.test(request.headers.get("host") ?? "")) {
    throw new Refusal(
      403,
      "FOREIGN_HOST",
      "the Host header names another server",
      "Call it as 127.0.0.1 or localhost.",
    );
  }
  requireFolder(parts.mappingFolder);
  const route = JSON_ROUTES.get(request.path);
  if (route) {
    if (request.method === "GET" || request.method === "HEAD") return jsonAnswer(route(parts));
    const message = `${quoted(request.method)} is not allowed here`;
    throw new Refusal(405, "METHOD_NOT_ALLOWED", message, `Send GET ${request.path}.`, { allow: "GET, HEAD" });
  }
  // This refuses any other path or method, and the body is read here, so that neither takes up a thread.
  mappingNameOf(request);
  return parts.threads.answer({ ...request, body: await request.body() }, signal);
}

function jsonAnswer(value: object): OutgoingAnswer {
  const body = Buffer.from(`${JSON.stringify(value)}\n`);
  const headers = { "content-type": "application/json", "content-length": String(body.length) };
  return { status: 200, headers, body: [body] };
}

function requestOf(incoming: IncomingMessage, signal: AbortSignal): HttpRequest {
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
      incoming.on("data", (chunk: Buffer) => {
        if (bytes <= MAX_REQUEST_BYTES) chunks.push(chunk);
        bytes += chunk.length;
      });
      await once(incoming, "end", { signal });
      return Buffer.concat(chunks);
    },
  };
}

function log({ method, path }: HttpRequest, { status, code, fault }: OutgoingAnswer): void {
  say(harmless(`${method} ${path} ${status}${code ? ` ${code}` : ""}`));
  if (fault) say(fault);
}
