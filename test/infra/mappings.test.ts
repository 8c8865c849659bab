import { join } from "node:path";
import { Annotations, Match } from "aws-cdk-lib/assertions";
import { describe, expect, test } from "vitest";
import { NAMESPACES, schematron } from "../engine/rules/harness.ts";
import { assetFiles, build, folderOf, newStack, synth } from "./synth.ts";

const PLAIN = "version: 1\n";
const WITH_FILES = {
  "orders.yaml": "version: 1\nextends: shared/base.yaml\n",
  "default.json": '{"version":1,"output":{"json":{"root":true}}}',
  "shared/base.yaml": "version: 1\n# Größe\nlookups:\n  countries: { file: countries.csv, key: code }\n",
  "shared/countries.csv": "code,name\nDE,Germany\n",
  "README.md": "Not a mapping",
  ".hidden.yaml": "not: [a mapping",
};

describe("to S3", () => {
  const { all, stack, resource, entries } = synth({ mappings: folderOf(WITH_FILES), mappingPrefix: "maps" });
  const [deployment] = all("Custom::CDKBucketDeployment");

  test("go the mappings and the files that they name, unchanged", () => {
    const { "README.md": _readme, ".hidden.yaml": _hidden, ...expected } = WITH_FILES;
    expect(assetFiles(stack, deployment.SourceObjectKeys[0])).toEqual(expected);
    expect(deployment).toMatchObject({ DestinationBucketName: "<MappingBucket>", DestinationBucketKeyPrefix: "maps/" });
  });

  test("nothing is ever removed", () => {
    expect(deployment).toMatchObject({ Prune: false, RetainOnDelete: true });
  });

  test("no upload is taken before they are there", () => {
    expect(resource("ConverterHandlerUploads").DependsOn).toContain(entries("Custom::CDKBucketDeployment")[0][0]);
  });

  test("the same folder gives the same asset, so a deploy has nothing to do", () => {
    const [again] = synth({ mappings: folderOf(WITH_FILES) }).all("Custom::CDKBucketDeployment");
    expect(again.SourceObjectKeys).toEqual(deployment.SourceObjectKeys);
  });
});

test("rules are checked, and deployed with what they include", () => {
  const included = `<pattern ${NAMESPACES}><rule context="row"><assert test="id"/></rule></pattern>`;
  const files = {
    "a.yaml": `${PLAIN}rules: sch/a.sch`,
    "sch/a.sch": schematron('<include href="b.sch"/>'),
    "sch/b.sch": included,
  };
  const { all, stack } = synth({ mappings: folderOf(files) });
  expect(assetFiles(stack, all("Custom::CDKBucketDeployment")[0].SourceObjectKeys[0])).toEqual(files);
  const faulty = folderOf({ ...files, "sch/b.sch": included.replace('"id"', '"$id"') });
  expect(() => synth({ mappings: faulty })).toThrow(/sch\/b\.sch:1:.*no variable \$id/);
});

