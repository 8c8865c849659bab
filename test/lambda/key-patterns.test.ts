import { expect, test } from "vitest";
import { compileKeyPattern, problemWithPatterns } from "../../lambda/key-patterns.ts";

test.each([
  ["*.psv", ["a.psv", "o/dt=1/A.PSV", ".psv", "o//../a\nb.psv"], ["a.psv.gz", "a.psv/b", "apsv"]],
  ["unload/**", ["unload/a", "unload/b/.c"], ["unload", "o/unload/a", "unloaded/a"]],
  ["unload/*", ["unload/a"], ["unload/b/c"]],
  ["**/tmp/**", ["tmp/a", "o/p/tmp/q/a"], ["o/tmp", "o/xtmp/a"]],
  ["o/**/a", ["o/a", "o/p/q/a"], ["o/pa"]],
  ["**", ["a", "o/a"], []],
  ["o/a**", ["o/ab"], ["o/a/b"]],
  ["*.{csv,psv}{,.gz}", ["a.csv", "a.psv.gz"], ["a.gz", "a.csv,psv"]],
  ["{a/**,b/*.dat}", ["a/x/y", "b/x.dat"], ["b/x/y.dat"]],
  ["*_part_[0-9][!a]", ["0000_part_01"], ["0000_part_a1", "0000_part_1a", "0000_part_1/"]],
  ["?.csv", ["😀.csv"], ["ab.csv", ".csv"]],
  ["a (1)+$|^,.csv", ["a (1)+$|^,.csv"], ["a 1.csv", "a (1)+$|^,xcsv"]],
  ["\\[x\\]\\*", ["[x]*"], ["x", "[x]y"]],
])("%s", (pattern, matching, others) => {
  const regex = compileKeyPattern(pattern);
  expect([...matching, ...others].filter((key) => regex.test(key))).toEqual(matching);
});

test.each([
  ["include", "*.csv", "must be a list"],
  ["include", [], "nothing would be converted"],
  ["include", ["!a"], "put it into exclude"],
  ["exclude", [""], "is empty"],
  ["exclude", ["tmp/"], 'add "**"'],
  ["exclude", ["s3://b/a"], "after the input prefix"],
  ["exclude", ["*.csv", "*.{a,b"], 'the pattern "*.{a,b", which has a stray "{"'],
  ["exclude", ["a}"], 'stray "}"'],
  ["exclude", ["a[b"], 'stray "["'],
  ["exclude", ["[9-0]"], "backwards"],
])("%s: %j is refused", (setting, patterns, problem) => {
  expect(problemWithPatterns(setting, patterns)).toContain(problem);
});
