import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { describe, expect, onTestFinished, test } from "vitest";
import { LocalFunction } from "../../local/function.ts";
import { PARAMETER_PATH } from "../../local/service.ts";
import { leaf, xsd } from "../engine/schema/xsd.ts";
import { CSV, csvOf, longIds, mappingOf, notification, useService, xmlOf } from "./harness.ts";

const world = useService();
const head = (Bucket, Key) => world.service.aws.s3.send(new HeadObjectCommand({ Bucket, Key }));
const setParameter = (name, text) => world.proxy.parameters.set(PARAMETER_PATH + name, text);

test("the documented settings are enough, with no context and a localhost endpoint", async () => {
  const { environment, endpoint } = world.service.aws;
  const lambda = new LocalFunction({
    ...environment,
    AWS_ENDPOINT_URL: endpoint.replace("127.0.0.1", "localhost"),
    ROWTREE_OUTPUT: "s3://output/deep/er/",
    ROWTREE_MAPPINGS: "s3://mappings/none/",
  });
  onTestFinished(() => lambda.kill());
  const etag = await world.service.upload("plain/a.csv", CSV);
  const writes = await world.writesDuring(() => lambda.invoke(notification("plain/a.csv", etag)));
  expect(writes.map(({ key }) => key)).toEqual(["deep/er/xml/plain/a.xml", "deep/er/reports/plain/a.csv.json"]);

  const xml = await world.service.output("deep/er/xml/plain/a.xml");
  expect(execFileSync("xmllint", ["--xpath", "string(/root/row[2]/name)", "-"], { input: xml }).toString().trim()).toBe(
    "Bo",
  );
  expect(JSON.parse(await world.service.output("deep/er/reports/plain/a.csv.json"))).toEqual({
    version: 1,
    status: "converted",
    conversionId: expect.stringMatching(/^[0-9a-f]{64}$/),
    sequence: expect.any(Number),
    finishedAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/),
    source: { uri: "s3://input/plain/a.csv", etag, bytes: CSV.length },
    mapping: { uri: expect.any(String), sha256: expect.any(String) },
    input: { encoding: "utf-8", delimiter: ",", quote: '"', skip: 0 },
    rows: { read: 2, converted: 2, rejected: 0, skipped: 0 },
    outputs: [{ format: "xml", uri: "s3://output/deep/er/xml/plain/a.xml", bytes: xml.length }],
    warnings: [{ code: "NO_MAPPING", count: 1, message: expect.stringContaining('"plain" or "default"') }],
  });
  expect(world.eventsOf("plain/a.csv")).toEqual([]);
});

