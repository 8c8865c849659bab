// Valid mappings of many shapes. Each is a plain object, ready to be written as YAML.
import { generateDocument } from "./generate-document.ts";
import { expressionsOf } from "./generate-expressions.ts";
import { generateFields } from "./generate-rows.ts";

function splitOf({ chance, pick, below }, bytes, firstRelease) {
  const isCut = firstRelease || bytes || chance(60);
  const split = {
    ...(bytes && { bytes: 400 + below(3000) }),
    ...(isCut && (!bytes || chance(30)) && { rows: 1 + below(5) }),
    ...((!isCut || chance(40)) && { by: pick(["g", "g", ["kind", "h"]]) }),
  };
  if (firstRelease) return split;
  if (chance(40))
    split.name = pick([
      "${=serial()}",
      "${t}-${=serial()}",
      ".${id}",
      "${g} ${h}${kind}.${=part()}",
      "${=sum(n)}:${=last(id)}",
    ]);
  if (chance(25)) {
    // The bytes of JSON depend on its white space.
    const stored = bytes ? " ${bytes} ${sha256}" : "";
    const keys = [split.by ?? []].flat().map((key) => ` \${${key}}`);
    const part = {
      $each: "row",
      "@rows": "${rows}",
      "text()": `\${file} \${name} \${serial} \${part}${keys.join("")}${stored}`,
    };
    split.index = {
      ...(chance(50) && { name: "list of ${=count()}" }),
      document: { parts: { "@rows": "${=sum(rows)}", part } },
    };
  }
  return split;
}

function outputOf(dice, split, firstRelease) {
  const { chance, pick } = dice;
  const newChance = (percent) => !firstRelease && chance(percent);
  const declaration = !chance(20);
  // The size of JSON depends on its white space, which the reference does not write.
  const bytes = split && chance(40);
  return {
    formats: bytes ? ["xml"] : pick([["xml"], ["xml", "json", "jsonl"], ["xml", "json", "jsonl"], ["json"], ["jsonl"]]),
    indent: pick([2, 0, 1]),
    declaration,
    ...(declaration && newChance(15) && { standalone: pick(["yes", "no"]) }),
    ...(newChance(15) && { lineEnd: "crlf" }),
    ...(newChance(15) && { emptyElements: "pair" }),
    ...(newChance(15) && { bom: true }),
    json: {
      root: !chance(30),
      wrappers: !chance(40),
      attributePrefix: pick(["", "@"]),
      textKey: pick(["value", "#text"]),
      prefixes: chance(20),
      ...(newChance(25) && { names: "original" }),
    },
    ...(split && { split: splitOf(dice, bytes, firstRelease) }),
  };
}

/** The lookups that a document joins. Their columns are the input's, so that any expression can stand in a join. */
function lookupsOf(dice, document) {
  const joined = ["lines", "faulty"].filter((name) => JSON.stringify(document).includes(`"lookup":"${name}"`));
  const lookupOf = (name) => ({
    file: `${name}.csv`,
    key: "g",
    many: true,
    fields: generateFields(dice, { inLookup: true }),
  });
  return joined.length > 0 && { lookups: Object.fromEntries(joined.map((name) => [name, lookupOf(name)])) };
}

/** `firstRelease` keeps to the constructs that the first release knows. Each later one is offered only without it. */
export function generateMapping(dice, { dirty, split, firstRelease = false }) {
  const { chance, pick } = dice;
  const output = outputOf(dice, split, firstRelease);
  let reject = dirty && chance(35) ? "group" : "row";
  if (dirty && output.split?.by && !firstRelease && chance(40)) reject = "document";
  const single = split || reject === "group" || chance(50);
  const { formats } = output;
  const document = generateDocument(dice, { dirty, single, split: output.split, reject, formats, firstRelease });
  return {
    version: 1,
    input: {
      delimiter: ",",
      quote: '"',
      encoding: "utf-8",
      skip: 0,
      ignore: ["tags", "nums"],
    },
    namespaces: { p: "urn:example:p" },
    fields: generateFields(dice, { dirty, firstRelease }),
    ...(chance(20) && { where: expressionsOf(dice, { firstRelease }).condition({ keys: dirty }, 1) }),
    ...lookupsOf(dice, document),
    document,
    output,
    ...(dirty && { errors: { maxRejects: pick([1000, 1000, 1000, 2, "40%"]), reject } }),
  };
}
