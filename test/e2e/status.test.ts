// `rowtree status`, and the flags of `rowtree retry`.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseSince } from "../../cli/since.ts";
import { examplesIn } from "../cli/running.ts";
import { CSV, mappingOf, useService, xmlOf } from "./harness.ts";

const world = useService({ workers: 1 });

function run(env, args) {
  return new Promise((resolve) => {
    execFile(process.execPath, ["dist/cli.js", ...args], { env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

const rowtree = (...args) => run(world.service.aws.environment, args);
const status = (prefix, ...flags) => rowtree("status", `s3://output/reports/${prefix}`, ...flags);
const retry = (prefix, ...flags) => rowtree("retry", `s3://output/reports/${prefix}`, ...flags);
const linesOf = (text) => text.split("\n").slice(0, -1);
const sourcesIn = ({ stdout }) => JSON.parse(stdout).map(({ source }) => source.uri.replace("s3://input/", ""));

/** Stores the report as if its file had finished at that time. */
async function backdate(key, finishedAt, report = undefined) {
  const stored = { ...(report ?? (await world.service.report(key))), finishedAt, source: { uri: `s3://input/${key}` } };
  await world.service.aws.put("output", `reports/${key}.json`, JSON.stringify(stored));
}

describe("status", () => {
  test("prints the manual's table", async () => {
    const { files } = examplesIn("docs/cli.md", "console");
    await world.service.putMapping("orders.yaml", files["orders.yaml"]);
    await world.service.convert("orders/a.csv", files["orders.csv"]);
    await world.service.convert("orders/b.csv", "id,qty\nA7,three\n");
    await backdate("orders/a.csv", "2026-03-14T09:30:12Z");
    await backdate("orders/b.csv", "2026-03-14T09:31:07Z");
    const [, command, shown] = /```text status\n\$ rowtree (.*?)\n(.*?)```/s.exec(readFileSync("docs/cli.md", "utf8"));
    const { code, stdout, stderr } = await rowtree(...command.split(" "));
    expect([code, stdout + stderr]).toEqual([0, shown]);

    expect(JSON.parse((await status("orders/", "--failed", "--json")).stdout)).toEqual([
      await world.service.report("orders/b.csv"),
    ]);
    expect(sourcesIn(await status("orders/", "--json", "--since", "2026-03-14T10:31:07+01:00"))).toEqual([
      "orders/b.csv",
    ]);
    expect(await status("orders/", "--since", "2026-03-15")).toEqual({
      code: 0,
      stdout: "",
      stderr: "rowtree: 0 files, 0 failed\n",
    });
  });

  test("shows warnings, rejected rows and a mapping's fault, and keeps each file to one harmless line", async () => {
    const { service } = world;
    await service.putMapping("shown.yaml", mappingOf("r", "fields: { id: integer }\nerrors: { maxRejects: 5 }"));
    await service.putMapping("shown-broken.yaml", "version: 1\nwrong: 1");
    await service.convert("shown/a.csv", "id\n1\nx\n3\n");
    await service.convert("shown-broken/a.csv", CSV);
    await backdate("shown-typo/a.csv", "2026-01-01T00:00:00Z", await service.convert("shown-typo/a.csv", CSV));
    const odd = { ...(await service.report("shown/a.csv")), source: { uri: "s3://input/shown/\u001b[2J\n\t.csv" } };
    await service.aws.put("output", "reports/shown/odd.csv.json", JSON.stringify(odd));
    await service.aws.put("output", "reports/shown/notes.json", "[]");
    const rows = linesOf((await status("shown")).stdout).map((line) => line.split(/ {2,}/).slice(1));
    expect(rows.slice(1).sort()).toEqual([
      ["converted", "2", "0", "NO_MAPPING", "s3://input/shown-typo/a.csv"],
      ["converted", "2", "1", "-", "s3://input/shown/\\u001b[2J\\n\\t.csv"],
      ["converted", "2", "1", "-", "s3://input/shown/a.csv"],
      [
        "failed",
        "-",
        "-",
        "-",
        "s3://input/shown-broken/a.csv",
        expect.stringMatching(/^s3:\/\/mappings\/shown-broken\.yaml, line 2: .*\[UNKNOWN_KEY\]$/),
      ],
    ]);
  });

  test("stops at its limit and says so, finds a failure behind many good files, and reads no more than it must", async () => {
    await world.service.convert("many/failed.csv", 'id\n"1');
    const good = await world.service.convert("many/good.csv", CSV);
    for (let count = 0; count < 120; count++) await backdate(`many/${count}.csv`, good.finishedAt, good);
    const readsOf = async (...flags) => {
      const start = world.proxy.calls.length;
      const result = await status("many/", ...flags);
      return {
        ...result,
        reads: world.proxy.calls.slice(start).filter((call) => call.operation === "GetObject").length,
      };
    };
    const table = await readsOf();
    expect([linesOf(table.stdout).length, table.reads]).toEqual([51, 100]);
    expect(table.stderr).toContain("stopped at the newest 50");
    expect(sourcesIn(await status("many/", "--json", "--failed", "--limit", "1"))).toEqual(["many/failed.csv"]);
    expect(sourcesIn(await status("many/", "--json"))).toHaveLength(122);
    expect(linesOf((await status("many/", "--since", "1h")).stdout)).toHaveLength(123);
    expect(await readsOf("--json", "--since", "9999-01-01")).toMatchObject({ stdout: "[\n]\n", reads: 0 });
  });

  test.each([
    ["90s", "2026-03-14T11:58:30.000Z"],
    ["2h", "2026-03-14T10:00:00.000Z"],
    ["7d", "2026-03-07T12:00:00.000Z"],
    ["2026-03-01", "2026-03-01T00:00:00.000Z"],
    ["2026-03-01 09:30", "2026-03-01T09:30:00.000Z"],
    ["2026-03-01T09:30:05.250-02:00", "2026-03-01T11:30:05.000Z"],
  ])("--since %s", (text, moment) => {
    expect(parseSince(text, new Date("2026-03-14T12:00:00.700Z")).toISOString()).toBe(moment);
  });

  test.each(["5", "yesterday", "-1h", "2026-02-30", "2026-13-01", "2026-03-01T25:00", "03/01/2026", ""])(
    "--since %j is refused",
    (text) => expect(() => parseSince(text, new Date())).toThrow("neither an age nor a time"),
  );
});

describe("retry", () => {
  test("--dry-run lists the files and queues none, with or without a queue", async () => {
    await world.service.convert("dry/good.csv", CSV);
    await world.service.convert("dry/bad.csv", 'id\n"1');
    const start = world.proxy.calls.length;
    for (const flags of [[], ["--queue", world.service.queue.url]]) {
      expect(await retry("dry/", "--dry-run", ...flags)).toEqual({
        code: 0,
        stdout: "s3://input/dry/bad.csv\n",
        stderr: "rowtree: would queue 1 failed file of 2 reports\n",
      });
    }
    expect((await retry("dry/", "--dry-run", "--all")).stderr).toBe("rowtree: would queue 2 files of 2 reports\n");
    expect(world.proxy.calls.slice(start).filter(({ operation }) => operation === "SendMessage")).toEqual([]);
  });

  test("--all converts a folder with the mapping that was just changed, and a second time writes nothing", async () => {
    const { service } = world;
    await service.putMapping("again.yaml", mappingOf("old"));
    await service.putMapping("chosen.yaml", mappingOf("chosen"));
    for (const key of ["again/a.csv", "again/dt=1/b c.csv", "again/named.csv"]) await service.convert(key, CSV);
    await world.call("again/named.csv", { mapping: "chosen" });
    await service.putMapping("again.yaml", mappingOf("new"));
    const retryAll = async () => {
      expect((await retry("again/", "--all", "--queue", service.queue.url)).stderr).toBe(
        "rowtree: queued 3 files of 3 reports\n",
      );
      await service.idle();
    };
    await retryAll();
    const outputs = ["a", "dt=1/b c", "named"].map((stem) => service.output(`xml/again/${stem}.xml`));
    expect(await Promise.all(outputs)).toEqual([xmlOf("new", 1, 2), xmlOf("new", 1, 2), xmlOf("chosen", 1, 2)]);
    expect(await world.writesDuring(retryAll)).toEqual([]);
  });
});

test("both commands say when a prefix matches more than the folder of its name", async () => {
  for (const key of ["near/a.csv", "near/ab.csv", "near-old/a.csv", "nearby/x/a.csv"])
    await world.service.convert(key, CSV);
  const note = async (prefix) => /^rowtree: note: \S+ (.*)/.exec((await retry(prefix, "--dry-run")).stderr)?.[1];
  expect(await note("near")).toBe("also matches near-old/, nearby/. End it with a slash to take only near/.");
  expect(await note("nearb")).toMatch(/^is no folder, but matches nearby\/\./);
  for (const prefix of ["near/", "nearby", "near/a", "near/a.csv", ""]) expect(await note(prefix)).toBeUndefined();
  expect((await status("near")).stderr).toContain("also matches near-old/, nearby/");
});

test.each([
  ["status s3://output/reports/absent/", "there is no report"],
  ["status reports/", "is not an S3 address"],
  ["status s3://output/reports/ --since soon", "such as 30m"],
  ["retry s3://output/reports/", "needs --queue"],
])("rowtree %s is a wrong call", async (line, message) => {
  expect(await rowtree(...line.split(" "))).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
