import { expect, test } from "vitest";
import { answerOf } from "../../lambda/answer.ts";

const outputsOf = (length) =>
  Array.from({ length }, (_, n) => ({ format: "xml", uri: `s3://output/xml/a.csv/INV-${n}.xml`, bytes: 900 }));

test("an answer lists every output while that fits", () => {
  const report = { status: "converted", outputs: outputsOf(20_000) };
  expect(answerOf([report])).toEqual(report);
});

test("an answer that Lambda would refuse lists the first outputs, and counts the rest", () => {
  const outputs = outputsOf(100_000);
  const first = { outputs: outputs.slice(0, 100), outputsOmitted: 99_900 };
  expect(answerOf([{ outputs }])).toEqual(first);
  expect(answerOf([{ outputs: [], lastConverted: { outputs } }])).toEqual({ outputs: [], lastConverted: first });
});
