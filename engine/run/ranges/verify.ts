import type { InputLayout } from "../../sources/records.ts";
import type { Range, RangeResult } from "./range.ts";

/** A converted range, with whatever its taker needs to find its pieces. */
export interface Converted {
  result: RangeResult;
}

export interface Repairs<T extends Converted> {
  redo(range: Range): Promise<T>;
  /** Its pieces will not be used. */
  drop(converted: T): void;
}

/**
 * Yields ranges that are each known to start where the one before ended, and between two groups, with the line that
 * each starts on. A range that does not is converted again. One that has failed is the last to be taken.
 */
export async function* verified<T extends Converted>(
  guesses: AsyncIterable<T> | Iterable<T>,
  { dataOffset, dataLine }: InputLayout,
  { redo, drop }: Repairs<T>,
): AsyncGenerator<{ converted: T; line: number }> {
  let [from, line] = [dataOffset, dataLine];
  /** From the last range with a group on: the next may yet continue that group. */
  const open: { converted: T; line: number }[] = [];
  for await (const guess of guesses) {
    const { until, last } = guess.result.range;
    let converted = guess;
    const replace = async (): Promise<void> => {
      drop(converted);
      converted = await redo({ from, until, firstLine: line, last });
    };
    if (from >= until && !last) {
      drop(guess);
      continue;
    }
    if (guess.result.range.from !== from) await replace();
    const before = open[0]?.converted.result;
    if (before && continues(before, converted.result)) {
      [from, line] = [before.range.from, open[0].line];
      for (const each of open.splice(0)) drop(each.converted);
      await replace();
    }
    if (converted.result.namesLines && converted.result.range.firstLine !== line) await replace();
    const { edges, end, lines, failure, failedInLastGroup } = converted.result;
    if (edges || failure || !open[0]?.converted.result.edges) yield* open.splice(0);
    open.push({ converted, line });
    if (failure && !failedInLastGroup) break;
    [from, line] = [end, line + lines];
  }
  yield* open;
}

function continues(before: RangeResult, next: RangeResult): boolean {
  if (!before.edges) return false;
  return next.edges ? next.edges.firstKey === before.edges.lastKey : Boolean(before.failure && next.failure);
}
