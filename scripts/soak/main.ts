// npm run soak -- [--uploads 1000] [--workers 4] [--seed 1] [--versioned] [--deletions]
import { parseArgs } from "node:util";
import { buildIfNeeded } from "../../local/example.ts";
import { soak } from "./soak.ts";

const { values } = parseArgs({
  options: {
    uploads: { type: "string", default: "1000" },
    workers: { type: "string", default: "4" },
    seed: { type: "string", default: "1" },
    versioned: { type: "boolean", default: false },
    deletions: { type: "boolean", default: false },
  },
});
const options = { uploads: Number(values.uploads), workers: Number(values.workers), seed: Number(values.seed) };
if (!Object.values(options).every((value) => Number.isInteger(value) && value > 0)) {
  console.error("--uploads, --workers and --seed take whole numbers above 0.");
  process.exit(2);
}

buildIfNeeded();
const started = performance.now();
const { counts, lost, partial, stale, openUploads } = await soak({ ...values, ...options });
const seconds = Math.round((performance.now() - started) / 1000);
console.table({ ...counts, seconds, lost: lost.length, partial: partial.length, stale: stale.length, openUploads });
for (const [kind, keys] of Object.entries({ lost, partial, stale }))
  for (const key of keys) console.log(`${kind}: ${key}`);
if (lost.length + partial.length + stale.length + openUploads > 0) process.exitCode = 1;
