// Reads a mapping's `output`, and checks its encoding and its prolog.
import type { Place } from "../../base/errors.ts";
import type { OutputSettings } from "../definition.ts";
import { defaultOutput } from "./defaults.ts";
import { declaredEncoding } from "./encodings.ts";
import type { FaultCollector } from "./faults.ts";
import type { MAPPING } from "./mapping-shape.ts";
import { asList, type Settings } from "./settings.ts";
import { readSplit } from "./split.ts";
import { entryAt, type Tree, valueAt } from "./tree.ts";

export async function readOutput(
  settings: Settings<typeof MAPPING>["output"] = {},
  tree: Tree | undefined,
  hasDocument: boolean,
  faults: FaultCollector,
): Promise<OutputSettings> {
  const defaults = defaultOutput(hasDocument);
  const { formats = defaults.formats, split, json, standalone, ...rest } = settings;
  const output: OutputSettings = {
    ...defaults,
    ...rest,
    formats: [...new Set(asList(formats))],
    standalone: standalone === undefined ? undefined : /^(yes|true)$/.test(String(standalone)) ? "yes" : "no",
    json: { ...defaults.json, ...json },
  };
  output.encoding =
    (await declaredEncoding(output.encoding, valueAt(tree, "encoding")?.place, faults)) ?? defaults.encoding;
  if (!output.declaration && !/^(UTF-8|UTF-16|US-ASCII)$/i.test(output.encoding)) {
    const message = `without a declaration, a parser takes XML in ${output.encoding} for UTF-8, and refuses or misreads it`;
    const hint = "Keep the declaration, or write UTF-8 or US-ASCII, unless the receiver is told the encoding.";
    faults.warn("ENCODING_UNDECLARED", message, valueAt(tree, "declaration")?.place, hint);
  }
  checkSpelling(output, tree, faults);
  if (output.prolog) await checkProlog(output.prolog, valueAt(tree, "prolog")?.place, faults);
  else output.prolog = undefined;
  output.split = readSplit(split, entryAt(tree, "split"), faults);
  return output;
}

function checkSpelling(output: OutputSettings, tree: Tree | undefined, faults: FaultCollector): void {
  if (output.standalone && !output.declaration) {
    const message = "output.standalone is a part of the declaration, which is turned off";
    faults.add("BAD_SETTING", message, valueAt(tree, "standalone")?.place, "Take declaration: false out.");
  }
  if (output.bom && !/^UTF-/i.test(output.encoding)) {
    const hint = "Take output.bom out, or set output.encoding to UTF-8.";
    faults.add("BAD_SETTING", `${output.encoding} has no byte-order mark`, valueAt(tree, "bom")?.place, hint);
  }
  if (output.bom && !output.formats.includes("xml")) {
    const message = "output.bom applies to XML only, since JSON may not start with a byte-order mark";
    faults.warn("SETTING_UNUSED", message, valueAt(tree, "bom")?.place, "Take it out, unless XML is written too.");
  }
}

const LITERAL = `(?:"[^"]*"|'[^']*')`;
const DOCTYPE = new RegExp(
  String.raw`^\s+[^\s"'[<>]+(?:\s+(?:SYSTEM|PUBLIC\s+${LITERAL})\s+${LITERAL})?\s*(?:\[(.*)\]\s*)?$`,
  "s",
);
const DECLARATION = new RegExp(
  String.raw`\s+|%[^\s;%]+;|<!--.*?-->|<\?.*?\?>|<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION)\s(?:${LITERAL}|[^"'<>])+>`,
  "gsy",
);

/** saxes does not look inside a DOCTYPE, so the two patterns above check that part. */
async function checkProlog(prolog: string, place: Place | undefined, faults: FaultCollector): Promise<void> {
  const { SaxesParser } = await import("saxes");
  const parser = new SaxesParser({ position: false });
  parser.on("doctype", (doctype) => {
    const match = DOCTYPE.exec(doctype);
    if (!match || (match[1] ?? "").replace(DECLARATION, "") !== "") parser.fail("malformed DOCTYPE.");
  });
  try {
    parser.write(`<?xml version="1.0"?>${prolog}<root/>`).close();
  } catch (error) {
    const message = `output.prolog is not well-formed: ${(error as Error).message.replace(/\.$/, "")}`;
    const hint =
      "It may hold one DOCTYPE, comments and processing instructions. The XML declaration is written for you, from output.encoding and output.standalone.";
    faults.add("BAD_PROLOG", message, place, hint);
  }
}
