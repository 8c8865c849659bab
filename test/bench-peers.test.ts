// The benchmark's comparisons are fair only if its peers do rowtree's work, and its feature mappings do what they say.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { DEFAULT_CLI, mappingArguments, rowtreeCommand } from "../bench/contenders.ts";
import { FEATURE_MAPPINGS } from "../bench/features.ts";
import { inputFile } from "../bench/inputs.ts";
import { WORKLOADS } from "../bench/workloads.ts";

const folder = mkdtempSync(join(tmpdir(), "rowtree-peers-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run([program, ...args]) {
  // A measured program writes its peak memory to descriptor 3.
  return spawnSync(program, args, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe", "pipe"], maxBuffer: 1 << 26 });
}

/** Each case is a good row with some cells changed. `#` stands for the row's number. */
const PEERS = {
  payments: {
    delimiter: ";",
    row: {
      Reference: "R#",
      Payee: "Ada",
      IBAN: "DE21001",
      BIC: "",
      Amount: "1,00",
      "Pay on": "11.01.2027",
      Details: "",
    },
    accepted: [
      { Payee: `Straße <${"ß".repeat(40)}`, Details: `北京 & ${"x".repeat(140)}` },
      { Reference: "😀".repeat(35), Amount: "999.999.999,99", "Pay on": "29.02.2024" },
      { Amount: "1.234", BIC: "EXMPESMM" },
      { Amount: "0,1" },
    ],
    refused: [
      { Reference: "R0" },
      { Reference: "x".repeat(36) },
      { Payee: "" },
      { Payee: "bell\x07" },
      { IBAN: "de21001" },
      { BIC: "EXMPESMMX" },
      { Amount: "0,00" },
      { Amount: "1.000.000.000,00" },
      { Amount: "12.50" },
      { Amount: "1,005" },
      { "Pay on": "29.02.2027" },
    ],
  },
  "product-feed": {
    delimiter: ",",
    row: {
      SKU: "S#",
      Name: "Pen",
      Description: "Blue",
      Brand: "",
      Price: "4.5",
      "Sale price": "",
      Stock: "",
      Images: "a.jpg",
      Published: "yes",
    },
    accepted: [
      { Name: "😀".repeat(151), Description: "é".repeat(5001) },
      { Description: "\ra]]>b\r\rc]", Price: "1,234.50", "Sale price": "7", Stock: "-2", Published: "TRUE" },
      { SKU: "a&b (1)*", Images: " | it's é.jpg ||voilà|\u00a02|3|4|5|6|7|8|9|10|11" },
      { SKU: "S0", Price: "unchecked", Published: "no" },
      { Published: "" },
    ],
    refused: [
      { SKU: "S0" },
      { SKU: "x".repeat(51) },
      { Description: "" },
      { Description: "bell\x07" },
      { Name: "\uffff" },
      { Price: "" },
      { "Sale price": "1.005" },
      { Stock: "1.5" },
      { Images: " | " },
      { Published: "soon" },
    ],
  },
  gpx: {
    delimiter: ",",
    row: {
      Track: "Ride",
      Lap: "1",
      "Local time": "2027-05-02 07:30:00",
      Latitude: "47.1",
      Longitude: "8.5",
      Elevation: "408.2",
    },
    accepted: [
      { "Local time": "2026-10-25 02:30:00", Latitude: "-90", Longitude: "180.000" },
      { "Local time": "2026-10-25 03:00:00", Latitude: "47.10", Elevation: "-0.5" },
      { Track: "", "Local time": "", Elevation: "" },
      { Track: "A & B", "Local time": "2028-02-29 23:59:59" },
    ],
    refused: [
      { Latitude: "90.00001" },
      { Longitude: "-180.1" },
      { Longitude: "" },
      { Elevation: "high" },
      { "Local time": "2027-03-28 02:30:00" },
      { "Local time": "2027-02-29 07:30:00" },
      { "Local time": "2027-05-02 07:60:00" },
    ],
  },
};

describe.each(Object.keys(PEERS))("the peer of %s", (name) => {
  const { delimiter, row, accepted, refused } = PEERS[name];
  const { input, args, peers } = WORKLOADS[name];
  const file = join(folder, `${name}.csv`);
  let commands = [];
  beforeAll(() => {
    commands = [rowtreeCommand(DEFAULT_CLI, file, args), peers[0].command(file)];
  });

  function writeRows(changes) {
    const spell = (cell) => (/[,\r]/.test(cell) ? `"${cell}"` : cell);
    const rows = [{}, ...changes].map((change, index) =>
      Object.values({ ...row, ...change }).map((cell) => spell(cell.replace("#", index))),
    );
    writeFileSync(file, [Object.keys(row), ...rows].map((cells) => `${cells.join(delimiter)}\n`).join(""));
  }

  function expectSameOutput() {
    const [rowtree, peer] = commands.map(run);
    expect(rowtree.status, rowtree.stderr).toBe(0);
    expect(peer.status, peer.stderr).toBe(0);
    expect(peer.stdout).toBe(rowtree.stdout);
  }

  test("writes rowtree's bytes for the benchmark's input", () => {
    writeFileSync(file, readFileSync(inputFile(input, 7000)));
    expectSameOutput();
  });

  test("writes rowtree's bytes for values at the limits", () => {
    writeRows(accepted);
    expectSameOutput();
  });

  test.each(refused)("refuses %j, as rowtree does", (change) => {
    writeRows([change]);
    const [rowtree, peer] = commands.map(run);
    expect([rowtree.status, peer.status]).toEqual([1, 1]);
    expect(rowtree.stderr).toContain(`${name}.csv:3: column "${Object.keys(change)[0]}"`);
    expect(peer.stderr).toContain("Error: bad value: ");
  });
});

describe("the feature mapping", () => {
  const { plain, pattern, schema, maxRejects, ...changingOutput } = FEATURE_MAPPINGS;
  const convert = (file, mapping) => run(rowtreeCommand(DEFAULT_CLI, file, mappingArguments(mapping)));
  const orders = inputFile("orders", 500);
  let plainOutput = "";
  beforeAll(() => {
    plainOutput = convert(orders, plain).stdout;
  });

  test.each(Object.values(changingOutput))("%s changes the output", (mapping) => {
    const { status, stdout, stderr } = convert(orders, mapping);
    expect(status, stderr).toBe(0);
    expect(stdout).not.toBe(plainOutput);
  });

  test.each([
    [pattern, "sku,Pen,1", /does not match the pattern/],
    [schema, "SKU-10000,Pen,0", /SCHEMA_VIOLATION/],
    [maxRejects, "SKU-10000,Pen,two", /1 of 501 rows set aside/],
  ])("%s keeps the output, and notices a row with %s", (mapping, cells, message) => {
    expect(convert(orders, mapping).stdout).toBe(plainOutput);
    const file = join(folder, "orders.csv");
    writeFileSync(file, `${readFileSync(orders, "utf8")}A9999999,01.01.2027,Ada,N,${cells},1.00\n`);
    expect(convert(file, mapping).stderr).toMatch(message);
  });
});
