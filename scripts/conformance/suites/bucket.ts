// Real files go through the local bucket and the built handler, to XML whose cells equal csv-parse's.
// So does every example, to what the command line writes.
import { deepStrictEqual, ok } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { SaxesParser } from "saxes";
import { parseDocument } from "yaml";
import { LocalService } from "../../../local/service.ts";
import { PROJECT_FOLDER, rowtree, runProgram, type SuiteContext } from "../suite.ts";

/** Each with the number of totals rows at its end. */
const FILES = [
  ["pollock-over25k-transparency.csv", 0],
  ["pollock-public-toilet-borough-grid.csv", 1],
  ["w3c-PLOSone-search-results.csv", 0],
] as const;

/** The text of each child of each row that the built-in mapping wrote. */
function cellsOfXml(xml: string): string[][] {
  const rows: string[][] = [];
  const parser = new SaxesParser();
  let depth = 0;
  let cell = "";
  parser.on("opentag", () => {
    if (++depth === 2) rows.push([]);
    cell = "";
  });
  parser.on("text", (text) => (cell += text));
  parser.on("closetag", () => {
    if (depth-- === 3) rows[rows.length - 1].push(cell);
  });
  parser.write(xml).close();
  return rows;
}

const CREATED = "2027-01-08T09:00:00Z";
const PARAMETERS = ["run=RUN-17", `created=${CREATED}`];

async function checkExample(name: string, service: LocalService, scratchFolder: string): Promise<void> {
  const [input, mapping] = ["input.csv", "mapping.yaml"].map((file) => join(PROJECT_FOLDER, "examples", name, file));
  const yaml = parseDocument(readFileSync(mapping, "utf8"));
  // The payment recipes write the time, which would differ between the two runs.
  const readsClock = String(yaml.get("extends")).startsWith("rowtree:sepa-");
  if (readsClock) yaml.setIn(["constants", "created"], CREATED);
  await service.putMapping(`${name}.yaml`, readsClock ? Buffer.from(String(yaml)) : readFileSync(mapping));
  const report = await service.convert([name, ...PARAMETERS, "input.csv"].join("/"), readFileSync(input));
  ok(report.status === "converted", report.error?.message);
  const outputs = await Promise.all(report.outputs.map(({ uri }) => service.output(uri)));

  const folder = join(scratchFolder, name);
  const flags = PARAMETERS.flatMap((parameter) => ["--param", parameter]);
  if (readsClock) flags.push("--set", `constants.created=${CREATED}`);
  rowtree("convert", input, "-m", mapping, "-o", `${folder}/`, ...flags);
  const expected = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8"));
  ok(expected.length > 0, "the command line wrote nothing");
  deepStrictEqual(outputs.sort(), expected.sort());
}

export default async function bucket({ publicFolder, scratchFolder, check, note }: SuiteContext): Promise<void> {
  const service = await LocalService.start();
  try {
    for (const [file, totals] of FILES) {
      await check(file, async () => {
        const csv = readFileSync(join(publicFolder, "dialects", file));
        const report = await service.convert(`public/${file}`, csv);
        ok(report.status === "converted", report.error?.message);
        const xml = (await service.output(report.outputs[0].uri)) ?? "";
        runProgram("xmllint", ["--nonet", "--noout", "-"], xml);
        const records = parse(csv, { bom: true, trim: true, skip_records_with_empty_values: true });
        const expected = records.slice(1, records.length - totals);
        deepStrictEqual(cellsOfXml(xml), expected);
        note(`${file}: ${expected.length} rows`);
      });
    }
    for (const entry of readdirSync(join(PROJECT_FOLDER, "examples"), { withFileTypes: true })) {
      if (entry.isDirectory()) await check(entry.name, () => checkExample(entry.name, service, scratchFolder));
    }
  } finally {
    await service.stop();
  }
}
