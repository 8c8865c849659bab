// From an upload, through the bucket's own notification and the queue.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { exampleFile } from "../../local/example.ts";
import { PARAMETER_PATH } from "../../local/service.ts";
import { fixture, sheetOf, zipOf } from "../engine/sources/packing.ts";
import { CSV, mappingOf, useService, xmlOf } from "./harness.ts";

const world = useService({ workers: 1, settings: { ROWTREE_INCLUDE: '["*.{csv,txt,xlsx,xlsm,zip}"]' } });

test.each(["a b", "a+b", "100%", "%20%2B", "é/ü 日本😀", "k=v&w?x#y", "a//b", "<'\">"])("the key %s", async (name) => {
  await world.service.putMapping("s3.yaml", mappingOf("s3"));
  world.proxy.parameters.set(`${PARAMETER_PATH}parameter`, mappingOf("parameter"));
  for (const folder of ["s3", "parameter"]) {
    await world.service.convert(`${folder}/${name}.csv`, "id\n0\n");
    const { outputs } = await world.service.convert(`${folder}/${name}.csv`, CSV);
    expect(outputs).toMatchObject([{ uri: `s3://output/xml/${folder}/${name}.xml` }]);
    expect(await world.service.output(outputs[0].uri)).toBe(xmlOf(folder, 1, 2));
  }
});

test("workbooks, archives and fixed-width files are converted, each to a key of its own", async () => {
  const { service } = world;
  await service.putMapping("kinds.yaml", mappingOf("k", "input: { widths: [2], sheet: Data }"));
  const uploads = [
    ["a.xlsx", sheetOf([["id"], [1]]), "a.xlsx.csv.xml", 1],
    ["a.XLSM", sheetOf([["id"], [2]]), "a.XLSM.csv.xml", 2],
    ["a.zip", zipOf({ "b.txt": "id\n3 \n" }), "a.zip.csv.xml", 3],
    ["a.xlsx.csv", "id\n4 \n", "a.xlsx.xml", 4],
    ["a.txt", "id\n5 \n", "a.txt.xml", 5],
  ];
  for (const [name, body] of uploads) await service.convert(`kinds/${name}`, body);
  for (const [, , key, id] of uploads) expect(await service.output(`xml/kinds/${key}`)).toBe(xmlOf("k", id));
  expect(JSON.parse(await service.output("reports/kinds/a.zip.json")).input.member).toBe("b.txt");

  const failed = await service.convert("kinds/a.xlsx", fixture("two-sheets"));
  expect(failed).toMatchObject({ status: "failed", error: { kind: "input", code: "SHEET_NOT_FOUND" } });
});

test("a consumer follows the event to the report, and reads the JSON Lines", async () => {
  const { service } = world;
  await service.putMapping(
    "lake.yaml",
    "version: 1\nfields: { id: integer }\noutput: { formats: [jsonl], gzip: true }",
  );
  const consume = async ({ detail }) => {
    const { outputs } = JSON.parse(await service.output(detail.report.uri));
    const key = outputs[0].uri.replace("s3://output/", "");
    const lines = gunzipSync(await service.aws.get("output", key))
      .toString()
      .trimEnd()
      .split("\n");
    return { key, records: lines.map((line) => JSON.parse(line)) };
  };
  const consumed = new Promise((resolve) => world.proxy.eventTargets.push(resolve)).then(consume);
  await service.upload("lake/dt=2026-12-21/a.csv", CSV);
  expect(await consumed).toEqual({
    key: "jsonl/lake/dt=2026-12-21/a.jsonl.gz",
    records: [
      { id: 1, name: "Ada" },
      { id: 2, name: "Bo" },
    ],
  });
});

test("npm start prints the XML and the report", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["local/start.ts"]);
  expect(stdout).toContain("<name>Müller &amp; Söhne, Köln</name>");
  expect(stdout).toContain('"status": "converted"');
});

test("npm run dev takes the uploads that it describes, and stops when it is interrupted", async () => {
  const dev = spawn(process.execPath, ["local/dev.ts"], { env: { ...process.env, PORT: "0" } });
  onTestFinished(() => dev.kill());
  const [banner] = await once(dev.stdout, "data");
  const [upload, xml] = [...String(banner).matchAll(/curl .*?(http:\S+)/g)].map((match) => match[1]);
  await fetch(upload, { method: "PUT", body: Buffer.from(exampleFile("input.csv")) });
  await vi.waitFor(async () => expect(await (await fetch(xml)).text()).toContain('<order id="B2"'), 60_000);
  dev.kill("SIGINT");
  expect(await once(dev, "exit")).toEqual([0, null]);
});

test("the manual shows the report and the event as they are", async () => {
  await world.service.putMapping("orders.yaml", exampleFile("mapping.yaml"));
  const report = await world.service.convert("orders/a.csv", exampleFile("input.csv"));
  const manual = readFileSync("docs/service.md", "utf8");
  const shown = (tag) =>
    JSON.parse(manual.split(`\`\`\`json ${tag}\n`)[1].split("```")[0], (key, value) =>
      ["finishedAt", "sequence"].includes(key) || value.endsWith?.("…") ? expect.any(value.constructor) : value,
    );
  expect(report).toEqual(shown("report"));
  expect(world.eventsOf("orders/a.csv")[0].detail).toEqual(shown("event"));
});
