// The bundle is minified, and has a source map beside each file. Node's --enable-source-maps would parse those in
// every cold start, so they are read here, and only when a stack trace is logged.
import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";

const POSITION = /(file:\/\/\S+\.mjs):(\d+):(\d+)/g;

/** By the URL of the bundled file. Undefined for a file without a map, such as a user's adapters. */
const sourceMaps = new Map<string, SourceMap | undefined>();

function readSourceMap(url: string): SourceMap | undefined {
  try {
    return new SourceMap(JSON.parse(readFileSync(new URL(`${url}.map`), "utf8")));
  } catch {
    return undefined;
  }
}

/** One line of a stack trace, with the source's file and line in place of a position in the bundle. It never throws. */
export function inSourceTerms(frame: string): string {
  return frame.replace(POSITION, (position, url: string, line: string, column: string) => {
    if (!sourceMaps.has(url)) sourceMaps.set(url, readSourceMap(url));
    const entry = sourceMaps.get(url)?.findEntry(Number(line) - 1, Number(column) - 1);
    return entry && "originalSource" in entry ? `${entry.originalSource}:${entry.originalLine + 1}` : position;
  });
}
