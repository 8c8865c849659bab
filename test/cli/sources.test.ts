import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { fixture, sheetOf, zipOf } from "../engine/sources/packing.ts";
import { folderWith } from "./running.ts";

test("a workbook is known by its content, also on standard input, and the hint can be pasted into --set", () => {
  const { run, shell } = folderWith({ "export.csv": fixture("two-sheets") });
  const { status, stdout, stderr } = run("convert", "export.csv");
  expect([status, stdout]).toEqual([1, ""]);
  const sheet = /such as (".*")\./.exec(stderr)[1];
  const piped = shell(`cat export.csv | rowtree convert - -f jsonl --set input.sheet=${sheet}`);
  expect(piped.stdout).toBe('{"sku":"PEN","qty":"3"}\n');
});

test("the mapping that init prints for a workbook in an archive converts it", () => {
  const { run, write } = folderWith({ "a.zip": zipOf({ "a.xlsx": fixture("report"), "b.csv": "x\n1\n" }) });
  write("m.yaml", run("init", "a.zip", "--set", "input.member=a.xlsx").stdout);
  const [first] = run("convert", "a.zip", "-m", "m.yaml", "-f", "jsonl").stdout.split("\n");
  expect(JSON.parse(first)).toMatchObject({ order: "A7", placed: "2026-03-04", qty: 3, price: 1.234 });
  const { stdout } = run("inspect", "a.zip", "-m", "m.yaml", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ member: "a.xlsx", sheet: "Orders", skip: 2 });
  expect(run("check", "m.yaml", "a.zip").stderr).toContain("a workbook can only be read from its start");
});

describe.runIf(process.platform === "linux")("500,000 very short rows take under 300 MiB", () => {
  const PEAK =
    'process.on("exit", () => console.error(process.getBuiltinModule("fs").readFileSync("/proc/self/status", "utf8")))';
  const LIBRARY = `import { convert, loadMapping } from ${JSON.stringify(pathToFileURL("dist/index.js").href)};
await convert("input", "a.jsonl", { mapping: await loadMapping("m.yaml") });`;
  const tableOf = (names, count) =>
    `<row>${names.map((name) => `<c t="str"><v>${name}</v></c>`).join("")}</row>` +
    `<row>${"<c><v>7</v></c>".repeat(names.length)}</row>`.repeat(count);

  test.each([
    ["of one column", () => sheetOf(tableOf(["a"], 500_000)), "", '{"a":"7"}\n', 500_000],
    ["of three columns", () => sheetOf(tableOf(["a", "b", "c"], 500_000)), "", '{"a":"7","b":"7","c":"7"}\n', 500_000],
    [
      "above the table that is wanted",
      () => sheetOf(`${tableOf([..."abcde"], 500_000)}<row/>${tableOf(["x", "y"], 3)}`),
      "table: 2",
      '{"x":"7","y":"7"}\n',
      3,
    ],
    ["of a fixed-width file", () => `a\n${"7\n".repeat(500_000)}`, "widths: [1]", '{"a":"7"}\n', 500_000],
  ])(
    "%s, through the command line and the library",
    (_, inputOf, settings, record, count) => {
      const mapping = `version: 1\ninput: { ${settings} }\noutput: { formats: [jsonl] }\n`;
      const { shell, read } = folderWith({ input: inputOf(), "m.yaml": mapping, "peak.mjs": PEAK, "lib.mjs": LIBRARY });
      for (const command of ['"$BIN" convert input -m m.yaml -o a.jsonl', "lib.mjs"]) {
        const { stderr } = shell(`rm -f a.jsonl; "$NODE" --import ./peak.mjs ${command}`);
        expect(Number(/VmHWM:\s*(\d+)/.exec(stderr)[1]), command).toBeLessThan(300 * 1024);
        expect(read("a.jsonl") === record.repeat(count), command).toBe(true);
      }
    },
    120_000,
  );
});

test("threads leave an archive and a fixed-width file whole", () => {
  const ids = Array.from({ length: 100_000 }, (_, id) => String(id).padStart(30, "0"));
  const text = `id\n${ids.join("\n")}\n`;
  const { run } = folderWith({ "a.txt": text, "a.zip": zipOf({ "a.csv": text }, { method: 0 }) });
  const expected = ids.map((id) => `{"id":"${id}"}\n`).join("");
  for (const input of [["a.zip"], ["a.txt", "--set", "input.widths=[30]"]]) {
    expect(run("convert", ...input, "--jobs", "2", "-f", "jsonl").stdout === expected).toBe(true);
  }
});

test("unmarshal refuses a fixed-width mapping, and gives CSV with a copy that has no widths", () => {
  const mapping = (input) => `version: 1\ninput: { header: [id]${input} }\n`;
  const xml = "<root><row><id>7</id></row></root>";
  const { run } = folderWith({ "fixed.yaml": mapping(", widths: [3]"), "copy.yaml": mapping(""), "a.xml": xml });
  expect(run("unmarshal", "a.xml", "-m", "fixed.yaml").stderr).toMatch(/NOT_REVERSIBLE.*without input\.widths/s);
  expect(run("unmarshal", "a.xml", "-m", "copy.yaml").stdout.trim()).toBe("7");
});
