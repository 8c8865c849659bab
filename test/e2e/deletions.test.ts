// `deleteOutputs`: what a deletion takes, and above all what it must leave.
import { readFileSync } from "node:fs";
import { DeleteObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { isWrite } from "../../local/calls.ts";
import type { LocalFunction } from "../../local/function.ts";
import {
  BUCKET_KINDS,
  byFunction,
  csvOf,
  DENIED,
  DONE,
  FAILED,
  is,
  mappingOf,
  notification,
  useService,
  xmlOf,
} from "./harness.ts";
import { synthesizedPolicy } from "./policy.ts";

const DAY_MS = 86_400_000;

function eventOf(eventName, key, versionId) {
  const [record] = notification(key, undefined, versionId).Records;
  return { Records: [{ ...record, eventName }] };
}

const daysAgo = (days, { Records: [record] }) => ({
  Records: [{ ...record, eventTime: new Date(Date.now() - days * DAY_MS).toISOString() }],
});

const bridged = (key, reason = "DeleteObject") => ({
  "detail-type": "Object Deleted",
  detail: { bucket: { name: "input" }, object: { key }, reason },
});

describe.each(BUCKET_KINDS)("in $kind buckets", ({ versioned }) => {
  const world = useService({ workers: 0, versioned, settings: { ROWTREE_DELETE_OUTPUTS: "true" } });
  const { deliver, results } = world;
  const upload = (key, ...ids) => world.upload(key, csvOf(...ids));
  const convert = async (key, ...ids) => deliver(await upload(key, ...ids));
  const xml = (name) => world.service.output(`xml/${name}.xml`);
  const typesOf = (key) => world.eventsOf(key).map((event) => event["detail-type"]);

  /** Deletes an input or one of its versions, and gives the notification. */
  async function remove(key, versionId) {
    const id = await world.service.delete(key, versionId);
    return eventOf(versioned && !versionId ? "ObjectRemoved:DeleteMarkerCreated" : "ObjectRemoved:Delete", key, id);
  }

  async function expectNoWrite(action) {
    expect(await world.writesDuring(action)).toEqual([]);
  }

  let other: LocalFunction;
  beforeAll(async () => {
    const { service } = world;
    other = service.newFunction();
    const lenient = "fields: { id: integer }\nerrors: { maxRejects: 1 }";
    await service.putMapping("default.yaml", mappingOf("x"));
    await service.putMapping("parts.yaml", mappingOf("x", lenient, "formats: [xml, json], split: { rows: 1 }"));
    await service.putMapping("named.yaml", mappingOf("x", "", 'split: { by: id, name: "${id}" }'));
  });
  afterAll(() => {
    const calls = world.proxy.calls.filter((call) => byFunction(call) && call.bucket !== "elsewhere");
    expect(synthesizedPolicy().denied(calls)).toEqual([]);
  });

  test("a deletion takes all parts, both kinds of rejects and the report, and nothing of its neighbours", async () => {
    for (const key of ["parts/a.csv.csv", "parts/a.csv/part-00001.csv", "parts/a.tsv"]) await convert(key, 1, "bad");
    const neighbours = await results("parts");
    await convert("parts/a.csv", 1, 2, "bad");
    await convert("parts/a.csv", "bad", "bad");
    const event = await remove("parts/a.csv");
    expect(await deliver(event)).toEqual(DONE);
    expect(await results("parts")).toEqual(neighbours);
    await expectNoWrite(() => deliver(event));
    await expectNoWrite(() => deliver(event, 2));
    expect(world.eventsOf("parts/a.csv").slice(2)).toMatchObject([
      { "detail-type": "Outputs Deleted", detail: { version: 1, status: "deleted", deleted: 6 } },
    ]);
    expect(world.lambda.logs.filter((line) => JSON.parse(line).OutputsDeleted === 6)).toHaveLength(1);
  });

  test.each(["deletion-s3.json", "deletion-eventbridge.json"])("the sample %s", async (name) => {
    const key = "orders/dt=2026-12-21/new orders.csv";
    await convert(key, 1);
    await remove(key);
    // The sample's time is long past.
    const text = readFileSync(`events/${name}`, "utf8").replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/, new Date().toISOString());
    const answer = await world.lambda.invoke(JSON.parse(text));
    expect(answer).toEqual({ status: "deleted", source: { uri: `s3://input/${key}` }, deleted: 1 });
    expect(await results("orders")).toEqual([]);
  });

  describe("nothing is deleted", () => {
    test("without the setting, or for the same key in another bucket", async () => {
      await convert("off/a.csv", 1);
      const event = await remove("off/a.csv");
      await expectNoWrite(() => deliver(event, 2, world.service.newFunction({ ROWTREE_DELETE_OUTPUTS: "false" })));
      event.Records[0].s3.bucket.name = "elsewhere";
      await expectNoWrite(() => deliver(event));
    });

    test("by a deletion whose event comes after the next upload", async () => {
      await convert("late/a.csv", 1);
      const event = await remove("late/a.csv");
      const again = await upload("late/a.csv", 2);
      await expectNoWrite(() => deliver(event));
      await deliver(again);
      for (const deliveries of [1, 2]) await expectNoWrite(() => deliver(event, deliveries));
      expect(await xml("late/a")).toBe(xmlOf("x", 2));
    });

    test("by a lifecycle rule, or by any old message about an input that has expired", async () => {
      const key = "expired/a.csv";
      await convert(key, 0);
      const oldDeletion = daysAgo(2, await remove(key));
      const oldUpload = daysAgo(2, await upload(key, 1));
      await deliver(oldUpload);
      await remove(key);
      const expiries = ["Delete", "DeleteMarkerCreated"].map((type) => eventOf(`LifecycleExpiration:${type}`, key));
      const call = { bucket: "input", key };
      for (const event of [...expiries, bridged(key, "Lifecycle Expiration"), oldDeletion, oldUpload, call]) {
        for (const deliveries of [1, 2]) await expectNoWrite(() => deliver(event, deliveries));
        await expectNoWrite(() => world.deadLetter(event));
      }
      expect(await xml("expired/a")).toBe(xmlOf("x", 1));
    });

    test("where the input expires while it is converted", async () => {
      const event = await upload("due/a.csv", 1);
      world.proxy.afterCall = async (call, { headers }) => {
        if (is("HeadObject", "due/")(call))
          headers["x-amz-expiration"] = `expiry-date="${new Date().toUTCString()}", rule-id="r"`;
        if (is("PutObject", "xml/")(call)) await remove("due/a.csv");
      };
      expect(await deliver(event)).toEqual(DONE);
      expect(await results("due")).toEqual(["reports/due/a.csv.json", "xml/due/a.xml"]);
    });

    test("that rowtree did not write", async () => {
      await upload("foreign/a.csv", 1);
      await world.service.aws.put("output", "xml/foreign/a.xml", "<mine/>");
      const event = await remove("foreign/a.csv");
      await expectNoWrite(() => deliver(event));
      expect(typesOf("foreign/a.csv")).toEqual([]);
    });

    test.each([
      ["named/a.csv", "named/a.csv/b.csv", "named/a.csv/b"],
      ["named/c.csv/b.csv", "named/c.csv", "named/c.csv/b"],
    ])("at a key that the report of %s lists, but %s has since taken", async (first, second, shared) => {
      const mappingFor = (key) => ({ mapping: key.endsWith("/b.csv") ? "default" : "named" });
      await world.convert(first, csvOf("b"), mappingFor(first));
      await world.service.aws.s3.send(new DeleteObjectCommand({ Bucket: "output", Key: `xml/${shared}.xml` }));
      await world.convert(second, csvOf("b"), mappingFor(second));
      await deliver(await remove(first));
      expect([await xml(shared), await world.service.report(first)]).toEqual([xmlOf("x", "b"), undefined]);
      await deliver(await remove(second));
      expect(await results("named")).toEqual([]);
    });
  });

  test("an EventBridge key is decoded only if nothing is known of it as it is", async () => {
    for (const name of ["a+b", "a b"]) await convert(`bridge/${name}.csv`, 1);
    await remove("bridge/a+b.csv");
    for (const _ of [1, 2]) await deliver(bridged("bridge/a+b.csv"));
    expect(await results("bridge")).toEqual(["reports/bridge/a b.csv.json", "xml/bridge/a b.xml"]);
    await remove("bridge/a b.csv");
    await deliver(bridged("bridge/a%20b.csv"));
    expect(await results("bridge")).toEqual([]);
  });

  describe.each([
    ["the same bytes", 1],
    ["other bytes", 2],
  ])("an upload of %s that is converted in the middle of a deletion keeps its outputs", (_, id) => {
    test.each([
      ["ListObjectsV2", "", false],
      ["DeleteObject", "xml/", false],
      ["DeleteObject", "xml/", true],
      ["DeleteObject", "reports/", false],
      ["DeleteObject", "reports/", true],
    ])("before %s %s (killed after it: %s)", async (operation, folder, killed) => {
      const name = `race/${id}-${operation}-${killed}-${folder}a`;
      await convert(`${name}.csv`, 1);
      const event = await remove(`${name}.csv`);
      const moment = (call) => call.caller === world.lambda.caller && is(operation, folder)(call);
      const injected = world.inject(
        moment,
        async () => void (await deliver(await upload(`${name}.csv`, id), 1, other)),
      );
      if (killed) {
        world.proxy.afterCall = (call) => (moment(call) ? world.lambda.kill() : undefined);
        await expect(deliver(event)).rejects.toThrow("SIGKILL");
        world.proxy.afterCall = undefined;
      }
      expect([await deliver(event, killed ? 2 : 1), injected.count]).toEqual([DONE, 1]);
      expect(await xml(name)).toBe(xmlOf("x", id));
      expect((await world.service.report(`${name}.csv`)).status).toBe("converted");
    });
  });

  test.each([
    ["xml/", false],
    ["xml/", true],
    ["reports/", false],
    ["reports/", true],
  ])("a run whose write to %s lands after the deletion takes it back (killed: %s)", async (folder, killed) => {
    const event = await upload("overtaken/a.csv", 1);
    const moment = is("PutObject", folder);
    world.inject(moment, async () => void (await deliver(await remove("overtaken/a.csv"), 1, other)));
    if (killed) {
      world.proxy.afterCall = (call) => (moment(call) ? world.lambda.kill() : undefined);
      await expect(deliver(event)).rejects.toThrow("SIGKILL");
    }
    expect(await deliver(event, killed ? 2 : 1)).toEqual(DONE);
    expect(await results("overtaken")).toEqual([]);
    expect(typesOf("overtaken/a.csv")).not.toContain("Conversion Succeeded");
  });

  test("kill -9 after any write of a deletion: the next delivery finishes it, and it is announced", async () => {
    for (const writes of [1, 2, 3]) {
      const key = `killed/${writes}.csv`;
      await convert(key, 1);
      const event = await remove(key);
      let count = 0;
      world.proxy.afterCall = (call) => (isWrite(call) && ++count === writes ? world.lambda.kill() : undefined);
      await expect(deliver(event)).rejects.toThrow("SIGKILL");
      world.proxy.afterCall = undefined;
      expect(await deliver(event, 2)).toEqual(DONE);
      expect([await results("killed"), typesOf(key).at(-1)]).toEqual([[], "Outputs Deleted"]);
    }
  });

  test("a deletion that is refused comes back, and is tried once more as a dead letter", async () => {
    await convert("refused/a.csv", 1);
    const event = await remove("refused/a.csv");
    world.inject(is("DeleteObject"), DENIED);
    expect(await deliver(event)).toEqual(FAILED);
    expect(await world.deadLetter(event)).toEqual(DONE);
    expect(await results("refused")).toEqual([]);
  });

  describe.runIf(versioned)("deleting one version", () => {
    /** Converts a version for each id, and gives their version ids. */
    async function history(key, ...ids) {
      const versions = [];
      for (const id of ids) {
        await convert(key, id);
        versions.push(await world.service.aws.versionId("input", key));
      }
      return versions;
    }

    test("an old one changes and announces nothing, also once the input has expired", async () => {
      const [first, second] = await history("old/a.csv", 1, 2, 3);
      const event = await remove("old/a.csv", first);
      await expectNoWrite(() => deliver(event));
      await remove("old/a.csv");
      const afterExpiry = await remove("old/a.csv", second);
      await expectNoWrite(() => deliver(afterExpiry, 2));
      expect([await xml("old/a"), typesOf("old/a.csv").length]).toEqual([xmlOf("x", 3), 3]);
    });

    test("the newest brings back the outputs of the one before, and the last takes them", async () => {
      const [first, second] = await history("back/a.csv", 1, 2);
      await deliver(await remove("back/a.csv", second));
      expect(await xml("back/a")).toBe(xmlOf("x", 1));
      await deliver(await remove("back/a.csv", first));
      expect(await results("back")).toEqual([]);
    });

    test.each([false, true])("all of them takes the outputs (events reversed: %s)", async (reversed) => {
      const events = [];
      for (const id of await history("all/a.csv", 1, 2)) events.push(await remove("all/a.csv", id));
      for (const event of reversed ? events.reverse() : events) await deliver(event);
      expect(await results("all")).toEqual([]);
    });

    test("one that was never converted takes the outputs, if that leaves a delete marker current", async () => {
      await history("brief/a.csv", 1);
      const [marked, brief] = [await remove("brief/a.csv"), await upload("brief/a.csv", 2)];
      await deliver(marked);
      await deliver(await remove("brief/a.csv", brief.Records[0].s3.object.versionId));
      await deliver(brief);
      expect(await results("brief")).toEqual([]);
    });

    test("a delete marker brings the outputs back", async () => {
      await history("undo/a.csv", 1);
      const marked = await remove("undo/a.csv");
      await deliver(marked);
      await deliver(await remove("undo/a.csv", marked.Records[0].s3.object.versionId));
      await deliver(marked);
      expect(await xml("undo/a")).toBe(xmlOf("x", 1));
    });
  });
});
