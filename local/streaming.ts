// A stand-in for the `awslambda` global, with which Lambda's runtime lets a handler stream its answer.
import { Writable } from "node:stream";
import { finished } from "node:stream/promises";

type Handler = (event: unknown, ...rest: unknown[]) => Promise<unknown>;

/** What the caller of a function URL would get. */
export interface StreamedResult {
  statusCode: number;
  headers: Record<string, string>;
  /** In base64. */
  body: string;
}

class ResponseStream extends Writable {
  readonly chunks: Buffer[] = [];
  head: Omit<StreamedResult, "body"> | undefined;

  override _write(chunk: Buffer, _: string, done: () => void): void {
    this.chunks.push(chunk);
    setImmediate(done);
  }

  result(): StreamedResult {
    const body = Buffer.concat(this.chunks);
    if (body.length === 0) throw new Error("the answer has no bytes, which can hang the caller of a function URL");
    return { statusCode: 200, headers: {}, ...this.head, body: body.toString("base64") };
  }
}

export const STREAMING = {
  streamifyResponse(handler: Handler): Handler {
    return async (event, context) => {
      const stream = new ResponseStream();
      await handler(event, stream, context);
      await finished(stream);
      return stream.result();
    };
  },
  HttpResponseStream: {
    from: (stream: ResponseStream, head: ResponseStream["head"]): ResponseStream => Object.assign(stream, { head }),
  },
};
