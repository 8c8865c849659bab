// Compressed files that rowtree does not unpack. Small ones have too few control bytes to be taken for binary data.
import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import * as fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { isZlibStream } from "../../../engine/sources/csv/detect/compressed.ts";
import { read } from "../../../scripts/fuzz/reading.ts";

const csvOf = (rows) => `id,fare\n${Array.from({ length: rows }, (_, n) => `${n},${n}.50\n`).join("")}`;
const refusal = (what) => ({ code: "NOT_CSV", message: expect.stringContaining(what) });

/** One block as Hadoop frames it. Both codecs store so little data as it is, after a `head` that gives its length. */
function hadoopBlock(text, head) {
  const lengths = Buffer.alloc(8);
  lengths.writeUInt32BE(text.length, 0);
  lengths.writeUInt32BE(head.length + text.length, 4);
  return Buffer.concat([lengths, Buffer.from(head), Buffer.from(text)]);
}

test.each([0, 1, 5, 50, 200_000])(
  "zlib data of %i rows is refused at any level, and when it is cut off",
  async (rows) => {
    for (const options of [{}, { level: 0 }, { level: 1 }, { level: 3 }, { windowBits: 10 }]) {
      await expect(read(deflateSync(csvOf(rows), options))).rejects.toMatchObject(refusal("zlib"));
    }
    await expect(read(deflateSync(csvOf(rows)).subarray(0, -1))).rejects.toMatchObject(refusal("zlib"));
  },
);

test("zlib data that is longer than the sample is refused", async () => {
  const noise = createHash("shake256", { outputLength: 2 ** 21 }).digest("base64");
  await expect(read(deflateSync(noise))).rejects.toMatchObject(refusal("zlib"));
});

test.each([0, 1, 5])("Hadoop's Snappy and LZ4 blocks of %i rows are refused", async (rows) => {
  const text = csvOf(rows);
  const snappy = [text.length, (text.length - 1) << 2];
  const lz4 = text.length < 15 ? [text.length << 4] : [0xf0, text.length - 15];
  for (const head of [snappy, lz4])
    await expect(read(hadoopBlock(text, head))).rejects.toMatchObject(refusal("Hadoop"));
});

test.each([
  ["bzip2", "two lines", Buffer.from("QlpoOTFBWSZTWb+HQH8AAANZAAAQAAQwADAAIAAwwAhpsogjJ4u5IpwoSF/DoD+A", "base64")],
  ["bzip2", "nothing", Buffer.from("QlpoORdyRThQkAAAAAA=", "base64")],
  ["LZ4", "a frame", Buffer.from("BCJNGGRApwgAAIBhLGIKMSwyCgAAAAAO2XmY", "base64")],
  ["LZ4", "a legacy frame", Buffer.from("AiFMGAkAAACAYSxiCjEsMgo=", "base64")],
  ["Snappy", "a frame", Buffer.from("\xff\x06\0\0sNaPpY\x01\x08\0\0abcda,b\n", "latin1")],
  ["zlib", "nothing", deflateSync("")],
  ["Hadoop", "nothing", Buffer.alloc(4)],
])("%s that holds %s is refused", async (what, _, bytes) => {
  await expect(read(bytes)).rejects.toMatchObject(refusal(what));
});

test.each(["x,y", "x^2,y", "x^,y", "x y,z", "HKD,rate", "hCG,day", "XGA,px", "80s,90s"])(
  "%s is a header",
  async (header) => {
    expect((await read(`${header}\na,2\nb,3\n`, { header: true })).columns).toEqual(header.split(","));
  },
);

test("no text that starts with a zlib header is taken for zlib data", () => {
  const text = fc.tuple(fc.constantFrom("x^", "HK", "hC", "XG", "8O", "(S"), fc.string({ unit: "grapheme-ascii" }));
  fc.assert(
    fc.property(text, (parts) => !isZlibStream(Buffer.from(`${parts.join("").replace(/\p{Cc}/gu, ",")}\n`))),
    { seed: 1, numRuns: 2000 },
  );
});

test.each(["utf-16be", "utf-32be"])("%s with no byte-order mark is not taken for Hadoop's blocks", async (encoding) => {
  for (const header of ["id,name", "id,n名"]) {
    expect((await read(iconv.encode(`${header}\n1,2\n`, encoding), { encoding })).columns).toEqual(header.split(","));
  }
});
