import { quoted } from "../engine/base/errors.ts";
import { harmless } from "../engine/base/messages.ts";
import { loadSchema } from "../engine/schema/load.ts";
import { branchLines, nodeLines } from "../engine/tools/nodes/listing.ts";
import { nodeAt, pathOf } from "../engine/tools/nodes/paths.ts";
import { likelyRoots, rootOfPath, treeOf } from "../engine/tools/nodes/root.ts";
import type { SchemaNode } from "../engine/tools/nodes/schema-node.ts";
import { findNodes } from "../engine/tools/pairing/search.ts";
import { callError } from "../library/call-errors.ts";
import { localFiles } from "../library/mapping-files.ts";
import { sayWarnings } from "./open.ts";
import { reportFailure, say } from "./terminal.ts";

export interface NodesFlags {
  find?: string;
}

export async function nodesCommand(file: string, path: string | undefined, { find }: NodesFlags): Promise<void> {
  try {
    if (find !== undefined && !/[\p{L}\p{N}]/u.test(find)) {
      throw callError("BAD_CALL", "--find needs a word to search for", 'Write it as in --find "buyer city".');
    }
    const schema = await loadSchema(file, localFiles);
    sayWarnings(schema.warnings);
    const roots = likelyRoots(schema, []);
    const starts =
      path === undefined
        ? roots.map((root) => treeOf(root, schema))
        : [nodeAt(treeOf(rootOfPath(schema, path) ?? roots[0], schema), path, schema.prefixes)];
    if (find !== undefined) return printFound(starts, find);
    print(branchLines(starts[0]));
    const others = starts.slice(1).map(pathOf);
    if (others.length > 0) say(harmless(`Other roots: ${others.join(", ")}`));
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}

function printFound(starts: readonly SchemaNode[], text: string): void {
  const results = starts.map((start) => findNodes(start, text));
  const nodes = results.flatMap((result) => result.nodes);
  print(nodes.flatMap((node) => nodeLines(node, pathOf(node))));
  if (nodes.length === 0) say(harmless(`No name or documentation has ${quoted(text)}.`));
  if (results.some(({ isComplete }) => !isComplete)) {
    say("A type that occurs in many places was searched in the nearest ones. To search another, give its path.");
  }
}

function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${harmless(line)}\n`).join(""));
}