describe("to SSM", () => {
  const ssm = (files) => ({ mappings: folderOf(files), mappingStore: "ssm", mappingParameterPath: "/m/" });

  test("goes one parameter for each file, and that store is searched first", () => {
    const { all, environment, entries } = synth(ssm(WITH_FILES));
    expect(Object.fromEntries(all("AWS::SSM::Parameter").map(({ Name, Value }) => [Name, Value]))).toEqual({
      "/m/default": WITH_FILES["default.json"],
      "/m/orders": WITH_FILES["orders.yaml"],
      "/m/shared/base.yaml": WITH_FILES["shared/base.yaml"],
      "/m/shared/countries.csv": WITH_FILES["shared/countries.csv"],
    });
    expect(all("AWS::SSM::Parameter")[0].Tier).toBe("Intelligent-Tiering");
    expect(environment.ROWTREE_MAPPINGS).toBe("ssm:/m/,s3://<MappingBucket>/");
    // A new logical ID for the same name would fail the next deploy.
    expect(entries("AWS::SSM::Parameter").map(([id]) => id)).toContain("ConverterMappingParameterorders464DD257");
  });

  test("a mapping that another extends is one parameter", () => {
    const { all } = synth(ssm({ "base.yaml": PLAIN, "a.yaml": `${PLAIN}extends: base.yaml` }));
    expect(all("AWS::SSM::Parameter").map(({ Name }) => Name)).toEqual(["/m/a", "/m/base"]);
  });

  test("a file of exactly 8 KB passes the template validator", () => {
    const { stack } = build(ssm({ "a.yaml": `${PLAIN}#`.padEnd(8192, "x") }), newStack({ validate: true }));
    expect(stack.node.root.synth().stacks).toHaveLength(1);
  });

  const table = (content) => ({
    "a.yaml": `${PLAIN}lookups: { t: { file: t.csv, key: k, encoding: windows-1252 } }`,
    "t.csv": content,
  });
  test.each([
    [{ "a.yaml": `${PLAIN}#${"é".repeat(4100)}` }, /a\.yaml cannot go into SSM: it has 8212 bytes.*mappingStore: "s3"/],
    [{ "a.yaml": `${PLAIN}# {{resolve:ssm:x}}` }, /line 2 holds \{\{/],
    [{ "a.yaml": `${PLAIN}# \${Token[TOKEN.1]}` }, /line 2 holds \$\{Token\[/],
    [{ "new orders.yaml": PLAIN }, /only letters/],
    [table(Buffer.from("k,v\n1,Köln\n", "latin1")), /t\.csv cannot go into SSM: it is not UTF-8/],
  ])("refuses case %#", (files, message) => {
    expect(() => build(ssm(files))).toThrow(message);
  });
});

describe("the check at synth", () => {
  test("reports the faults of every mapping, with their lines", () => {
    const mappings = folderOf({ "a.yaml": `${PLAIN}feilds: {}\n`, "b.yml": `${PLAIN}fields:\n  x: integr\n` });
    expect(() => build({ mappings })).toThrow(/a\.yaml:2.*feilds.*b\.yml:3.*integr/s);
  });

  test.each([
    [{ "a.yaml": PLAIN, "a.json": '{"version":1}' }, /a\.json and a\.yaml are both the mapping "a"/],
    [{ "a.yaml": `${PLAIN}document:\n  a: \${=1 == "x"}` }, /a\.yaml:3/],
    [{ "a.yaml": `${PLAIN}extends: gone.yaml` }, /gone\.yaml/],
    [{ "a.yaml": `${PLAIN}fields:\n  x: { adapter: iban }` }, /a\.yaml.*iban/s],
  ])("refuses case %#", (files, message) => {
    expect(() => build({ mappings: folderOf(files) })).toThrow(message);
  });

  test("refuses a file outside the folder, which the store would lack", () => {
    const parent = folderOf({ "base.yaml": PLAIN, "maps/a.yaml": `${PLAIN}extends: ../base.yaml` });
    expect(() => build({ mappings: join(parent, "maps") })).toThrow(/outside/);
  });

  test("refuses what is no folder, and warns of a folder without mappings", () => {
    expect(() => build({ mappings: "mappings/orders.yaml" })).toThrow(/not a folder/);
    const { stack } = build({ mappings: folderOf({ "sub/a.yaml": PLAIN }) });
    expect(Annotations.fromStack(stack).findWarning("*", Match.stringLikeRegexp("holds no mapping"))).toHaveLength(1);
  });
});

describe("adapters", () => {
  const IBAN = 'console.log("loaded"); setInterval(() => {}, 1000); export const iban = (text) => text.toUpperCase();';
  const mappings = folderOf({ "a.yaml": `${PLAIN}fields:\n  x: { adapter: iban }` });
  const SPLIT = { "index.mjs": 'export * from "./iban.js";', "iban.js": IBAN };

  test.each([
    ["a module", () => join(folderOf({ "mine.js": IBAN }), "mine.js"), IBAN],
    ["a folder", () => folderOf(SPLIT), SPLIT["index.mjs"]],
  ])("%s goes into a layer, at the path that the function is told", (_, path, entry) => {
    const { all, stack, handler, environment } = synth({ adapters: path(), mappings });
    expect(handler.Layers).toEqual(["<Adapters>"]);
    const files = assetFiles(stack, all("AWS::Lambda::LayerVersion")[0].Content.S3Key);
    expect(files[environment.ROWTREE_ADAPTERS.replace("/opt/", "")]).toContain(entry);
  });

  test("a change anywhere in a folder changes the module whose hash goes into a conversion's id", () => {
    const [before, after] = [IBAN, `${IBAN} // changed`].map((text) => {
      const { all, stack } = synth({ adapters: folderOf({ ...SPLIT, "iban.js": text }) });
      return assetFiles(stack, all("AWS::Lambda::LayerVersion")[0].Content.S3Key)["rowtree-adapters/index.mjs"];
    });
    expect(after).not.toBe(before);
  });

  test.each([
    [SPLIT, "index.mjs", /bundle them.*iban\.js/s],
    [{ "a.mjs": "export const = 1" }, "a.mjs", /cannot be loaded/],
    [{ "a.mjs": "export const other = String" }, "a.mjs", /iban/],
    [{ "a.ts": IBAN }, "a.ts", /Name a JavaScript module/],
    [{ "a.mjs": IBAN }, ".", /folder with an index\.mjs/],
    [{}, "a.mjs", /does not exist/],
    // Node 24 loads these two, but not with the flags that Lambda starts it with.
    [{ ...SPLIT, "package.json": "{}" }, ".", /"type": "module".*Unexpected token 'export'/s],
    [
      {
        "index.mjs": 'export { default } from "./a.cjs";',
        "a.cjs": 'exports.iban = require("./iban.js").iban;',
        "iban.js": IBAN,
      },
      ".",
      /require\(\) of ES Module/,
    ],
  ])("refuses case %#", (files, name, message) => {
    expect(() => build({ adapters: join(folderOf(files), name), mappings })).toThrow(message);
  });
});
