// Exports with the column names that offices use: rowtree init must put most columns where their labels say, and few
// elsewhere. The labels are model-labelled.
import { deepStrictEqual, ok } from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { rowtree, type SuiteContext } from "../suite.ts";

interface Labels {
  rows: string[];
  /** For each column, the paths that it belongs in. */
  columns: Record<string, string[]>;
}

interface Block {
  [key: string]: Block | string;
}

interface Starter {
  fields: Record<string, string | { column?: string }>;
  document: Block;
}

const SCHEMAS = new Map([
  ["datacite-4.5", "metadata.xsd"],
  ["factur-x-en16931", "Factur-X_EN16931.xsd"],
  ["fatturapa-1.2.2", "Schema_del_file_xml_FatturaPA_v1.2.2.xsd"],
  ["pain.008.001.08", "pain.008.001.08.xsd"],
]);
const MOST_WRONG = 2;

/** Each value of the document with its path, which has no prefixes, and the directive that it stands under, if any. */
function* valuesIn(block: Block, steps: string[] = []): Generator<{ path: string; key: string; value: string }> {
  for (const [key, value] of Object.entries(block)) {
    const isStep = !key.startsWith("$") && key !== "text()" && key !== ".";
    const inner = isStep ? [...steps, key.replace(/[^@]*:|\[\d+\]/g, "")] : steps;
    if (typeof value === "string") yield { path: inner.join("/"), key, value };
    else yield* valuesIn(value, inner);
  }
}

function pathsOf(column: string, { fields, document }: Starter): string[] {
  const templates = Object.entries(fields)
    .filter(([name, keys]) => ((typeof keys === "string" ? undefined : keys.column) ?? name) === column)
    .map(([name]) => `\${${name}}`);
  return [...valuesIn(document)].filter(({ value }) => templates.includes(value)).map(({ path }) => path);
}

export default async function officeExports({ publicFolder, scratchFolder, check, note }: SuiteContext): Promise<void> {
  let [all, right] = [0, 0];
  const wrong: string[] = [];
  for (const [name, schema] of SCHEMAS) {
    const folder = join(publicFolder, "../exports", name);
    const labels: Labels = JSON.parse(readFileSync(join(folder, "pairs.json"), "utf8"));
    const text = rowtree("init", join(folder, "input.csv"), "--xsd", join(publicFolder, "xsd", name, schema));
    const starter: Starter = parse(text);
    await check(`${name}: the starter loads, and has the right row element`, () => {
      const mapping = join(scratchFolder, "mapping.yaml");
      writeFileSync(mapping, text);
      rowtree("check", mapping);
      const rows = [...valuesIn(starter.document)].filter(({ key }) => key === "$each").map(({ path }) => path);
      deepStrictEqual(rows, labels.rows);
    });
    for (const [column, labelled] of Object.entries(labels.columns)) {
      const paths = pathsOf(column, starter);
      const stray = paths.filter((path) => !labelled.includes(path));
      all++;
      if (stray.length > 0) wrong.push(`${name}: ${column} is in ${stray.join(", ")}`);
      else if (paths.length > 0) right++;
    }
  }
  note(`of ${all} columns, ${right} are placed rightly, ${wrong.length} wrongly, and the rest left out`);
  for (const line of wrong) note(line);
  await check("at least half of the columns are placed rightly", () => ok(right >= all / 2));
  await check(`at most ${MOST_WRONG} columns are placed wrongly`, () => ok(wrong.length <= MOST_WRONG));
}
