import { gzipSync } from "node:zlib";
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { expect, test } from "vitest";
import { exampleFile } from "../../local/example.ts";
import { DONE, longIds, mappingOf, notification, queued, useService, xmlOf } from "./harness.ts";

const world = useService({ workers: 0, settings: { ROWTREE_UNMARSHAL: "true" } });
const idsOf = (text) => text.trimEnd().split(/\r?\n/).slice(1);

test("without the setting, documents are ignored", async () => {
  await world.service.upload("off/a.xml", xmlOf("off", 1));
  const plain = world.service.newFunction({ ROWTREE_UNMARSHAL: "" });
  expect(await plain.invoke(notification("off/a.xml"))).toMatchObject({ status: "ignored" });
  expect(await world.results("off")).toEqual([]);
});

test("a queued document becomes CSV that converts to the same document, with a report and an event", async () => {
  const { service } = world;
  await service.putMapping("orders.yaml", exampleFile("mapping.yaml"));
  await world.convert("orders/a.csv", exampleFile("input.csv"));
  const xml = await service.output("xml/orders/a.xml");

  const etag = await service.upload("orders/a.xml", xml);
  expect(await world.lambda.invoke(queued([notification("orders/a.xml", etag)]))).toEqual(DONE);
  const csv = await service.output("csv/orders/a.csv");
  expect(await service.report("orders/a.xml")).toMatchObject({
    status: "converted",
    mapping: { uri: "s3://mappings/orders.yaml" },
    rows: { read: 3, converted: 3, rejected: 0, skipped: 0 },
    outputs: [{ format: "csv", uri: "s3://output/csv/orders/a.csv", bytes: Buffer.byteLength(csv) }],
  });
  expect(world.eventsOf("orders/a.xml")).toMatchObject([{ detail: { status: "converted" } }]);
  const head = await service.aws.s3.send(new HeadObjectCommand({ Bucket: "output", Key: "csv/orders/a.csv" }));
  expect(head.ContentType).toBe("text/csv");

  await world.convert("orders/again.csv", csv);
  expect(await service.output("xml/orders/again.xml")).toBe(xml);
  expect(await service.output("xml/orders/a.xml")).toBe(xml);
});

test("every format, in any case and gzipped, has an output of its own", async () => {
  await world.service.putMapping("f.yaml", mappingOf("f", "", "gzip: true"));
  const uploads = [
    ["a.xml", "a.csv", xmlOf("f", "0")],
    ["a.json", "a.json.csv", '{"f":{"r":["1"]}}'],
    ["a.jsonl", "a.jsonl.csv", '"2"\n'],
    ["a.XML", "a.XML.csv", xmlOf("f", "3")],
    ["a.xml.gz", "a.xml.gz.csv", gzipSync(xmlOf("f", "4"))],
    ["a.json.xml", "a.json.xml.csv", xmlOf("f", "5")],
  ];
  for (const [name, , body] of uploads)
    expect(await world.convert(`f/${name}`, body)).toMatchObject({ status: "converted" });
  for (const [index, [, name]] of uploads.entries()) {
    expect(idsOf(await world.service.output(`csv/f/${name}`))).toEqual([String(index)]);
  }
});

test("a duplicate writes nothing, and a bad document keeps the last good CSV", async () => {
  await world.service.putMapping("k.yaml", mappingOf("k"));
  const good = await world.convert("k/a.xml", xmlOf("k", 1, 2));
  expect(await world.writesDuring(() => world.call("k/a.xml"))).toEqual([]);

  expect(await world.convert("k/a.xml", "<k>\n<r>secret</r>\n<r>4</k>")).toMatchObject({
    status: "failed",
    error: { kind: "input", line: 3 },
    lastConverted: { outputs: good.outputs },
  });
  expect(idsOf(await world.service.output("csv/k/a.csv"))).toEqual(["1", "2"]);
  expect(world.lambda.logs.join("\n")).not.toContain("secret");
});

test("a wrong total publishes nothing, even after parts were sent", async () => {
  await world.service.putMapping("t.yaml", mappingOf("t").replace("document:\n", 'document:\n  t/@n: "${=count()}"\n'));
  const ids = longIds(400);
  const xml = (count) => xmlOf("t", ...ids).replace("<t>", `<t n="${count}">`);
  expect(await world.convert("t/a.xml", xml(399))).toMatchObject({ status: "failed", error: { kind: "input" } });
  expect(await world.results("t")).toEqual(["reports/t/a.xml.json"]);

  const calls = await world.callsDuring(() => world.convert("t/a.xml", xml(400)));
  expect(calls.map(({ operation }) => operation)).toContain("CompleteMultipartUpload");
  expect(idsOf(await world.service.output("csv/t/a.csv")).join() === ids.join()).toBe(true);
});

test("with no mapping, a document of another shape is flattened", async () => {
  const builtIn = await world.convert("none/a.xml", "<root><row><id>1</id></row></root>");
  expect(builtIn).toMatchObject({ status: "converted", warnings: [{ code: "NO_MAPPING" }] });
  const { warnings } = await world.convert("none/b.xml", '<shop><book id="a"/><book id="b"/></shop>');
  expect(warnings.map(({ code }) => code).sort()).toEqual(["NO_MAPPING", "RECORD_GUESSED"]);
  expect(await world.service.output("csv/none/b.csv")).toBe("id\na\nb\n");
});

test("outputs, reports and mappings set nothing off", async () => {
  const own = [
    ["output", "xml/orders/a.xml"],
    ["output", "csv/orders/a.csv"],
    ["output", "reports/orders/a.xml.json"],
    ["output", "rejects/orders/a.csv.jsonl"],
    ["mappings", "orders.json"],
  ];
  const calls = await world.callsDuring(async () => {
    for (const [bucket, key] of own)
      expect(await world.lambda.invoke({ bucket, key })).toMatchObject({ status: "ignored" });
  });
  expect(calls).toEqual([]);
});
