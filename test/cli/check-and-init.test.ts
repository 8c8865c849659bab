import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { folderWith } from "./running.ts";

describe("check", () => {
  test("lists faults of form and of meaning in one run, in the order of their lines", () => {
    const mapping = "version: 1\ndocument:\n  r:\n    a: ${=uper(x)}\n    @b: 1\noutput: { indnt: 2 }\n";
    const { status, stdout, stderr } = folderWith({ "m.yaml": mapping }).run("check", "m.yaml");
    expect(stderr.match(/^m\.yaml:\d+/gm)).toEqual(["m.yaml:4", "m.yaml:5", "m.yaml:6"]);
    expect(stderr).toMatch(/upper.*"@b".*"indent".*3 faults\n$/s);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  });

  test.each([
    ["r: { $each: row, $value: '${id}' }", ["It streams"]],
    [
      "'@n': '${=count()}', r: { $each: row }",
      ["It does not stream", "m.yaml:2:", "the output of this repeat, because a total is written before it"],
    ],
    ["r: { $each: row, $sort: id }", ["It does not stream", "every row, because $sort"]],
    ["g: { $group: { adjacent: id }, r: { $each: row } }", ["It streams", "until the enclosing group has ended"]],
    [
      "g: { $group: id, $value: '${=distinct(n)}' }",
      ["every row, because this $group uses distinct()", "each different value that distinct() has counted"],
    ],
    ["g: { $group: id, $sort: id, r: { $each: row } }", ["first 1024 groups", "same key are next to each other"]],
    ["g: { $group: id, h: { $group: n } }", ["every row, because this $group has another $group", "first 1024 groups"]],
    [
      "g: { $group: id, r: { $each: row, $sort: n } }",
      ["every row, because this $group has a repeat inside it", "the rows of the enclosing group, because $sort"],
    ],
    ["$value: '${=sumBy(id, count())}'", ["for sumBy(), one row for each", "all rows with any other key"]],
    ["$value: '${=sumBy(id, distinct(n))}'", ["It does not stream", "the rows that sumBy() adds up"]],
  ])("--explain says what is held, and why, for %s", (repeat, phrases) => {
    const { run } = folderWith({ "m.yaml": `version: 1\ndocument: { d: { ${repeat} } }\n` });
    const { status, stdout, stderr } = run("check", "m.yaml", "--explain");
    expect(status).toBe(0);
    for (const phrase of phrases) expect(stdout + stderr).toContain(phrase);
    if (phrases.length === 1) expect(stdout + stderr).not.toContain("because");
  });

  test("lists what unmarshal cannot bring back, unless it is asked to explain", () => {
    const { run } = folderWith({ "m.yaml": "version: 1\ndocument: { d/r: { $each: row, $value: '${=upper(a)}' } }\n" });
    expect(run("check", "m.yaml").stderr).toContain("What unmarshal cannot bring back");
    expect(run("check", "m.yaml", "--explain").stderr).toMatch(/It streams.*\n$/);
  });

  test("says when it is the input that cannot be divided", () => {
    const { run } = folderWith({ "m.yaml": "version: 1\n", "a.csv.gz": gzipSync("a,b\n1,2\n") });
    expect(run("check", "m.yaml", "a.csv.gz").stderr).toContain("cannot be divided among workers: a gzip file");
    expect(run("check", "m.yaml", "--set", "input.encoding=latin1").stderr).toContain("only UTF-8 is cut");
    expect(run("check", "m.yaml", "--set", "input.encoding=UTF8").stderr).toContain("can be divided");
  });

  test("binds to an input's columns, and warns of a forgotten ${}", () => {
    const mapping = "version: 1\ndocument:\n  r/x:\n    $each: row\n    a: ${amount}\n    b: name\n";
    const { run } = folderWith({ "m.yaml": mapping, "good.csv": "amount,name\n1,x\n", "bad.csv": "amont,n\n1,x\n" });
    expect(run("check", "m.yaml")).toMatchObject({
      status: 0,
      stderr: "m.yaml: no faults\nA large file can be divided among workers.\n",
    });
    expect(run("check", "m.yaml", "good.csv")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^m\.yaml:6:8: warning/),
    });
    expect(run("check", "m.yaml", "bad.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^m\.yaml:5:.*amont/s),
    });
  });

  test("gives missing columns and warnings beside other faults", () => {
    const mapping = "version: 1\ndocument:\n  r:\n    a: ${amount}\n    b: name\n    @c: 1\n";
    const { stderr } = folderWith({ "m.yaml": mapping, "a.csv": "n,name\n1,x\n" }).run("check", "m.yaml", "a.csv");
    expect(stderr.match(/^m\.yaml:\d+/gm)).toEqual(["m.yaml:5", "m.yaml:4", "m.yaml:6"]);
  });

  test("checks adapters' names where it is given them", () => {
    const files = { "m.yaml": "version: 1\nfields: { a: { adapter: ibn } }", "f.mjs": "export const iban = (t) => t;" };
    const { run } = folderWith(files);
    expect(run("check", "m.yaml").status).toBe(0);
    expect(run("check", "m.yaml", "--adapters", "f.mjs").status).toBe(2);
  });
});

