// A stack trace needs only a file and a line. esbuild also maps every token and its name, which is as large as the code.
import { readFileSync, writeFileSync } from "node:fs";
import { decode, encode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { asciiOnly } from "./ascii.ts";

/** Rewrites the map of a bundled file. Call it before `makeAscii`, whose escapes it makes room for. */
export function reduceSourceMap(path: string): void {
  const lines = readFileSync(path, "utf8").split("\n");
  const map: { sources: string[]; mappings: string } = JSON.parse(readFileSync(`${path}.map`, "utf8"));
  const mappings = decode(map.mappings).map((segments, index) => oneForEachSourceLine(segments, lines[index]));
  // From the project's root, wherever that and its packages are, so that every machine builds the same asset.
  const sources = map.sources.map((source) => source.replace(/^(.*?\/(?=node_modules\/)|(\.\.\/)+)/, ""));
  writeFileSync(`${path}.map`, JSON.stringify({ version: 3, sources, names: [], mappings: encode(mappings) }));
}

function oneForEachSourceLine(segments: SourceMapSegment[], code: string): SourceMapSegment[] {
  const kept: SourceMapSegment[] = [];
  let [column, escapedColumn] = [0, 0];
  for (const [start, source, line] of segments) {
    const last = kept.at(-1);
    if (source === undefined || line === undefined || (last?.[1] === source && last[2] === line)) continue;
    escapedColumn += asciiOnly(code.slice(column, start)).length;
    column = start;
    kept.push([escapedColumn, source, line, 0]);
  }
  return kept;
}
