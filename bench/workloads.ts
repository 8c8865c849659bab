// rowtree beside its peers, on one thread.
import { statSync } from "node:fs";
import {
  DUCKDB,
  exampleArguments,
  JAXB,
  mappingArguments,
  nodePeer,
  PAYMENT_PARAMETERS,
  PAYMENTS_ARGUMENTS,
  type Peer,
  rowtreeCommand,
  XMLBUILDER2,
} from "./contenders.ts";
import { type InputName, inputFile } from "./inputs.ts";
import { measure, outputHash } from "./measure.ts";
import { count, printTable } from "./table.ts";

export interface Settings {
  rows: number;
  runs: number;
  /** The path of the built command line that is measured. */
  cli: string;
  allPeers: boolean;
}

interface Workload {
  about: string;
  input: InputName;
  /** The share of `--rows` that the input has. */
  share?: number;
  args?: string[];
  peers: Peer[];
}

const UDSV_FLAT = nodePeer("uDSV", "udsv-flat.ts");

export const WORKLOADS: Record<string, Workload> = {
  flat: {
    about: "11 columns, one element each",
    input: "flat",
    peers: [UDSV_FLAT, XMLBUILDER2, DUCKDB, JAXB],
  },
  nested: {
    about: "typed orders in adjacent groups, each with its total before its lines",
    input: "orders",
    args: mappingArguments("nested"),
    peers: [nodePeer("uDSV", "udsv-nested.ts")],
  },
  unsorted: {
    about: "typed orders from shuffled rows, with totals",
    input: "shuffled",
    args: mappingArguments("unsorted"),
    peers: [nodePeer("uDSV, all rows in memory", "udsv-unsorted.ts")],
  },
  jsonl: {
    about: "the flat file as JSON Lines",
    input: "flat",
    args: ["-f", "jsonl"],
    peers: [nodePeer("uDSV", "udsv-jsonl.ts")],
  },
  wide: { about: "200 columns", input: "wide", share: 0.05, peers: [UDSV_FLAT] },
  quoted: { about: "every cell quoted", input: "quoted", peers: [UDSV_FLAT] },
  "non-latin": { about: "text in seven scripts", input: "non-latin", peers: [UDSV_FLAT] },
  payments: {
    about: "the SEPA example, with shuffled rows in ten batches",
    input: "payments",
    share: 0.5,
    args: PAYMENTS_ARGUMENTS,
    peers: [nodePeer("uDSV, output in memory", "udsv-payments.ts", Object.values(PAYMENT_PARAMETERS))],
  },
  "product-feed": {
    about: "the product feed example, with HTML descriptions and lists of images",
    input: "products",
    share: 0.5,
    args: exampleArguments("product-feed"),
    peers: [nodePeer("uDSV", "udsv-product-feed.ts")],
  },
  gpx: {
    about: "the GPX example, with local times and the bounds before the points",
    input: "track-points",
    args: exampleArguments("gpx-track"),
    peers: [nodePeer("uDSV, output in memory", "udsv-gpx.ts")],
  },
};

export async function runWorkload(name: string, settings: Settings): Promise<void> {
  const { about, input, share = 1, args, peers } = WORKLOADS[name];
  const rows = Math.ceil(settings.rows * share);
  const file = inputFile(input, rows);
  console.log(`\n${name}: ${about}; ${count(rows)} rows, ${(statSync(file).size / 1e6).toFixed(1)} MB`);

  const contenders = [{ label: "rowtree", scale: 1, command: rowtreeCommand(settings.cli, file, args) }];
  const notes: string[] = [];
  for (const peer of peers) {
    if (peer.optional && !settings.allPeers) continue;
    const install = peer.missing?.();
    if (install) {
      notes.push(`To add ${peer.name}: ${install}`);
      continue;
    }
    const peerRows = Math.ceil(rows * (peer.share ?? 1));
    const peerFile = inputFile(input, peerRows);
    const command = peer.command(peerFile);
    const expected = await outputHash(rowtreeCommand(settings.cli, peerFile, args), peer.agreement);
    if ((await outputHash(command, peer.agreement)) !== expected) {
      throw new Error(`${peer.name} and rowtree write different ${peer.agreement} for ${peerFile}`);
    }
    if (peerRows !== rows)
      notes.push(`${peer.name} ran on ${count(peerRows)} rows; its time, with start-up, is scaled up.`);
    contenders.push({ label: `${peer.name} (same ${peer.agreement})`, scale: rows / peerRows, command });
  }

  const usages = measure(
    contenders.map(({ command }) => command),
    settings.runs,
  );
  printTable(
    ["", "CPU s", "Peak MiB", "CPU ratio", "Memory ratio"],
    contenders.map(({ label, scale }, index) => {
      const { cpuSeconds, peakMiB } = usages[index];
      const figures = [cpuSeconds * scale, (cpuSeconds * scale) / usages[0].cpuSeconds, peakMiB / usages[0].peakMiB];
      const [seconds, ...ratios] = figures.map((figure) => figure.toFixed(2));
      return [label, seconds, peakMiB.toFixed(0), ...ratios];
    }),
  );
  for (const note of notes) console.log(`  ${note}`);
}
