import type { Adapters } from "../engine/base/host.ts";
import type { Task } from "../engine/run/job.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import type { ObjectVersion } from "./aws/objects.ts";
import type { Invocation } from "./invocation.ts";
import { guardedTemp } from "./limits.ts";
import { fileNameOf, paramsOf } from "./publish/keys.ts";

/** What the engine is told about an upload, whether it converts all of it or a range. */
export function taskOf(
  source: ObjectVersion,
  mapping: Mapping,
  adapters: Adapters | undefined,
  { config, deadline }: Invocation,
): Task {
  return {
    mapping,
    context: { fileName: fileNameOf(source.key), now: source.uploadedAt, params: paramsOf(source.key) },
    adapters,
    temp: guardedTemp(deadline, config.tempBytes),
    memoryBudget: config.memoryBudget,
    signal: deadline.converting.signal,
  };
}