describe("which mapping", () => {
  test("stores are tried in order, the folder's name before default, and a miss is not remembered", async () => {
    const lambda = world.service.newFunction({ ROWTREE_MAPPINGS: "ssm:/first/,s3://mappings/second/" });
    const uriFor = async (key) => {
      await world.service.upload(key, CSV);
      return (await lambda.invoke({ bucket: "input", key })).mapping.uri;
    };
    await world.service.putMapping("second/default.yml", mappingOf("d"));
    expect(await uriFor("order/a.csv")).toBe("s3://mappings/second/default.yml");
    expect(await uriFor("no such: name/a.csv")).toBe("s3://mappings/second/default.yml");
    expect(await uriFor("order.csv")).toBe("s3://mappings/second/default.yml");
    await world.service.putMapping("second/order.json", '{ "version": 1 }');
    expect(await uriFor("order/b.csv")).toBe("s3://mappings/second/order.json");
    world.proxy.parameters.set("/first/order", mappingOf("p"));
    expect(await uriFor("order/c.csv")).toBe("ssm:/first/order");
  });

  test("a mapping in SSM extends another, and reads a lookup table beside it", async () => {
    setParameter("base", "version: 1\nlookups: { names: { file: tables/names.csv, key: id } }");
    setParameter("tables/names.csv", "id,full\n1,Ada Stone\n");
    setParameter("child", 'version: 1\nextends: base.yaml\ndocument:\n  a: ${=lookup("names", id, "full")}');
    expect((await world.convert("child/a.csv", csvOf(1))).status).toBe("converted");
    expect(await world.service.output("xml/child/a.xml")).toContain("<a>Ada Stone</a>");
  });

  test("a mapping in S3 is held to a schema, whose include lies beside it", async () => {
    const root = '<xs:include schemaLocation="https://example.com/a.xsd"/>';
    await world.service.putMapping("xsd/main.xsd", xsd(root));
    await world.service.putMapping("xsd/a.xsd", xsd(leaf("a", "", "xs:boolean")));
    await world.service.putMapping("held.yaml", "version: 1\nschema: xsd/main.xsd\ndocument:\n  a: ${id}");
    expect((await world.convert("held/a.csv", csvOf(1))).status).toBe("converted");
    const { error } = await world.convert("held/b.csv", csvOf(2));
    expect(error).toMatchObject({ code: "SCHEMA_VIOLATION", line: 2, column: "id" });
  });

  test.each(["../outside.yaml", "x/../../outside.yaml", "/outside.yaml", "s3://input/outside.yaml", "ssm:/outside"])(
    "a mapping cannot name %s",
    async (name) => {
      const mapping = `version: 1\nextends: "${name}"\n`;
      await world.service.putMapping("leaving.yaml", mapping);
      setParameter("leaving-ssm", mapping);
      const calls = await world.callsDuring(async () => {
        for (const key of ["leaving/a.csv", "leaving-ssm/a.csv"]) {
          expect((await world.convert(key, CSV)).error).toMatchObject({
            kind: "mapping",
            code: "OUTSIDE_STORE",
            line: 2,
          });
        }
      });
      expect(calls.filter((call) => `${call.key}${call.input.Name}`.includes("outside"))).toEqual([]);
    },
  );

  test("a call may name a mapping that exists, by name only", async () => {
    await world.service.putMapping("chosen.yaml", mappingOf("chosen"));
    await world.service.putMapping("sub/chosen.yaml", mappingOf("chosen"));
    expect((await world.convert("named/a.csv", CSV, { mapping: "chosen" })).requestedMapping).toBe("chosen");
    for (const mapping of ["absent", "", "sub/chosen", "../chosen", "s3://mappings/chosen.yaml"]) {
      expect((await world.call("named/a.csv", { mapping })).error.code).toBe("MAPPING_NOT_FOUND");
    }
    expect(await world.service.output("xml/named/a.xml")).toBe(xmlOf("chosen", 1, 2));
  });

  test("with an input prefix, the folder after it counts, and a mapping can be required", async () => {
    const lambda = world.service.newFunction({ ROWTREE_INPUT: "s3://input/in/", ROWTREE_REQUIRE_MAPPING: "true" });
    await world.service.putMapping("prefixed.yaml", mappingOf("p"));
    const results = [];
    for (const key of ["in/prefixed/a.csv", "in/unknown/a.csv", "prefixed/a.csv"]) {
      await world.service.upload(key, CSV);
      results.push(await lambda.invoke({ bucket: "input", key }));
    }
    expect(results).toMatchObject([
      { outputs: [{ uri: "s3://output/xml/prefixed/a.xml" }] },
      { error: { kind: "mapping", code: "NO_MAPPING" } },
      { status: "ignored" },
    ]);
  });

  test("outputs and lookup tables are never taken for inputs", async () => {
    for (const bucket of ["output", "mappings"]) {
      expect(await world.lambda.invoke({ bucket, key: "a.csv" })).toMatchObject({ status: "ignored" });
    }
  });
});

