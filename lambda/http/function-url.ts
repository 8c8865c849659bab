// The function URL's events (payload format 2.0), answered as a stream.
import { hash } from "node:crypto";
import { Readable, type Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Context, LambdaFunctionURLEvent } from "aws-lambda";
import { adaptersAt } from "../adapters.ts";
import { s3Uri } from "../aws/addresses.ts";
import { once } from "../aws/clients.ts";
import { readConverterConfig } from "../config.ts";
import { MappingStores } from "../mappings/stores.ts";
import { logFault, loggable, logger, startInvocation } from "../telemetry.ts";
import { type Answer, type Endpoint, Exchange, failureAnswer } from "./exchange.ts";
import { Refusal } from "./problems.ts";
import { type HttpRequest, unsupported } from "./request.ts";

/** What outlasts an invocation. */
const service = once(() => {
  const config = readConverterConfig(process.env);
  return { config, mappings: new MappingStores(config.stores) };
});

async function endpoint(): Promise<Endpoint> {
  const { config, mappings } = service();
  const { input, adapters, tempBytes, memoryBudget } = config;
  const module = adapters ? await adaptersAt(adapters) : undefined;
  return { mappings, adapters: module?.adapters, inputUri: input && s3Uri(input), tempBytes, memoryBudget };
}

/** A body that Lambda takes for text comes as a JSON string, which cannot hold bytes that are not UTF-8. */
function bodyOf({ body, isBase64Encoded }: LambdaFunctionURLEvent, sentBytes: number): Uint8Array {
  const bytes = Buffer.from(body ?? "", isBase64Encoded ? "base64" : "utf8");
  if (isBase64Encoded || bytes.length === sentBytes || !bytes.includes("\ufffd")) return bytes;
  throw unsupported(
    "the body is not UTF-8, and Lambda has replaced some of its bytes because it was sent as text",
    "Send it as application/octet-stream, with its charset if you know it.",
  );
}

function requestOf(event: LambdaFunctionURLEvent): HttpRequest {
  const method = event?.requestContext?.http?.method;
  if (typeof method !== "string" || typeof event.rawPath !== "string") {
    throw new Refusal(400, "BAD_EVENT", "this is no function URL event", "Call the function through its URL.");
  }
  const headers = new Map(Object.entries(event.headers ?? {}).map(([name, text]) => [name.toLowerCase(), text ?? ""]));
  const body = async (): Promise<Uint8Array> => bodyOf(event, Number(headers.get("content-length")));
  return { method, path: event.rawPath, query: event.rawQueryString ?? "", headers, body };
}

/** The path, the query and the messages are the caller's text, and stay out of the log. */
function log({ status, failure }: Answer, exchange: Exchange | undefined): void {
  const { mapping, outcome } = exchange ?? {};
  const details = {
    status,
    mapping: mapping && { uri: mapping.uri, sha256: mapping.sha256 },
    rows: outcome?.rows,
    warnings: outcome?.warnings.map(({ code, count }) => ({ code, count })),
    code: failure?.problem.code,
    file: failure?.problem.file,
    line: failure?.problem.line,
  };
  if (status < 500) logger.info("Answered", details);
  else logFault("The request failed", failure?.error, details);
}

/** A function URL can leave its caller waiting if the body has no bytes, as JSON Lines of no records has none. */
function withLineFeed(answer: Answer): Answer {
  const digest = `sha-256=:${hash("sha256", "\n", "base64")}:`;
  const headers = { ...answer.headers, "content-length": "1", "content-digest": digest };
  return { ...answer, headers, body: [Buffer.from("\n")] };
}

export async function answerFunctionUrl(event: unknown, stream: Writable, context?: Partial<Context>): Promise<void> {
  startInvocation(context);
  let exchange: Exchange | undefined;
  let answer: Answer;
  // An error that reached Lambda would not become a status, so each one is answered here.
  try {
    exchange = new Exchange(requestOf(event as LambdaFunctionURLEvent), await endpoint());
    answer = await exchange.answer({ remainingMs: context?.getRemainingTimeInMillis?.() });
  } catch (error) {
    answer = failureAnswer(error);
  }
  try {
    log(answer, exchange);
    const { status, headers, body } = answer.headers["content-length"] === "0" ? withLineFeed(answer) : answer;
    await pipeline(Readable.from(body), awslambda.HttpResponseStream.from(stream, { statusCode: status, headers }));
  } catch (error) {
    logFault("The answer was cut off", error);
    throw loggable(error);
  } finally {
    exchange?.close();
  }
}
