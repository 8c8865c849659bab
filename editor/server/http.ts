// Who may ask, and how requests and answers are written.
import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Failure } from "../protocol.ts";

/** A mapping may have 1 MiB, which JSON's escapes can make several times as long. */
const MAX_BODY_BYTES = 8 * 2 ** 20;

export class HttpError extends Error {
  readonly status: number;
  readonly failure: Failure;

  constructor(status: number, failure: Failure) {
    super(failure.message);
    this.status = status;
    this.failure = failure;
  }
}

export function httpError(status: number, code: string, message: string, hint?: string): HttpError {
  return new HttpError(status, { code, message, hint });
}

/**
 * The request's address below the token. Any web page can send requests to this machine, so three things are checked:
 * Host, against a name that its owner has pointed at 127.0.0.1; Origin, against a page's own requests; and the token,
 * against other users of the machine.
 */
export function guardedAddress({ headers, method, url = "", socket }: IncomingMessage, token: string): URL {
  const hint = "Open the address that rowtree edit has printed.";
  const { host = "", origin } = headers;
  if (![`127.0.0.1:${socket.localPort}`, `localhost:${socket.localPort}`].includes(host.toLowerCase()))
    throw httpError(403, "FOREIGN_HOST", "the Host header names another server", hint);
  // A browser leaves Origin out of a plain GET, but never out of a POST.
  if (origin === undefined ? method !== "GET" : origin !== `http://${host.toLowerCase()}`)
    throw httpError(403, "FOREIGN_ORIGIN", "the request does not come from the editor's page", hint);
  const [expected, given] = [`/${token}/`, url.slice(0, token.length + 2)].map((text) => Buffer.from(text));
  if (expected.length !== given.length || !timingSafeEqual(expected, given))
    throw httpError(403, "BAD_TOKEN", "the address lacks this editor's token", hint);
  return new URL(`http://editor/${url.slice(token.length + 2)}`);
}

/** The page may load only its own files. CodeMirror adds style elements, which need the nonce. */
export function setSecurityHeaders(response: ServerResponse, nonce: string): void {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ];
  response.setHeader("Content-Security-Policy", policy.join("; "));
  response.setHeader("X-Content-Type-Options", "nosniff");
  // With no-referrer, some browsers send "Origin: null" for the page's own requests.
  response.setHeader("Referrer-Policy", "same-origin");
  response.setHeader("Cross-Origin-Resource-Policy", "same-origin");
  response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
  response.setHeader("Cache-Control", "no-store");
}

export async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request) {
    bytes += chunk.length;
    if (bytes <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (bytes > MAX_BODY_BYTES) throw httpError(413, "TOO_LARGE", "the mapping is too large", "It may have 1 MiB.");
  try {
    return { ...JSON.parse(Buffer.concat(chunks).toString()) };
  } catch {
    throw httpError(400, "BAD_REQUEST", "the request is not JSON");
  }
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(body));
}
