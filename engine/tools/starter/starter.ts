// Writes a starter: a commented mapping that converts a surveyed file, for a person to edit.

import { XmlNames } from "../../base/xml-names.ts";
import { INPUT } from "../../language/load/input-shape.ts";
import { DEFAULT_INPUT, type InputSettings } from "../../sources/settings.ts";
import { headerTree } from "./header-paths.ts";
import { NESTED_OUTPUT_LINES, nestedLines } from "./nested.ts";
import type { Survey, SurveyedColumn } from "./survey.ts";
import { comment, reference, shortened, yaml } from "./yaml-text.ts";

const EXAMPLE_LENGTH = 30;

export const OPENING_LINES = [
  "# A starter mapping. Shape it, and try it with: rowtree check MAPPING INPUT",
  "version: 1",
];

export function starterMapping(survey: Survey, settings: InputSettings): string {
  const taken = new XmlNames();
  // An XML name is also safe in a path and inside ${}, whatever the column is called.
  const names = survey.columns.map(({ name }) => taken.uniqueFor(name.slice(0, 200)));
  const tree = headerTree(survey.columns.map(({ name }) => name));
  const columns = tree && survey.rows === 1 ? survey.columns.map(asText) : survey.columns;
  const content = tree ? nestedLines(tree, names) : names.map((name) => `${yaml(name)}: ${reference(name)}`);
  return [
    ...OPENING_LINES,
    "",
    ...inputLines(survey, settings),
    "",
    `# What the values are. The types fit ${survey.isWhole ? "all" : "the first"} ${survey.rows} rows of the file; string keeps the text as it is.`,
    names.length > 0 ? "fields:" : "fields: {}",
    ...columns.map((column, position) => columnLine(names[position], column)),
    "",
    '# Where they go. A key is a path: customer/name nests elements, and "@id" is an attribute.',
    "document:",
    "  root:",
    "    row:",
    "      $each: row",
    ...content.map((line) => `      ${line}`),
    "",
    ...(tree ? [...NESTED_OUTPUT_LINES, ""] : []),
    ...errorLines(survey),
    "",
  ].join("\n");
}

/** The settings that differ from the defaults, as lines under `input`. */
export function statedInputLines(settings: InputSettings): string[] {
  const defaults = new Map(Object.entries(DEFAULT_INPUT));
  return (
    Object.entries(settings)
      // The loader adds entries that are no keys of a mapping.
      .filter(([key]) => key in INPUT.shape)
      .filter(([key, value]) => value !== undefined && JSON.stringify(value) !== JSON.stringify(defaults.get(key)))
      .map(([key, value]) => `  ${key}: ${yaml(value)}`)
  );
}

export function inputLines({ layout, hasShortRows }: Survey, settings: InputSettings): string[] {
  const stated = statedInputLines(settings);
  if (hasShortRows && settings.shortRows !== "pad") {
    stated.push("  shortRows: pad # Some rows have fewer cells than the header. Take this out to refuse them.");
  }
  // A workbook and a fixed-width file have no dialect.
  const dialect = layout.delimiter === "" ? [] : (["delimiter", "quote"] as const);
  const detected = (["member", layout.sheet === undefined ? "encoding" : "sheet", ...dialect, "skip"] as const)
    .filter((key) => settings[key] === undefined && layout[key] !== undefined)
    .map((key) => `  # ${key}: ${yaml(layout[key])}`);
  // Without this line, a stated skip would say that a header follows.
  if (settings.header === true && layout.dataLine === layout.skip + 1) detected.push("  # header: false");
  return [
    "# How the file is written. What is not set here is detected for each file.",
    stated.length > 0 ? "input:" : "# input:",
    ...stated,
    ...detected,
  ];
}

/** Path headers with one row are usually a sample of a shape, whose values say little about the types. */
function asText(column: SurveyedColumn): SurveyedColumn {
  const { type } = column.suggestion;
  return type === "string" ? column : { ...column, suggestion: { type: "string" }, remark: `may be ${type}` };
}

function columnLine(field: string, { name, suggestion, remark, example = "" }: SurveyedColumn): string {
  return fieldLine(
    field,
    { column: field === name ? undefined : name, ...suggestion },
    shortened(example, EXAMPLE_LENGTH) + (remark ? ` (${remark})` : ""),
  );
}

/** A field that has only a type is written in the short form, `name: type`. */
export function fieldLine(field: string, keys: Record<string, unknown>, remark: string): string {
  const stated = Object.entries(keys)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}: ${yaml(value)}`);
  return `  ${yaml(field)}: ${stated.length === 1 ? keys.type : `{ ${stated.join(", ")} }`}${comment(remark)}`;
}

export function errorLines({ hasIllegalCharacters }: Survey): string[] {
  return [
    "# By default the first bad row fails the file.",
    ...(hasIllegalCharacters
      ? [
          "errors:",
          "  illegalCharacters: replace # Some cells hold characters that XML cannot. Each becomes U+FFFD, with a warning.",
        ]
      : ["# errors:"]),
    "  # maxRejects: 1%",
  ];
}
