import { expect, test } from "vitest";
import { soak } from "../../scripts/soak/soak.ts";
import { synthesizedPolicy } from "./policy.ts";

test.each([{}, { versioned: true, deletions: true }])(
  "a short soak with %j loses nothing, and stays within the function's policy",
  { timeout: 300_000 },
  async (options) => {
    const { counts, calls, ...findings } = await soak({ uploads: 50, workers: 3, seed: 7, ...options });
    expect(findings).toEqual({ lost: [], partial: [], stale: [], openUploads: 0 });
    expect(counts.keys).toBeLessThan(counts.uploads);
    for (const count of [counts.faults, counts.duplicates, counts.writesChecked]) expect(count).toBeGreaterThan(0);
    expect(counts.deletions > 0).toBe(Boolean(options.deletions));
    expect(synthesizedPolicy().denied(calls)).toEqual([]);
  },
);
