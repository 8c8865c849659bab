import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { isWrite } from "../../local/calls.ts";
import { FUNCTION_CALLER } from "../../local/function.ts";
import { LocalService } from "../../local/service.ts";

export const CSV = "id,name\n1,Ada\n2,Bo\n";

/** A mapping that writes `<name>` around one `<r>` for each row's id, on one line. */
export const mappingOf = (name, extra = "", output = "") => `version: 1
document:
  ${name}/r: { $each: row, $value: "\${id}" }
output: { indent: 0, declaration: false, ${output} }
${extra}
`;

export const csvOf = (...ids) => `id,name\n${ids.map((id) => `${id},x\n`).join("")}`;
export const xmlOf = (name, ...ids) => `<${name}>${ids.map((id) => `<r>${id}</r>`).join("")}</${name}>\n`;

/** Ids that make about a megabyte of input and of output for each 20. */
export const longIds = (count, letter = "a") => Array.from({ length: count }, (_, n) => `${n}${letter.repeat(50_000)}`);

export function notification(key, eTag, versionId) {
  const s3 = {
    bucket: { name: "input" },
    object: { key: encodeURIComponent(key).replaceAll("%20", "+"), eTag, versionId },
  };
  const eventTime = new Date().toISOString();
  return { Records: [{ eventVersion: "2.5", eventSource: "aws:s3", eventName: "ObjectCreated:Put", eventTime, s3 }] };
}

export function queued(bodies, { deliveries = 1, arn = "arn:aws:sqs:us-east-1:000000000000:uploads" } = {}) {
  const Records = bodies.map((body, index) => ({
    messageId: `m${index}`,
    receiptHandle: `r${index}`,
    body: typeof body === "string" ? body : JSON.stringify(body),
    attributes: { ApproximateReceiveCount: String(deliveries) },
    eventSource: "aws:sqs",
    eventSourceARN: arn,
  }));
  return { Records };
}

export const DONE = { batchItemFailures: [] };

export const FAILED = { batchItemFailures: [{ itemIdentifier: "m0" }] };
export const DENIED = { kind: "error", status: 403, code: "AccessDenied" };

/** For `describe.each`. */
export const BUCKET_KINDS = [
  { kind: "plain", versioned: false },
  { kind: "versioned", versioned: true },
];

/** Matches the calls of one operation on the keys under a prefix. */
export const is =
  (operation, prefix = "") =>
  (call) =>
    call.operation === operation && call.key.startsWith(prefix);

export const byFunction = (call) => call.caller.startsWith(FUNCTION_CALLER);

/** One local service for a file of tests. No test may leave an upload open. */
export function useService(options = { workers: 0 }) {
  const world = {
    service: undefined,
    proxy: undefined,
    /** An instance of the function with the service's own settings. */
    lambda: undefined,
    call: (key, more = {}) => world.lambda.invoke({ bucket: "input", key, ...more }),
    /** Uploads, and gives the notification that S3 would send. */
    async upload(key, body) {
      const eTag = await world.service.upload(key, body);
      return notification(key, eTag, await world.service.aws.versionId("input", key));
    },
    deliver: (event, deliveries = 1, lambda = world.lambda) => lambda.invoke(queued([event], { deliveries })),
    deadLetter: (event) => world.lambda.invoke(queued([event], { arn: world.service.deadLetterQueue.arn })),
    async convert(key, body, more = {}) {
      await world.service.upload(key, body);
      return world.call(key, more);
    },
    /** The keys in the output bucket that lie in an input's top folder. */
    results: async (folder) => (await world.service.aws.keys("output")).filter((key) => key.split("/")[1] === folder),
    /** The function's calls to AWS during `action`. */
    async callsDuring(action) {
      const start = world.proxy.calls.length;
      await action();
      return world.proxy.calls.slice(start).filter(byFunction);
    },
    async writesDuring(action) {
      const calls = await world.callsDuring(action);
      return calls.filter((call) => call.service === "s3" && isWrite(call));
    },
    /** Gives `fault` for the function's first `times` calls that match. */
    inject(matches, fault, times = 1) {
      const injected = { count: 0 };
      world.proxy.intercept = (call) => {
        if (!byFunction(call) || !matches(call) || injected.count >= times) return undefined;
        injected.count++;
        return typeof fault === "function" ? fault(call) : fault;
      };
      return injected;
    },
    eventsOf: (key) => world.proxy.events.filter(({ detail }) => detail.source.uri === `s3://input/${key}`),
  };
  beforeAll(async () => {
    world.service = await LocalService.start(options);
    world.proxy = world.service.aws.proxy;
    world.proxy.maxRetrySeconds = 0;
    world.lambda = world.service.newFunction();
  });
  afterEach(() => {
    world.proxy.intercept = undefined;
    world.proxy.afterCall = undefined;
    const open = [...world.proxy.openUploads.values()];
    world.proxy.openUploads.clear();
    expect(open).toEqual([]);
  });
  afterAll(() => world.service.stop());
  return world;
}
