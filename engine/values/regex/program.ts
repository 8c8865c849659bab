// Compiles the syntax tree of a regular expression, in RE2's or XML Schema's syntax, to a Thompson NFA.

export type CharacterTest = (point: number) => boolean;
/** A test of the code points on both sides of a position, such as `^` or `\b`. */
export type Assertion = (before: number, after: number) => boolean;

export type PatternNode =
  | { kind: "character"; test: CharacterTest }
  | { kind: "assertion"; holds: Assertion }
  | { kind: "group"; item: PatternNode; number: number }
  | { kind: "sequence" | "choice"; items: PatternNode[] }
  | { kind: "repeat"; item: PatternNode; min: number; max: number; lazy?: boolean };

/** No instruction, no slot, or no code point because the text begins or ends here. */
export const NONE = -1;
/** The instruction at which the pattern has matched. */
export const MATCH = 0;

/** Has at most one of `test`, `holds`, `slot` and `otherwise`. */
export interface Instruction {
  next: number;
  /** Takes one character. */
  test: CharacterTest | undefined;
  holds: Assertion | undefined;
  /** Records the position: slot 2n is the start of group n, and 2n + 1 its end. */
  slot: number;
  /** A second way on, of lower priority than `next`. */
  otherwise: number;
}

export function isWordCharacter(point: number): boolean {
  const lower = point | 0x20;
  return (lower >= 0x61 && lower <= 0x7a) || (point >= 0x30 && point <= 0x39) || point === 0x5f;
}

/** Runs a costly test once for each code point that comes up. */
export function memoized(test: CharacterTest): CharacterTest {
  const [UNKNOWN, NO, YES] = [0, 1, 2];
  const pages: Uint8Array[] = [];
  return (point) => {
    pages[point >> 8] ??= new Uint8Array(256);
    const page = pages[point >> 8];
    if (page[point & 255] === UNKNOWN) page[point & 255] = test(point) ? YES : NO;
    return page[point & 255] === YES;
  };
}

export class Program {
  readonly instructions: Instruction[] = [];
  readonly start: number;

  constructor(pattern: PatternNode) {
    this.add(NONE, {});
    this.start = this.compile(pattern, MATCH);
  }

  /** Follows the instructions that take no character. Without `passes`, it stops at assertions too. */
  closure(from: readonly number[], passes?: (assertion: Assertion) => boolean): number[] {
    const seen = new Set(from);
    const waiting: number[] = [];
    for (const index of seen) {
      const { next, test, holds, otherwise } = this.instructions[index];
      if (index === MATCH || test || (holds && !passes)) waiting.push(index);
      else if (!holds || passes?.(holds)) seen.add(next);
      if (otherwise !== NONE) seen.add(otherwise);
    }
    return waiting;
  }

  private add(next: number, { test, holds, slot = NONE, otherwise = NONE }: Partial<Instruction>): number {
    return this.instructions.push({ next, test, holds, slot, otherwise }) - 1;
  }

  /** Gives the instruction from which `node` leads to `then`. */
  private compile(node: PatternNode, then: number): number {
    switch (node.kind) {
      case "character":
      case "assertion":
        return this.add(then, node);
      case "group": {
        const end = this.add(then, { slot: 2 * node.number + 1 });
        return this.add(this.compile(node.item, end), { slot: 2 * node.number });
      }
      case "sequence":
        return node.items.reduceRight((next, item) => this.compile(item, next), then);
      case "choice": {
        const branches = node.items.map((item) => this.compile(item, then));
        return branches.reduceRight((otherwise, next) => this.add(next, { otherwise }));
      }
      case "repeat":
        return this.repeat(node, then);
    }
  }

  /** Laid out as RE2 does it, because the layout decides what a repeat of something empty matches. */
  private repeat({ item, min, max, lazy }: PatternNode & { kind: "repeat" }, then: number): number {
    const optional = (body: number, split = this.add(NONE, {})): number => {
      Object.assign(this.instructions[split], lazy ? { next: then, otherwise: body } : { next: body, otherwise: then });
      return split;
    };
    let start = then;
    if (max === Infinity) {
      const loop = this.add(NONE, {});
      start = this.compile(item, loop);
      optional(start, loop);
      if (min === 0) return canBeEmpty(item) ? optional(start) : loop;
    } else for (let count = min; count < max; count++) start = optional(this.compile(item, start));
    // The body of a loop is the last of the required copies.
    for (let count = max === Infinity ? 1 : 0; count < min; count++) start = this.compile(item, start);
    return start;
  }
}

function canBeEmpty(node: PatternNode): boolean {
  if ("items" in node) return node.kind === "choice" ? node.items.some(canBeEmpty) : node.items.every(canBeEmpty);
  if ("item" in node) return (node.kind === "repeat" && node.min === 0) || canBeEmpty(node.item);
  return node.kind === "assertion";
}
