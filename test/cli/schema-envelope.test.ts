import { expect, it } from "vitest";
import { leaf, MANY, sequence, xsd } from "../engine/schema/xsd.ts";
import { folderWith } from "./running.ts";

const SIGNED = sequence(leaf("id", MANY, "xs:NCName"), leaf("Signature", 'minOccurs="1"'));
const UNIQUE = '<xs:unique name="u"><xs:selector xpath="*"/><xs:field xpath="."/></xs:unique>';
const FILES = {
  "s.xsd": xsd(
    `<xs:element name="doc"><xs:complexType>${SIGNED}</xs:complexType>${UNIQUE}</xs:element>`,
    'targetNamespace="urn:d" elementFormDefault="qualified"',
  ),
  "good.csv": "a,b\nx,y\nx,z\n",
  "bad.csv": "a,b\nx,y\n1,z\n",
  "twice.csv": "a,b\nx,y\nz,z\n",
};
const NAMESPACES = 'namespaces: { s: "urn:soap?a&b", default: "urn:d" }';
const PAYLOAD = '{ $each: row, "id[1]": "${a}", "id[2]": "${b}" }';
const AT = "{ file: s.xsd, at: Envelope/s:Body/doc, later: [Signature] }";
const inEnvelope = (schema, payload = PAYLOAD) =>
  folderWith({
    ...FILES,
    "m.yaml": `version: 1\nschema: ${schema}\n${NAMESPACES}\ndocument: { s:Envelope: { s:Header/doc: 1, s:Body/doc: ${payload} } }\n`,
  });

it("checks each payload, and neither the envelope nor what is added later", () => {
  const { run } = inEnvelope(AT);
  const convert = (input, ...more) => run("convert", input, "-m", "m.yaml", ...more);
  expect(convert("good.csv", "--validate").status).toBe(0);
  expect(convert("bad.csv").stderr).toContain('bad.csv:3: column "a": the schema refuses doc/id');
  expect(convert("bad.csv", "--set", "errors.maxRejects=1", "-o", "out.xml").stderr).toMatch(/1 of 2 rows set aside/);
  const { stdout, stderr, status } = convert("twice.csv", "--validate");
  const line = stdout.split("\n").findLastIndex((text) => text.includes("<id>z</id>")) + 1;
  expect([status, stderr]).toEqual([1, expect.stringContaining(`libxml2 refuses the output at its line ${line}:`)]);
});

it.each([
  ["s.xsd", "at: s:Envelope/s:Header/doc"],
  ["{ file: s.xsd, at: Envelope/Body/doc }", "later: [Signature]"],
  ["{ file: s.xsd, at: Body/doc }", "The path starts at the root, s:Envelope."],
  ["{ file: s.xsd, at: Envelope/Body/dok }", 'Did you mean "doc"?'],
  ["{ file: s.xsd, at: Envelope/Body }", 'the schema has no root element "s:Body"'],
  ["{ file: s.xsd, at: Envelope/Body/doc, later: Signatur }", 'Did you mean "Signature"?'],
  ["{ file: s.xsd, at: Envelope/Body/doc, later: s:Signature }", 'schema.later names "s:Signature"'],
  ["{ at: Envelope/Body/doc }", "file"],
])("refuses schema: %s", (schema, words) => {
  expect(inEnvelope(schema).run("check", "m.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(words),
  });
});

it("applies to the index of a split output", () => {
  const index = (id) => `{ schema: ${AT}, ${NAMESPACES}, document: { s:Envelope/s:Body/doc/id: "${id}" } }`;
  const mapping = (id) => `version: 1\nschema: any.xsd\noutput: { split: { rows: 1, index: ${index(id)} } }\n`;
  const { run } = folderWith({
    ...FILES,
    "any.xsd": xsd(leaf("root", "", "xs:anyType")),
    "good.yaml": mapping("a"),
    "bad.yaml": mapping("1"),
  });
  expect(run("convert", "good.csv", "-m", "good.yaml", "-o", "out/", "--validate").status).toBe(0);
  expect(run("check", "bad.yaml").stderr).toContain('in the index, the schema refuses doc/id: "1"');
});
