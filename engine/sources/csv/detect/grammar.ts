// Settles the dialect, reading further into the sample where its first records show too little.
import type { Warnings } from "../../../base/warnings.ts";
import type { InputSettings } from "../../settings.ts";
import { linesOf } from "../../table/line.ts";
import { type Grammar, grammarOf } from "../grammar.ts";
import type { Sample } from "../sample.ts";
import { detectDialect } from "./dialect.ts";
import { titlesIn } from "./titles.ts";

export async function detectGrammar(sample: Sample, settings: InputSettings, warnings: Warnings): Promise<Grammar> {
  const before = sample.bytes;
  let guess = detectDialect(sample, settings);
  await sample.reachRecord(grammarOf(guess.dialect, settings));
  if (sample.bytes !== before) {
    guess = detectDialect(sample, settings);
    await sample.reachRecord(grammarOf(guess.dialect, settings));
  }
  if (mayBeAllTitles(sample, grammarOf(guess.dialect, settings), settings)) {
    sample.lookFar(true);
    const further = detectDialect(sample, settings);
    const rows = sample.firstRows(grammarOf(further.dialect, settings));
    if (rows.some(({ cells }) => cells.length > 1)) guess = further;
    else sample.lookFar(false);
  }
  if (guess.warning) warnings.add("DELIMITER_GUESSED", `${guess.warning} Set input.delimiter to settle it.`);
  return grammarOf(guess.dialect, settings);
}

/** Whether titles take up so much of the first records that the table itself may lie below them. */
function mayBeAllTitles(sample: Sample, grammar: Grammar, { skip, records }: InputSettings): boolean {
  const rows = sample.firstRows(grammar);
  const last = rows.at(-1);
  if (skip !== undefined || records || !last) return false;
  const rest = sample.bytes.subarray(sample.after(last).offset - sample.start.offset);
  if (![grammar.dialect.delimiter, ",", ";", "\t", "|"].some((delimiter) => rest.includes(delimiter))) return false;
  const lines = linesOf(rows.slice(titlesIn(rows)), []);
  const mayBeRows = lines.filter((line) => line.filled > 1 && !line.isProse && !(line.filled === 2 && line.isNote));
  return mayBeRows.length < rows.length / 2;
}
