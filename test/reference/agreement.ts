// Runs the engine and the reference interpreter on generated mappings and files.
import * as fc from "fast-check";
import { expect } from "vitest";
import { stringify } from "yaml";
import { diceOf } from "./dice.ts";
import { generateMapping } from "./generate-mapping.ts";
import { generateRows, HEADER, LOOKUPS } from "./generate-rows.ts";
import { interpret } from "./interpret.ts";
import { comparable } from "./json-tokens.ts";
import { mappingOf, runEngine } from "./run-engine.ts";

const seed = Number(process.env.SEED ?? 1);

/** The two word their failures differently, and the order of rejects is not promised. */
function normalized({ failure, outputs, rows, rejects, unmatched }) {
  if (failure !== undefined) return "failed";
  const texts = Object.entries(outputs).map(([name, text]) => [name, comparable(name.split(".").at(-1), text)]);
  return { outputs: Object.fromEntries(texts), rows, unmatched, rejects: rejects.toSorted((a, b) => a.line - b.line) };
}

/** Gives the cases that converted, each with its mapping as an object and the result. */
export async function expectAgreement(kind, runs) {
  const numRuns = Number(process.env.RUNS ?? runs);
  const converted = [];
  const property = fc.asyncProperty(fc.gen(), async (draw) => {
    const dice = diceOf(draw);
    const written = generateMapping(dice, kind);
    const yaml = stringify(written, { lineWidth: 0 });
    const { csv, records } = generateRows(dice, kind.dirty);
    const mapping = await mappingOf(yaml);
    const expected = interpret(mapping.definition, HEADER, records, {
      lookups: LOOKUPS,
      index: mapping.index?.definition,
    });
    if (expected.failure === undefined) converted.push({ written, expected });
    for (const settings of [{}, { memoryBudget: 1, chunkSize: 1 + dice.below(40) }, { memoryBudget: 600 }]) {
      const actual = await runEngine(mapping, csv, settings);
      const story = [yaml, csv, JSON.stringify(settings), actual.failure ?? expected.failure ?? ""].join("\n");
      expect(normalized(actual), story).toEqual(normalized(expected));
    }
  });
  await fc.assert(property, { seed, numRuns, unbiased: true, endOnFailure: !process.env.SHRINK });
  // Agreeing only that files fail would prove little.
  expect(converted.length).toBeGreaterThan(numRuns / 2);
  return converted;
}
