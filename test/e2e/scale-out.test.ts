// Large files, where "large" is a few kilobytes. Each result is held against that of one function.
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import validate from "asl-validator";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import type { LocalFunction } from "../../local/function.ts";
import { byFunction, csvOf, DONE, longIds, mappingOf, notification, queued, useService, xmlOf } from "./harness.ts";
import { STATE_MACHINE_ARN, synthesizedPolicy } from "./policy.ts";
import { runExecution, synthesizedScaleOut } from "./state-machine.ts";

const LARGE = { ROWTREE_SCALE_OUT_BYTES: "1000", AWS_MAX_ATTEMPTS: "1" };
const IDS = Array.from({ length: 400 }, (_, n) => n);
const DENIED = { kind: "error", status: 403, code: "AccessDenied" };

const scaleOut = synthesizedScaleOut();
const policy = synthesizedPolicy();
const world = useService();
let front: LocalFunction;
let worker: LocalFunction;

beforeAll(async () => {
  front = world.service.newFunction({ ...LARGE, ROWTREE_STATE_MACHINE_ARN: STATE_MACHINE_ARN });
  worker = world.service.newFunction(LARGE, scaleOut.exported);
  await world.service.putMapping("default.yaml", mappingOf("all"));
});
afterEach(async () => {
  world.proxy.intercept = undefined;
  expect(await world.service.aws.keys("output", "_work/")).toEqual([]);
});
afterAll(() => expect(policy.denied(world.proxy.calls.filter(byFunction))).toEqual([]));

const call = (key, more = {}, timeoutMs = 900_000) => front.invoke({ bucket: "input", key, ...more }, timeoutMs);
const run = (around, execution = world.proxy.executions.at(-1)) => runExecution(scaleOut, execution, worker, around);
const countOf = (sent, step) => sent.filter((event) => event.step === step).length;

async function start(key, body = csvOf(...IDS)) {
  await world.service.upload(key, body);
  const answer = await call(key);
  expect(answer).toMatchObject({ status: "started", report: { uri: `s3://output/reports/${key}.json` } });
  return answer;
}

/** Does `action` before the first call of a step. */
function before(step, action) {
  let done: unknown;
  return async (event, invoke, stop) => {
    if (event.step === step) done ??= action(stop) ?? true;
    await done;
    return invoke();
  };
}

/** All that a user sees of a conversion. */
async function visible(key) {
  const { finishedAt, sequence, ...report } = await world.service.report(key);
  const objects = {};
  for (const name of await world.results(key.split("/")[0])) {
    if (name.startsWith("reports/")) continue;
    const head = await fetch(`${world.service.aws.endpoint}/output/${name}`, { method: "HEAD" });
    const hash = createHash("sha256").update(await world.service.aws.get("output", name));
    objects[name] = [
      hash.digest("hex"),
      ...["content-type", "x-amz-meta-conversion-id"].map((h) => head.headers.get(h)),
    ];
  }
  const event = world.eventsOf(key).at(-1);
  expect(event.detail).toMatchObject({ finishedAt, sequence });
  return {
    report,
    objects,
    event: { ...event, detail: { ...event.detail, finishedAt: undefined, sequence: undefined } },
  };
}

async function expectSameAsOneFunction(key) {
  expect(world.eventsOf(key)).toHaveLength(1);
  const divided = await visible(key);
  await world.call(key, { force: true });
  expect(world.eventsOf(key)).toHaveLength(2);
  expect(divided).toEqual(await visible(key));
  return divided.report;
}

test("asl-validator accepts the definition, whose Maps are distributed", () => {
  const { isValid, errorsText } = validate(scaleOut.definition);
  expect(isValid, errorsText()).toBe(true);
  const maps = Object.values(scaleOut.definition.States).filter(({ Type }) => Type === "Map");
  const config = { Mode: "DISTRIBUTED", ExecutionType: "STANDARD" };
  expect(maps.map((map) => map.ItemProcessor.ProcessorConfig)).toEqual([config, config]);
});

