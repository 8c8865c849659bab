import * as fc from "fast-check";
import { expect, it } from "vitest";
import { Automaton, leavesIn, missingBefore, REFUSED } from "../../../engine/schema/validate/automaton.ts";
import { attempt, COMPACT } from "../run/harness.ts";
import { leaf, MANY, parent, sequence, xsd } from "./xsd.ts";

const NAMES = Object.fromEntries([..."abc"].map((local) => [local, { namespace: "", local }]));
const element = (local, min, max) => ({ min, max, term: { kind: "element", name: NAMES[local], substitutes: [] } });
const group = (kind, min, max, particles) => ({ min, max, term: { kind, particles } });
const rows = (count) => `a\n${"1\n".repeat(count)}`;
const YAML = `schema: s.xsd\n${COMPACT}document:\n  d/a: { $each: row, $value: "\${a}" }\n`;

/** The reference: where a particle can end in `text`. One past its end means that more children could complete it. */
function endsOf({ min, max, term }, text, starts) {
  const once = (from) => {
    if (term.kind === "sequence") return term.particles.reduce((ends, inner) => endsOf(inner, text, ends), from);
    if (term.kind === "choice") return [...new Set(term.particles.flatMap((inner) => endsOf(inner, text, from)))];
    const taken = from.filter((at) => at >= text.length || text[at] === term.name.local);
    return taken.map((at) => Math.min(at, text.length) + 1);
  };
  let fresh = starts;
  for (let count = 0; count < min; count++) fresh = once(fresh);
  const ends = new Set(fresh);
  for (let count = min; count < max && fresh.length > 0; count++) {
    fresh = once(fresh).filter((at) => !ends.has(at));
    for (const at of fresh) ends.add(at);
  }
  return [...ends];
}

function models(depth) {
  const counts = fc
    .tuple(fc.constantFrom(0, 1, 1, 2, 3, 4), fc.constantFrom(0, 0, 1, 1, 2, 3, Infinity))
    .map(([min, more]) => [min, Math.max(1, min + more)]);
  const elements = fc.tuple(fc.constantFrom(..."aabc"), counts).map(([name, [min, max]]) => element(name, min, max));
  if (depth === 0) return elements;
  const inner = fc.array(fc.oneof(elements, models(depth - 1), models(depth - 1)), { minLength: 1, maxLength: 2 });
  const kinds = fc.constantFrom("sequence", "choice");
  return fc.tuple(kinds, counts, inner).map(([kind, [min, max], particles]) => group(kind, min, max, particles));
}

it("agrees with a reference on what may come next, and on where an element may end", async () => {
  const picks = fc.array(fc.nat(5), { minLength: 30, maxLength: 30 });
  const property = fc.property(fc.oneof(models(1), models(2), models(3)), picks, (model, picked) => {
    const automaton = new Automaton(model);
    let [state, text] = [automaton.start, ""];
    for (const pick of picked) {
      const allowed = [..."abc"].filter((name) => endsOf(model, text + name, [0]).some((end) => end > text.length));
      expect({
        complete: state.complete,
        taken: [..."abc"].filter((name) => automaton.step(state, NAMES[name]) !== REFUSED),
        listed: [...new Set(leavesIn(state, "next").map(({ name }) => name.local))].sort(),
      }).toEqual({ complete: endsOf(model, text, [0]).includes(text.length), taken: allowed, listed: allowed });
      if (allowed.length === 0) return;
      text += allowed[pick % allowed.length];
      state = automaton.step(state, NAMES[text.at(-1)]);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

it.each([
  ["1-30 1-30 1-30", 1, 27_000],
  ["50-99 50-99", 2500, 9801],
  ["2-3 2000-2000", 4000, 6000],
  ["10-20 10-20 10-20", 1000, 8000],
  ["1-2 1-2 1-2 1-2 1-2 1-2 1-2 1-2 1-2 1-2", 1, 1024],
])("counts the children of repeats nested as %s", (levels, least, most) => {
  const [first, ...outer] = levels.split(" ").map((level) => level.split("-").map(Number));
  const wrap = (inner, [min, max]) => group("choice", min, max, [inner, element("b", 1, 1)]);
  const automaton = new Automaton(group("sequence", 1, 1, [outer.reduce(wrap, element("a", ...first))]));
  const complete = [];
  for (let state = automaton.start, count = 0; state !== REFUSED && count <= most + 1; count++) {
    if (state.complete) complete.push(count);
    state = automaton.step(state, NAMES.a);
  }
  expect([complete[0], complete.at(-1), complete.length]).toEqual([least, most, most - least + 1]);
});

it("takes 99 times 99 rows, and refuses the next", async () => {
  const content = `<xs:sequence maxOccurs="99">${leaf("a", 'maxOccurs="99"')}</xs:sequence>`;
  const files = { "s.xsd": xsd(parent("d", content)) };
  expect((await attempt(YAML, rows(9801), { files })).xml.trim()).toBe(`<d>${"<a>1</a>".repeat(9801)}</d>`);
  expect((await attempt(YAML, rows(9802), { files })).error).toMatchObject({
    code: "SCHEMA_VIOLATION",
    line: 9803,
    message: expect.stringContaining("the schema allows no more a in d (maxOccurs)"),
  });
});

it("reports too few rows for nested minimums", async () => {
  const content = `<xs:sequence minOccurs="30" maxOccurs="99">${leaf("a", 'minOccurs="30" maxOccurs="99"')}</xs:sequence>`;
  const files = { "s.xsd": xsd(parent("d", content)) };
  expect((await attempt(YAML, rows(900), { files })).error).toBeUndefined();
  expect((await attempt(YAML, rows(899), { files })).error.message).toContain("requires more a in d (minOccurs)");
});

it("refuses a model whose alternatives cannot be merged", async () => {
  // Any pair can be the last before the counted part, and the counts that remain are never adjacent.
  const pairs = `<xs:sequence ${MANY}>${leaf("a")}${leaf("a")}</xs:sequence>`;
  const files = { "s.xsd": xsd(parent("d", sequence(pairs, leaf("a", 'minOccurs="2000" maxOccurs="2000"')))) };
  expect((await attempt(YAML, rows(3000), { files })).error).toMatchObject({
    code: "SCHEMA_LIMIT",
    message: expect.stringContaining("more than 256 ways"),
  });
});

it("asks only for what is missing in the best reading of the children so far", () => {
  const twice = group("sequence", 2, 4, [element("a", 1, 2)]);
  const automaton = new Automaton(group("sequence", 1, 1, [twice, element("b", 1, 1), element("c", 1, 1)]));
  const state = automaton.step(automaton.step(automaton.start, NAMES.a), NAMES.a);
  expect(leavesIn(state, "needed").map(({ name }) => name.local)).toEqual(["b"]);
  expect(missingBefore(state, NAMES.c).map(({ name }) => name.local)).toEqual(["b"]);
});
