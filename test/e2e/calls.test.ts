// Direct calls, and how they get along with the events and dead letters of the same file.
import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { csvOf, DONE, mappingOf, notification, queued, useService, xmlOf } from "./harness.ts";

const world = useService();
const upload = async (key, ...ids) => notification(key, await world.service.upload(key, csvOf(...ids)));
const xml = (name) => world.service.output(`xml/v/${name}.xml`);

beforeAll(async () => {
  for (const name of ["v", "alt"]) await world.service.putMapping(`${name}.yaml`, mappingOf(name));
});

describe("a mapping that a call named", () => {
  test("outlasts that upload's event, but not a new upload or a call that names none", async () => {
    const event = await upload("v/a.csv", 1);
    await world.call("v/a.csv", { mapping: "alt" });
    expect(await world.writesDuring(() => world.lambda.invoke(queued([event])))).toEqual([]);
    expect(await xml("a")).toBe(xmlOf("alt", 1));
    await world.lambda.invoke(queued([await upload("v/a.csv", 2)]));
    expect(await xml("a")).toBe(xmlOf("v", 2));
    await world.call("v/a.csv", { mapping: "alt" });
    expect(await world.call("v/a.csv")).not.toHaveProperty("requestedMapping");
    expect(await xml("a")).toBe(xmlOf("v", 2));
  });

  test("is undone as the hint says, if it was mistyped", async () => {
    await upload("v/typo.csv", 1);
    const { hint } = (await world.call("v/typo.csv", { mapping: "atl" })).error;
    expect(hint).toMatch(/^Check the name's spelling.*the folder's mapping, call the function .* without "mapping"/);
    expect((await world.call("v/typo.csv", { mapping: "alt.yaml" })).error.hint).toMatch(/^Give the name alone/);
    expect(await world.call("v/typo.csv")).not.toHaveProperty("requestedMapping");
    expect(await xml("typo")).toBe(xmlOf("v", 1));
  });

  test("outlasts an event whose run was already under way", async () => {
    const event = await upload("v/race.csv", 1);
    const other = world.service.newFunction();
    const overtaken = world.inject(
      (call) => call.operation === "GetObject" && call.bucket === "input",
      async () => void (await other.invoke({ bucket: "input", key: "v/race.csv", mapping: "alt" })),
    );
    expect(await world.lambda.invoke(queued([event]))).toEqual(DONE);
    expect([overtaken.count, await xml("race")]).toEqual([1, xmlOf("alt", 1)]);
  });
});

describe("a call that ends as a dead letter", () => {
  async function deadLetter(key, call, sent) {
    const event = queued([{ bucket: "input", key, ...call }], { arn: world.service.deadLetterQueue.arn });
    event.Records[0].attributes.SentTimestamp = String(sent);
    expect(await world.lambda.invoke(event)).toEqual(DONE);
    return world.service.report(key);
  }

  test.each([
    ["other", {}, { mapping: "alt", force: true }, -5000],
    ["older", { mapping: "alt" }, { mapping: "alt", force: true }, 5000],
    ["plain", {}, { force: true }, 5000],
  ])("gets its failed report: %s", async (name, earlier, call, delay) => {
    const key = `v/${name}.csv`;
    const good = await world.convert(key, csvOf(1), earlier);
    const report = await deadLetter(key, call, Date.parse(good.finishedAt) + delay);
    expect(report).toMatchObject({ error: { code: "DEAD_LETTER" }, lastConverted: { outputs: good.outputs } });
    expect(report.requestedMapping).toBe(call.mapping);
    expect(world.eventsOf(key).at(-1)["detail-type"]).toBe("Conversion Failed");
  });

  test("changes nothing if it has since been served", async () => {
    const [call, sent] = [{ mapping: "alt", force: true }, Date.now()];
    const good = await world.convert("v/served.csv", csvOf(1), call);
    expect(await deadLetter("v/served.csv", call, sent)).toEqual(good);
  });
});

