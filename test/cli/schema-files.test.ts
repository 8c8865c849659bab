import { describe, expect, it } from "vitest";
import { loadMapping, restoreMapping } from "../../engine/run/mapping/load.ts";
import { checkFolder } from "../../infra/checker/folder.ts";
import { localFiles } from "../../library/mapping-files.ts";
import { leaf, parent, sequence, xsd } from "../engine/schema/xsd.ts";
import { folderWith } from "./running.ts";

const imported = (name) => `<xs:import namespace="urn:${name}" schemaLocation="http://example.invalid/${name}.xsd"/>`;
const typeIn = (namespace, base = "xs:int") =>
  xsd(`<xs:simpleType name="T"><xs:restriction base="${base}"/></xs:simpleType>`, `targetNamespace="${namespace}"`);
const FILES = {
  "m.yaml": "version: 1\nschema: s.xsd\ndocument: { r/a: '${a}' }\n",
  "s.xsd": xsd(imported("t") + imported("u") + parent("r", sequence(leaf("a", "", "t:T"))), 'xmlns:t="urn:t"'),
  "in.csv": "a\n1\n",
};
const CONVERT = ["convert", "in.csv", "-m", "m.yaml"];

it("lists all missing files at once", () => {
  const { status, stderr } = folderWith(FILES).run("check", "m.yaml");
  expect(stderr.match(/Save that file as \w+\.xsd/g)).toEqual(["Save that file as t.xsd", "Save that file as u.xsd"]);
  expect(status).toBe(2);
});

it("converts with a warning if nothing of a missing import is used", () => {
  const { status, stdout, stderr } = folderWith({ ...FILES, "t.xsd": typeIn("urn:t") }).run(...CONVERT, "--validate");
  expect(stderr).toMatch(/imports http:\/\/example.invalid\/u.xsd, which is not there/);
  expect([status, stdout]).toEqual([0, expect.stringContaining("<a>1</a>")]);
});

it("refuses a missing include, whose content cannot be known", () => {
  const schema = xsd(`<xs:include schemaLocation="more.xsd"/>${parent("r", sequence(leaf("a")))}`);
  const { status, stderr } = folderWith({ ...FILES, "s.xsd": schema }).run("check", "m.yaml");
  expect([status, stderr]).toEqual([2, expect.stringContaining("the schema needs more.xsd")]);
});

describe("a file in a subfolder", () => {
  const files = { ...FILES, "base/v1/t.xsd": typeIn("urn:t"), "old/t.xsd": typeIn("urn:old"), "web/t.xsd": "<html>" };

  it("is found by its name and namespace", () => {
    const { run } = folderWith({ ...files, "bad.csv": "a\nx\n" });
    expect(run(...CONVERT, "--validate")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("base/v1/t.xsd is read"),
    });
    expect(run("convert", "bad.csv", "-m", "m.yaml").stderr).toContain('"x" is not a valid xs:int');
  });

  it("is not picked if another fits too", () => {
    const { status, stderr } = folderWith({ ...files, "v2/t.xsd": typeIn("urn:t", "xs:date") }).run(...CONVERT);
    expect([status, stderr]).toEqual([2, expect.stringContaining("It could be base/v1/t.xsd or v2/t.xsd")]);
  });

  it("is found again from a snapshot", async () => {
    const mapping = await loadMapping(`${folderWith(files).cwd}/m.yaml`, localFiles);
    expect((await restoreMapping(JSON.parse(JSON.stringify(mapping.snapshot())))).sha256).toBe(mapping.sha256);
  });

  it("stops a deployment, where it would not be found", async () => {
    expect((await checkFolder(folderWith(files).cwd, {})).faults[0]).toContain("Save that file as t.xsd");
  });
});