describe("the same bytes, report and event as from one function", () => {
  test("with pieces that S3 copies, and a worker that is killed once", async () => {
    const key = "big/a b+é.csv";
    const padding = `{ $if: name == "w", $value: ${"x".repeat(22_000)} }`;
    const mapping = `version: 1\ndocument:\n  all/r:\n    $each: row\n    id: \${id}\n    pad: ${padding}\n`;
    await world.service.putMapping("big.yaml", mapping);
    // Of eight ranges, the first gives a piece above 10 MiB, the second one above 5 MiB, and the others small ones.
    const rows = Array.from(
      { length: 4000 },
      (_, n) => `${1000 + n},${n < 490 || (n >= 600 && n < 850) ? "w" : "n"}\n`,
    );
    await start(key, `id,name\n${rows.join("")}`);
    const killed = world.inject(
      ({ operation, query }) => operation === "UploadPart" && query.get("partNumber") === "2",
      () => worker.kill().then(() => ({ kind: "drop" })),
    );
    let sent = [];
    const calls = await world.callsDuring(async () => {
      sent = await run();
    });
    expect([killed.count, countOf(sent, "convert"), world.proxy.executions.at(-1).status]).toEqual([1, 9, "SUCCEEDED"]);
    const parts = calls.filter((each) => each.key.startsWith("xml/") && each.operation.startsWith("UploadPart"));
    const told = parts.map((part) => [
      part.query.get("partNumber"),
      part.operation,
      "x-amz-copy-source-range" in part.headers,
    ]);
    expect(told.sort()).toEqual([
      ["1", "UploadPart", false],
      ["2", "UploadPartCopy", true],
      ["3", "UploadPartCopy", false],
      ["4", "UploadPart", false],
    ]);
    expect(await expectSameAsOneFunction(key)).toMatchObject({ status: "converted", rows: { converted: 4000 } });
  });

  const ORDERS = `version: 1
fields:
  qty: { type: integer }
document:
  orders:
    "@total": \${=sum(qty)}
    "@day": \${=param("dt")}
    order:
      $group: { adjacent: id }
      "@id": \${id}
      line: { $each: row, qty: "\${qty}", note: "\${note}" }
    count: \${=count()}
output: { formats: [xml, json, jsonl] }
`;
  const orders = (qty, note = () => "x") =>
    `id,qty,note\n${IDS.map((n) => `o${Math.floor(n / 3)},${qty(n)},${note(n)}\n`).join("")}`;
  const someBad = (n) => (n % 50 === 49 ? "bad" : n);
  const lookalike = (n) =>
    n % 20
      ? "x"
      : `"${IDS.slice(0, 40)
          .map((m) => `\np${m},1,y`)
          .join("")}"`;

  test.each([
    ["groups, totals in the head and three formats", "", orders(String), { status: "converted" }],
    ["rejects", "errors: { maxRejects: 10 }", orders(someBad), { rows: { rejected: 8 }, rejects: {} }],
    ["too large a share", "errors: { maxRejects: 1% }", orders(someBad), { error: { code: "TOO_MANY_REJECTS" } }],
    ["a bad cell", "", orders((n) => (n === 333 ? "bad" : n)), { error: { code: "BAD_VALUE", line: 335 } }],
    ["warnings", "", `Export\n\n${orders(String)}`, { warnings: [{ code: "PREAMBLE_SKIPPED", count: 1 }] }],
    ["no rows to write", "where: qty < 0", orders(String), { rows: { skipped: 400 } }],
  ])("with %s", async (name, extra, csv, expected) => {
    const folder = name.replace(/\W/g, "");
    await world.service.putMapping(`${folder}.yaml`, ORDERS + extra);
    await start(`${folder}/dt=1/a.csv`, csv);
    await run();
    expect(await expectSameAsOneFunction(`${folder}/dt=1/a.csv`)).toMatchObject(expected);
  });

  test("but for the rows read, where the rejects of several ranges are too many", async () => {
    const key = "many/dt=1/a.csv";
    await world.service.putMapping("many.yaml", `${ORDERS}errors: { maxRejects: 5 }`);
    await start(key, orders(someBad));
    await run();
    const { error, rejects } = await world.service.report(key);
    const badRows = await world.service.output(rejects.uri);
    expect(error).toMatchObject({ code: "TOO_MANY_REJECTS", line: 301 });
    expect(error).toEqual((await world.call(key, { force: true })).error);
    expect([badRows.match(/\n/g).length, badRows]).toEqual([6, await world.service.output(rejects.uri)]);
  });

  test("where cuts land inside quoted cells, and those ranges are converted again", async () => {
    await world.service.putMapping("quoted.yaml", `${ORDERS}errors: { maxRejects: 10 }`);
    await start("quoted/dt=1/a.csv", orders(someBad, lookalike));
    expect(countOf(await run(), "plan")).toBeGreaterThan(2);
    expect(await expectSameAsOneFunction("quoted/dt=1/a.csv")).toMatchObject({ rows: { read: 400, rejected: 8 } });
  });

  test("when every step is run twice", async () => {
    await start("twice/a.csv");
    await run((_, invoke) => invoke().then(invoke));
    expect(await world.service.output("xml/twice/a.xml")).toBe(xmlOf("all", ...IDS));
    expect(world.eventsOf("twice/a.csv").map(({ detail }) => detail.status)).toEqual(["converted", "converted"]);
  });

  test.each(["copy", "publish"])("when another run aborts the upload before the step %s", async (step) => {
    const key = `swept-${step}/a.csv`;
    await start(key);
    const abort = async () => {
      const [[id, { key: name }]] = world.proxy.openUploads;
      await fetch(`${world.service.aws.endpoint}/output/${name}?uploadId=${id}`, { method: "DELETE" });
    };
    expect(countOf(await run(before(step, abort)), "publish")).toBe(2);
    await expectSameAsOneFunction(key);
  });
});

