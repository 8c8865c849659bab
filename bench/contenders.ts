// The programs that are measured: rowtree's built command line, and its peers.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, parse } from "node:path";
import { buildSync } from "esbuild";
import { DATA_FOLDER } from "./inputs.ts";
import { type Agreement, type Command, nodeCommand } from "./measure.ts";

export const DEFAULT_CLI = join(import.meta.dirname, "../dist/cli.js");
const PEERS_FOLDER = join(import.meta.dirname, "peers");

/** What the payments example needs to be told. Its peer takes the values as arguments, in this order. */
export const PAYMENT_PARAMETERS = { run: "RUN-17", created: "2027-01-08T09:00:00Z" };

export interface Peer {
  name: string;
  agreement: Agreement;
  /** A peer that is slow, or that `npm ci` does not install, runs only with `--all-peers`. */
  optional?: boolean;
  /** A slow peer gets this share of the rows, and its time is scaled up. */
  share?: number;
  /** For an optional peer that is not installed, how to install it. */
  missing?(): string | undefined;
  /** Builds the peer, and gives the command that converts `input`. */
  command(input: string): Command;
}

export function rowtreeCommand(cli: string, input: string, args: string[] = [], jobs = 1): Command {
  return nodeCommand(cli, "convert", input, "--jobs", String(jobs), ...args);
}

export function mappingArguments(name: string): string[] {
  return ["-m", join(import.meta.dirname, "mappings", `${name}.yaml`)];
}

export function exampleArguments(name: string): string[] {
  return ["-m", join(import.meta.dirname, "../examples", name, "mapping.yaml")];
}

export const PAYMENTS_ARGUMENTS = [
  ...exampleArguments("sepa-credit-transfer"),
  ...Object.entries(PAYMENT_PARAMETERS).flatMap(([name, value]) => ["--param", `${name}=${value}`]),
];

/** Peers are compiled first, as rowtree is, so that none pays for stripping types when it starts. */
export function nodePeer(name: string, file: string, args: string[] = []): Peer {
  const outfile = join(DATA_FOLDER, "peers", `${parse(file).name}.mjs`);
  return {
    name,
    agreement: "bytes",
    command(input) {
      buildSync({
        entryPoints: [join(PEERS_FOLDER, file)],
        outfile,
        bundle: true,
        format: "esm",
        platform: "node",
        packages: "external",
      });
      return nodeCommand(outfile, input, ...args);
    },
  };
}

export const XMLBUILDER2: Peer = {
  ...nodePeer("csv-parse + xmlbuilder2", "xmlbuilder2-flat.ts"),
  optional: true,
  share: 0.1,
};

export const DUCKDB: Peer = {
  ...nodePeer("DuckDB, one thread", "duckdb.mjs"),
  optional: true,
  missing: () =>
    existsSync(join(DATA_FOLDER, "node_modules/@duckdb/node-api"))
      ? undefined
      : "npm install --prefix bench/data @duckdb/node-api",
};

const JARS = ["jaxb-api", "jaxb-runtime", "univocity-parsers"].map((name) => `/usr/share/java/${name}.jar`);

export const JAXB: Peer = {
  name: "univocity + JAXB",
  agreement: "content",
  optional: true,
  missing: () =>
    JARS.every((jar) => existsSync(jar)) && spawnSync("javac", ["-version"]).status === 0
      ? undefined
      : "apt-get install default-jdk-headless libjaxb-java libunivocity-parsers-java",
  command(input) {
    const classes = join(DATA_FOLDER, "peers");
    const classPath = [classes, ...JARS].join(":");
    execFileSync("javac", ["-cp", classPath, "-d", classes, join(PEERS_FOLDER, "JaxbFlat.java")]);
    return ["java", "-XX:+UseSerialGC", "-cp", classPath, "JaxbFlat", input];
  },
};
