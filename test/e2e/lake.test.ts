// What data-lake jobs write, through the bucket's own notifications and the queue.
import { gzipSync } from "node:zlib";
import { CopyObjectCommand } from "@aws-sdk/client-s3";
import { describe, expect, test } from "vitest";
import { sheetOf } from "../engine/sources/packing.ts";
import { BUCKET_KINDS, byFunction, csvOf, mappingOf, useService, xmlOf } from "./harness.ts";
import { synthesizedPolicy } from "./policy.ts";

const SETTINGS = {
  ROWTREE_INCLUDE: JSON.stringify(["*.csv", "*.xlsx", "unload/**"]),
  ROWTREE_EXCLUDE: JSON.stringify(["unload/**/*manifest"]),
  ROWTREE_DELETE_OUTPUTS: "true",
  ROWTREE_ALLOW_EMPTY_INPUTS: "true",
};

const SALES = `version: 1
document:
  sales:
    "@at": \${=urlDecode(param("at"))}
    r: { $each: row, $value: "\${id}" }
output: { indent: 0, declaration: false }
`;
const PARTITION = "at=2026-12-21 08%3A00";

describe.each(BUCKET_KINDS)("in $kind buckets", ({ versioned }) => {
  const world = useService({ workers: 2, versioned, settings: SETTINGS });

  /** Writes the parts under `staging`, and commits as S3A renames: a copy and a delete. Gives their final keys. */
  async function sparkJob(staging, id, parts, replaced = []) {
    const { service } = world;
    const names = parts.map((_, n) => `${PARTITION}/part-0000${n}-${id}.c000.csv`);
    await service.upload(`sales/${staging}/`, "");
    for (const [n, name] of names.entries()) await service.upload(`sales/${staging}/${name}`, parts[n]);
    // A job takes long enough for its staged files to be seen.
    await service.idle();
    for (const key of replaced) await service.delete(key);
    for (const name of names) {
      const CopySource = `input/sales/${staging}/${name}`.split("/").map(encodeURIComponent).join("/");
      await service.aws.s3.send(new CopyObjectCommand({ Bucket: "input", Key: `sales/${name}`, CopySource }));
      await service.delete(`sales/${staging}/${name}`);
    }
    await service.upload("sales/_SUCCESS", "");
    await service.idle();
    return names.map((name) => `sales/${name}`);
  }

  test("a Spark job and its overwrite, an UNLOAD and a workbook leave exactly the right outputs and events", async () => {
    const { service, proxy } = world;
    await service.putMapping("sales.yaml", SALES);
    await service.putMapping("unload.yaml", mappingOf("u", "input: { header: [id, name], delimiter: '|' }"));
    await service.putMapping("sheets.yaml", mappingOf("s"));

    const first = await sparkJob("_temporary/0/_temporary/attempt_1_m_0", "aaaa", [csvOf(1), csvOf(2), csvOf(3)]);
    const second = await sparkJob(".spark-staging-7f3c", "bbbb", ["", csvOf(4, 5)], first);
    const others = {
      "unload/0000_part_00": "6|x\n7|y\n",
      "unload/0001_part_00": "",
      "unload/0002_part_00.gz": gzipSync("8|z\n"),
      "sheets/a.xlsx": sheetOf([["id"], [9]]),
    };
    const ignored = {
      "unload/manifest": '{"entries":[]}',
      "sheets/._a.xlsx": "\0\x05\x16\x07",
      "sheets/a.pdf": "%PDF",
    };
    for (const [key, body] of Object.entries({ ...others, ...ignored })) await service.upload(key, body);
    await service.idle();

    const current = [...second, ...Object.keys(others)];
    const outputs = {};
    for (const key of await service.aws.keys("output"))
      if (!key.startsWith("reports/")) outputs[key] = await service.output(key);
    expect(outputs).toEqual({
      [`xml/sales/${PARTITION}/part-00000-bbbb.c000.xml`]: '<sales at="2026-12-21 08:00"/>\n',
      [`xml/sales/${PARTITION}/part-00001-bbbb.c000.xml`]: '<sales at="2026-12-21 08:00"><r>4</r><r>5</r></sales>\n',
      "xml/unload/0000_part_00.csv.xml": xmlOf("u", 6, 7),
      "xml/unload/0001_part_00.csv.xml": "<u/>\n",
      "xml/unload/0002_part_00.gz.csv.xml": xmlOf("u", 8),
      "xml/sheets/a.xlsx.csv.xml": xmlOf("s", 9),
    });
    expect(await service.aws.keys("output", "reports/")).toEqual(current.map((key) => `reports/${key}.json`).sort());
    expect(proxy.events.map((event) => `${event["detail-type"]} ${event.detail.source.uri}`).sort()).toEqual(
      [
        ...[...first, ...current].map((key) => `Conversion Succeeded s3://input/${key}`),
        ...first.map((key) => `Outputs Deleted s3://input/${key}`),
      ].sort(),
    );

    const logs = service.workers.flatMap((worker) => worker.logs.map((line) => JSON.parse(line)));
    // Two folder markers, five staged parts, two _SUCCESS and the three others.
    expect(logs.filter(({ FilesIgnored }) => FilesIgnored === 1)).toHaveLength(12);
    const reasonFor = (key) => logs.find(({ source }) => source?.uri === `s3://input/${key}`).reason;
    expect(Object.keys(ignored).map(reasonFor)).toEqual([
      "it matches the exclude pattern unload/**/*manifest",
      "it matches the exclude pattern ._*",
      "it matches no include pattern (*.csv *.xlsx unload/**)",
    ]);
    expect(synthesizedPolicy().denied(proxy.calls.filter(byFunction))).toEqual([]);
  });
});
