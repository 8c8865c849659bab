// Converts with no white space, so that a test can state a whole document on one line.
import { attempt } from "./harness.ts";

const OUTPUT = "indent: 0, declaration: false, formats: [xml, json], json: { root: false }";

/** It runs in memory and again on disk with tiny chunks, and gives the first result once both agree. */
export async function compact(yaml, csv, { output = "", ...options } = {}) {
  const mapping = `${yaml}\noutput: { ${OUTPUT}${output && `, ${output}`} }`;
  const [plain, cramped] = [
    await attempt(mapping, csv, options),
    await attempt(mapping, csv, { chunk: 7, memoryBudget: 1, ...options }),
  ].map(({ xml, json, rows, warnings, rejects, error, temp }) => {
    if (temp.opened !== temp.closed) throw new Error("a temporary file was left open");
    if (error && !error.code) throw error;
    const failure = error && { code: error.code, line: error.line, message: error.message };
    return failure ? { failure } : { xml: xml?.trimEnd(), json: json?.trimEnd(), rows, warnings, rejects };
  });
  if (JSON.stringify(plain) !== JSON.stringify(cramped))
    throw new Error(`in memory: ${JSON.stringify(plain)}\non disk: ${JSON.stringify(cramped)}`);
  return plain;
}
