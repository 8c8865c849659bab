// Failures as application/problem+json (RFC 9457).
import { STATUS_CODES } from "node:http";
import { RowtreeError } from "../../engine/base/errors.ts";
import { isLimit } from "../limits.ts";

/** A request that is turned down with a status of its own. */
export class Refusal extends RowtreeError {
  readonly status: number;
  readonly headers: Record<string, string>;

  constructor(status: number, code: string, message: string, hint: string, headers: Record<string, string> = {}) {
    super("input", code, message, { hint });
    this.status = status;
    this.headers = headers;
  }
}

export interface Problem {
  title: string | undefined;
  status: number;
  code: string;
  detail: string;
  line?: number;
  column?: string | number;
  /** The file that `line` counts in, where that is not the request's body. */
  file?: string;
  hint?: string;
}

/** What to do with a file that is too much for a request. `inputUri` is the folder that the service watches. */
export function bucketHint(inputUri: string | undefined): string {
  const place = inputUri ?? "the service's input bucket";
  return `Upload the file to ${place}, in a folder named after its mapping. That way has no such limit.`;
}

export function problemOf(error: unknown, inputUri: string | undefined): Problem {
  const headed = (status: number, code: string, detail: string): Problem => {
    return { title: STATUS_CODES[status], status, code, detail };
  };
  if (error instanceof RowtreeError && error.kind !== "infrastructure") {
    const { kind, code, message, line, column, uri, hint } = error;
    const status = error instanceof Refusal ? error.status : kind === "input" ? 422 : 500;
    return { ...headed(status, code, message), line, column, file: uri, hint };
  }
  // These messages are the operator's: they name roles and keys.
  const hint = "The server's log says more.";
  if (!(error instanceof RowtreeError)) return { ...headed(500, "INTERNAL", "rowtree failed unexpectedly"), hint };
  if (isLimit(error)) {
    const lacking = error.code === "OUT_OF_TIME" ? "time" : "temporary storage";
    return { ...headed(503, error.code, `the request ran out of ${lacking}`), hint: bucketHint(inputUri) };
  }
  if (error.code === "BAD_SETTING") return { ...headed(500, error.code, "a setting of the server is wrong"), hint };
  return { ...headed(503, error.code, "the mapping's store could not be read"), hint: `Try again. ${hint}` };
}
