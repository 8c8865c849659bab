// A damaged mapping is loaded, or refused with a MappingError whose faults can be shown.
import { ok } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { MappingError } from "../../engine/base/errors.ts";
import { loadMapping } from "../../engine/run/mapping/load.ts";

const CASES = fileURLToPath(new URL("../../test/cases/", import.meta.url));
const SEEDS = readdirSync(CASES, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".yaml"))
  .sort()
  .map((name) => readFileSync(CASES + name, "utf8"));
const LINES = SEEDS.flatMap((text) => text.split(/(?<=\n)/));
const PIECES = [
  ..."{}[]():,.\"'/\\@$*&!#|>?-=\n\t \0é😀",
  ...["${", "${=", "${*}", "${.}", "$${", "&a ", "*a", "<<: ", "!!binary ", "---\n", "? ", "null", "~", "1e999", "-1"],
  ...["__proto__", "constructor", "toString", "xmlns", "xsi:", "text()", "[1]", "[@a='b']", "sum(", "col(", "\ud800"],
  ...["extends: mapping.yaml\n", "extends: other.yaml\n", "$each: row", "$group: ", "(".repeat(5000), "[".repeat(5000)],
];

async function checkMapping(text: string): Promise<void> {
  const files = {
    resolve: (name: string) => name,
    read: async (uri: string) =>
      Buffer.from(uri === "mapping.yaml" ? text : uri.endsWith(".csv") ? "code,name\nDE,Germany\n" : SEEDS[0]),
  };
  try {
    await loadMapping("mapping.yaml", files);
  } catch (error) {
    if (!(error instanceof MappingError)) throw error;
    for (const { code, message, place } of error.faults) {
      ok(code && message && !message.includes("[object Object]"), `a fault says what is wrong: ${message}`);
      ok(!place || (place.line >= 1 && place.column >= 1), "a fault has a real place");
    }
  }
}

const changes = fc.array(
  fc.tuple(fc.noBias(fc.nat()), fc.nat(12), fc.constantFrom(...PIECES, ...PIECES, ...LINES), fc.boolean()),
  { minLength: 1, maxLength: 4 },
);

export default fc.property(fc.constantFrom(...SEEDS), changes, async (seed, edits) => {
  let text = seed;
  for (const [place, removed, added, wholeLine] of edits) {
    const at = place % (text.length + 1);
    const lineStart = text.lastIndexOf("\n", at) + 1;
    text = wholeLine
      ? text.slice(0, lineStart) + added + text.slice(lineStart)
      : text.slice(0, at) + added + text.slice(at + removed);
  }
  await checkMapping(text);
});
