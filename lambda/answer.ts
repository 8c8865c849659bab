// What a direct call is answered with. Lambda fails a call whose answer is too large, though its work is done.
import type { Report } from "../engine/base/report.ts";
import type { Result } from "./convert-object.ts";

/** Lambda allows 6 MB. */
const MAX_ANSWER_BYTES = 5_000_000;
const LISTED_OUTPUTS = 100;

/** A report with very many outputs lists only the first, and counts the others in `outputsOmitted`. */
export function answerOf(results: readonly Result[]): Result | Result[] {
  const answer = results.length === 1 ? results[0] : results;
  // Going through JSON also drops the keys whose value is undefined, as Lambda would.
  const whole = JSON.stringify(answer);
  return JSON.parse(Buffer.byteLength(whole) <= MAX_ANSWER_BYTES ? whole : JSON.stringify(answer, withFirstOutputs));
}

function withFirstOutputs(_key: string, value: Partial<Report> | null | undefined): unknown {
  const outputs = value?.outputs;
  if (!outputs || outputs.length <= LISTED_OUTPUTS) return value;
  return { ...value, outputs: outputs.slice(0, LISTED_OUTPUTS), outputsOmitted: outputs.length - LISTED_OUTPUTS };
}
