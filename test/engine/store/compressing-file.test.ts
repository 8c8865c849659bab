import * as fc from "fast-check";
import { expect, test } from "vitest";
import { CompressingFile } from "../../../engine/store/compressing-file.ts";
import { Deadline, guardedTemp } from "../../../lambda/limits.ts";
import { tempFiles } from "../../../library/temp-files.ts";
import { run } from "../run/harness.ts";

test("any stretch reads back as it was appended, wherever compression starts", () => {
  const content = Buffer.from(Array.from({ length: 400_000 }, (_, n) => n).join());
  const size = fc.oneof(fc.nat(20), fc.nat(600_000));
  const reads = fc.array(fc.tuple(fc.nat(), size), { minLength: 5 });
  fc.assert(
    fc.property(fc.array(size, { maxLength: 4 }), size, reads, (appends, maxPlainBytes, stretches) => {
      const file = new CompressingFile(tempFiles().create(), maxPlainBytes);
      let length = 0;
      for (const count of appends) {
        file.append(content.subarray(length, length + count));
        length += count;
      }
      for (const [anywhere, count] of [...stretches, [0, length]]) {
        const start = anywhere % (length + 1);
        const target = Buffer.alloc(Math.min(count, length - start));
        file.read(target, start);
        expect(target.equals(content.subarray(start, start + target.length))).toBe(true);
      }
      file.stored.close();
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("output that waits for a total may be larger than the function's temporary storage", async () => {
  const yaml = `
output: { formats: [xml, json] }
document:
  payments:
    "@count": \${=count()}
    batch:
      $group: day
      payment: { $each: row, identification/endToEndIdentification: "\${id}", chargeBearer/code: SLEV }`;
  const csv = `id,day\n${Array.from({ length: 30_000 }, (_, n) => `${n},${n % 3}\n`).join("")}`;
  const tempBytes = 2 * 1024 * 1024;
  const temp = guardedTemp(new Deadline(60_000), tempBytes);

  const { texts } = await run(yaml, csv, { temp, memoryBudget: 1024 * 1024 });

  expect(texts.xml.length).toBeGreaterThan(2 * tempBytes);
  expect(texts).toEqual((await run(yaml, csv)).texts);
});
