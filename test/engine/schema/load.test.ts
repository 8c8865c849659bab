import { expect, it } from "vitest";
import { leaf, parent, schemaOf, sequence, xsd } from "./xsd.ts";

const names = ({ term }) => term.particles?.flatMap(names) ?? [term.name.local];
const IN_A = 'targetNamespace="urn:a" xmlns="urn:a"';

it("gives an included file its namespace, and lets a type extend its old self", async () => {
  const more = `<xs:complexContent><xs:extension base="T">${sequence(leaf("b", "", "T"))}</xs:extension></xs:complexContent>`;
  const { elements, warnings } = await schemaOf({
    "s.xsd": xsd(
      `<xs:redefine schemaLocation="t.xsd"><xs:complexType name="T">${more}</xs:complexType></xs:redefine>`,
      IN_A,
    ),
    "t.xsd": xsd(`<xs:complexType name="T">${sequence(leaf("a"))}</xs:complexType>${leaf("root", "", "T")}`),
  });
  const { type } = elements.get("{urn:a}root");
  expect(names(type.particle)).toEqual(["a", "b"]);
  expect(type.particle.term.particles[1].term.type).toBe(type);
  expect(warnings).toEqual([]);
});

it("finds an import by URL as a local file, or says where to put it", async () => {
  const main = xsd(
    '<xs:import namespace="urn:a" schemaLocation="https://example.com/v1/a.xsd?x=1"/>' +
      leaf("r", 'xmlns:a="urn:a"', "a:T"),
  );
  expect(
    (await schemaOf({ "s.xsd": main, "a.xsd": xsd(`${leaf("a")}<xs:complexType name="T"/>`, IN_A) })).elements.has(
      "{urn:a}a",
    ),
  ).toBe(true);
  await expect(schemaOf({ "s.xsd": main })).rejects.toMatchObject({
    code: "FILE_NOT_FOUND",
    hint: expect.stringContaining("as a.xsd"),
  });
});

it.each([
  ["utf16le", "\uFEFF"],
  ["latin1", '<?xml version="1.0" encoding="ISO-8859-1"?>'],
])("reads %s, with internal entities and xml:lang", async (encoding, start) => {
  const doctype = `<!DOCTYPE schema PUBLIC "-//W3C//DTD XMLSchema 200102//EN" "XMLSchema.dtd" [
    <!-- it's ]> --> <!ENTITY % p ''> <!ENTITY ns 'urn:&e;'> <!ENTITY e "é">]>`;
  const text = start + doctype + xsd(parent("größe", '<xs:attribute ref="xml:lang"/>'), 'targetNamespace="&ns;"');
  const { elements } = await schemaOf({ "s.xsd": Buffer.from(text, encoding) });
  expect(elements.get("{urn:é}größe").type.attributes[0].name.local).toBe("lang");
});

const growing = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(9)}">`).join("");

it.each([
  ["BAD_XML", "is external", `<!DOCTYPE s [<!ENTITY e SYSTEM "other.txt">]>\n${xsd("&e;")}`],
  ["SCHEMA_LIMIT", "grows too large", `<!DOCTYPE s [<!ENTITY e0 "x">${growing}]>\n${xsd("&e12;")}`],
  ["BAD_XML", "not well-formed", xsd("\n<xs:element>")],
  ["BAD_SCHEMA", "not an XML Schema", "\n<html/>"],
  ["BAD_SCHEMA", 'no type "Nope"', xsd(`\n${leaf("a", "", "Nope")}`)],
  ["BAD_SCHEMA", "by means of itself", xsd('\n<xs:simpleType name="T"><xs:restriction base="T"/></xs:simpleType>')],
])("refuses with %s what %s", async (code, words, text) => {
  await expect(schemaOf({ "s.xsd": text })).rejects.toMatchObject({
    code,
    line: 2,
    message: expect.stringContaining(words),
  });
});

it("names what it does not understand", async () => {
  const type =
    '<xs:simpleType name="T"><xs:restriction base="xs:string"><xs:pattern value="(?:a)"/></xs:restriction></xs:simpleType>';
  const { warnings } = await schemaOf({ "s.xsd": xsd(parent("a", '<xs:assert test="b"/>') + type) });
  expect(warnings.map(({ message }) => message).sort()).toEqual([
    'the pattern "(?:a)" is not understood: a ? has nothing to repeat',
    "xs:assert in xs:complexType is not understood",
  ]);
});
