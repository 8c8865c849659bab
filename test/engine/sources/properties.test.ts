import * as fc from "fast-check";
import { test } from "vitest";
import detector from "../../../scripts/fuzz/detector.ts";
import mapping from "../../../scripts/fuzz/mapping.ts";
import scanner from "../../../scripts/fuzz/scanner.ts";

test("the scanner equals csv-parse at every block size", () => fc.assert(scanner, { seed: 1, numRuns: 1500 }));

test("a table reads back as written, and a damaged one loses no line, whatever the chunks and ranges", () =>
  fc.assert(detector, { seed: 2, numRuns: 300 }));

test("a damaged mapping is loaded or refused", () => fc.assert(mapping, { seed: 3, numRuns: 500 }));