describe("executions", () => {
  test("a small file gets none", async () => {
    await world.service.upload("small/a.csv", csvOf(1));
    const calls = await world.callsDuring(() => call("small/a.csv"));
    expect(calls.filter(({ service, key }) => service === "states" || key.startsWith("_work/"))).toEqual([]);
    expect(await world.service.output("xml/small/a.xml")).toBe(xmlOf("all", 1));
  });

  test("duplicates share one, and force gets another each time", async () => {
    const key = "again/a.csv";
    const { executionArn } = await start(key);
    const count = world.proxy.executions.length;
    const redeliver = async () => {
      expect(await front.invoke(queued([notification(key)], { deliveries: 2 }))).toEqual(DONE);
      expect(await call(key, { force: true })).toMatchObject({ executionArn });
    };
    expect(countOf(await run(before("publish", redeliver)), "publish")).toBe(1);
    expect(await call(key)).toMatchObject({ status: "converted" });
    for (const more of [1, 2, 3]) {
      expect(await call(key, { force: true })).toMatchObject({ status: "started" });
      expect(world.proxy.executions).toHaveLength(count + more);
      await run();
    }
  });

  test("an event's gives way to a call that has named a mapping meanwhile", async () => {
    await world.service.putMapping("alt.yaml", mappingOf("alt"));
    const event = notification("named/a.csv", await world.service.upload("named/a.csv", csvOf(...IDS)));
    expect(await front.invoke(event, 900_000)).toMatchObject({ status: "started" });
    const named = await world.call("named/a.csv", { mapping: "alt" });
    await run();
    expect(await world.service.report("named/a.csv")).toEqual(named);
    expect(await world.service.output("xml/named/a.xml")).toBe(xmlOf("alt", ...IDS));
  });

  test("a name that was used without a report is passed over", async () => {
    const { executionArn } = await start("taken/a.csv");
    world.proxy.executions.at(-1).status = "ABORTED";
    expect((await call("taken/a.csv")).executionArn).toBe(executionArn.replace(/1$/, "2"));
    await run();
    await expectSameAsOneFunction("taken/a.csv");
  });

  test.each(["convert", "copy"])("an upload that is replaced before the step %s leaves nothing", async (step) => {
    const key = `replaced-${step}/a.csv`;
    await start(key);
    const sent = await run(before(step, () => world.service.upload(key, csvOf(7))));
    expect(countOf(sent, "fail")).toBe(0);
    await call(key);
    expect(await world.service.output(`xml/replaced-${step}/a.xml`)).toBe(xmlOf("all", 7));
    expect(world.eventsOf(key).filter(({ detail }) => detail.rows.read !== 1)).toEqual([]);
  });

  test("one that is overtaken while it publishes starts that of the newer upload", async () => {
    const key = "overtaken/a.csv";
    await start(key);
    world.inject(
      (each) => each.operation === "CompleteMultipartUpload",
      () => world.service.upload(key, csvOf(...IDS, 400)).then(() => undefined),
    );
    await run();
    expect(world.proxy.executions.at(-1).status).toBe("RUNNING");
    await run();
    expect(await world.service.output("xml/overtaken/a.xml")).toBe(xmlOf("all", ...IDS, 400));
  });
});

