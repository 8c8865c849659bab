// What the mapping stores have answered lately, found or not. It spares SSM's rate limit while a backlog is converted.
import type { Mapping } from "../../engine/run/mapping/mapping.ts";

/** No answer is used for longer, so that an edit also reaches requests that are older than it. */
const MAX_AGE_MS = 10_000;

/** S3 cuts its times to the second, and its clock is not the function's. */
const CLOCK_MARGIN_MS = 2_000;

/** A mapping holds its lookups and schemas, so few are kept. Misses are small, and leave as they age. */
const MOST_MAPPINGS = 8;

export interface Freshness {
  /** Passes the cache by. */
  fresh?: boolean;
  /**
   * When the file was uploaded or the conversion asked for. Only an answer that was fetched later is used, so that an
   * edit before that moment always counts. Without it, any mapping that was found lately is used, but no miss.
   */
  requestedAt?: number;
}

interface Entry {
  /** When the first request to the store was sent. */
  fetchedAt: number;
  /** Undefined if the store has none of that name. */
  mapping?: Mapping;
}

export class MappingCache {
  private readonly entries = new Map<string, Entry>();

  /** An entry that will not do is dropped, since the caller is about to learn something newer. */
  get(key: string, { fresh, requestedAt }: Freshness): Entry | undefined {
    const entry = this.entries.get(key);
    if (entry && !fresh && !hasExpired(entry)) {
      if (requestedAt === undefined ? entry.mapping : entry.fetchedAt > requestedAt + CLOCK_MARGIN_MS) return entry;
    }
    this.entries.delete(key);
    return undefined;
  }

  set(key: string, entry: Entry): void {
    this.entries.set(key, entry);
    let mappings = 0;
    for (const [name, each] of [...this.entries].reverse()) {
      if (hasExpired(each) || (each.mapping && ++mappings > MOST_MAPPINGS)) this.entries.delete(name);
    }
  }

  forget(mapping: Mapping): void {
    for (const [key, entry] of this.entries) if (entry.mapping === mapping) this.entries.delete(key);
  }
}

function hasExpired({ fetchedAt }: Entry): boolean {
  return Date.now() - fetchedAt >= MAX_AGE_MS;
}
