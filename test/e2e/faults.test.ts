import { DeleteObjectCommand } from "@aws-sdk/client-s3";
import { beforeAll, describe, expect, test } from "vitest";
import { jsonAnswer } from "../../local/answers.ts";
import { isWrite } from "../../local/calls.ts";
import type { LocalFunction } from "../../local/function.ts";
import { PARAMETER_PATH } from "../../local/service.ts";
import {
  BUCKET_KINDS,
  byFunction,
  csvOf,
  DENIED,
  DONE,
  FAILED,
  is,
  longIds,
  mappingOf,
  queued,
  useService,
  xmlOf,
} from "./harness.ts";
import { synthesizedPolicy } from "./policy.ts";

const LARGE = longIds(180);

describe.each(BUCKET_KINDS)("in $kind buckets", ({ versioned }) => {
  const world = useService({ workers: 0, versioned });
  const { deliver, deadLetter } = world;
  const upload = (key, ...ids) => world.upload(key, csvOf(...ids));
  const remove = (Bucket, Key) => world.service.aws.s3.send(new DeleteObjectCommand({ Bucket, Key }));

  /** Compared as a boolean, since a difference of megabytes would take long to print. */
  async function expectXml(key, ...ids) {
    expect((await world.service.output(`xml/${key}`)) === xmlOf("x", ...ids), key).toBe(true);
  }

  let other: LocalFunction;
  beforeAll(async () => {
    other = world.service.newFunction();
    await world.service.putMapping("default.yaml", mappingOf("x"));
    await world.service.putMapping("split.yaml", mappingOf("x", "", "split: { rows: 1 }"));
  });

  describe("events that come twice, late or out of order", () => {
    test("a duplicate writes nothing and sends the event again; force converts again", async () => {
      const event = await upload("twice/a.csv", 1);
      await deliver(event);
      expect(await world.writesDuring(() => deliver(event))).toEqual([]);
      expect(await world.writesDuring(() => deliver(event, 2))).toEqual([]);
      const [first, ...again] = world.eventsOf("twice/a.csv");
      expect(again).toEqual([first, first]);
      expect(await world.writesDuring(() => world.call("twice/a.csv", { force: true }))).toHaveLength(2);
    });

    test("the event of a replaced upload writes nothing, before or after the newer one's", async () => {
      const [older, newer] = [await upload("late/a.csv", 1), await upload("late/a.csv", 2)];
      expect(await world.lambda.invoke(older)).toMatchObject({ status: "superseded" });
      expect(await world.results("late")).toEqual([]);
      await deliver(newer);
      expect(await world.writesDuring(() => deliver(older))).toEqual([]);
      await expectXml("late/a.xml", 2);
    });

    test("a duplicate that overtakes a run leaves one result", async () => {
      const event = await upload("both/a.csv", ...LARGE);
      world.inject(
        is("CompleteMultipartUpload"),
        async () => void expect(await deliver(event, 1, other)).toEqual(DONE),
      );
      expect(await deliver(event)).toEqual(DONE);
      await expectXml("both/a.xml", ...LARGE);
    });
  });

  describe("an upload that replaces the source of a run", () => {
    test.each([
      ["before its download", is("GetObject", "race/")],
      ["before it publishes", is("ListObjectsV2")],
    ])("%s makes it write nothing", async (name, moment) => {
      const event = await upload(`race/${name}.csv`, 1);
      world.inject(moment, async () => void (await upload(`race/${name}.csv`, 2)));
      expect(await world.lambda.invoke(event)).toMatchObject({ status: "superseded" });
      expect(await world.results("race")).toEqual([]);
    });

    test.each(["xml/", "reports/"])("and finishes while its write to %s is under way, wins", async (folder) => {
      const key = `overtaken/${folder}a`;
      const event = await upload(`${key}.csv`, 1);
      world.inject(is("PutObject", folder), async () => void (await deliver(await upload(`${key}.csv`, 2), 1, other)));
      expect(await deliver(event)).toEqual(DONE);
      await expectXml(`${key}.xml`, 2);
      expect((await world.service.report(`${key}.csv`)).source.etag).not.toBe(event.Records[0].s3.object.eTag);
    });

    test("wins where the older run writes after the newer one's upload in parts has started", async () => {
      const older = await upload("started/a.csv", 1);
      const [started, landed] = [Promise.withResolvers(), Promise.withResolvers()];
      let newer: Promise<unknown> | undefined;
      world.proxy.intercept = async (call) => {
        if (is("UploadPart", "xml/")(call)) {
          started.resolve();
          await landed.promise;
        } else if (!newer && is("PutObject", "xml/")(call)) {
          newer = upload("started/a.csv", ...LARGE).then((event) => deliver(event, 1, other));
          await started.promise;
        }
      };
      world.proxy.afterCall = async (call) => {
        if (is("PutObject", "xml/")(call)) await world.lambda.kill().then(landed.resolve);
      };
      await expect(deliver(older)).rejects.toThrow("SIGKILL");
      expect(await newer).toEqual(DONE);
      await expectXml("started/a.xml", ...LARGE);
    });

    test.each([false, true])(
      "wins also where no condition can stop the late write (its writer killed: %s)",
      async (killed) => {
        const key = `split/back-${killed}.csv`;
        await deliver(await upload(key, "a"));
        const late = await upload(key, "b", "b");
        const overtaken = Promise.withResolvers();
        let held = 0;
        let landed = 0;
        world.proxy.intercept = async (call) => {
          if (call.caller !== world.lambda.caller || !is("PutObject", "xml/")(call)) return;
          // The newest upload has the first one's bytes, so part 1 keeps its ETag and part 2 stays absent.
          if (++held === 2) overtaken.resolve(deliver(await upload(key, "a"), 1, other));
          await overtaken.promise;
        };
        world.proxy.afterCall = async (call) => {
          if (killed && call.caller === world.lambda.caller && is("PutObject", "xml/")(call) && ++landed === 2) {
            await world.lambda.kill();
          }
        };
        if (killed) await expect(deliver(late)).rejects.toThrow("SIGKILL");
        expect(await deliver(late, killed ? 2 : 1)).toEqual(DONE);
        expect(await world.service.aws.keys("output", `xml/${key}/`)).toEqual([`xml/${key}/part-00001.xml`]);
        await expectXml(`${key}/part-00001.xml`, "a");
      },
    );
  });

  describe("a late delete of a result that a newer upload has written again with the same bytes", () => {
    const MAPPINGS = {
      rejects: mappingOf("x", "fields: { id: integer }\nerrors: { maxRejects: 1 }"),
      parts: mappingOf("x", "fields: { id: integer }", "split: { rows: 1 }"),
    };
    const CASES = [
      { folder: "rejects", ids: [1, "bad"], result: (key) => `rejects/${key}.jsonl` },
      { folder: "parts", ids: [1, 2], result: (key) => `xml/${key}/part-00002.xml` },
    ];

    /** Converts `ids`, then an upload with one result fewer. Its delete waits until all of `newer` are reported. */
    async function deleteLate(folder, key, ids, newer) {
      await world.service.putMapping(`${folder}.yaml`, MAPPINGS[folder]);
      await deliver(await upload(key, ...ids));
      const injected = world.inject(is("DeleteObject"), async () => {
        // A first delivery would write nothing if the same bytes came back within the second, as they can here.
        for (const rows of newer) await deliver(await upload(key, ...rows), 2, other);
      });
      expect(await deliver(await upload(key, 3))).toEqual(DONE);
      expect(injected.count).toBe(1);
      return world.service.report(key);
    }

    test.each(CASES)("is repaired from that upload ($folder)", async ({ folder, ids, result }) => {
      const key = `${folder}/repaired.csv`;
      expect(await deleteLate(folder, key, ids, [ids])).toMatchObject({ status: "converted" });
      expect(await world.service.output(result(key))).toContain(String(ids[1]));
    });

    test.each(CASES)("ends lastConverted if a bad upload has followed ($folder)", async ({ folder, ids, result }) => {
      const key = `${folder}/failed.csv`;
      const report = await deleteLate(folder, key, ids, [ids, ["bad", "bad"]]);
      expect(await world.service.output(result(key))).toBeUndefined();
      expect(report.status).toBe("failed");
      expect(report.lastConverted).toBeUndefined();
    });
  });

  describe("broken connections and throttling", () => {
    test.each(["cut", "stall"])("a download that is %s goes on from its offset, pinned to the upload", async (kind) => {
      const ids = longIds(8);
      const event = await upload(`${kind}/a.csv`, ...ids);
      const lambda = world.service.newFunction({ ROWTREE_STALL_MS: "1000" });
      const reading = is("GetObject", `${kind}/`);
      world.inject(reading, { kind, afterBytes: 100_000 }, 2);
      const reads = (await world.callsDuring(() => deliver(event, 1, lambda))).filter(reading);
      await expectXml(`${kind}/a.xml`, ...ids);
      expect(reads.at(-1).headers.range).toMatch(/^bytes=[1-9]\d*-$/);
      for (const { headers } of reads) expect(headers["if-match"]).toBe(`"${event.Records[0].s3.object.eTag}"`);
    });

    test.each(["PreconditionFailed", "ConditionalRequestConflict"])("%s inside a 200 is a lost race", async (code) => {
      const event = await upload(`inside/${code}.csv`, ...LARGE);
      const lambda = world.service.newFunction({ AWS_MAX_ATTEMPTS: "1" });
      const injected = world.inject(is("CompleteMultipartUpload"), { kind: "error", status: 200, code });
      expect([await deliver(event, 1, lambda), injected.count]).toEqual([DONE, 1]);
      await expectXml(`inside/${code}.xml`, ...LARGE);
    });

    test("a download is not resumed in another upload", async () => {
      const event = await upload("mix/a.csv", ...longIds(8));
      world.inject(
        is("GetObject", "mix/"),
        async ({ headers }) =>
          headers.range ? void (await upload("mix/a.csv", ...longIds(8, "b"))) : { kind: "cut", afterBytes: 200_000 },
        Number.POSITIVE_INFINITY,
      );
      expect(await world.lambda.invoke(event)).toMatchObject({ status: "superseded" });
      expect(await world.results("mix")).toEqual([]);
    });

    test.each(["CreateMultipartUpload", "UploadPart", "CompleteMultipartUpload", "PutObject"])(
      "the answer to %s is lost",
      async (operation) => {
        const event = await upload(`lost/${operation}.csv`, ...LARGE);
        const injected = world.inject(is(operation), { kind: "lose-answer" });
        expect(await deliver(event)).toEqual(DONE);
        expect(injected.count).toBe(1);
        await expectXml(`lost/${operation}.xml`, ...LARGE);
        expect(world.eventsOf(`lost/${operation}.csv`)).toMatchObject([{ "detail-type": "Conversion Succeeded" }]);
      },
    );

    test.each([
      ["PutObject", { kind: "error", status: 503, code: "SlowDown" }],
      ["PutObject", { kind: "error", status: 409, code: "ConditionalRequestConflict" }],
      ["GetParameter", { kind: "error", status: 400, code: "ThrottlingException" }],
      ["HeadObject", { kind: "drop" }],
      [
        "PutEvents",
        { kind: "answer", answer: jsonAnswer({ FailedEntryCount: 1, Entries: [{ ErrorCode: "InternalFailure" }] }) },
      ],
    ])("%s fails twice, case %#", async (operation, fault) => {
      const name = `${operation}${fault.status}`;
      world.proxy.parameters.set(PARAMETER_PATH + name, mappingOf("x").replace("row,", "row, $if: id != name,"));
      const event = await upload(`${name}/a.csv`, 1, "x");
      const injected = world.inject(is(operation), fault, 2);
      expect(await deliver(event)).toEqual(DONE);
      expect(injected.count).toBe(2);
      await expectXml(`${name}/a.xml`, 1);
      expect(world.eventsOf(`${name}/a.csv`)).toHaveLength(1);
    });

    test.each([
      ["SSM", is("GetParameter")],
      ["the mapping bucket", ({ bucket }) => bucket === "mappings"],
      ["an upload", is("UploadPart")],
    ])("while %s is refused, nothing is written, and the retry comes in seconds", async (_, matches) => {
      const event = await upload("refused/a.csv", ...LARGE);
      world.inject(matches, DENIED, Number.POSITIVE_INFINITY);
      const calls = await world.callsDuring(async () => expect(await deliver(event)).toEqual(FAILED));
      expect(await world.results("refused")).toEqual([]);
      expect(calls.find(is("ChangeMessageVisibility")).input).toMatchObject({ VisibilityTimeout: 2 });
    });

    test("an event that could not be sent is sent by the next delivery", async () => {
      const event = await upload("unsent/a.csv", 1);
      world.inject(is("PutEvents"), DENIED);
      expect(await deliver(event)).toEqual(FAILED);
      expect(await world.writesDuring(() => deliver(event, 2))).toEqual([]);
      expect(world.eventsOf("unsent/a.csv")).toHaveLength(1);
    });

    test("with no queue behind it, a fault is reported as well as thrown, and the next call converts", async () => {
      await upload("direct/a.csv", 1);
      world.inject(is("GetObject", "direct/"), DENIED);
      await expect(world.call("direct/a.csv")).rejects.toThrow("cannot read s3://input/direct/a.csv");
      expect((await world.service.report("direct/a.csv")).error).toMatchObject({
        kind: "infrastructure",
        code: "ACCESS_DENIED",
      });
      expect((await world.call("direct/a.csv")).status).toBe("converted");
    });
  });

  test("kill -9 after any write leaves whole files only, and the next delivery finishes the work", async () => {
    await world.service.putMapping("killed.yaml", mappingOf("x", "", `split: { rows: ${LARGE.length} }`));
    const [large, small] = [xmlOf("x", ...LARGE), xmlOf("x", "last")];
    const seen = new Set();
    for (let writes = 1, killed = true; killed; writes++) {
      const key = `killed/${writes}.csv`;
      const parts = [1, 2, 3].map((part) => `xml/${key}/part-0000${part}.xml`);
      for (const part of parts) await world.service.aws.put("output", part, "earlier");
      const event = await upload(key, ...LARGE, "last");
      let count = 0;
      killed = false;
      world.proxy.afterCall = async (call) => {
        if (!byFunction(call) || !isWrite(call) || ++count !== writes) return;
        killed = true;
        seen.add(call.operation);
        await world.lambda.kill();
      };
      await deliver(event).catch((error) => expect(error.message).toContain("SIGKILL"));
      world.proxy.afterCall = undefined;

      const texts = () => Promise.all(parts.map((part) => world.service.output(part)));
      const whole = [large, small, undefined];
      const state = async () => (await texts()).map((text, n) => (text === whole[n] ? "new" : text?.slice(0, 20)));
      const reported = await world.service.report(key);
      for (const found of await state()) expect(reported ? ["new"] : ["new", "earlier"]).toContain(found);

      expect(await deliver(event, 2)).toEqual(DONE);
      expect(await state()).toEqual(["new", "new", "new"]);
      expect(world.eventsOf(key).at(-1).detail.conversionId).toBe((await world.service.report(key)).conversionId);
      expect(world.proxy.openUploads.size).toBe(0);
    }
    const kinds = [
      "CompleteMultipartUpload",
      "CreateMultipartUpload",
      "DeleteObject",
      "PutEvents",
      "PutObject",
      "UploadPart",
    ];
    expect([...seen].sort()).toEqual(kinds);
  });

  describe("limits", () => {
    test("a run stops before its time is up, aborts its upload and says so", async () => {
      const event = await upload("slow/a.csv", ...LARGE);
      world.inject(is("UploadPart"), () => new Promise(() => {}), Number.POSITIVE_INFINITY);
      expect(await world.lambda.invoke(queued([event]), 4_000)).toEqual(FAILED);
      expect(await world.results("slow")).toEqual(["reports/slow/a.csv.json"]);
      await deadLetter(event);
      expect(world.eventsOf("slow/a.csv")).toMatchObject([
        { detail: { error: { kind: "infrastructure", code: "OUT_OF_TIME" } } },
      ]);
    });

    test("a run stops before the temporary storage is full", async () => {
      await world.service.putMapping("sorted.yaml", mappingOf("x").replace("row,", "row, $sort: id,"));
      const event = await upload("sorted/a.csv", ...longIds(100));
      const lambda = world.service.newFunction({ ROWTREE_TEMP_MB: "1", AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "32" });
      expect(await deliver(event, 1, lambda)).toEqual(FAILED);
      expect((await world.service.report("sorted/a.csv")).error).toMatchObject({
        code: "TEMP_STORAGE",
        message: expect.stringContaining("1 MiB"),
      });
    });
  });

  describe("a dead letter", () => {
    async function killedInMidUpload(key) {
      const event = await upload(key, ...LARGE);
      world.inject(is("UploadPart"), () => world.lambda.kill());
      await expect(deliver(event)).rejects.toThrow("SIGKILL");
      expect(world.proxy.openUploads.size).toBe(1);
      return event;
    }

    test("gets its report, event and metric, and its uploads are aborted", async () => {
      const good = await world.convert("dead/a.csv", csvOf(1));
      const event = await killedInMidUpload("dead/a.csv");
      expect(await deadLetter(event)).toEqual(DONE);
      expect(await world.service.report("dead/a.csv")).toMatchObject({
        error: { kind: "infrastructure", code: "DEAD_LETTER" },
        lastConverted: { outputs: good.outputs },
      });
      expect(world.eventsOf("dead/a.csv").at(-1)["detail-type"]).toBe("Conversion Failed");
      expect(world.lambda.logs.filter((line) => JSON.parse(line).DeadLetters === 1)).not.toEqual([]);
      await deliver(event);
      await expectXml("dead/a.xml", ...LARGE);
    });

    test("of a deleted input only has its uploads aborted", async () => {
      const event = await killedInMidUpload("deleted/a.csv");
      await remove("input", "deleted/a.csv");
      expect(await deadLetter(event)).toEqual(DONE);
      expect(await world.results("deleted")).toEqual([]);
    });

    test("changes nothing once the file is converted or replaced, even if a consumer took the output", async () => {
      const [older, newer] = [await upload("since/a.csv", 1), await upload("since/a.csv", 2)];
      expect(await world.writesDuring(() => deadLetter(older))).toEqual([]);
      await deliver(newer);
      await remove("output", "xml/since/a.xml");
      for (const event of [older, newer, "not JSON"]) {
        expect(await world.writesDuring(async () => expect(await deadLetter(event)).toEqual(DONE))).toEqual([]);
      }
    });

    test("takes lastConverted out of a failed report once one of those outputs is gone", async () => {
      await world.convert("split/gone.csv", csvOf(1, 2));
      const event = await world.upload("split/gone.csv", 'id\n"open');
      await deliver(event);
      const { lastConverted, ...failed } = await world.service.report("split/gone.csv");
      expect(lastConverted.outputs).toHaveLength(2);
      expect(await world.writesDuring(() => deadLetter(event))).toEqual([]);
      await remove("output", "xml/split/gone.csv/part-00002.xml");
      expect(await deadLetter(event)).toEqual(DONE);
      const report = await world.service.report("split/gone.csv");
      expect(report).toEqual({ ...failed, sequence: report.sequence });
      expect(report.sequence).toBeGreaterThan(failed.sequence);
    });

    test.each(["input", "mappings"])("names the cause where the bucket %s is still refused", async (bucket) => {
      const event = await upload(`denied/${bucket}.csv`, 1);
      world.inject((call) => call.bucket === bucket, DENIED, Number.POSITIVE_INFINITY);
      expect(await deadLetter(event)).toEqual(DONE);
      const { error } = await world.service.report(`denied/${bucket}.csv`);
      expect(error).toMatchObject({ code: "ACCESS_DENIED", message: expect.stringContaining(`s3://${bucket}/`) });
    });
  });

  test("the construct's policy allows every call above, and no change to an input or a mapping", () => {
    const policy = synthesizedPolicy();
    expect(policy.denied(world.proxy.calls.filter(byFunction))).toEqual([]);
    expect(policy.allows("s3:PutObject", "output/xml/a.xml")).toBe(true);
    for (const action of ["s3:PutObject", "s3:DeleteObject", "s3:DeleteObjectVersion", "s3:PutObjectTagging"]) {
      for (const object of ["input/a.csv", "mappings/a.yaml"]) expect(policy.allows(action, object)).toBe(false);
    }
    for (const action of ["ssm:PutParameter", "ssm:DeleteParameter"]) {
      expect(policy.allows(action, `parameter${PARAMETER_PATH}a`)).toBe(false);
    }
  });
});