test("a misspelt key is refused, and an unrelated one is not", async () => {
  await upload("v/keys.csv", 1);
  const file = { bucket: "input", key: "v/keys.csv" };
  for (const [call, message] of [
    [{ ...file, maping: "alt" }, /"maping".*"mapping".*BAD_EVENT/],
    [{ ...file, Force: true }, /"Force". Did you mean "force"/],
    [{ Bucket: file.bucket, Key: file.key }, /"Bucket". Did you mean "bucket"/],
    [{ ...file, versionId: "3" }, /takes no "versionId"/],
    [{ ...file, version_id: "3" }, /takes no "versionId"/],
  ]) {
    await expect(world.lambda.invoke(call)).rejects.toThrow(message);
  }
  const state = { source: "x", format: "x", version: 1, keys: [], ticket: 1, versionId: null };
  expect((await world.lambda.invoke({ ...file, ...state })).status).toBe("converted");
});

test("a report names the file that a mapping's fault is in", async () => {
  const { service } = world;
  await service.putMapping("parts/base.yaml", "version: 1\nwrong: 1");
  await service.putMapping("child.yaml", mappingOf("x", "extends: parts/base.yaml"));
  await service.putMapping("parts/table.csv", 'code,name\nA,a\nB,"b');
  await service.putMapping("looks.yaml", mappingOf("x", "lookups: { t: { file: parts/table.csv, key: code } }"));
  const errorOf = async (key, body = csvOf(1)) => (await world.convert(key, body)).error;
  expect(await errorOf("child/a.csv")).toMatchObject({ uri: "s3://mappings/parts/base.yaml", line: 2 });
  expect(await errorOf("looks/a.csv")).toMatchObject({ uri: "s3://mappings/parts/table.csv", line: 3 });
  const misfit = await errorOf("v/misfit.csv", "a,b\n1,2\n");
  expect(misfit).toMatchObject({ kind: "input", code: "MISSING_COLUMN" });
  expect(misfit).not.toHaveProperty("uri");
});

test("the mapping that is deployed by default converts the example's input", async () => {
  await world.service.putMapping("orders.yaml", readFileSync("mappings/orders.yaml"));
  const report = await world.convert("orders/a.csv", readFileSync("examples/orders/input.csv"));
  expect(report).toMatchObject({ status: "converted", rows: { converted: 3 } });
  expect(await world.service.output("xml/orders/a.xml")).toContain("<customer>Ada Stone</customer>");
});

describe("an event's sequence", () => {
  const detailsOf = (key) => world.eventsOf(key).map(({ detail }) => detail);
  const expectGrowing = (details) => {
    for (let at = 1; at < details.length; at++) expect(details[at].sequence).toBeGreaterThan(details[at - 1].sequence);
  };

  test("tells a return to an earlier mapping from a repeat", async () => {
    await upload("v/back.csv", 1);
    for (const mapping of ["v", "alt", "v", "v"]) await world.call("v/back.csv", { mapping });
    const [first, second, third, repeat] = detailsOf("v/back.csv");
    expect(third.conversionId).toBe(first.conversionId);
    expectGrowing([first, second, third]);
    expect(repeat).toEqual(third);
    expect(await world.service.report("v/back.csv")).toMatchObject({
      sequence: third.sequence,
      finishedAt: third.finishedAt,
    });
  });

  test("grows although the last report came from a clock that is ahead", async () => {
    await upload("v/clock.csv", 1);
    const report = await world.call("v/clock.csv");
    const sequence = report.sequence + 3_600_000;
    await world.service.aws.put("output", "reports/v/clock.csv.json", JSON.stringify({ ...report, sequence }));
    expect((await world.call("v/clock.csv", { force: true })).sequence).toBe(sequence + 1);
  });

  test("goes on growing through deletions", async () => {
    const lambda = world.service.newFunction({ ROWTREE_DELETE_OUTPUTS: "true" });
    for (const id of [1, 2]) {
      const event = await upload("v/anew.csv", id);
      await lambda.invoke(event);
      await world.service.delete("v/anew.csv");
      await lambda.invoke({ Records: [{ ...event.Records[0], eventName: "ObjectRemoved:Delete" }] });
    }
    const details = detailsOf("v/anew.csv");
    expect(details.map(({ status }) => status)).toEqual(["converted", "deleted", "converted", "deleted"]);
    expectGrowing(details);
  });
});
