// Mutated rows under random mappings: rowtree sets aside just those that xmllint refuses.
import { deepEqual, ok } from "node:assert";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadSchema } from "../../../engine/schema/load.ts";
import { localFiles } from "../../../library/mapping-files.ts";
import { Dice } from "../../dice.ts";
import { Draft } from "../mutation/draft.ts";
import { mutated } from "../mutation/texts.ts";
import { rowtree, type SuiteContext } from "../suite.ts";

/** Each schema, and paths to elements that can stand for a row. */
const SCHEMAS = {
  "gpx-1.1/gpx.xsd": ["gpx/wpt", "gpx/trk/trkseg/trkpt", "gpx/rte"],
  "kml-2.2/ogckml22.xsd": ["kml/Document/Placemark", "kml/Folder/GroundOverlay", "kml/Document/Style"],
  "pain.001.001.03/pain.001.001.03.xsd": [
    "Document/CstmrCdtTrfInitn/PmtInf/CdtTrfTxInf",
    "Document/CstmrCdtTrfInitn/PmtInf",
  ],
  "pain.001.001.09/pain.001.001.09.xsd": [
    "Document/CstmrCdtTrfInitn/PmtInf/CdtTrfTxInf",
    "Document/CstmrCdtTrfInitn/PmtInf",
  ],
  "saf-t-no-1.10/Norwegian_SAF-T_Financial_Schema_v_1.10.xsd": [
    "AuditFile/GeneralLedgerEntries/Journal/Transaction",
    "AuditFile/MasterFiles/Customers/Customer",
  ],
  "sitemap-0.9/sitemap.xsd": ["urlset/url", "urlset/url"],
  "ubl-2.1-invoice/maindoc/UBL-Invoice-2.1.xsd": ["Invoice/InvoiceLine", "Invoice/PaymentMeans"],
};
const ROWS = 250;
const SEED = Number(process.env.SEED ?? 1);

function mutatedRows({ columns }: Draft, dice: Dice): string[][] {
  return Array.from({ length: ROWS }, () => {
    const cells = columns.map(({ text }) => text);
    for (let changes = 1 + dice.below(2); changes > 0; changes--) {
      const at = dice.below(columns.length);
      cells[at] = mutated(columns[at].text, columns[at].type, dice).toWellFormed();
    }
    return cells;
  });
}

/** By row: why it was set aside. */
function rowtreeVerdicts(folder: string, mapping: object, xsd: string): Map<number, string> {
  const [file, rejects] = [join(folder, "held.json"), join(folder, "rejects.jsonl")];
  writeFileSync(file, JSON.stringify({ ...mapping, schema: xsd, errors: { maxRejects: ROWS } }));
  writeFileSync(rejects, "");
  rowtree("convert", join(folder, "rows.csv"), "-m", file, "-o", join(folder, "kept.xml"), "--rejects", rejects);
  const lines = readFileSync(rejects, "utf8").split("\n").filter(Boolean);
  return new Map(lines.map((line) => JSON.parse(line)).map(({ line, message }) => [line - 2, message]));
}

/** By row: why a document of that row alone, written with no schema, is refused. */
function xmllintVerdicts(folder: string, mapping: object, xsd: string): Map<number, string> {
  const [file, parts] = [join(folder, "free.json"), join(folder, "parts")];
  writeFileSync(file, JSON.stringify({ ...mapping, output: { split: { rows: 1 } } }));
  rowtree("convert", join(folder, "rows.csv"), "-m", file, "-o", parts);
  const names = readdirSync(parts).sort();
  const { stderr } = spawnSync("xmllint", ["--nonet", "--noout", "--schema", xsd, ...names], {
    cwd: parts,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const lines = stderr.split("\n");
  ok(lines.filter((line) => /^part\S+ (validates|fails to validate)$/.test(line)).length === ROWS, stderr);
  const refused = names.filter((name) => !lines.includes(`${name} validates`));
  return new Map(refused.map((name) => [names.indexOf(name), lines.find((line) => line.startsWith(name)) ?? ""]));
}

export default async function schemaVerdicts({
  publicFolder,
  scratchFolder,
  check,
  note,
}: SuiteContext): Promise<void> {
  const dice = new Dice(SEED);
  let [runs, refused] = [0, 0];
  for (const [name, paths] of Object.entries(SCHEMAS)) {
    const xsd = join(publicFolder, "xsd", name);
    const schema = await loadSchema(xsd, localFiles);
    for (const path of paths) {
      await check(`${name}: ${path}`, () => {
        const folder = join(scratchFolder, String(runs++));
        const draft = new Draft(schema, path.split("/"), dice);
        const table = [draft.columns.map((column) => column.name), ...mutatedRows(draft, dice)];
        mkdirSync(folder);
        // The last column keeps a row whose cells are all empty from counting as a blank line.
        writeFileSync(join(folder, "rows.csv"), table.map((cells) => `"${cells.join('","')}",end\n`).join(""));
        const mapping = { ...draft.mapping, input: { delimiter: ",", header: true, skip: 0, skipLast: 0 } };
        const [ours, theirs] = [rowtreeVerdicts, xmllintVerdicts].map((judge) => judge(folder, mapping, xsd));
        const only = (a: typeof ours, b: typeof ours): string[] =>
          [...a].flatMap(([row, why]) => (b.has(row) ? [] : why));
        deepEqual(
          { onlyRowtree: only(ours, theirs), onlyXmllint: only(theirs, ours) },
          { onlyRowtree: [], onlyXmllint: [] },
        );
        ok(ours.size > 0 && ours.size < ROWS, `${ours.size} of ${ROWS} rows are refused, which tells nothing`);
        refused += ours.size;
      });
    }
  }
  note(`${runs * ROWS} mutated rows with the seed ${SEED}; both refuse ${refused}`);
}
