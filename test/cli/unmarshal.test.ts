import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith } from "./running.ts";

const MAPPING = `version: 1
fields: { n: integer }
document:
  r:
    "@sum": \${=sum(n)}
    x: { $each: row, "@n": "\${n}", text(): "\${text}" }
`;
const FILES = { "m.yaml": MAPPING, "a.xml": '<r sum="-1"><x n="-1">=A1</x></r>' };

test("writes CSV to standard output or a file, from a file or a pipe", () => {
  const { run, shell, path } = folderWith({ ...FILES, "a.jsonl": '{"n":2,"value":"b"}\n' });
  expect(run("unmarshal", "a.xml", "-m", "m.yaml")).toMatchObject({
    status: 0,
    stdout: `n,"text"\n-1,"'=A1"\n`,
    stderr: "",
  });
  expect(run("unmarshal", "a.xml", "-m", "m.yaml", "--no-escape-formulas").stdout).toBe("n,text\n-1,=A1\n");
  expect(shell("cat a.jsonl | rowtree unmarshal - -f jsonl -m m.yaml").stdout).toBe("n,text\n2,b\n");
  expect(run("unmarshal", "a.jsonl", "-m", "m.yaml", "-o", "a.csv.gz").status).toBe(0);
  expect(String(gunzipSync(readFileSync(path("a.csv.gz"))))).toBe("n,text\n2,b\n");
});

test("a failure names the line, leaves the earlier file, and is reported", () => {
  const { run, read, list } = folderWith({ ...FILES, "a.xml": '\n<r sum="5"><x n="1"/></r>', "a.csv": "old" });
  const { status, stderr } = run("unmarshal", "a.xml", "-m", "m.yaml", "-o", "a.csv", "--report", "report.json");
  expect(status).toBe(1);
  expect(stderr).toMatch(/^a\.xml:2: the document has "5" for .*sum\(n\), but its rows give "1" \[TOTAL_DIFFERS\]/);
  expect(read("a.csv")).toBe("old");
  expect(list()).toEqual(["a.csv", "a.xml", "m.yaml", "report.json"]);
  expect(JSON.parse(read("report.json"))).toMatchObject({ status: "failed", outputs: [], error: { line: 2 } });
  expect(run("unmarshal", "a.xml", "-m", "m.yaml", "-o", "a.xml").status).toBe(2);
});

test("without a mapping it says what it took for the record, which a flag overrules", () => {
  const { run, read } = folderWith({ "a.xml": '<r><o id="A" by="x"><l s="é"/><l s="q"/></o><o id="B"/></r>' });
  const guessed = run("unmarshal", "a.xml", "--report", "report.json");
  expect(guessed).toMatchObject({ status: 0, stdout: "id,by,l.0.s,l.1.s\nA,x,é,q\nB,,,\n" });
  expect(guessed.stderr).toMatch(/^a\.xml:1: warning: "\/r\/o" was taken for the record.*\[RECORD_GUESSED\]\n$/);
  expect(JSON.parse(read("report.json")).warnings).toMatchObject([{ code: "RECORD_GUESSED" }]);
  expect(run("unmarshal", "a.xml", "--record", "l", "--bom")).toMatchObject({
    stdout: "\ufeffo.id,o.by,s\nA,x,é\nA,x,q\nB,,\n",
    stderr: "",
  });
});

test("check lists what cannot come back", () => {
  const { run } = folderWith({ "m.yaml": MAPPING.replace('"@n": "${n}"', '"@n": "${=n * 2}"'), "whole.yaml": MAPPING });
  const { status, stderr } = run("check", "m.yaml");
  expect(status).toBe(0);
  expect(stderr).toContain('m.yaml:2: the column "n" stays empty');
  expect(stderr).toContain('m.yaml:5: this value is neither read nor checked, because it needs the column "n"');
  expect(run("check", "whole.yaml").stderr).not.toContain("unmarshal");
});
