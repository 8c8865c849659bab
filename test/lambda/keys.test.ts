import * as fc from "fast-check";
import { expect, test } from "vitest";
import { partSize } from "../../lambda/aws/multipart.ts";
import { documentFormatOf, isInputKey, paramsOf, ResultKeys } from "../../lambda/publish/keys.ts";

const keysOf = (path) => new ResultKeys({ bucket: "b", key: "out/" }, path);

test.each([
  ["o/dt=1/a.csv", "out/xml/o/dt=1/a.xml"],
  ["a.tsv", "out/xml/a.tsv.xml"],
  ["a.CSV", "out/xml/a.CSV.xml"],
  ["a.csv.gz", "out/xml/a.csv.gz.xml"],
  ["a.tsv.csv", "out/xml/a.tsv.csv.xml"],
  ["a.xlsx", "out/xml/a.xlsx.csv.xml"],
  ["a.ZIP", "out/xml/a.ZIP.csv.xml"],
  ["a.xlsx.csv", "out/xml/a.xlsx.xml"],
  ["a.zip/part-00001.csv", "out/xml/a.zip/part-00001.xml"],
  ["o/part-00001.csv", "out/xml/o/part-00001.xml"],
  ["a.csv/part-00001.csv", "out/xml/a.csv/part-00001.csv.xml"],
])("%s becomes %s", (path, key) => {
  expect(keysOf(path).output({ format: "xml", gzip: false }).key).toBe(key);
});

test("an input owns and lists its own outputs, and no other input's", async () => {
  const endings = [".csv", ".CSV", ".tsv", ".gz", ".xml", ".zip"];
  const piece = fc.constantFrom("a", ...endings, "/", "/part-00001", "/k=v", "/parts", "/unpacked");
  const path = fc
    .array(piece, { maxLength: 4 })
    .map((pieces) => `a${pieces.join("")}`)
    .filter(isInputKey);
  const names = [undefined, "part-00001.xml", "k=v/part-00001.xml"].map((part) => ({
    format: "xml",
    gzip: false,
    part,
  }));
  const property = fc.property(path, path, (one, other) => {
    const keys = keysOf(one);
    for (const { key } of [...names.map((name) => keys.output(name)), keys.rejects()]) {
      expect(keys.prefixes().some((prefix) => key.startsWith(prefix.key))).toBe(true);
      expect(keysOf(other).owns(key)).toBe(one === other);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("documents and CSV files share no key", () => {
  const endings = ["", ".xml", ".XML", ".json", ".jsonl", ".csv", ".gz", ".xlsx"];
  const spelled = endings.flatMap((a) => endings.flatMap((b) => endings.map((c) => `a${a}${b}${c}`)));
  const paths = [...new Set(spelled)].filter((path) => isInputKey(path) || documentFormatOf(path));
  for (const path of paths) {
    const keys = keysOf(path);
    const formats = isInputKey(path) ? ["xml", "json", "jsonl"] : ["csv"];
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