test("with deleteOutputs, an execution takes back what it publishes after its input was deleted", async () => {
  const deleting = world.service.newFunction({ ...LARGE, ROWTREE_DELETE_OUTPUTS: "true" }, scaleOut.exported);
  await start("gone/a.csv");
  const injected = world.inject(
    ({ operation }) => operation === "CompleteMultipartUpload",
    async () => void (await world.service.delete("gone/a.csv")),
  );
  await runExecution(scaleOut, world.proxy.executions.at(-1), deleting);
  expect([injected.count, await world.results("gone")]).toEqual([1, []]);
  expect(world.eventsOf("gone/a.csv")).toMatchObject([{ detail: { status: "deleted", deleted: 1 } }]);
});

describe("a failed report and its event, with the last good outputs kept", () => {
  async function expectFailure(key, message, around) {
    const good = await world.convert(key, csvOf(1));
    const { conversionId } = await start(key);
    await run(around());
    world.proxy.intercept = undefined;
    const error = { kind: "infrastructure", code: "EXECUTION_FAILED" };
    expect(await world.service.report(key)).toMatchObject({
      error: { ...error, message: expect.stringMatching(message) },
      lastConverted: { conversionId: good.conversionId },
    });
    expect(world.eventsOf(key).slice(1)).toMatchObject([{ "detail-type": "Conversion Failed", detail: { error } }]);
    expect(await world.service.output(good.outputs[0].uri)).toBe(xmlOf("all", 1));
    expect([await world.service.aws.keys("output", "_work/"), [...world.proxy.openUploads]]).toEqual([[], []]);

    await call(key);
    await run();
    expect(await world.service.report(key)).toMatchObject({ status: "converted", conversionId });
  }

  test.each([
    ["a range", ({ key, operation }) => operation === "PutObject" && /ranges\/8-.*json/.test(key)],
    ["a part", ({ operation }) => operation === "UploadPart"],
    ["completing", ({ operation }) => operation === "CompleteMultipartUpload"],
  ])("when %s fails every time", (name, matches) =>
    expectFailure(`${name}/a.csv`, /failed.*ACCESS_DENIED/, () => void world.inject(matches, DENIED, 99)),
  );

  test.each([
    ["ABORTED", "convert", /was stopped/],
    ["TIMED_OUT", "copy", /ran out of time/],
  ])("when the execution is %s during the step %s", (status, step, message) =>
    expectFailure(`${status}/a.csv`, message, () => before(step, (stop) => stop(status))),
  );

  test("when the input can no longer be read", async () => {
    await start("denied/a.csv");
    world.inject(({ bucket }) => bucket === "input", DENIED, 99);
    await run();
    expect((await world.service.report("denied/a.csv")).error.message).toContain("ACCESS_DENIED");
    expect(world.eventsOf("denied/a.csv")).toMatchObject([{ "detail-type": "Conversion Failed" }]);
  });

  test("a worker that outlives its execution cleans up after itself", async () => {
    await start("late/a.csv");
    const execution = world.proxy.executions.at(-1);
    const { job, round, items } = await worker.invoke({ step: "plan", ...JSON.parse(execution.input) });
    const other = world.service.newFunction(LARGE, scaleOut.exported);
    const stopped = world.inject(
      ({ operation }) => operation === "PutObject",
      () => other.invoke(scaleOut.eventFor({ ...execution, status: "ABORTED" })).then(() => undefined),
    );
    await worker.invoke({ step: "convert", job, round, item: items[0] });
    expect([stopped.count, (await world.service.report("late/a.csv")).status]).toEqual([1, "failed"]);
  });
});

