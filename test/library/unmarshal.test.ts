import { PassThrough, Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { InputError, unmarshal } from "../../dist/index.js";

test("goes from a stream to a stream, and reports", async () => {
  const output = new PassThrough();
  const input = Readable.from(['[{"a":1.', '50,"b":"x"}]']);
  const [csv, report] = await Promise.all([text(output), unmarshal(input, output, { format: "json" })]);
  expect(csv).toBe("a,b\n1.50,x\n");
  expect(report).toMatchObject({
    status: "converted",
    rows: { converted: 1 },
    outputs: [{ format: "csv", bytes: 11 }],
  });
});

test("takes the records' path, and writes a byte-order mark", async () => {
  const output = new PassThrough();
  const input = Buffer.from('{"data":[{"a":"p"}],"more":[{"b":{"c":"q"}}]}');
  const [csv] = await Promise.all([buffer(output), unmarshal(input, output, { record: "more", bom: true })]);
  expect(String(csv)).toBe("\ufeffb.c\nq\n");
  for (const options of [{ record: 1 }, { bom: "yes" }])
    await expect(unmarshal(input, new PassThrough(), options)).rejects.toMatchObject({ code: "BAD_CALL" });
});

test("destroys the streams on a failure or an abort", async () => {
  const output = new PassThrough();
  await expect(unmarshal(Buffer.from("<root>"), output)).rejects.toBeInstanceOf(InputError);
  expect(output.destroyed).toBe(true);

  const [stalled, controller] = [new PassThrough(), new AbortController()];
  const work = unmarshal(stalled, new PassThrough(), { signal: controller.signal });
  stalled.write("<root>", () => controller.abort("stop"));
  await expect(work).rejects.toBe("stop");
  expect(stalled.destroyed).toBe(true);
});

test("refuses a wrong call", async () => {
  await expect(unmarshal(Buffer.from(""), new PassThrough(), { format: "csv" })).rejects.toMatchObject({
    code: "BAD_CALL",
  });
  await expect(unmarshal(Buffer.from(""), undefined)).rejects.toMatchObject({ code: "BAD_CALL" });
});
