#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { FORMATS } from "../engine/base/formats.ts";
// The commands and their flags. A command's code is loaded only when it runs, because start-up time counts.
import { allowYoungGenerationToGrow } from "../library/heap.ts";
import manifest from "../package.json" with { type: "json" };
import { EXIT_WRONG_CALL, reportFailure } from "./terminal.ts";

function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("It must be a whole number from 1.");
  return Number(text);
}

function portNumber(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("It must be from 0 to 65535.");
  return Number(text);
}

/** The conversion behind a request stops itself after a minute, as it does on AWS. */
function requestSeconds(text: string): number {
  if (wholeNumber(text) > 60) throw new InvalidArgumentError("It must be from 1 to 60.");
  return Number(text);
}

function parameter(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("It is written name=value.");
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

const INPUT = "a CSV, fixed-width, .xlsx or .zip file, s3://bucket/key, or - for standard input";
const REPORTS = "where the reports are: s3://bucket/reports/ or a folder in it";
const set = (): Option =>
  new Option("--set <key=value>", 'override a key of the mapping, as in input.delimiter=";" (repeatable)').argParser(
    repeated,
  );
const param = (): Option =>
  new Option("--param <name=value>", 'what param("name") gives (repeatable)').argParser(parameter);
const adapters = (): Option => new Option("--adapters <file>", "a JavaScript module whose functions fields can name");

const program = new Command("rowtree")
  .description("Turn CSV into XML of an exact shape, and into JSON.")
  .version(manifest.version)
  .showHelpAfterError("(add --help to see the usage)")
  .exitOverride();

program
  .command("convert")
  .description("convert a CSV file or a workbook")
  .argument("<input>", INPUT)
  .option(
    "-m, --mapping <file>",
    "the mapping: a file, s3://bucket/key or ssm:/name (default: an element for each column)",
  )
  .option("-o, --output <path>", "the file or folder to write (default: standard output)")
  .addOption(
    new Option("-f, --format <format>", "by default the output's extension, then the mapping's").choices(FORMATS),
  )
  .option("--report <file>", "write a JSON report, also on failure")
  .option("--rejects <file>", "write the rows that are set aside, as JSON Lines or CSV")
  .addOption(param())
  .addOption(set())
  .option("--attributes", "without a document, write columns as attributes")
  .addOption(adapters())
  .option("--validate", "also have libxml2 check the finished XML against the mapping's schema")
  .option("--jobs <n>", "the most threads to use", wholeNumber)
  .option("--memory <MiB>", "memory for rows and keys, before temporary files take them", wholeNumber)
  .action(async (input, options) => (await import("./convert.ts")).convertCommand(input, options));

program
  .command("edit")
  .description("build a mapping in the browser, and see the result as you go")
  .argument("[mapping]", "the mapping's file, which need not exist yet")
  .argument("[input]", "a CSV file or a workbook (default: the page asks)")
  .option("--xsd <file>", "the receiver's XML Schema")
  .option("--allow <path>", "a file or folder outside the mapping's own that it may name (repeatable)", repeated)
  .addOption(param())
  .addOption(adapters())
  .option("--port <n>", "0 takes any free one", portNumber, 0)
  .option("--no-open", "only print the address")
  .action(async (mapping, input, options) => (await import("./edit.ts")).editCommand(mapping, input, options));

program
  .command("inspect")
  .description("show how a file is read, and its first rows")
  .argument("<input>", INPUT)
  .option("-m, --mapping <file>", "a mapping whose input settings apply")
  .addOption(set())
  .option("--json", "print JSON")
  .action(async (input, options) => (await import("./inspect.ts")).inspectCommand(input, options));

program
  .command("check")
  .description("list every fault of a mapping")
  .argument("<mapping>", "a file, s3://bucket/key or ssm:/name")
  .argument("[input]", "a file whose columns the mapping must fit")
  .addOption(set())
  .addOption(adapters())
  .option("--explain", "say whether it streams, what it must hold, and why")
  .action(async (mapping, input, options) => (await import("./check.ts")).checkCommand(mapping, input, options));

program
  .command("recipes")
  .description("list the ready-made mappings for invoices, payments, feeds and sitemaps")
  .argument("[name]", "a recipe whose inputs to list")
  .option("--json", "print JSON")
  .action(async (name, options) => (await import("./recipes.ts")).recipesCommand(name, options));

program
  .command("init")
  .description("print a starter mapping for a CSV file or a workbook")
  .argument("<input>", INPUT)
  .addOption(
    new Option("--recipe <name>", "extend this recipe; rowtree recipes lists them").conflicts([
      "xsd",
      "root",
      "xml",
      "rows",
      "map",
      "documentBy",
    ]),
  )
  .option("--xsd <file>", "follow this XML Schema")
  .option("--root <name>", "the schema's element to start with")
  .option("--xml <sample>", "follow this example document, and keep its constants")
  .option("--rows <path>", "the element that repeats for each row, as in Invoice/InvoiceLine")
  .option("--map <column=path>", "put a column into a node (repeatable)", repeated)
  .option("--document-by <column>", "write a document for each value of this column")
  .addOption(set())
  .action(async (input, options) =>
    options.recipe === undefined
      ? (await import("./init.ts")).initCommand(input, options)
      : (await import("./recipes.ts")).initRecipeCommand(input, options),
  );

program
  .command("nodes")
  .description("list a branch of an XML Schema, or search it")
  .argument("<xsd>", "an XML Schema file")
  .argument("[path]", "the branch, as in Invoice/InvoiceLine (default: the root)")
  .option("--find <text>", "list the nodes that have these words in their names or documentation")
  .action(async (xsd, path, options) => (await import("./nodes.ts")).nodesCommand(xsd, path, options));

program
  .command("xsd")
  .description("print the XML Schema of what a mapping writes")
  .argument("<mapping>", "a file, s3://bucket/key or ssm:/name")
  .argument("[input]", "a CSV file, for the names that * and @* write")
  .option("-o, --output <folder>", "write schema.xsd there, and a file for each further namespace")
  .addOption(set())
  .action(async (mapping, input, options) => (await import("./xsd.ts")).xsdCommand(mapping, input, options));

program
  .command("unmarshal")
  .description("turn XML, JSON or JSON Lines into CSV")
  .argument("<file>", "a document, s3://bucket/key, or - for standard input")
  .option(
    "-m, --mapping <file>",
    "the mapping: a file, s3://bucket/key or ssm:/name (default: flatten each record to columns)",
  )
  .option("-o, --output <path>", "the CSV file to write (default: standard output)")
  .addOption(
    new Option("-f, --format <format>", "the document's; by default its extension, then its start").choices(FORMATS),
  )
  .option(
    "--record <path>",
    "without a document in the mapping, the records to flatten, as in channel/item (default: a guess)",
  )
  .option("--bom", "start the CSV with a byte-order mark, by which Excel knows UTF-8")
  .option("--report <file>", "write a JSON report, also on failure")
  .addOption(set())
  .option("--attributes", "without a document in the mapping, read columns from attributes")
  .option("--no-escape-formulas", "leave cells that a spreadsheet would run as formulas as they are")
  .action(async (file, options) => (await import("./unmarshal.ts")).unmarshalCommand(file, options));

program
  .command("status")
  .description("list the files that the service has converted or failed, the newest first")
  .argument("<reports>", REPORTS)
  .option("--failed", "only the files that failed")
  .option("--since <when>", "an age such as 30m, 2h or 7d, or a time in UTC such as 2026-03-14T09:30")
  .option("--limit <n>", "the most files to list (default: 50, or all with --since or --json)", wholeNumber)
  .option("--json", "print the reports as a JSON array")
  .action(async (reports, options) => (await import("./status.ts")).statusCommand(reports, options));

program
  .command("retry")
  .description("queue again every file whose report says failed")
  .argument("<reports>", REPORTS)
  .option("--queue <url>", "the service's queue")
  .option("--all", "also the converted files, as after a change to their mapping")
  .option("--force", "as --all, and write again what is already converted, as after outputs were deleted")
  .option("--dry-run", "list the files, and queue none")
  .action(async (reports, options) => (await import("./retry.ts")).retryCommand(reports, options));

program
  .command("serve")
  .description("convert over HTTP, on loopback: POST /convert/NAME")
  .requiredOption("--mappings <folder>", "where NAME.yaml, NAME.yml or NAME.json is looked up")
  .option("--port <n>", "0 takes any free one", portNumber, 8080)
  .option("--timeout <seconds>", "the time allowed for one request, up to 60", requestSeconds, 60)
  .addOption(adapters())
  .action(async (options) => (await import("./serve.ts")).serveCommand(options));

// Short runs end before this, and are faster for it.
setTimeout(() => allowYoungGenerationToGrow(false), 500).unref();

// Such as a write to a pipe whose reader has left.
process.on("uncaughtException", (error) => process.exit(reportFailure(error)));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT_WRONG_CALL;
  else process.exitCode = reportFailure(error);
}
