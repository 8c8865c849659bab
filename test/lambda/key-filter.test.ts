import { expect, test } from "vitest";
import { KeyFilter } from "../../lambda/key-filter.ts";

test.each([
  [["archive"], ["trips/archived/a.csv", "trips/archive.csv"], ["trips/archive/a.csv", "ARCHIVE/x/a.csv", "t/archive"]],
  [["dt=2025-*"], ["t/dt=2026-01/a.csv"], ["t/dt=2025-01/a.csv"]],
  [["trips/archive"], ["trips/archive/a.csv"], ["trips/archive"]],
  [["old*", "!old-but-good"], ["old-but-good/a.csv"], ["older/a.csv", "old-but-good/old.csv", "old/old-but-good/a"]],
  [["archive", "!keep.csv"], ["archive/keep.csv"], ["archive/a.csv"]],
  [["!keep.csv", "archive"], ["keep.csv"], ["archive/keep.csv"]],
  [["*", "!*.csv"], ["t/a.csv"], ["t/a.dat", "out.csv/_SUCCESS"]],
  [["!_temporary"], ["t/_temporary/a.csv"], ["t/_temporary/_SUCCESS"]],
  [["!**/_temporary/**"], ["t/_temporary/a.csv"], ["t/_spark_metadata/0"]],
  [[], ["._old/a.csv", "_SUCCESS/a.csv", "_started_2026/a.csv", "t/_temporary"], ["t/._a.csv", "t/_temporary/a.csv"]],
])("exclude: %j", (exclude, taken, ignored) => {
  const filter = new KeyFilter(["**"], exclude, false);
  expect([...taken, ...ignored].filter((key) => !filter.reasonToIgnore(key))).toEqual(taken);
});
