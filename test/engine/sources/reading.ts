import { attempt, run } from "../run/harness.ts";

const JSONL = "\noutput: { formats: [jsonl] }";

export async function recordsOf(input, yaml = "", options = {}) {
  const { jsonl } = await run(yaml + JSONL, input, options);
  return jsonl.split("\n").filter(Boolean).map(JSON.parse);
}

export async function errorOf(input, yaml = "") {
  return (await attempt(yaml, input)).error;
}

/** The value that a hint suggests, as it stands there. */
export const suggestedIn = ({ hint }) => /such as (".*")\.$/.exec(hint)[1];
