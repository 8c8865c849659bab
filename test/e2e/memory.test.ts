import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { largeNote, largeWorkbook } from "../engine/sources/packing.ts";
import { csvOf, longIds, mappingOf, useService, xmlOf } from "./harness.ts";

const world = useService();
const MIB = 1024 * 1024;
const md5 = (data) => createHash("md5").update(data).digest("hex");

test("200 MB go from bucket to bucket in under 256 MiB", async () => {
  const text = "Müller & Söhne ".repeat(10).trim();
  const rows = Math.ceil(200e6 / Buffer.byteLength(`7,${text}\n`));
  const repeated = (head, row, tail = "") =>
    Buffer.concat([Buffer.from(head), Buffer.alloc(rows * Buffer.byteLength(row), row), Buffer.from(tail)]);
  await world.service.upload("big/a.csv", repeated("id,name\n", `7,${text}\n`));

  const lambda = world.service.newFunction();
  const report = await lambda.invoke({ bucket: "input", key: "big/a.csv" });
  expect(report.rows.converted).toBe(rows);
  expect(lambda.peakMemoryBytes).toBeLessThan(256 * MIB);
  const row = `  <row>\n    <id>7</id>\n    <name>${text.replaceAll("&", "&amp;")}</name>\n  </row>\n`;
  const expected = repeated('<?xml version="1.0" encoding="UTF-8"?>\n<root>\n', row, "</root>\n");
  expect(md5(await world.service.aws.get("output", "xml/big/a.xml"))).toBe(md5(expected));
}, 300_000);

test("a sheet of 500,000 rows goes from bucket to bucket in under 300 MiB", async () => {
  const rows = 500_000;
  await world.service.putMapping(
    "sheet.yaml",
    "version: 1\nfields: { id: integer, day: date }\noutput: { formats: [jsonl] }",
  );
  await world.service.upload("sheet/a.xlsx", largeWorkbook(rows));

  const lambda = world.service.newFunction();
  const report = await lambda.invoke({ bucket: "input", key: "sheet/a.xlsx", mapping: "sheet" });
  expect(report.rows.converted).toBe(rows);
  expect(lambda.peakMemoryBytes).toBeLessThan(300 * MIB);
  const lines = Array.from({ length: rows }, (_, id) => `{"id":${id},"note":"${largeNote(id)}","day":"2026-03-14"}\n`);
  expect(md5(await world.service.output(report.outputs[0].uri))).toBe(md5(lines.join("")));
}, 300_000);

test("over a thousand parts wait in S3, unseen until the last is there", async () => {
  await world.service.putMapping("parts.yaml", mappingOf("p", "", "split: { rows: 1 }"));
  const ids = longIds(1100);
  await world.service.upload("parts/a.csv", csvOf(...ids));
  // Left to itself on a large machine, V8 lets the garbage of so many requests pile up.
  const lambda = world.service.newFunction({
    AWS_LAMBDA_FUNCTION_MEMORY_SIZE: "256",
    NODE_OPTIONS: "--max-semi-space-size=8 --max-old-space-size=96",
  });
  const writes = await world.writesDuring(() => lambda.invoke({ bucket: "input", key: "parts/a.csv" }));
  const operations = writes.map(({ operation }) => operation);
  expect(operations.filter((name) => name === "UploadPart").length).toBeGreaterThan(700);
  expect(operations.findIndex((name) => /PutObject|Complete/.test(name))).toBe(
    operations.lastIndexOf("UploadPart") + 1,
  );
  expect(lambda.peakMemoryBytes).toBeLessThan(256 * MIB);
  expect(await world.service.output("xml/parts/a.csv/part-01100.xml")).toBe(xmlOf("p", ids[1099]));

  // More than one page of the listing has to go.
  await world.convert("parts/a.csv", csvOf(1));
  expect(await world.results("parts")).toEqual(["reports/parts/a.csv.json", "xml/parts/a.csv/part-00001.xml"]);
}, 300_000);
