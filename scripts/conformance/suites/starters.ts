// For each public schema: rowtree init picks the rows' element, and xmllint accepts what the starter makes of made-up rows.
import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "yaml";
import { rowtree, runProgram, type SuiteContext } from "../suite.ts";

interface Field {
  column?: string;
  type: string;
  enum?: string[];
  pattern?: string;
  minLength?: number;
  maxLength?: number;
}

interface Block {
  [key: string]: Block | string;
}

const PAYMENTS = "MsgId,Dbtr Nm,DbtrAcct IBAN,ReqdExctnDt,EndToEndId,InstdAmt,Ccy,CdtrNm,CdtrAcctIBAN,Ustrd";

/** A schema, the element for its rows, and columns that a user of it might have. */
const SCHEMAS = [
  ["pain.001.001.03/pain.001.001.03.xsd", "CdtTrfTxInf", PAYMENTS],
  ["pain.001.001.09/pain.001.001.09.xsd", "CdtTrfTxInf", PAYMENTS],
  ["sitemap-0.9/sitemap.xsd", "url", "loc,lastmod,changefreq,priority"],
  ["gpx-1.1/gpx.xsd", "wpt", "lat,lon,ele,time,name"],
  ["kml-2.2/ogckml22.xsd", "Placemark", "name,description,coordinates"],
  [
    "ubl-2.1-invoice/maindoc/UBL-Invoice-2.1.xsd",
    "cac:InvoiceLine",
    "Invoice ID,IssueDate,DueDate,AccountingSupplierParty Name,InvoicedQuantity,unitCode,Item Name,PriceAmount",
  ],
  [
    "saf-t-no-1.10/Norwegian_SAF-T_Financial_Schema_v_1.10.xsd",
    "Line",
    "JournalID,TransactionID,TransactionDate,RecordID,AccountID,Description,DebitAmount",
  ],
];

/** These are in optional branches, which get the rows only if a column or --rows names them. */
const OPTIONAL_ROWS = new Map([
  ["wpt", "gpx/wpt"],
  ["Placemark", "kml/Document/Placemark"],
  ["Line", "AuditFile/GeneralLedgerEntries/Journal/Transaction/Line"],
]);

const TYPED = new Map([
  ["decimal", "1.0"],
  ["double", "1.5"],
  ["boolean", "true"],
  ["date", "2026-03-14"],
  ["time", "09:30:00"],
  ["dateTime", "2026-03-14T09:30:00Z"],
]);
const TEXTS = ["EUR", "NO", "3", "DE89370400440532013000", "COBADEFFXXX", "https://example.com/a?b&c", "A"];

/** From what the starter says of the field, and nothing else. `remark` is its line in the starter. */
function madeUp(field: Field, remark: string): string {
  const fits = (text: string): boolean =>
    text.length >= (field.minLength ?? 0) &&
    text.length <= (field.maxLength ?? Infinity) &&
    new RegExp(`^(?:${field.pattern ?? ".*"})$`).test(text);
  if (field.type === "integer") return remark.includes("min: 1970") ? "2001" : "1";
  const type = field.type === "string" ? (/# xs:(\w+)/.exec(remark)?.[1] ?? "") : field.type;
  return field.enum?.[0] ?? TYPED.get(type) ?? TEXTS.find(fits) ?? "";
}

function rowElement(block: Block): string | undefined {
  return Object.entries(block)
    .map(([key, inner]) => (typeof inner === "string" ? undefined : inner.$each ? key : rowElement(inner)))
    .find(Boolean);
}

export default async function starters({ publicFolder, scratchFolder, check }: SuiteContext): Promise<void> {
  const [input, mapping] = [join(scratchFolder, "input.csv"), join(scratchFolder, "mapping.yaml")];
  const init = (header: string, ...flags: string[]): string => {
    writeFileSync(input, `${header}\n`);
    return rowtree("init", input, "--set", "input.delimiter=,", ...flags);
  };
  /** Gives the header of the rows. */
  const fill = (starter: string, schema: string): string => {
    writeFileSync(mapping, starter);
    rowtree("check", mapping);
    const fields = Object.entries<Field | string>(parse(starter).fields).map(([name, keys]) => {
      const field = typeof keys === "string" ? { type: keys } : keys;
      const remark = starter.split("\n").find((line) => line.startsWith(`  ${name}:`)) ?? "";
      return [field.column ?? name, madeUp(field, remark)];
    });
    const [header, row] = [0, 1].map((at) => fields.map((field) => field[at]).join(",") || "unused");
    writeFileSync(input, `${header}\n${row}\n${row}\n${row}\n`);
    runProgram("xmllint", ["--nonet", "--noout", "--schema", schema, "-"], rowtree("convert", input, "-m", mapping));
    return header;
  };

  for (const [file, row, columns] of SCHEMAS) {
    const schema = join(publicFolder, "xsd", file);
    await check(`${file}, with no column that fits`, () => {
      const unsteered = init("unrelated", "--xsd", schema);
      strictEqual(rowElement(parse(unsteered).document), OPTIONAL_ROWS.has(row) ? undefined : row);
      const flags = ["--xsd", schema, ...(OPTIONAL_ROWS.has(row) ? ["--rows", OPTIONAL_ROWS.get(row) ?? ""] : [])];
      const starter = init("unrelated", ...flags);
      strictEqual(rowElement(parse(starter).document), row);
      const again = init(fill(starter, schema), ...flags);
      deepStrictEqual(parse(again).document, parse(starter).document, "its own columns lead elsewhere");
    });
    await check(`${file}, with a user's columns`, () => {
      const starter = init(columns, "--xsd", schema);
      strictEqual(rowElement(parse(starter).document), row);
      ok(!starter.includes("fit no node"), starter);
      fill(starter, schema);
    });
    await check(`the sample of ${file} gives a mapping without faults`, () => {
      const sample = join(publicFolder, "xsd", dirname(file).split("/")[0], "sample.xml");
      writeFileSync(mapping, init(columns, "--xml", sample));
      rowtree("check", mapping, "--set", `schema=${schema}`);
      writeFileSync(mapping, init(columns, "--xml", sample, "--xsd", schema));
      rowtree("check", mapping);
    });
  }
}
