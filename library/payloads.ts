// Cuts the payloads out of an envelope, so that `--validate` can give each to libxml2 as a document of its own.

import { SaxesParser } from "saxes";
import { matchesStep } from "../engine/schema/payload-path.ts";

export interface Payload {
  text: string;
  /** How many lines of the document come before its first. */
  linesBefore: number;
}

export function payloadsIn(document: string, steps: readonly string[]): Payload[] {
  const payloads: Payload[] = [];
  const parser = new SaxesParser({ xmlns: true });
  // For each open element: whether the path leads through it, and the namespaces that it declares.
  const open: { isOnPath: boolean; declared: Record<string, string> }[] = [];
  let [start, linesBefore] = [0, 0];
  parser.on("opentag", ({ name, ns }) => {
    const depth = open.length;
    const isOnPath = depth < steps.length && open.at(-1)?.isOnPath !== false && matchesStep(steps[depth], name);
    open.push({ isOnPath, declared: ns });
    if (!isOnPath || open.length < steps.length) return;
    start = document.lastIndexOf("<", parser.position - 1);
    linesBefore = parser.line - document.slice(start, parser.position).split("\n").length;
  });
  parser.on("closetag", ({ name, ns }) => {
    if (!open.pop()?.isOnPath || open.length < steps.length - 1) return;
    // Outside its envelope, the payload must itself declare the namespaces that it inherited.
    const inherited = new Map(open.flatMap(({ declared }) => Object.entries(declared)));
    const declarations = [...inherited].filter(([prefix]) => !(prefix in ns)).map(declarationOf);
    const rest = document.slice(start + `<${name}`.length, parser.position);
    payloads.push({ text: `<${name}${declarations.join("")}${rest}`, linesBefore });
  });
  parser.write(document).close();
  return payloads;
}

function declarationOf([prefix, uri]: [string, string]): string {
  const escaped = uri.replace(/[&<"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return ` ${prefix === "" ? "xmlns" : `xmlns:${prefix}`}="${escaped}"`;
}