describe("a large file that cannot be divided", () => {
  /** Has S3 say that the input has this size. */
  function inflate(bytes) {
    world.proxy.afterCall = ({ operation, bucket }, answer) => {
      if (operation === "HeadObject" && bucket === "input") answer.headers["content-length"] = bytes;
    };
  }

  test("is converted in the function if that can manage it", async () => {
    const ids = IDS.map((id) => createHash("md5").update(`${id}`).digest("hex"));
    await world.service.upload("zipped/a.csv.gz", gzipSync(csvOf(...ids)));
    const { outputs } = await call("zipped/a.csv.gz");
    expect(await world.service.output(outputs[0].uri)).toBe(xmlOf("all", ...ids));
  });

  test.each([
    ["sorted", () => front, "$sort orders the whole file"],
    ["alone", () => world.lambda, "ROWTREE_STATE_MACHINE_ARN names no state machine"],
  ])("%s: fails at once as TOO_LARGE, and is not tried again", async (folder, lambda, reason) => {
    const key = `${folder}/a.csv`;
    await world.service.putMapping("sorted.yaml", mappingOf("all").replace("$each: row", "$each: row, $sort: id"));
    await world.service.upload(key, csvOf(...longIds(60)));
    inflate(100e9);
    expect(await lambda().invoke(queued([notification(key)]), 900_000)).toEqual(DONE);
    const { error } = await world.service.report(key);
    expect(error).toMatchObject({ kind: "input", code: "TOO_LARGE", hint: expect.stringContaining("several files") });
    expect(error.message).toContain(reason);
    expect(error.hint).not.toContain("timeout");
    expect(world.eventsOf(key)).toMatchObject([{ detail: { error: { code: "TOO_LARGE" } } }]);
  });

  test("one that does not fit its mapping fails as a small one would", async () => {
    await world.service.upload("unfit/a.csv", csvOf(...IDS).replace("id", "other"));
    expect(await call("unfit/a.csv")).toMatchObject({ status: "failed", error: { kind: "input" } });
    await expectSameAsOneFunction("unfit/a.csv");
  });
});

test("rejects as CSV are those of one function", async () => {
  const errors = "fields: { id: integer }\nerrors: { maxRejects: 9, rejectsFormat: csv }";
  await world.service.putMapping("mend.yaml", mappingOf("m", errors));
  await start("mend/a.csv", csvOf(...IDS.with(3, "one").with(390, "two")));
  await run();
  const { rejects } = await expectSameAsOneFunction("mend/a.csv");
  expect(await world.service.output(rejects.uri)).toMatch(
    /^id,name,reject_reason\none,x,"line 5: .*\ntwo,x,"line 392: /,
  );
});
