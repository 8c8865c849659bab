// The messages between the server and a thread. The thread replies once to each.
import type { Answer } from "../../lambda/http/exchange.ts";
import type { HttpRequest } from "../../lambda/http/request.ts";
import { describeFailure } from "../terminal.ts";

/** A thread's `workerData`: the paths from the command line. */
export interface ThreadSettings {
  mappings: string;
  adapters?: string;
}

/** A request with its whole body. The reply is an `AnswerHead`. */
export type ReceivedRequest = Omit<HttpRequest, "body"> & { body: Uint8Array };

/** Asks for the next chunk of the answer's body. After the last one, the reply is undefined. */
export const NEXT_CHUNK = "next chunk";

/** An answer without its body, as plain data: an error would lose its class on the way between threads. */
export interface AnswerHead {
  status: number;
  headers: Record<string, string>;
  /** The problem's code, if the status is not 200. */
  code?: string;
  /** For the log: what went wrong, if it is the server's fault. */
  fault?: string;
}

export interface OutgoingAnswer extends AnswerHead {
  body: Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

export function headOf({ status, headers, failure }: Answer): AnswerHead {
  const fault = status >= 500 ? describeFailure(failure?.error) : undefined;
  return { status, headers, code: failure?.problem.code, fault };
}
