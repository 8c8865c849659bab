// Stands before fauxqs. It records every call, answers those that fauxqs cannot, and injects faults.
import { Agent, createServer, type IncomingMessage, request, type Server, type ServerResponse } from "node:http";
import { crc32 } from "node:zlib";
import { type Answer, errorAnswer, xmlAnswer } from "./answers.ts";
import { type Call, callOf, isWrite } from "./calls.ts";
import { StandIns } from "./stand-ins.ts";
import type { VersionedBucket } from "./versions.ts";

export type Fault =
  /** Answers so, and does not do what was asked. */
  | { kind: "error"; status: number; code: string }
  | { kind: "answer"; answer: Answer }
  /** Closes the connection, and does not do what was asked. */
  | { kind: "drop" }
  /** Does what was asked, and closes the connection without an answer. */
  | { kind: "lose-answer" }
  /** Does what was asked, and sends this much of the answer's body. Then it closes the connection, or falls silent. */
  | { kind: "cut" | "stall"; afterBytes: number };

/** Sees each call before it is made. It can hold the call up by taking its time. */
export type Interceptor = (call: Call) => Fault | undefined | Promise<Fault | undefined>;

async function bodyOf(message: IncomingMessage): Promise<Buffer> {
  return Buffer.concat(await message.toArray());
}

export class AwsProxy extends StandIns {
  readonly calls: Call[] = [];
  readonly server: Server;
  /** The buckets that keep versions, by name. */
  readonly versioned = new Map<string, VersionedBucket>();
  intercept: Interceptor | undefined;
  /** Called when a call has had its effect, before its answer is sent. */
  afterCall: ((call: Call, answer: Answer) => void | Promise<void>) | undefined;
  /** The longest that a message may be hidden by ChangeMessageVisibility, so that retries need no patience. */
  maxRetrySeconds = Number.POSITIVE_INFINITY;
  private readonly upstreamPort: number;
  private readonly agent = new Agent({ keepAlive: true });
  /** The last write to each object. Writes take turns, which makes a conditional delete atomic. */
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(upstreamPort: number) {
    super();
    this.upstreamPort = upstreamPort;
    this.server = createServer({ keepAliveTimeout: 0, requestTimeout: 0 }, (incoming, response) => {
      this.serve(incoming, response).catch(() => response.destroy());
    });
  }

  close(): void {
    this.server.close();
    this.server.closeAllConnections();
    this.agent.destroy();
  }

  private async serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await bodyOf(incoming);
    const call = callOf(incoming, body);
    this.calls.push(call);
    const fault = await this.intercept?.(call);
    // A call that was held up until its sender gave up, or died, does not land afterwards.
    if (fault?.kind === "drop" || incoming.socket.destroyed) return void response.destroy();

    let answer: Answer;
    if (fault?.kind === "error") answer = errorAnswer(call, fault.status, fault.code);
    else if (fault?.kind === "answer") answer = fault.answer;
    else {
      answer = this.answer(call) ?? (await this.inTurn(call, () => this.perform(call, incoming, body)));
      await this.afterCall?.(call, answer);
    }
    if (fault?.kind === "lose-answer") return void response.destroy();

    response.writeHead(answer.status, answer.headers);
    if ((fault?.kind === "cut" || fault?.kind === "stall") && fault.afterBytes < answer.body.length) {
      response.flushHeaders();
      response.write(answer.body.subarray(0, fault.afterBytes));
      if (fault.kind === "cut") response.socket?.end();
    } else response.end(answer.body);
  }

  private inTurn(call: Call, action: () => Promise<Answer>): Promise<Answer> {
    if (!isWrite(call) || !call.key) return action();
    const object = `${call.bucket}/${call.key}`;
    const turn = (this.turns.get(object) ?? Promise.resolve()).then(action, action);
    this.turns.set(object, turn);
    return turn;
  }

  private perform(call: Call, incoming: IncomingMessage, body: Buffer): Promise<Answer> {
    const versions = this.versioned.get(call.bucket);
    if (!versions) return this.performUpstream(call, incoming, body);
    const { "if-match": _wanted, "if-none-match": _unwanted, ...headers } = call.headers;
    return versions.answer(call, {
      perform: () => this.performUpstream({ ...call, headers }, incoming, body),
      read: () => this.forward("GET", incoming.url?.split("?")[0], {}, Buffer.alloc(0)),
    });
  }

  private async performUpstream(call: Call, { method, url }: IncomingMessage, body: Buffer): Promise<Answer> {
    const condition = call.headers["if-match"];
    if (call.operation === "DeleteObject" && condition) {
      const { status, headers } = await this.forward("HEAD", url, {}, Buffer.alloc(0));
      if (status === 404) return errorAnswer(call, 404, "NoSuchKey");
      if (headers.etag !== condition) return errorAnswer(call, 412, "PreconditionFailed");
    }
    if (call.operation === "CompleteMultipartUpload" && this.checksummed.has(call.query.get("uploadId") ?? "")) {
      const count = (tag: string): number => body.toString().split(tag).length;
      if (count("<ChecksumCRC32>") !== count("<Part>")) return errorAnswer(call, 400, "InvalidRequest");
    }
    let sent = body;
    if (call.operation === "ChangeMessageVisibility") {
      const VisibilityTimeout = Math.min(Number(call.input.VisibilityTimeout), this.maxRetrySeconds);
      sent = Buffer.from(JSON.stringify({ ...call.input, VisibilityTimeout }));
    }
    const answer = await this.forward(method, url, call.headers, sent);
    this.observe(call, answer);
    return call.operation === "UploadPartCopy" && answer.status === 200 ? this.addChecksum(call, url) : answer;
  }

  /** S3 gives a copied part a checksum. fauxqs keeps one only for a part that it is sent. */
  private async addChecksum({ headers }: Call, url: string | undefined): Promise<Answer> {
    const range = headers["x-amz-copy-source-range"];
    const source = `/${headers["x-amz-copy-source"]}`;
    const { body } = await this.forward("GET", source, range ? { range: String(range) } : {}, Buffer.alloc(0));
    const checksum = Buffer.from(crc32(body).toString(16).padStart(8, "0"), "hex").toString("base64");
    const sent = { "content-type": "application/octet-stream", "x-amz-checksum-crc32": checksum };
    const part = await this.forward("PUT", url, sent, body);
    if (part.status !== 200) return part;
    const result = `<ETag>${part.headers.etag}</ETag><ChecksumCRC32>${checksum}</ChecksumCRC32>`;
    return xmlAnswer(`<CopyPartResult>${result}</CopyPartResult>`);
  }

  private forward(
    method: string | undefined,
    path: string | undefined,
    { expect: _expect, "transfer-encoding": _chunked, ...given }: Call["headers"],
    body: Buffer,
  ): Promise<Answer> {
    // fauxqs parses a body by its type, so it fails on what curl sends: a form's type, or none for an empty file.
    const type = given["content-type"];
    const isUnparsable = type ? type.includes("x-www-form-urlencoded") : body.length === 0;
    const retyped = method === "PUT" && isUnparsable && { "content-type": "text/csv" };
    const headers = { ...given, "content-length": body.length, ...retyped };
    return new Promise((resolve, reject) => {
      const options = { host: "127.0.0.1", port: this.upstreamPort, method, path, headers, agent: this.agent };
      request(options, (answer) => {
        const { connection: _connection, "keep-alive": _keepAlive, ...kept } = answer.headers;
        bodyOf(answer).then(
          (bytes) => resolve({ status: answer.statusCode ?? 500, headers: kept, body: bytes }),
          reject,
        );
      })
        .on("error", reject)
        .end(body);
    });
  }
}
