// Which uploads are converted, and with which version of their mapping.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { PARAMETER_PATH } from "../../local/service.ts";
import { CSV, is, mappingOf, queued, useService, xmlOf } from "./harness.ts";

const world = useService();

/** Those of the keys whose upload is not ignored. */
async function taken(keys, lambda = world.lambda) {
  const found = [];
  for (const key of keys) if ((await lambda.invoke(await world.upload(key, CSV))).status !== "ignored") found.push(key);
  return found;
}

test("by default only text tables are taken, and no working files", async () => {
  const tables = ["d/a.csv", "d/a.TSV.gz", "d/_a.txt", "d/.a.csv", "d/_temporary.csv", "d/_started_1.csv", "d/a\n.csv"];
  const kinds = ["d/a.xlsx", "d/a.zip", "d/a.psv", "d/0000_part_00", "d/a.json"];
  const working = ["d/_temporary/0/a.csv", ".spark-staging-1/k=v/a.csv", "d/._a.csv", "d/.hive-staging_1/a.csv"];
  expect(await taken([...tables, ...kinds, ...working])).toEqual(tables);
});

test("the unfinished copies of Hadoop, distcp and Flink are not taken, nor is a folder that exclude names", async () => {
  const lambda = world.service.newFunction({ ROWTREE_INCLUDE: '["unload/**"]', ROWTREE_EXCLUDE: '["archive"]' });
  const uuid = "bd053eb0-5ecf-4c85-8433-9eff486ac334";
  const inUnload = (...names) => names.map((name) => `unload/${name}`);
  const finished = inUnload("0000_part_00", "orders.inprogress.csv", "a._COPYING_.csv", "_a_tmp_1.csv");
  const hadoop = inUnload("0000_part_00._COPYING_", ".distcp.tmp.attempt_1_0001_m_000000_0.1766000000000");
  const flink = inUnload(`.part-0-0.inprogress.${uuid}`, ".part-0-0.inprogress", `_part-0-0_tmp_${uuid}`);
  expect(await taken([...finished, ...hadoop, ...flink, "unload/archive/a.csv"], lambda)).toEqual(finished);
});

test("patterns count from the input prefix, and the last exclude that matches decides", async () => {
  const lambda = world.service.newFunction({
    ROWTREE_INPUT: "s3://input/in/",
    ROWTREE_INCLUDE: '["o/**"]',
    ROWTREE_EXCLUDE: '["*.bak", "!keep.bak", "!o/_temporary/**"]',
  });
  const wanted = ["in/o/a", "in/o/keep.bak", "in/o/_temporary/a.bak"];
  const others = ["o/a", "in/p/a.csv", "in/o/a.bak", "in/o/_SUCCESS", "in/o/.a.crc", "in/o/a.json", "in/o/p/"];
  expect(await taken([...wanted, ...others], lambda)).toEqual(wanted);
});

test("a call that names a mapping converts any key of the input, each to its own output", async () => {
  await world.service.putMapping("any.yaml", mappingOf("any"));
  const outputs = {
    "n/a": "n/a.csv",
    "n/a.csv": "n/a",
    "n/a.dat": "n/a.dat.csv",
    "n/_temporary/a.csv": "n/_temporary/a",
  };
  for (const key of Object.keys(outputs)) await world.convert(key, `id,name\n${key},x\n`, { mapping: "any" });
  for (const [key, stem] of Object.entries(outputs)) {
    expect(await world.service.output(`xml/${stem}.xml`)).toBe(xmlOf("any", key));
  }
  expect(await world.call("n/a.dat")).toMatchObject({ status: "ignored" });
  const own = { bucket: "output", key: "xml/n/a.xml", mapping: "any" };
  expect(await world.lambda.invoke(own)).toMatchObject({ status: "ignored" });
});

test("an empty file fails unless that is allowed", async () => {
  expect((await world.convert("empty/a.csv", "")).error.code).toBe("EMPTY_INPUT");
  const lenient = world.service.newFunction({ ROWTREE_ALLOW_EMPTY_INPUTS: "true" });
  const report = await lenient.invoke({ bucket: "input", key: "empty/a.csv", force: true });
  expect(report).toMatchObject({ status: "converted", rows: { read: 0 } });
});

describe("the mapping cache", () => {
  /** Until an answer that is fetched counts as later than all uploads so far. */
  const outwaitClockMargin = () => sleep(2100);

  test("an upload right after an edit gets the edit", async () => {
    for (const root of ["one", "two", "three"]) {
      await world.service.putMapping("edited.yaml", mappingOf(root));
      await world.deliver(await world.upload("edited/a.csv", CSV));
      expect(await world.service.output("xml/edited/a.xml")).toBe(xmlOf(root, 1, 2));
    }
  });

  test("a direct call, or a new Batch Operations job, gets an edit that was made just before it", async () => {
    await world.service.upload("called/a.csv", CSV);
    await outwaitClockMargin();
    const runJob = (id) => {
      const tasks = [{ taskId: "t", s3Bucket: "input", s3Key: "called/a.csv" }];
      return world.lambda.invoke({ invocationSchemaVersion: "2.0", job: { id }, tasks });
    };
    const call = () => world.call("called/a.csv");
    const callByName = () => world.call("called/a.csv", { mapping: "called" });
    for (const [index, convert] of [call, call, callByName, runJob, runJob].entries()) {
      await world.service.putMapping("called.yaml", mappingOf(`edit${index}`));
      await convert(`job${index}`);
      expect(await world.service.output("xml/called/a.xml")).toBe(xmlOf(`edit${index}`, 1, 2));
    }

    // The later tasks of one job share what it has read.
    await outwaitClockMargin();
    await runJob("job4");
    const calls = await world.callsDuring(() => runJob("job4"));
    expect(calls.filter(({ bucket }) => bucket === "mappings")).toEqual([]);
  });

  test("a backlog asks for each name once, found or not, and a later call sees a mapping that was added", async () => {
    const events = [];
    for (let n = 0; n < 10; n++) events.push(await world.upload(`backlog/${n}.csv`, CSV));
    await outwaitClockMargin();
    const calls = await world.callsDuring(() => world.lambda.invoke(queued(events)));
    const asked = calls.filter(is("GetParameter")).map(({ input }) => input.Name);
    expect(asked).toEqual([`${PARAMETER_PATH}backlog`, `${PARAMETER_PATH}default`]);
    expect((await world.call("backlog/1.csv", { mapping: "added" })).error.code).toBe("MAPPING_NOT_FOUND");

    for (const name of ["backlog", "added"]) world.proxy.parameters.set(PARAMETER_PATH + name, mappingOf(name));
    const retry = queued([{ bucket: "input", key: "backlog/0.csv" }]);
    retry.Records[0].attributes.SentTimestamp = String(Date.now());
    await world.lambda.invoke(retry);
    await world.call("backlog/1.csv", { mapping: "added" });
    expect(await world.service.output("xml/backlog/0.xml")).toBe(xmlOf("backlog", 1, 2));
    expect(await world.service.output("xml/backlog/1.xml")).toBe(xmlOf("added", 1, 2));
  });
});
