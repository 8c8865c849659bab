import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { exampleFile } from "../../local/example.ts";
import { BUNDLE, LocalFunction } from "../../local/function.ts";
import { PARAMETER_PATH } from "../../local/service.ts";
import { folderWith } from "../cli/running.ts";
import { useService } from "../e2e/harness.ts";
import { answersLikeTheEndpoint, CSV, MAPPINGS, problemIn, XML } from "./cases.ts";

const SAMPLE = JSON.parse(readFileSync("events/function-url.json", "utf8"));
const world = useService();
let lambda: LocalFunction;

/** With the settings that the construct gives it: it has no output. */
function newFunction(more = {}) {
  const settings = { ROWTREE_MAPPINGS: `s3://mappings/maps/,ssm:${PARAMETER_PATH}`, ROWTREE_INPUT: "s3://input/" };
  return new LocalFunction({ ...world.service.aws.environment, ...settings, ...more }, "httpHandler");
}

beforeAll(async () => {
  const files = { ...MAPPINGS, "orders.yaml": exampleFile("mapping.yaml") };
  for (const [name, text] of Object.entries(files)) await world.service.putMapping(`maps/${name}`, text);
  await world.service.putMapping("outside.yaml", MAPPINGS["people.yaml"]);
  lambda = newFunction();
});
afterAll(() => lambda.kill());

function ownFunction(settings) {
  const own = newFunction(settings);
  onTestFinished(() => own.kill());
  return own;
}

function eventOf({ method = "POST", path, headers = { "content-type": "text/csv" }, body = Buffer.from(CSV) }) {
  const [rawPath, ...query] = path.split("?");
  const isBase64Encoded = !/^text\//i.test(headers["content-type"]);
  return {
    ...SAMPLE,
    rawPath,
    rawQueryString: query.join("?"),
    queryStringParameters: Object.fromEntries(new URLSearchParams(query.join("?"))),
    headers: { host: SAMPLE.headers.host, "content-length": String(body.length), ...headers },
    requestContext: { ...SAMPLE.requestContext, http: { ...SAMPLE.requestContext.http, method, path: rawPath } },
    body: body.length === 0 ? undefined : body.toString(isBase64Encoded ? "base64" : "utf8"),
    isBase64Encoded,
  };
}

async function replay(event, target = lambda, timeoutMs = 300_000) {
  const { statusCode, headers, body } = await target.invoke(event, timeoutMs);
  return { status: statusCode, headers, body: Buffer.from(body, "base64") };
}

const post = (name, more = {}, target = lambda) => replay(eventOf({ path: `/convert/${name}`, ...more }), target);

answersLikeTheEndpoint((request) => replay(eventOf(request)));

test("the sample in events/", async () => {
  const { status, body } = await replay(SAMPLE);
  expect([status, body.toString()]).toEqual([200, expect.stringContaining('<order id="A7" total="16.50">')]);
});

test("an answer of no records is one line feed, since one of no bytes can hang the caller", async () => {
  const headers = { "content-type": "text/csv", accept: "application/jsonl" };
  const { status, body } = await post("people", { headers, body: Buffer.from("id,name\n") });
  expect([status, body.toString()]).toEqual([200, "\n"]);
});

test("the bundle loads without Lambda's global", () => {
  const script = `const bundle = await import("${pathToFileURL(BUNDLE)}"); console.log(typeof bundle.httpHandler);`;
  const options = { env: world.service.aws.environment, encoding: "utf8" };
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], options)).toBe("function\n");
});

test("mappings come from SSM too, and nothing but mappings is asked of AWS", async () => {
  world.proxy.parameters.set(`${PARAMETER_PATH}stored`, MAPPINGS["people.yaml"]);
  const calls = await world.callsDuring(async () => expect((await post("stored")).body.toString()).toBe(XML));
  const asked = new Set(calls.map(({ operation, bucket }) => `${operation} ${bucket ?? ""}`.trim()));
  expect(asked).toEqual(new Set(["GetObject mappings", "GetParameter"]));
  expect((await post("stored:1")).status).toBe(404);
});

test("bytes that Lambda has replaced are refused, and a replacement character that was sent is not", async () => {
  const mangled = problemIn(await post("people", { body: Buffer.from(CSV, "latin1") }));
  expect(mangled).toMatchObject({ status: 415, hint: expect.stringContaining("application/octet-stream") });
  expect((await post("people", { body: Buffer.from("id,name\n1,\ufffd\n") })).status).toBe(200);
});

test("a store that fails is 503, not 404", async () => {
  world.inject((call) => call.operation === "GetObject", { kind: "error", status: 403, code: "AccessDenied" }, 99);
  expect(problemIn(await post("nobody"))).toMatchObject({ status: 503, code: "ACCESS_DENIED" });
  expect(lambda.logs.at(-1)).toContain("s3://mappings/maps/nobody");
});

test("running out of time is answered before Lambda ends the call", async () => {
  const answer = await replay(eventOf({ path: "/convert/nobody" }), lambda, 0);
  expect(problemIn(answer)).toMatchObject({
    status: 503,
    code: "OUT_OF_TIME",
    hint: expect.stringContaining("s3://input/"),
  });
});

test("a wrong setting or event is answered, not thrown", async () => {
  const misconfigured = ownFunction({ ROWTREE_MAPPINGS: "nowhere" });
  expect(problemIn(await post("people", {}, misconfigured))).toMatchObject({ status: 500, code: "BAD_SETTING" });
  for (const event of [null, { bucket: "input", key: "a.csv" }]) {
    expect(problemIn(await replay(event))).toMatchObject({ status: 400, code: "BAD_EVENT" });
  }
});

test("it uses the adapters", async () => {
  const { path } = folderWith({ "a.mjs": "export const shout = (text) => text.toUpperCase();" });
  const { body } = await post("no-adapter", {}, ownFunction({ ROWTREE_ADAPTERS: path("a.mjs") }));
  expect(body.toString()).toContain("<name>BO</name>");
});

test("the log has the status and the code, and nothing that the caller sent", async () => {
  await post("secret");
  await post("people?a=secret", { body: Buffer.from("id,name\nsecret,a\n") });
  expect(JSON.parse(lambda.logs.at(-1))).toMatchObject({ status: 422, code: "BAD_VALUE", line: 2 });
  expect(lambda.logs.join("\n")).not.toMatch(/secret|Zoë/);
});
