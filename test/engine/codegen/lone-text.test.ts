import { expect, test } from "vitest";
import { run } from "../run/harness.ts";

test("an element's one text keeps its JSON type inside a . block", async () => {
  const yaml = `fields: { n: integer }
document:
  root/row:
    $each: row
    .: { $if: id != "b", text(): "\${n}" }
output: { formats: jsonl }`;
  const { jsonl } = await run(yaml, "id,n\na,1\nb,2\nc,\n");
  expect(jsonl).toBe("1\nnull\nnull\n");
});
