// How many calls of its functions a converter makes at once. They all count against the account's Lambda quota.
import type { RowtreeConverterProps } from "./props.ts";

export interface Concurrency {
  /** Queued files. */
  files: number;
  /** The ranges of one large file. */
  ranges: number;
}

/** The least that Lambda allows for a queue. */
export const MIN_QUEUE_CONCURRENCY = 2;

export const DEAD_LETTER_CONCURRENCY = MIN_QUEUE_CONCURRENCY;

export function concurrencyOf(
  props: Pick<RowtreeConverterProps, "maxConcurrency" | "scaleOutConcurrency">,
): Concurrency {
  return { files: props.maxConcurrency ?? 20, ranges: props.scaleOutConcurrency ?? 100 };
}
