// What reports and events tell about a file that went wrong.
import { beforeAll, describe, expect, test } from "vitest";
import { csvOf, DENIED, DONE, FAILED, is, longIds, mappingOf, useService, xmlOf } from "./harness.ts";

const world = useService();
const ALWAYS = Number.POSITIVE_INFINITY;

beforeAll(async () => {
  const lenient = (errors) => mappingOf("x", `fields: { id: integer }\nerrors: { ${errors} }`);
  await world.service.putMapping("few.yaml", lenient("maxRejects: 1"));
  await world.service.putMapping("share.yaml", lenient("maxRejects: 10%, rejectsFormat: csv"));
});

test.each([
  ["mistyped/a.csv", [1], ["NO_MAPPING"]],
  ["few/all.csv", ["bad"], ["ALL_ROWS_REJECTED"]],
  ["few/some.csv", [1, "bad"], []],
  ["few/none.csv", [], []],
])("the event of %s has its warning codes", async (key, ids, warningCodes) => {
  await world.convert(key, csvOf(...ids));
  expect(world.eventsOf(key)).toMatchObject([{ detail: { status: "converted", warningCodes } }]);
});

describe("after TOO_MANY_REJECTS", () => {
  const FAILED_REJECTS = "failed-rejects/few/a.csv.jsonl";
  const rawOf = async (uri) =>
    (await world.service.output(uri))
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line).raw);

  test("the bad rows so far are kept beside the last good results, until the next verdict", async () => {
    const good = await world.convert("few/a.csv", csvOf(1, "old"));
    for (const bad of ["b", "c"]) {
      const event = await world.upload("few/a.csv", csvOf("a", 2, bad, "unread"));
      await world.deliver(event);
      expect(await world.writesDuring(() => world.deliver(event, 2))).toEqual([]);
      expect(await world.service.report("few/a.csv")).toMatchObject({
        error: { code: "TOO_MANY_REJECTS" },
        rejects: { uri: `s3://output/${FAILED_REJECTS}` },
        lastConverted: { outputs: good.outputs, rejects: good.rejects },
      });
      expect(await rawOf(FAILED_REJECTS)).toEqual(["a,x", `${bad},x`]);
    }
    expect([await rawOf(good.rejects.uri), await world.service.output("xml/few/a.xml")]).toEqual([
      ["old,x"],
      xmlOf("x", 1),
    ]);

    for (const next of ['id\n"open', csvOf(3)]) {
      await world.convert("few/a.csv", csvOf("a", "b"));
      expect(await world.convert("few/a.csv", next)).not.toHaveProperty("rejects");
      expect(await world.service.output(FAILED_REJECTS)).toBeUndefined();
    }
  });

  test.each([false, true])(
    "those of a killed run go with its redelivery (the next upload first: %s)",
    async (nextFirst) => {
      const key = `few/killed-${nextFirst}.csv`;
      const bad = await world.upload(key, csvOf("a", "b"));
      world.proxy.afterCall = (call) => (is("PutObject", "failed-rejects/")(call) ? world.lambda.kill() : undefined);
      await expect(world.deliver(bad)).rejects.toThrow("SIGKILL");
      const good = await world.upload(key, csvOf(1));
      if (nextFirst) await world.deliver(good);
      await world.deliver(bad, 2);
      expect(await world.service.aws.keys("output", `failed-rejects/${key}`)).toEqual([]);
    },
  );

  test("they are in the mapping's format, and whole at any size", async () => {
    const ids = longIds(200);
    const { rejects } = await world.convert("share/a.csv", csvOf(...ids));
    expect(rejects.uri).toBe("s3://output/failed-rejects/share/a.csv.csv");
    const lines = (await world.service.output(rejects.uri)).trimEnd().split("\n");
    expect([lines.length, lines.at(-1).includes(ids.at(-1))]).toEqual([201, true]);
  });
});

test.each([
  [DENIED, "ACCESS_DENIED"],
  [{ kind: "error", status: 400, code: "KMS.DisabledException" }, "AWS_ERROR"],
])("the dead letter of an input whose KMS key cannot be used says so: %j", async (fault, code) => {
  const event = await world.upload(`kms/${code}.csv`, csvOf(1));
  // HeadObject does not use the key.
  world.inject(is("GetObject", "kms/"), fault, ALWAYS);
  expect([await world.deliver(event), await world.deadLetter(event)]).toEqual([FAILED, DONE]);
  expect((await world.service.report(`kms/${code}.csv`)).error).toMatchObject({
    code,
    message: expect.stringContaining(`cannot read s3://input/kms/${code}.csv`),
    hint: expect.stringContaining("KMS key"),
  });
});

describe("an archived object", () => {
  const ARCHIVED = { kind: "error", status: 403, code: "InvalidObjectState" };

  test("fails for good as an input, and converts once it is restored", async () => {
    const event = await world.upload("few/cold.csv", csvOf(1));
    const injected = world.inject(is("GetObject", "few/cold"), ARCHIVED, ALWAYS);
    expect([await world.deliver(event), injected.count]).toEqual([DONE, 1]);
    const { error } = await world.service.report("few/cold.csv");
    expect(error).toMatchObject({ kind: "input", code: "SOURCE_ARCHIVED", hint: expect.stringContaining("Restore") });
    world.proxy.intercept = undefined;
    expect((await world.call("few/cold.csv")).status).toBe("converted");
  });

  test("is not blamed on a policy as a mapping", async () => {
    world.inject(is("GetObject", "frozen.yaml"), ARCHIVED, ALWAYS);
    await expect(world.convert("frozen/a.csv", csvOf(1))).rejects.toThrow(/frozen.yaml.*AWS_ERROR.*Restore it/);
  });
});
