import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { FlowMap } from "../../editor/yaml/render.ts";
import { YamlText } from "../../editor/yaml/yaml-text.ts";

function changed(text, change) {
  const yaml = new YamlText(text);
  change(yaml);
  return yaml.text;
}

test.each([
  [
    "a value keeps its alignment and its comment",
    "a:    1   # one\nb: 2\n",
    (y) => y.set(["a"], "x"),
    "a:    x   # one\nb: 2\n",
  ],
  [
    "a value that becomes a block leaves its comment on the key",
    "a: 1 # one\nb: 2\n",
    (y) => y.set(["a", "c"], 3),
    "a: # one\n  c: 3\nb: 2\n",
  ],
  [
    "a block of text is replaced whole",
    "a: |\n  x\n  y\n\n# about b\nb: 2\n",
    (y) => y.set(["a"], "z"),
    "a: z\n\n# about b\nb: 2\n",
  ],
  [
    "a new key goes above the comment of the next",
    "m:\n    a: 1\n    # about c\n    c: 3\n",
    (y) => y.set(["m", "b", "x"], 2),
    "m:\n    a: 1\n    # about c\n    c: 3\n    b:\n        x: 2\n",
  ],
  [
    "before a sibling",
    "m:\n  a: 1\n  # about c\n  c: 3\n",
    (y) => y.set(["m", "b"], 2, { before: "c" }),
    "m:\n  a: 1\n  b: 2\n  # about c\n  c: 3\n",
  ],
  [
    "after a sibling and the comments inside it",
    "m:\n  a:\n    x: 1\n    # in a\n  c: 3\n",
    (y) => y.set(["m", "b"], 2, { after: "a" }),
    "m:\n  a:\n    x: 1\n    # in a\n  b: 2\n  c: 3\n",
  ],
  [
    "inside braces",
    "m: { a: 1, c: 3 } # all\n",
    (y) => y.set(["m", "b"], "${x}", { before: "c" }),
    'm: { a: 1, b: "${x}", c: 3 } # all\n',
  ],
  [
    "a section lands in the usual order, with the file's blank line",
    "version: 1\n\n# shape\ndocument: {}\n",
    (y) => y.set(["fields", "q"], new FlowMap([["type", "integer"]])),
    "version: 1\n\nfields:\n  q: { type: integer }\n\n# shape\ndocument: {}\n",
  ],
  ["a last line without a break", "version: 1", (y) => y.set(["where"], "a"), "version: 1\nwhere: a\n"],
  [
    "JSON stays JSON",
    '{\n  "version": 1\n}\n',
    (y) => y.set(["input", "skip"], 2),
    '{\n  "version": 1,\n  "input": { "skip": 2 }\n}\n',
  ],
  [
    "removing takes an emptied map along",
    "version: 1\n# kept\ninput:\n  skip: 1 # goes\nb: 2\n",
    (y) => y.remove(["input", "skip"]),
    "version: 1\n# kept\nb: 2\n",
  ],
  [
    "or leaves it, if asked",
    "version: 1\ninput:\n  skip: 1\n",
    (y) => y.remove(["input", "skip"], 1),
    "version: 1\ninput: {}\n",
  ],
  [
    "paths are nested with their comments",
    "m:\n  a/x: 1 # one\n  b: 2\n  # two\n  a/y: 2\n",
    (y) =>
      y.nest(["m"], "a", [
        ["a/x", "x"],
        ["a/y", "y"],
      ]),
    "m:\n  a:\n    x: 1 # one\n    # two\n    y: 2\n  b: 2\n",
  ],
  [
    "and inside braces",
    "m: { a/x: 1, b: 2, a/y: 2 }\n",
    (y) =>
      y.nest(["m"], "a", [
        ["a/x", "x"],
        ["a/y", "y"],
      ]),
    "m: { a: { x: 1, y: 2 }, b: 2 }\n",
  ],
  [
    "keys are reordered with their comments",
    "m:\n  $if: x\n  # bee\n  b: 2\n  a: 1",
    (y) => y.reorder(["m"], ["a", "b"]),
    "m:\n  $if: x\n  a: 1\n  # bee\n  b: 2\n",
  ],
  ["an alias itself can be replaced", "a: &x 1\nb: *x\n", (y) => y.set(["b"], 2), "a: &x 1\nb: 2\n"],
])("%s", (_, text, change, expected) => {
  expect(changed(text, change)).toBe(expected);
});

test.each([[["a", "k"]], [["b", "k"]], [["c", "k"]], [["a", "new"]]])(
  "%j is shared by an anchor, and is refused",
  (path) => {
    const text = "a: &x { k: 1 }\nb: *x\nc: { <<: *x }\n";
    expect(() => changed(text, (yaml) => yaml.set(path, 2))).toThrow(/anchor/);
  },
);

test("any text can be a key or a value, in any layout, and nothing else changes", async () => {
  const awkward = fc.constantFrom(
    "a",
    "b",
    "",
    " ",
    ": ",
    " #",
    "${x}",
    "{",
    "]",
    ",",
    "'",
    '"',
    "\\",
    "\n",
    "\t",
    "-",
    "*",
    "null",
    "1.0",
    "é",
    "\u2028",
    "\u0085",
    "@",
    "?",
    "|",
  );
  const text = fc.array(awkward, { maxLength: 4 }).map((parts) => parts.join(""));
  const key = fc.constantFrom("a", "b", "c");
  const { map } = fc.letrec((tie) => ({
    map: fc.dictionary(key, fc.oneof({ maxDepth: 2 }, text, tie("map")), { noNullPrototype: true }),
  }));
  const path = fc
    .tuple(fc.array(key, { minLength: 1, maxLength: 2 }), fc.oneof(key, text))
    .map(([keys, last]) => [...keys, last]);
  const layouts = [
    (value) => stringify(value),
    (value) => stringify(value, { indent: 4 }),
    (value) => stringify(value, { collectionStyle: "flow" }),
    (value) => JSON.stringify(value, null, 2),
  ];
  const property = fc.property(
    map,
    fc.constantFrom(...layouts),
    fc.array(fc.tuple(path, fc.option(text)), { maxLength: 5 }),
    (start, layout, changes) => {
      const written = layout({ version: "1", ...start });
      const expected = parse(written, { schema: "failsafe" });
      const yaml = new YamlText(written);
      for (const [keys, value] of changes) {
        const inner = keys.slice(0, -1).reduce((outer, each) => {
          if (value !== null && typeof outer[each] !== "object") outer[each] = {};
          return typeof outer[each] === "object" ? outer[each] : {};
        }, expected);
        if (value === null) {
          delete inner[keys.at(-1)];
          yaml.remove(keys, keys.length - 1);
        } else {
          inner[keys.at(-1)] = value;
          yaml.set(keys, value);
        }
      }
      expect(layout === layouts[3] ? JSON.parse(yaml.text) : parse(yaml.text, { schema: "failsafe" })).toEqual(
        expected,
      );
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 1500 });
});
