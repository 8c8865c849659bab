import { expect } from "vitest";
import { Warnings } from "../../../../engine/base/warnings.ts";
import { loadSchema } from "../../../../engine/schema/load.ts";
import { DEFAULT_INPUT } from "../../../../engine/sources/settings.ts";
import { readSample, sampleTarget } from "../../../../engine/tools/schema-starter/sample.ts";
import { starterFor } from "../../../../engine/tools/schema-starter/starter.ts";
import { schemaTarget } from "../../../../engine/tools/schema-starter/target.ts";
import { survey } from "../../../../engine/tools/starter/survey.ts";
import { COMPACT, inChunks, run } from "../../run/harness.ts";
import { complaints } from "../xsd/validating.ts";

const SETTINGS = { ...DEFAULT_INPUT, delimiter: "," };
const surveyOf = (csv) => survey(inChunks(Buffer.from(csv), 4096), SETTINGS, new Warnings());

export async function starterOf(xsd, csv, { root, sample, ...steering } = {}) {
  const files = { resolve: (name) => name, read: async () => Buffer.from(xsd) };
  const found = await surveyOf(csv);
  const top = sample && readSample("s.xml", Buffer.from(sample));
  const target = xsd ? schemaTarget(await loadSchema("s.xsd", files), found, { root, sample: top }) : sampleTarget(top);
  return starterFor(target, found, SETTINGS, steering);
}

export const converted = async (text, csv, files) =>
  (await run(COMPACT + text.replace("version: 1\n", ""), csv, { files })).xml;

export const schema = (body, attributes = "") =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`;
export const leaf = (name, type = "xs:string", more = "") => `<xs:element name="${name}" type="${type}" ${more}/>`;
export const block = (name, content, more = "", attributes = "") =>
  `<xs:element name="${name}" ${more}><xs:complexType><xs:sequence>${content}</xs:sequence>${attributes}</xs:complexType></xs:element>`;
export const OPTIONAL = 'minOccurs="0"';
export const MANY = 'maxOccurs="unbounded"';
export const rows = (content, attributes) => block("r", block("row", content, MANY, attributes));

/** The starter for the rows converts them as it is, and xmllint accepts the result. */
export async function outputOf(xsd, csv) {
  const { text, missing } = await starterOf(xsd, csv);
  expect(missing, text).toEqual([]);
  const xml = await converted(text, csv, { "s.xsd": xsd });
  expect(complaints([{ name: "s.xsd", text: xsd }], [xml]), text + xml).toEqual([""]);
  return xml.replace(/ xmlns:xsi=".*?"/, "").trim();
}

export const narrowed = (name, base, facets) =>
  `<xs:element name="${name}"><xs:simpleType><xs:restriction base="xs:${base}">${Object.entries(facets)
    .map(([facet, value]) => `<xs:${facet} value="${value}"/>`)
    .join("")}</xs:restriction></xs:simpleType></xs:element>`;
