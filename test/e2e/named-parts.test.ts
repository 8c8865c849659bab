import { beforeAll, expect, test } from "vitest";
import { csvOf, mappingOf, useService, xmlOf } from "./harness.ts";

const world = useService();
const NAMED = 'split: { by: id, name: "${id}", index: { name: index } }';
const outputsIn = async (folder) => (await world.results(folder)).filter((key) => !key.startsWith("reports/"));

beforeAll(() => world.service.putMapping("default.yaml", mappingOf("p", "", NAMED)));

test("named parts replace the earlier ones, and their index comes after them", async () => {
  const ids = Array.from({ length: 40 }, (_, n) => `A/${n}`);
  await world.service.upload("named/a.csv", csvOf(...ids));
  const writes = await world.writesDuring(() => world.call("named/a.csv"));
  expect(writes.slice(40).map(({ key }) => key)).toEqual(["xml/named/a.csv/index.xml", "reports/named/a.csv.json"]);
  expect(await world.service.output("xml/named/a.csv/A_7.xml")).toBe(xmlOf("p", "A/7"));

  const failed = await world.convert("named/a.csv", csvOf("b", "B"));
  expect([failed.error.code, failed.lastConverted.outputs.length]).toEqual(["DUPLICATE_NAME", 41]);
  await world.convert("named/a.csv", csvOf("A/7", "b"));
  expect(await outputsIn("named")).toEqual(["A_7", "b", "index"].map((name) => `xml/named/a.csv/${name}.xml`));
});

test("parts that no report lists are removed too, also under a mapping that does not split", async () => {
  await world.service.upload("lost/a.csv", csvOf("x"));
  world.inject(
    ({ key, operation }) => operation === "PutObject" && key.startsWith("reports/"),
    { kind: "error", status: 403, code: "AccessDenied" },
    9,
  );
  await expect(world.call("lost/a.csv")).rejects.toThrow("ACCESS_DENIED");
  world.proxy.intercept = undefined;
  expect(await world.results("lost")).toEqual(["xml/lost/a.csv/index.xml", "xml/lost/a.csv/x.xml"]);
  await world.service.putMapping("lost.yaml", mappingOf("p"));
  await world.call("lost/a.csv", { force: true });
  expect(await outputsIn("lost")).toEqual(["xml/lost/a.xml"]);
});

test("an input neither replaces nor removes what another has under the key of a named part", async () => {
  await world.service.putMapping("whole.yaml", mappingOf("whole"));
  await world.convert("both/a.csv/x.csv", csvOf(1), { mapping: "whole" });
  expect((await world.convert("both/a.csv", csvOf("y"))).status).toBe("converted");
  expect((await world.convert("both/a.csv", csvOf("x"))).error).toMatchObject({ kind: "input", code: "KEY_TAKEN" });
  expect((await world.convert("both/a.csv/y.csv", csvOf(2), { mapping: "whole" })).error.code).toBe("KEY_TAKEN");
  expect(await world.service.output("xml/both/a.csv/x.xml")).toBe(xmlOf("whole", 1));
  expect(await world.service.output("xml/both/a.csv/y.xml")).toBe(xmlOf("p", "y"));
});

test("a key that is too long for S3 names its row", async () => {
  await world.service.putMapping("long.yaml", mappingOf("p", "", "split: { by: id }"));
  const { error } = await world.convert("long/a.csv", csvOf("a".repeat(300), "b".repeat(1000)));
  expect(error).toMatchObject({ code: "KEY_TOO_LONG", line: 3 });
});

test("small parts that outgrow the memory still take one request each", async () => {
  const mapping = `version: 1\ndocument: { d: "\${id}${"x".repeat(30_000)}" }\noutput: { split: { by: id, name: "\${id}" } }`;
  await world.service.putMapping("small.yaml", mapping);
  await world.service.upload("small/a.csv", csvOf(...Array.from({ length: 600 }, (_, n) => n)));
  const writes = await world.writesDuring(() => world.call("small/a.csv"));
  expect(writes.map(({ operation }) => operation)).toEqual(new Array(601).fill("PutObject"));
  for (const id of [98, 599]) {
    expect(await world.service.output(`xml/small/a.csv/${id}.xml`)).toContain(`<d>${id}${"x".repeat(30_000)}</d>`);
  }
}, 120_000);

test("rejects as CSV have a key and a type of their own, and replace those in JSON Lines", async () => {
  for (const format of ["jsonl", "csv"]) {
    const errors = `fields: { id: integer }\nerrors: { maxRejects: 1, rejectsFormat: ${format} }`;
    await world.service.putMapping("mend.yaml", mappingOf("p", errors));
    const { rejects } = await world.convert("mend/a.csv", csvOf(1, "two"), { force: true });
    expect(rejects.uri).toBe(`s3://output/rejects/mend/a.csv.${format}`);
  }
  expect(await outputsIn("mend")).toEqual(["rejects/mend/a.csv.csv", "xml/mend/a.xml"]);
  const response = await fetch(`${world.service.aws.endpoint}/output/rejects/mend/a.csv.csv`);
  expect(response.headers.get("content-type")).toBe("text/csv");
  expect(await response.text()).toMatch(/^id,name,reject_reason\ntwo,x,"line 3: /);
});
