import * as fc from "fast-check";
import { expect, test } from "vitest";
import { partSize } from "../../lambda/aws/multipart.ts";
import { documentFormatOf, fileNameOf, paramsOf, ResultKeys } from "../../lambda/publish/keys.ts";

const keysOf = (path) => new ResultKeys({ bucket: "b", key: "out/" }, path);

test.each([
  ["o/dt=1/a.csv", "out/xml/o/dt=1/a.xml"],
  ["a.tsv", "out/xml/a.tsv.xml"],
  ["a.CSV", "out/xml/a.CSV.xml"],
  ["a.csv.gz", "out/xml/a.csv.gz.xml"],
  ["a.tsv.csv", "out/xml/a.tsv.csv.xml"],
  ["a.xlsx", "out/xml/a.xlsx.csv.xml"],
  ["a.ZIP", "out/xml/a.ZIP.csv.xml"],
  ["unload/0000_part_00", "out/xml/unload/0000_part_00.csv.xml"],
  ["a.csv/part-00001", "out/xml/a.csv/part-00001.csv/whole/part-00001.xml"],
  ["a.xlsx.csv", "out/xml/a.xlsx.xml"],
  ["a.zip/part-00001.csv", "out/xml/a.zip/part-00001.xml"],
  ["o/part-00001.csv", "out/xml/o/part-00001.xml"],
  ["a.csv/part-00001.csv", "out/xml/a.csv/part-00001.csv.xml"],
])("%s becomes %s", (path, key) => {
  expect(keysOf(path).output({ format: "xml", gzip: false }).key).toBe(key);
});

test("an input owns and lists its own outputs, and no other input's", async () => {
  const endings = [".csv", ".CSV", ".tsv", ".gz", ".xml", ".zip"];
  const piece = fc.constantFrom("a", ...endings, "/", "/part-00001", "/k=v", "/parts", "/unpacked", "/whole");
  const path = fc
    .array(piece, { maxLength: 4 })
    .map((pieces) => `a${pieces.join("")}`)
    .filter((key) => !key.endsWith("/") && !documentFormatOf(key));
  const names = [undefined, "part-00001.xml", "k=v/part-00001.xml"].map((part) => ({
    format: "xml",
    gzip: false,
    part,
  }));
  const property = fc.property(path, path, (one, other) => {
    const keys = keysOf(one);
    for (const { key } of [...names.map((name) => keys.output(name)), keys.rejects(), keys.failedRejects("csv")]) {
      expect(keys.prefixes().some((prefix) => key.startsWith(prefix.key))).toBe(true);
      expect(keysOf(other).owns(key)).toBe(one === other);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("no two inputs of up to five pieces have the same output", () => {
  const pieces = ["", ".csv", ".zip", "/part-00001", "/k=v", "/parts", "/unpacked", "/whole"];
  let paths = ["a"];
  for (let count = 0; count < 5; count++) paths = paths.flatMap((path) => pieces.map((piece) => path + piece));
  const outputs = [...new Set(paths)].flatMap((path) =>
    [undefined, "part-00001.xml", "k=v/part-00001.xml"].map((part) => keysOf(path).output({ format: "xml", part }).key),
  );
  expect(new Set(outputs).size).toBe(outputs.length);
});

test.each([
  ["o/a.b.CSV.gz", "a.b"],
  ["o/a.b.psv.gz", "a.b"],
  ["o/a.xlsx", "a"],
  ["o.d/0000_part_00", "0000_part_00"],
  ["o/0000_part_00.gz", "0000_part_00"],
])("fileName() of %s is %s", (key, name) => expect(fileNameOf(key)).toBe(name));

test("documents and CSV files share no key", () => {
  const endings = ["", ".xml", ".XML", ".json", ".jsonl", ".csv", ".gz", ".xlsx"];
  const spelled = endings.flatMap((a) => endings.flatMap((b) => endings.map((c) => `a${a}${b}${c}`)));
  const paths = [...new Set(spelled)];
  for (const path of paths) {
    const keys = keysOf(path);
    const formats = documentFormatOf(path) ? ["csv"] : ["xml", "json", "jsonl"];
    for (const { key } of formats.map((format) => keys.output({ format, gzip: false }))) {
      expect(keys.prefixes().some((prefix) => key.startsWith(prefix.key))).toBe(true);
      expect(paths.filter((other) => keysOf(other).owns(key))).toEqual([path]);
    }
  }
});

test("the longest inputs have reports of their own", () => {
  const [one, other] = ["1", "2"].map((last) => keysOf(`${"😀".repeat(254)}${last}.csv`).report().key);
  expect(one).not.toBe(other);
  expect(one.isWellFormed() && Buffer.byteLength(one) <= 1024).toBe(true);
});

test("only folders are params", () => {
  expect({ ...paramsOf("a=1/plain/b=x=y/a=2/e=/c=3.csv") }).toEqual({ a: "2", b: "x=y", e: "" });
});

test("10,000 parts of allowed sizes hold terabytes", () => {
  const sizes = Array.from({ length: 10_000 }, (_, index) => partSize(index + 1));
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(5 * 2 ** 20);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(5 * 2 ** 30);
  expect(sizes.reduce((sum, size) => sum + size)).toBeGreaterThan(3.9 * 2 ** 40);
});
