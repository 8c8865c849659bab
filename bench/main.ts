// npm run bench -- [workload…] [--rows N] [--runs N] [--cli PATH] [--all-peers]
import { existsSync, statSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { DEFAULT_CLI } from "./contenders.ts";
import { features } from "./features.ts";
import { SCALING } from "./scaling.ts";
import { runWorkload, type Settings, WORKLOADS } from "./workloads.ts";

type Mode = (settings: Settings) => void | Promise<void>;

const DEFAULT_MODES: Record<string, Mode> = {
  ...Object.fromEntries(
    Object.keys(WORKLOADS).map((name) => [name, (settings: Settings) => runWorkload(name, settings)]),
  ),
  features,
};
const MODES: Record<string, Mode> = { ...DEFAULT_MODES, ...SCALING };

/** These measure this checkout's Lambda bundle, and not a command line. */
const LAMBDA_MODES = ["cold-start", "handler"];

const USAGE = `Usage: npm run bench -- [workload…] [--rows N] [--runs N] [--cli PATH] [--all-peers]
  By default:      ${Object.keys(DEFAULT_MODES).join(", ")}
  Only when named: ${Object.keys(SCALING).join(", ")}
  --rows       1000000 by default. wide has a twentieth of it; payments, product-feed and other-mappings half;
               scale-groups half and five times; scale-flat once and ten times; scale-jobs three times;
               scale-tree a tenth and once. unmarshal reads the XML of that many rows. Inputs are kept in bench/data.
  --runs       3 by default.
  --cli        The cli.js of another build, to measure in place of dist/cli.js.
  --all-peers  Also run xmlbuilder2, DuckDB and JAXB on flat.`;

function positive(option: string, text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${option} takes a whole number above 0, not "${text}".\n${USAGE}`);
  return Number(text);
}

function chooseCli(option: string | undefined, modes: string[]): string {
  if (option === undefined) {
    if (!existsSync(DEFAULT_CLI)) throw new Error('dist/cli.js is missing. Run "npm run build" first.');
    return DEFAULT_CLI;
  }
  const lambdaMode = modes.find((name) => LAMBDA_MODES.includes(name));
  if (lambdaMode) throw new Error(`${lambdaMode} measures this checkout's Lambda bundle. Run it without --cli.`);
  // npm runs a script in the package's folder, and keeps the caller's folder in INIT_CWD.
  const path = resolve(process.env.INIT_CWD ?? ".", option);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`--cli takes the dist/cli.js of a build, and ${path} is not a file.`);
  }
  return path;
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rows: { type: "string", default: "1000000" },
      runs: { type: "string", default: "3" },
      cli: { type: "string" },
      "all-peers": { type: "boolean", default: false },
      help: { type: "boolean" },
    },
  });
  if (values.help) return console.log(USAGE);
  const modes = positionals.length > 0 ? positionals : Object.keys(DEFAULT_MODES);
  const unknown = modes.find((name) => !Object.hasOwn(MODES, name));
  if (unknown !== undefined) throw new Error(`There is no workload "${unknown}".\n${USAGE}`);
  const settings: Settings = {
    rows: positive("rows", values.rows),
    runs: positive("runs", values.runs),
    cli: chooseCli(values.cli, modes),
    allPeers: values["all-peers"],
  };

  if (values.cli !== undefined) console.log(`Measuring ${settings.cli}.`);
  console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}.`);
  console.log(`Whole processes, output discarded, median of ${settings.runs}. A ratio above 1 is in rowtree's favour.`);
  for (const name of modes) await MODES[name](settings);
}

await main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
