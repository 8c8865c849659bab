// The default settings, and the built-in mapping that is used when none is given.
import type { Place } from "../../base/errors.ts";
import { DEFAULT_INPUT } from "../../sources/settings.ts";
import type { Directives, ElementNode, MappingDefinition, OutputSettings, WildcardNode } from "../definition.ts";
import { DEFAULT_ERRORS } from "../error-settings.ts";

export const BUILT_IN_URI = "built-in";

export const BUILT_IN_PLACE: Place = { uri: BUILT_IN_URI, line: 1, column: 1, length: 0, lineText: "" };

/** Without a document of its own, a mapping's JSON is a plain array of objects. */
export function defaultOutput(hasDocument: boolean): OutputSettings {
  return {
    formats: ["xml"],
    indent: 2,
    encoding: "UTF-8",
    declaration: true,
    bom: false,
    lineEnd: "lf",
    emptyElements: "self-closing",
    gzip: false,
    json: {
      root: hasDocument,
      wrappers: hasDocument,
      attributePrefix: "",
      textKey: "value",
      prefixes: false,
      names: "xml",
    },
  };
}

export function noDirectives(place: Place): Directives {
  return { place, sort: [], conditions: [], checks: [], empty: "keep" };
}

export function emptyElement(name: string, place: Place): ElementNode {
  return { kind: "element", name, attributes: [], children: [], ...noDirectives(place) };
}

export function defaultRoot(attributes: boolean): ElementNode {
  const place = BUILT_IN_PLACE;
  const columns: WildcardNode = {
    kind: "wildcard",
    template: { parts: [{ syntax: { kind: "name", name: "*" }, source: "*", place }], place },
    cdata: false,
    ...noDirectives(place),
  };
  const row: ElementNode = { ...emptyElement("row", place), repeat: { kind: "row" } };
  (attributes ? row.attributes : row.children).push(columns);
  return { ...emptyElement("root", place), children: [row] };
}

export function builtInDefinition(attributes: boolean): MappingDefinition {
  return {
    input: {
      ...DEFAULT_INPUT,
      expected: { columns: [], filtersRows: false, readsPreamble: false, lookupSheets: [], lookupMembers: [] },
    },
    fields: [],
    lookups: new Map(),
    namespaces: [],
    root: defaultRoot(attributes),
    output: defaultOutput(false),
    errors: DEFAULT_ERRORS,
  };
}
