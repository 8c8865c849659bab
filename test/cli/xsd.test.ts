import { expect, test } from "vitest";
import { folderWith } from "./running.ts";

const VALIDATE = "rowtree convert in.csv -m m.yaml | xmllint --noout --schema out/schema.xsd -";

test("xsd writes several namespaces only to a folder", () => {
  const mapping = "version: 1\nnamespaces: { default: 'urn:a', b: 'urn:b' }\ndocument:\n  r/b:v: ${v}\n";
  const folder = folderWith({ "m.yaml": mapping, "in.csv": "v\n1\n" });
  expect(folder.run("xsd", "m.yaml")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("-o DIR"),
  });
  expect(folder.shell(`rowtree xsd m.yaml -o out && ${VALIDATE}`).stderr).toContain("- validates");
  expect(folder.list("out")).toEqual(["b.xsd", "schema.xsd"]);
});

test("xsd takes the names of a wildcard from the input, and warns without one", () => {
  const folder = folderWith({ "m.yaml": "version: 1\n", "in.csv": "a,b,\n1,2,\n3,4,\n" });
  expect(folder.shell(`rowtree xsd m.yaml in.csv -o out && ${VALIDATE}`).stderr).toContain("- validates");
  expect(folder.read("out/schema.xsd")).toContain('name="b"');
  expect(folder.shell(`rowtree xsd m.yaml -o out && ${VALIDATE}`).stderr).toMatch(/UNKNOWN_COLUMNS.*- validates/s);
});
