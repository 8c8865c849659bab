// The flags and the console of `npm run dev`.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test, vi } from "vitest";
import { OFFLINE_ENVIRONMENT } from "../../local/offline.ts";
import { CSV } from "./harness.ts";

async function startDev(flags = [], variables = {}) {
  const child = spawn(process.execPath, ["local/dev.ts", ...flags], {
    env: { ...process.env, PORT: "0", ...variables },
  });
  onTestFinished(() => child.kill() && once(child, "exit"));
  const lines = [];
  const warnings = [];
  createInterface(child.stdout).on("line", (line) => line && lines.push(line.trim()));
  createInterface(child.stderr).on("line", (line) => line.startsWith("warning") && warnings.push(line));
  await vi.waitFor(() => expect(lines.at(-1)).toMatch(/^rowtree retry/), 60_000);
  const banner = lines.splice(0);
  const argumentsOf = (start) =>
    banner
      .find((line) => line.startsWith(start))
      .split(" ")
      .slice(1);
  const env = { ...OFFLINE_ENVIRONMENT, ...Object.fromEntries(argumentsOf("export ").map((pair) => pair.split("="))) };
  return {
    warnings,
    s3: (method, path, text) =>
      fetch(`${env.AWS_ENDPOINT_URL}/${path}`, { method, body: text === undefined ? text : Buffer.from(text) }),
    /** Runs a command as the banner prints it. */
    rowtree: (command, ...more) =>
      spawnSync(process.execPath, ["dist/cli.js", ...argumentsOf(`rowtree ${command}`), ...more], {
        env,
        encoding: "utf8",
      }),
    async nextLines(count = 1) {
      await vi.waitFor(() => expect(lines).toHaveLength(count), 30_000);
      return lines.splice(0);
    },
  };
}

const runToEnd = (...flags) =>
  spawnSync(process.execPath, ["local/dev.ts", ...flags], {
    env: { ...process.env, PORT: "0" },
    encoding: "utf8",
    timeout: 60_000,
  });

test("it prints one line for each file, and status works with the settings that it prints", async () => {
  const dev = await startDev();
  const lines = [];
  for (const [key, text] of Object.entries({ "typo/a.csv": CSV, "typo/b.csv": 'id\n"1', "typo/c.pdf": CSV })) {
    await dev.s3("PUT", `input/${key}`, text);
    lines.push(...(await dev.nextLines()));
  }
  expect(dev.rowtree("status").stderr).toBe("rowtree: 2 files, 1 failed\n");
  expect(lines).toEqual([
    "converted  s3://input/typo/a.csv: 2 rows to s3://output/xml/typo/a.xml; warnings: NO_MAPPING",
    expect.stringMatching(/^failed {5}s3:\/\/input\/typo\/b\.csv: line 2.* \[[A-Z_]+\]$/),
    expect.stringMatching(/^ignored {4}s3:\/\/input\/typo\/c\.pdf: \w/),
  ]);
});

test("the flags turn on the settings for a data lake, and a variable that is ignored is named", async () => {
  const patterns = ["--include", "unload/**", "--include", '["*.psv"]', "--exclude", "*manifest"];
  const switches = ["--allow-empty-inputs", "--delete-outputs", "--versioned", "--print-events"];
  const dev = await startDev([...patterns, ...switches], { ROWTREE_INCLUDE: '["*.csv"]', ROWTREE_UNMARSHAL: "true" });
  await dev.s3("PUT", "input/a.csv", CSV);
  expect(await dev.nextLines()).toEqual([
    "ignored    s3://input/a.csv: it matches no include pattern (unload/** *.psv)",
  ]);
  await dev.s3("PUT", "input/unload/manifest", CSV);
  expect(await dev.nextLines()).toEqual([expect.stringContaining("the exclude pattern *manifest")]);

  const versionId = (await dev.s3("PUT", "input/unload/0000", "")).headers.get("x-amz-version-id");
  const [event, converted] = await dev.nextLines(2);
  expect(JSON.parse(event.replace(/^event +/, ""))).toMatchObject({
    "detail-type": "Conversion Succeeded",
    detail: { source: { uri: "s3://input/unload/0000", versionId } },
  });
  expect(converted).toMatch(/^converted .* 0 rows/);
  await dev.s3("DELETE", "input/unload/0000");
  expect((await dev.nextLines(2)).sort()).toEqual([
    "deleted    s3://input/unload/0000: 1 output removed",
    expect.stringMatching(/^event .*"Outputs Deleted"/),
  ]);
  expect(dev.warnings).toEqual([
    "warning: ROWTREE_INCLUDE is ignored. Use: npm run dev -- --include",
    "warning: ROWTREE_UNMARSHAL is ignored. See: npm run dev -- --help",
  ]);
});

test("a deleted output is restored by retry --force, and retry --all says that it wrote nothing", async () => {
  const dev = await startDev();
  await dev.s3("PUT", "input/t/a.csv", CSV);
  const converted = await dev.nextLines();
  const xml = await (await dev.s3("GET", "output/xml/t/a.xml")).text();
  await dev.s3("DELETE", "output/xml/t/a.xml");

  dev.rowtree("retry", "--all");
  expect(await dev.nextLines()).toEqual([
    expect.stringMatching(/^unchanged .*already converted.*nothing was written.*--force/),
  ]);
  expect((await dev.s3("GET", "output/xml/t/a.xml")).status).toBe(404);

  expect(dev.rowtree("retry", "--force").stderr).toBe("rowtree: queued 1 file of 1 report\n");
  expect(await dev.nextLines()).toEqual(converted);
  expect(await (await dev.s3("GET", "output/xml/t/a.xml")).text()).toBe(xml);
});

test("--help lists the flags, and starts nothing", () => {
  expect(runToEnd("--help")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Usage.*--delete-outputs/s) });
});

test.each([
  [["--delete-output"], "Did you mean --delete-outputs?"],
  [["versioned"], "too many arguments"],
  [["--include", "*.csv,*.dat"], "a JSON list"],
  [["--exclude", "tmp/"], 'add "**"'],
])("%j is refused", (flags, message) => {
  expect(runToEnd(...flags)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
