// The editor's server, on loopback: the page, and the calls that the page makes.
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { RowtreeError } from "../../engine/base/errors.ts";
import { listenOnLoopback } from "../../library/listen.ts";
import type { ServerCalls, WorkerCalls } from "../protocol.ts";
import { Downloads } from "./downloads.ts";
import { guardedAddress, HttpError, httpError, readJson, sendJson, setSecurityHeaders } from "./http.ts";
import { WorkerQueue } from "./worker-queue.ts";
import { type EditorOptions, Workspace } from "./workspace.ts";

const PAGE_FILES = new Map([
  ["/", { file: "index.html", type: "text/html" }],
  ["/page.js", { file: "page.js", type: "text/javascript" }],
  ["/page.css", { file: "page.css", type: "text/css" }],
  ["/icon.svg", { file: "icon.svg", type: "image/svg+xml" }],
]);
const PAGE_FOLDER = new URL(import.meta.url.endsWith(".ts") ? "../../dist/editor/" : "./editor/", import.meta.url);

const SERVER_CALLS: readonly string[] = ["session", "listFiles", "chooseFile", "save"] satisfies (keyof ServerCalls)[];

/** A thread for each, so that an edit never waits for a preview, nor a preview for the schema and the rules. */
const THREADS = {
  target: "tree",
  edit: "tree",
  start: "tree",
  complete: "tree",
  distinctCells: "tree",
  recipes: "tree",
  preview: "preview",
  check: "check",
  suggest: "check",
} as const satisfies Record<keyof WorkerCalls, string>;

export class EditorServer {
  private readonly token = randomBytes(24).toString("base64url");
  private readonly workspace: Workspace;
  private readonly downloads: Downloads;
  private readonly server: Server;
  // Loading a schema or compiling rules takes seconds, and cannot be interrupted. Those threads get the time for it.
  private readonly queues = {
    tree: new WorkerQueue(5000),
    preview: new WorkerQueue(500),
    check: new WorkerQueue(5000),
  };

  constructor(options: EditorOptions) {
    this.workspace = new Workspace(options);
    this.downloads = new Downloads(this.workspace);
    // Node would end an upload after five minutes.
    this.server = createServer({ requestTimeout: 0 }, (request, response) => void this.respond(request, response));
  }

  /** Returns the page's address. */
  async listen(port: number): Promise<string> {
    // A mapping that cannot be opened is reported in the terminal, before there is a page.
    await this.workspace.session();
    await listenOnLoopback(this.server, port);
    for (const queue of Object.values(this.queues)) queue.warmUp();
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/${this.token}/`;
  }

  async close(): Promise<void> {
    this.server.close();
    this.server.closeAllConnections();
    await Promise.all([this.downloads, ...Object.values(this.queues)].map((each) => each.close()));
    this.workspace.close();
  }

  private async respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const nonce = randomBytes(16).toString("base64");
    // The page cancels a call by leaving it.
    const left = new AbortController();
    response.once("close", () => left.abort());
    setSecurityHeaders(response, nonce);
    try {
      const address = guardedAddress(request, this.token);
      if (request.method === "GET") await this.get(address.pathname, response, nonce);
      else await this.post(address, request, response, left.signal);
    } catch (error) {
      const { status, failure } = asHttpError(error);
      if (response.headersSent) response.destroy();
      else sendJson(response, status, failure);
    }
  }

  private async get(path: string, response: ServerResponse, nonce: string): Promise<void> {
    if (path.startsWith("/download/")) return this.downloads.send(path.slice("/download/".length), response);
    const found = PAGE_FILES.get(path);
    if (!found) throw httpError(404, "NOT_FOUND", `there is no ${path}`);
    const content = await readFile(new URL(found.file, PAGE_FOLDER), "utf8");
    response.writeHead(200, { "Content-Type": `${found.type}; charset=utf-8` });
    response.end(path === "/" ? content.replace("NONCE", nonce) : content);
  }

  private async post(
    address: URL,
    request: IncomingMessage,
    response: ServerResponse,
    signal: AbortSignal,
  ): Promise<void> {
    const { workspace } = this;
    const { pathname, searchParams } = address;
    const name = request.method === "POST" && pathname.startsWith("/api/") ? pathname.slice("/api/".length) : "";
    if (name === "upload")
      return sendJson(
        response,
        200,
        await workspace.upload(searchParams.get("kind") ?? "", searchParams.get("name") ?? "", request),
      );
    const body = await readJson(request);
    if (name === "convert") {
      await this.downloads.convert(String(body.text), response, signal);
      response.end();
    } else if (SERVER_CALLS.includes(name)) {
      sendJson(response, 200, await workspace[name as keyof ServerCalls](body as never));
    } else if (Object.hasOwn(THREADS, name)) {
      const job = name as keyof WorkerCalls;
      sendJson(response, 200, await this.queues[THREADS[job]].run(job, body, { files: workspace.files, signal }));
    } else throw httpError(404, "NOT_FOUND", `there is no ${request.method} ${pathname}`);
  }
}

function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof RowtreeError)
    return httpError(error.code === "FILE_NOT_ALLOWED" ? 403 : 422, error.code, error.message, error.hint);
  return httpError(500, "INTERNAL", `unexpected failure: ${error}`);
}
