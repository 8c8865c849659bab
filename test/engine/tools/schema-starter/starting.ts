import { Warnings } from "../../../../engine/base/warnings.ts";
import { loadSchema } from "../../../../engine/schema/load.ts";
import { DEFAULT_INPUT } from "../../../../engine/sources/settings.ts";
import { schemaTarget, starterFor } from "../../../../engine/tools/schema-starter/starter.ts";
import { survey } from "../../../../engine/tools/starter/survey.ts";
import { inChunks } from "../../run/harness.ts";

export const SETTINGS = { ...DEFAULT_INPUT, delimiter: "," };
export const surveyOf = (csv) => survey(inChunks(Buffer.from(csv), 4096), SETTINGS, new Warnings());

export async function starterOf(xsd, csv, root) {
  const files = { resolve: (name) => name, read: async () => Buffer.from(xsd) };
  const found = await surveyOf(csv);
  return starterFor(schemaTarget(await loadSchema("s.xsd", files), root, found), found, SETTINGS);
}
