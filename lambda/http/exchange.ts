// One request and its answer, for the function URL and for `rowtree serve` alike.
import { MappingError } from "../../engine/base/errors.ts";
import type { Adapters } from "../../engine/base/host.ts";
import type { Outcome } from "../../engine/base/report.ts";
import { Conversion } from "../../engine/run/convert.ts";
import type { Job } from "../../engine/run/job.ts";
import type { Mapping } from "../../engine/run/mapping/mapping.ts";
import { tempFiles } from "../../library/temp-files.ts";
import { Deadline, guardedTemp } from "../limits.ts";
import type { MappingStores } from "../mappings/stores.ts";
import { acceptedBy, notAcceptable, type Representation } from "./negotiate.ts";
import { bucketHint, type Problem, problemOf, Refusal } from "./problems.ts";
import {
  bodyFactsOf,
  contextOf,
  type HttpRequest,
  inputSettingsFor,
  MAX_REQUEST_BYTES,
  mappingNameOf,
  unknownMapping,
} from "./request.ts";
import { FirstRejects, HeldBody } from "./sinks.ts";

/** Lambda's limit on a streamed response is 200 MB. It would cut a longer one off after its status. */
const MAX_RESPONSE_BYTES = 200_000_000;

/** Less a Deadline's reserve, this leaves a minute for converting. */
const TIME_MS = 75_000;

export interface Endpoint {
  mappings: MappingStores;
  /** Whether each request reads its mapping anew. */
  fresh?: boolean;
  adapters?: Adapters;
  /** The folder to upload what is too much for a request to. */
  inputUri?: string;
  tempBytes?: number;
  memoryBudget?: number;
}

export interface Answer {
  status: number;
  headers: Record<string, string>;
  body: Iterable<Uint8Array>;
  /** For the log, if the status is not 200. The error's message may quote a cell. */
  failure?: { problem: Problem; error: unknown };
}

export interface ExchangeLimits {
  /** What is left of the time for answering. */
  remainingMs?: number;
  /** The caller has gone. */
  signal?: AbortSignal;
}

export function failureAnswer(error: unknown, inputUri?: string, more: object = {}): Answer {
  const problem = problemOf(error, inputUri);
  const body = Buffer.from(`${JSON.stringify({ ...problem, ...more }, null, 2)}\n`);
  const headers = {
    "content-type": "application/problem+json",
    "content-length": String(body.length),
    ...(error instanceof Refusal && error.headers),
  };
  return { status: problem.status, headers, body: [body], failure: { problem, error } };
}

/** A list in the syntax of RFC 9651. It holds codes and numbers only, so no cell can get into a header. */
function listHeader(name: string, items: { code: string; count?: number; line?: number }[]): Record<string, string> {
  const spelled = items.map(
    ({ code, count, line }) => code + (count ? `;count=${count}` : "") + (line ? `;line=${line}` : ""),
  );
  return items.length > 0 ? { [name]: spelled.join(", ") } : {};
}

function isJsonClash(error: unknown): error is MappingError {
  return error instanceof MappingError && error.faults.every(({ code }) => code === "JSON_KEY_CLASH");
}

/** The whole input is converted before the status is chosen, so a failure never follows a 200. */
export class Exchange {
  mapping: Mapping | undefined;
  outcome: Outcome | undefined;
  private readonly request: HttpRequest;
  private readonly endpoint: Endpoint;
  private readonly rejects = new FirstRejects();
  private readonly body: HeldBody;

  constructor(request: HttpRequest, endpoint: Endpoint) {
    this.request = request;
    this.endpoint = endpoint;
    this.body = new HeldBody(tempFiles(), (bytes) => {
      if (bytes <= MAX_RESPONSE_BYTES) return;
      throw this.tooLarge("RESPONSE_TOO_LARGE", `the answer would have more than ${MAX_RESPONSE_BYTES} bytes`);
    });
  }

  /** Never throws. Call `close` once the answer is sent. */
  async answer({ remainingMs = TIME_MS, signal }: ExchangeLimits): Promise<Answer> {
    const deadline = new Deadline(Math.min(remainingMs, TIME_MS));
    const { converting } = deadline;
    const stop = signal ? AbortSignal.any([signal, converting.signal]) : converting.signal;
    try {
      return await this.convert(deadline, stop);
    } catch (error) {
      const { list } = this.rejects;
      const more = { rejects: list.length > 0 ? list : undefined };
      return failureAnswer(stop.aborted ? stop.reason : error, this.endpoint.inputUri, more);
    } finally {
      deadline.clear();
    }
  }