describe("init", () => {
  function convertedByStarter(csv, ...flags) {
    const { run, write } = folderWith({ "a.csv": csv });
    const starter = run("init", "a.csv", ...flags);
    expect(starter.status, starter.stderr).toBe(0);
    write("m.yaml", starter.stdout);
    const { status, stdout, stderr } = run("convert", "a.csv", "-m", "m.yaml", "-f", "jsonl");
    expect(status, stderr + starter.stdout).toBe(0);
    return stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  test("suggests types, and keeps codes as text", () => {
    expect(convertedByStarter("n;price;day;ok;code\n3;12,50;31.01.2026;yes;040\n")).toEqual([
      { n: 3, price: 12.5, day: "2026-01-31", ok: true, code: "040" },
    ]);
  });

  test("suggests signed numbers, and dates with short years, no marks or foreign names", () => {
    const csv =
      "signed;short;compact;named\n+50,00;22.02.26;20260314;3. März 2026\n-337,49;01.03.26;20260401;14. Mai 2026\n";
    expect(convertedByStarter(csv)).toEqual([
      { signed: 50, short: "2026-02-22", compact: "2026-03-14", named: "2026-03-03" },
      { signed: -337.49, short: "2026-03-01", compact: "2026-04-01", named: "2026-05-14" },
    ]);
  });

  test("suggests amounts and percentages", () => {
    const csv =
      "usd;eur;brackets;trailing;vat\n-$1,200.50;12,50 €;($3.10);1.234,56-;19%\n$7.00;-0,50 €;$4.00;7,10;7,5 %\n";
    expect(convertedByStarter(csv)).toEqual([
      { usd: -1200.5, eur: 12.5, brackets: -3.1, trailing: -1234.56, vat: 19 },
      { usd: 7, eur: -0.5, brackets: 4, trailing: 7.1, vat: 7.5 },
    ]);
  });

  test("names both readings of a column that it leaves as text", () => {
    expect(folderWith({ "a.csv": "id,n\nx,1.000\ny,25\n" }).run("init", "a.csv").stdout).toContain(
      "n: string # 1.000 (either { type: decimal, locale: en-US } or { type: decimal, locale: de-DE })",
    );
  });

  test("takes a quoted null for text, if the settings do", () => {
    const settings = "input={ quotedNulls: false, nulls: [NULL] }";
    expect(convertedByStarter('a,b\n1,2\n"NULL",3\n4,NULL\n', "--set", settings)).toEqual([
      { a: "1", b: 2 },
      { a: "NULL", b: 3 },
      { a: "4", b: null },
    ]);
  });

  test("shows that a file has no header", () => {
    const starterOf = (csv) => folderWith({ "a.csv": csv }).run("init", "a.csv").stdout;
    expect(starterOf("Report\n\n1,Ada\n2,Ben\n")).toContain("  # skip: 2\n  # header: false\n");
    expect(starterOf("id,name\n1,Ada\n")).not.toContain("header:");
  });

  test("carries any column name", () => {
    const names = [
      "a b",
      "a_b",
      "2024",
      "${x}",
      "*",
      ".",
      "@id",
      "#",
      'say "hi"',
      "null",
      "<<",
      "$each",
      "größe",
      "__proto__",
      "a\nb",
      "=x",
      "",
      "a b",
      "x: y",
      "\\",
    ];
    const values = names.map((_, index) => `v${index}`);
    const csv = `${names.map((name) => `"${name.replaceAll('"', '""')}"`)}\n${values}\n`;
    expect(Object.values(convertedByStarter(csv)[0])).toEqual(values);
  });

  test("heeds values far down the file", () => {
    const rows = Array.from({ length: 100_000 }, (_, index) => `${index},${index},${index}\n`).join("");
    expect(convertedByStarter(`a,b,c\n${rows}040,1.5,n/a\n`).at(-1)).toEqual({ a: "040", b: 1.5, c: "n/a" });
  });

  test("allows for short rows and control characters that the file has", () => {
    expect(convertedByStarter("a,b\nx,y\nx,y\u0001\nz\n").at(-1)).toEqual({ a: "z", b: "" });
  });

  test("keeps the settings that it was given", () => {
    expect(convertedByStarter("x\tNULL\n", "--set", "input={ header: false, delimiter: tab, nulls: [NULL] }")).toEqual([
      { column1: "x", column2: "" },
    ]);
  });

  test("takes a header with no rows", () => {
    expect(convertedByStarter("a,b\n")).toEqual([]);
  });
});