test("params, fileName, now and adapters", async () => {
  const folder = mkdtempSync(join(tmpdir(), "rowtree-adapters-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "adapters.mjs"), "export const shout = (text) => `${text}!`;");
  const document = 'a: ${=param("dt")}|${=param("__proto__")}|${=fileName()}|${name}|${=now()}';
  await world.service.putMapping(
    "context.yaml",
    `version: 1\nfields: { name: { adapter: shout } }\ndocument:\n  ${document}`,
  );
  const key = "context/dt=2026-12-21/__proto__=p/my.file.CSV.gz";
  await world.service.upload(key, gzipSync(csvOf(1)));
  const lambda = world.service.newFunction({ ROWTREE_ADAPTERS: join(folder, "adapters.mjs") });
  await lambda.invoke({ bucket: "input", key });
  const uploadedAt = (await head("input", key)).LastModified.toISOString().replace(".000", "");
  expect(await world.service.output(`xml/${key}.xml`)).toContain(`<a>2026-12-21|p|my.file|x!|${uploadedAt}</a>`);
});

test("formats, gzip and rejects get their keys and types, and go when a later run does not write them", async () => {
  const lenient = "fields: { id: integer }\nerrors: { maxRejects: 1 }";
  await world.service.putMapping("many.yaml", mappingOf("m", lenient, "formats: [xml, json, jsonl]"));
  await world.convert("many/a.b.csv", csvOf(7));
  const report = await world.convert("many/a.csv", csvOf(1, "x", 2));
  expect(report.rejects).toEqual({ uri: "s3://output/rejects/many/a.csv.jsonl" });
  expect(JSON.parse(await world.service.output(report.rejects.uri))).toMatchObject({
    line: 3,
    column: "id",
    raw: "x,x",
  });
  const keys = [
    "xml/many/a.xml",
    "json/many/a.json",
    "jsonl/many/a.jsonl",
    "rejects/many/a.csv.jsonl",
    "reports/many/a.csv.json",
  ];
  const types = await Promise.all(
    keys.map(async (key) => (await head("output", key)).ContentType.replace("application/", "")),
  );
  expect(types).toEqual(["xml", "json", "x-ndjson", "x-ndjson", "json"]);

  await world.service.putMapping("many.yaml", mappingOf("m", "", "gzip: true"));
  const { outputs } = await world.convert("many/a.csv", csvOf(3), { force: true });
  const packed = await world.service.aws.get("output", "xml/many/a.xml.gz");
  expect(gunzipSync(packed).toString()).toBe(xmlOf("m", 3));
  expect(outputs).toEqual([{ format: "xml", uri: "s3://output/xml/many/a.xml.gz", bytes: packed.length }]);
  expect((await head("output", "xml/many/a.xml.gz")).ContentType).toBe("application/gzip");
  const left = await world.results("many");
  expect(left.filter((key) => !key.includes("a.b."))).toEqual(["reports/many/a.csv.json", "xml/many/a.xml.gz"]);
  expect(left.filter((key) => key.includes("a.b."))).toHaveLength(4);
});

test("split parts replace the earlier ones", async () => {
  await world.service.putMapping("parts.yaml", mappingOf("p", "", "split: { rows: 2, by: name }"));
  await world.convert("parts/a.csv", "id,name\n1,a/b\n2,c\n3,a/b\n4,a/b\n");
  const parts = ["name=a%2Fb/part-00001", "name=a%2Fb/part-00002", "name=c/part-00001"];
  expect((await world.results("parts")).slice(1)).toEqual(parts.map((part) => `xml/parts/a.csv/${part}.xml`));
  await world.convert("parts/a.csv", "id,name\n5,c\n");
  expect((await world.results("parts")).slice(1)).toEqual(["xml/parts/a.csv/name=c/part-00001.xml"]);
  expect(await world.service.output("xml/parts/a.csv/name=c/part-00001.xml")).toBe(xmlOf("p", 5));
});

test("a file that goes bad after parts were uploaded leaves a failed report and the last good output", async () => {
  await world.service.putMapping(
    "late.yaml",
    mappingOf("l", "fields: { name: { enum: [x], required: true } }").replace("$value", '"@n": "${name}", $value'),
  );
  const good = await world.convert("late/a.csv", csvOf(1));
  const kept = await world.service.output("xml/late/a.xml");
  for (const lastRow of ["1,bad\n", "1,worse\n"]) {
    const writes = await world.writesDuring(() => world.convert("late/a.csv", csvOf(...longIds(240)) + lastRow));
    expect(writes.map(({ operation }) => operation)).toEqual(
      expect.arrayContaining(["UploadPart", "AbortMultipartUpload"]),
    );
    expect(await world.service.report("late/a.csv")).toMatchObject({
      status: "failed",
      outputs: [],
      error: { kind: "input", code: "BAD_VALUE", line: 242, column: "name" },
      lastConverted: { conversionId: good.conversionId, outputs: good.outputs },
    });
  }
  expect(await world.service.output("xml/late/a.xml")).toBe(kept);
});

test("an empty object, and a key that is too long for its outputs, get their reports", async () => {
  expect(await world.convert("edge/empty.csv", "")).toEqual(await world.service.report("edge/empty.csv"));
  expect((await world.convert(`edge/${"é".repeat(507)}.csv`, CSV)).error.code).toBe("KEY_TOO_LONG");
  expect((await world.results("edge")).filter((key) => key.startsWith("reports/"))).toHaveLength(2);
});

test("logs, metrics and events tell what happened, without a cell", async () => {
  const lambda = world.service.newFunction({ ROWTREE_METRICS_SERVICE: "shop" });
  await world.service.putMapping("told.yaml", mappingOf("t", "fields: { id: integer }\nerrors: { maxRejects: 1 }"));
  const files = { "told/good.csv": csvOf(1, "secret", 2), "told/bad.csv": csvOf("secret", "secret") };
  for (const [key, text] of Object.entries(files))
    await lambda.invoke(notification(key, await world.service.upload(key, text)), 60_000);

  const lines = lambda.logs.map((line) => JSON.parse(line));
  expect(lines.filter((line) => line.level)).toMatchObject([
    { message: "Converted", requestId: expect.any(String), source: { uri: "s3://input/told/good.csv" } },
    { message: "Failed", error: { kind: "input" } },
  ]);
  const metrics = lines.filter((line) => line._aws);
  const BytesWritten = xmlOf("t", 1, 2).length;
  expect(metrics).toMatchObject([
    {
      service: "shop",
      FilesConverted: 1,
      RowsConverted: 2,
      RowsRejected: 1,
      BytesRead: files["told/good.csv"].length,
      BytesWritten,
    },
    { service: "shop", FilesFailed: 1, Duration: expect.any(Number) },
  ]);
  expect(metrics[0]._aws.CloudWatchMetrics).toMatchObject([{ Namespace: "rowtree", Dimensions: [["service"]] }]);

  const report = await world.service.report("told/bad.csv");
  const { conversionId, source, rows } = report;
  expect(world.eventsOf("told/bad.csv")).toMatchObject([
    {
      source: "rowtree",
      "detail-type": "Conversion Failed",
      detail: {
        conversionId,
        source,
        rows,
        error: { code: report.error.code },
        report: { uri: "s3://output/reports/told/bad.csv.json" },
      },
    },
  ]);
  expect(JSON.stringify([lambda.logs, world.proxy.events])).not.toContain("secret");
});
