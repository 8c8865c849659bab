import { attempt } from "../../run/harness.ts";

/** Converts to JSON Lines. `input` is the mapping's `input`, and `more` is any further YAML. */
export async function converted(csv, input = {}, more = "") {
  const {
    jsonl = "",
    warnings,
    error,
    rejects,
  } = await attempt(`input: ${JSON.stringify(input)}\n${more}`, csv, {
    formats: ["jsonl"],
  });
  const objects = error ? [] : jsonl.split("\n").filter(Boolean).map(JSON.parse);
  return {
    objects,
    rows: objects.map((object) => Object.values(object).join("|")),
    names: Object.keys(objects[0] ?? {}),
    warnings,
    codes: warnings.map(({ code }) => code),
    error,
    rejects,
  };
}

/** The settings in a phrase such as "input.header to false and input.skip to 2". */
export function settingsIn(phrase) {
  const found = [...phrase.matchAll(/input\.(\w+) to (\w+)/g)];
  return Object.fromEntries(
    found.map(([, key, value]) => [key, /^(\d+|true|false)$/.test(value) ? JSON.parse(value) : value]),
  );
}
