// Matches XML Schema patterns in linear time.
import { Dfa } from "../../values/regex/dfa.ts";
import { type PatternNode, Program } from "../../values/regex/program.ts";
import { BadPattern, parsePattern } from "./pattern-syntax.ts";

/** The most nodes that a pattern may have once counts such as `{5}` are expanded. */
const MAX_SIZE = 200_000;

export class XsdPattern extends Dfa {
  /** Throws a BadPattern if it cannot be used. */
  static check(source: string): void {
    if (sizeOf(parsePattern(source)) > MAX_SIZE) throw new BadPattern("its counts are too large");
  }

  /** Matches a text that matches any one of the alternatives from start to end. */
  constructor(alternatives: readonly string[]) {
    super(new Program({ kind: "choice", items: alternatives.map(parsePattern) }));
  }
}

function sizeOf(node: PatternNode): number {
  if (node.kind === "repeat") return (sizeOf(node.item) + 1) * (node.max === Infinity ? node.min + 1 : node.max);
  return "items" in node ? node.items.reduce((sum, item) => sum + sizeOf(item), 1) : 1;
}
