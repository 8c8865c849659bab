// `rules:` through each of the built bundles: the command line, the library, the server and the function.
import { PassThrough } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { convert, loadMapping } from "../../dist/index.js";
import { folderWith } from "../cli/running.ts";
import { NAMESPACES, schematron } from "../engine/rules/harness.ts";
import { serve } from "../http/serving.ts";
import { csvOf, mappingOf, useService, xmlOf } from "./harness.ts";

const world = useService();
const RULES = {
  "sch/main.sch": schematron('<include href="part.sch"/>'),
  "sch/part.sch": `<pattern ${NAMESPACES}><rule context="r">
    <assert id="SMALL" test="xs:decimal(.) + 0.1 le 0.3"><value-of select="."/> is too large</assert>
    <report id="ZERO" test=". = 0" role="warning">It is zero</report></rule></pattern>`,
};
const MAPPING = mappingOf("p", "rules: sch/main.sch");
const FILES = { ...RULES, "m.yaml": MAPPING, "good.csv": csvOf(0, 0.2), "bad.csv": csvOf(0.2, 7) };
const BROKEN = "[SMALL] 7 is too large (line 3, ";

test("the command line lists broken rules, and writes nothing to standard output", () => {
  const { shell } = folderWith(FILES);
  const rowtree = (args) => shell(`"$NODE" "$BIN" ${args}`);
  expect(rowtree("convert bad.csv -m m.yaml --jobs 2")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(`bad.csv:3: 1 rule is broken [RULE_BROKEN]\n  ${BROKEN}m.yaml:3, /p/r[2])\n`),
  });
  expect(rowtree("convert good.csv -m m.yaml")).toMatchObject({
    status: 0,
    stdout: xmlOf("p", 0, 0.2),
    stderr: expect.stringContaining("good.csv:2: warning: 1 rule is not followed [RULE_WARNING]\n  [ZERO] It is zero"),
  });
});

test("check reports a fault in the rules with its line, and says why a file stays whole", () => {
  const { shell, write } = folderWith(FILES);
  expect(shell('"$NODE" "$BIN" check m.yaml --explain 2>&1').stdout).toContain("rules run on the whole document");
  write("sch/part.sch", RULES["sch/part.sch"].replace(". = 0", "doc('a.xml')"));
  expect(shell('"$NODE" "$BIN" check m.yaml')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/sch\/part\.sch:3:5: .*doc\(\).*\[RULES_UNSUPPORTED\]/),
  });
});

test("the library gives a stream nothing of a document that breaks a rule", async () => {
  const { path } = folderWith(FILES);
  const mapping = await loadMapping(path("m.yaml"));
  const output = new PassThrough().on("error", () => {});
  const failure = { code: "RULE_BROKEN", line: 3, message: expect.stringContaining(BROKEN) };
  await expect(convert(path("bad.csv"), output, { mapping })).rejects.toMatchObject(failure);
  expect(output.readableLength).toBe(0);
  const report = await convert(path("good.csv"), path("good.xml"), { mapping });
  expect(report.brokenRules).toMatchObject([{ id: "ZERO", severity: "warning", places: [{ line: 2 }] }]);
});

test("the server answers 422", async () => {
  const server = await serve(folderWith(FILES).cwd, "--mappings", ".");
  onTestFinished(() => server.stop());
  const { status, body } = await server.send({ path: "/convert/m", body: FILES["bad.csv"] });
  expect([status, JSON.parse(body)]).toMatchObject([422, { line: 3, detail: expect.stringContaining(BROKEN) }]);
});

test.each(["s3", "ssm"])("the function reads rules from %s, and publishes only what passes", async (store) => {
  const lambda = world.service.newFunction({ ROWTREE_MAPPINGS: store === "s3" ? "s3://mappings/" : "ssm:/m/" });
  const put = (name, text) =>
    store === "s3"
      ? world.service.putMapping(name, text)
      : world.proxy.parameters.set(`/m/${name.replace(".yaml", "")}`, text);
  const reportOf = async (key, body) => {
    await world.service.upload(key, body);
    return lambda.invoke({ bucket: "input", key });
  };
  const lenient = "rules: sch/main.sch\nerrors: { maxRejects: 1, reject: document }";
  const mappings = {
    [`${store}.yaml`]: MAPPING,
    [`${store}-parts.yaml`]: mappingOf("p", lenient, "split: { by: id }"),
  };
  for (const [name, text] of Object.entries({ ...RULES, ...mappings })) await put(name, text);

  expect(await reportOf(`${store}/a.csv`, FILES["bad.csv"])).toMatchObject({
    error: { kind: "input", code: "RULE_BROKEN", line: 3 },
    brokenRules: [{ id: "SMALL", count: 1 }],
  });
  expect(await world.results(store)).toEqual([`reports/${store}/a.csv.json`]);
  expect(await reportOf(`${store}-parts/a.csv`, FILES["bad.csv"])).toMatchObject({
    rows: { converted: 1, rejected: 1 },
    outputs: [{ uri: expect.stringContaining("id=0.2") }],
    brokenRules: [{ id: "SMALL", places: [{ document: "id=7/part-00001" }] }],
  });
});