  close(): void {
    this.body.close();
  }

  private async convert(deadline: Deadline, signal: AbortSignal): Promise<Answer> {
    const { request, endpoint } = this;
    const name = mappingNameOf(request);
    const context = contextOf(request);
    const facts = await bodyFactsOf(request);
    const bytes = await this.readBody();

    const choice = await endpoint.mappings.named(name, { fresh: endpoint.fresh, signal });
    if ("error" in choice) throw choice.uri === undefined ? unknownMapping(name) : choice.error;
    const { mapping } = choice;
    const { definition } = mapping;
    this.mapping = mapping;
    const input = inputSettingsFor(definition.input, facts);

    // Any mapping may be asked for JSON, but only compiling it tells whether it has a JSON form.
    let clash: MappingError | undefined;
    for (const representation of acceptedBy(request, definition.output)) {
      const { format, gzip } = representation;
      if (clash && format !== "xml") continue;
      try {
        const outcome = await this.run(bytes, {
          mapping: { ...mapping, definition: { ...definition, input, output: { ...definition.output, gzip } } },
          formats: [format],
          context,
          adapters: endpoint.adapters,
          temp: guardedTemp(deadline, endpoint.tempBytes && endpoint.tempBytes - MAX_RESPONSE_BYTES),
          memoryBudget: endpoint.memoryBudget,
          signal,
        });
        return this.success(representation, mapping, outcome);
      } catch (error) {
        if (!isJsonClash(error)) throw error;
        clash = error;
      }
    }
    throw notAcceptable(`this mapping cannot write JSON: ${clash?.message}`, clash?.hint);
  }

  private async readBody(): Promise<Uint8Array> {
    const bytes = await this.request.body();
    if (bytes.length <= MAX_REQUEST_BYTES) return bytes;
    throw this.tooLarge("REQUEST_TOO_LARGE", `the body has more than ${MAX_REQUEST_BYTES} bytes`);
  }

  private async run(bytes: Uint8Array, task: Omit<Job, "input" | "openOutput">): Promise<Outcome> {
    const notOne = (count: string): Refusal => {
      const message = `the mapping's output.split makes ${count} of this input, and an answer holds one document`;
      return new Refusal(422, "NOT_ONE_DOCUMENT", message, bucketHint(this.endpoint.inputUri));
    };
    let opened = 0;
    const conversion = new Conversion({
      ...task,
      input: (async function* () {
        yield bytes;
      })(),
      // The answer has no name, so no key is too long for one.
      maxPartPathBytes: Number.POSITIVE_INFINITY,
      openOutput: ({ isIndex }) => {
        if (isIndex) throw notOne("an index besides its parts");
        if (++opened > 1) throw notOne("several documents");
        return this.body;
      },
      // The first few are listed in a header, whatever file the mapping would make of them.
      rejectsFormat: "jsonl",
      openRejects: () => this.rejects,
    });
    try {
      await conversion.run();
    } finally {
      this.outcome = conversion.outcome();
    }
    if (opened === 0) throw notOne("no document");
    return this.outcome;
  }

  private success({ contentType, gzip }: Representation, mapping: Mapping, { rows, warnings }: Outcome): Answer {
    const { body } = this;
    const headers = {
      "content-type": contentType,
      "content-length": String(body.bytes),
      "content-digest": body.digest(),
      ...(gzip && { "content-encoding": "gzip" }),
      "rowtree-mapping-sha256": mapping.sha256,
      ...Object.fromEntries(Object.entries(rows).map(([name, count]) => [`rowtree-rows-${name}`, String(count)])),
      ...listHeader("rowtree-rejects", this.rejects.list),
      ...listHeader("rowtree-warnings", warnings),
    };
    return { status: 200, headers, body: body.chunks() };
  }

  private tooLarge(code: string, message: string): Refusal {
    return new Refusal(413, code, message, bucketHint(this.endpoint.inputUri));
  }
}
