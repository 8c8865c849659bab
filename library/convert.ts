import type { Report } from "../engine/base/report.ts";
import { builtInMapping } from "../engine/run/mapping/load.ts";
import { callError, checkKeys } from "./call-errors.ts";
import { type Input, sourceOf } from "./input.ts";
import { type ConversionOptions, LocalConversion } from "./local-conversion.ts";
import { engineMapping, isMapping, type Mapping } from "./mapping.ts";
import { Destinations, isDestination, type Output } from "./output/destinations.ts";
import { abortableSource, owningStreams } from "./streams.ts";

export interface ConvertOptions extends ConversionOptions {
  /** From `loadMapping`. By default each row becomes a `row` element, and each column an element in it. */
  mapping?: Mapping;
}

/**
 * Converts one CSV file. A path is written whole or not at all.
 * As with `pipeline`, streams are ended on success and destroyed on failure.
 */
export async function convert(input: Input, output: Output, options: ConvertOptions = {}): Promise<Report> {
  const { signal, rejects } = options ?? {};
  const outputs = isDestination(output) ? [output] : Object.values(output ?? {});
  return owningStreams([input, rejects, ...outputs], signal, async () => {
    checkOptions(options);
    const source = sourceOf(input);
    const mapping = options.mapping === undefined ? await builtInMapping() : engineMapping(options.mapping);
    const conversion = new LocalConversion(source.uri, new Destinations());
    await conversion.run(abortableSource(source, signal), mapping, output, options);
    return conversion.report();
  });
}

const OPTIONS: Record<keyof ConvertOptions, true> = {
  mapping: true,
  format: true,
  params: true,
  adapters: true,
  fileName: true,
  now: true,
  rejects: true,
  memoryBudget: true,
  jobs: true,
  signal: true,
};

function checkOptions(options: ConvertOptions): void {
  if (isMapping(options))
    throw callError("BAD_CALL", "a mapping is one of the options of convert", "Pass { mapping }.");
  checkKeys(options, OPTIONS, "the options of convert");
  const { params = {}, now, memoryBudget, jobs, rejects } = options;
  const expect = (isValid: boolean, name: string, expected: string): void => {
    if (!isValid) throw callError("BAD_CALL", `the option ${name} must be ${expected}`);
  };
  expect(
    Object.values(params).every((value) => typeof value === "string"),
    "params",
    "an object of strings",
  );
  expect(now === undefined || (now instanceof Date && !Number.isNaN(now.getTime())), "now", "a valid Date");
  expect(memoryBudget === undefined || memoryBudget > 0, "memoryBudget", "a number of bytes above 0");
  expect(
    jobs === undefined || jobs === "auto" || (Number.isInteger(jobs) && jobs >= 1),
    "jobs",
    'a whole number from 1, or "auto"',
  );
  expect(rejects === undefined || isDestination(rejects), "rejects", "a path or a Node stream");
}
