// What becomes of a request whose every try has failed.
import type { ObjectVersion } from "./aws/objects.ts";
import { convertObject } from "./convert-object.ts";
import type { ObjectRequest } from "./events/shapes.ts";
import { asInfrastructure, reportDeadLetter, reportUnreadable, sweepDeleted } from "./failures.ts";
import type { Invocation } from "./invocation.ts";
import { findSource, withDeletedKey } from "./sources.ts";

export async function settleDeadLetter(asked: ObjectRequest, invocation: Invocation): Promise<void> {
  const { config } = invocation;
  if (asked.deletion && !config.deleteOutputs) return;
  let request = asked;
  let source: ObjectVersion | undefined;
  try {
    request = await withDeletedKey(asked, config);
    source = await findSource(request, config);
  } catch (error) {
    // Nothing is known of the upload that a deletion has ended, so there is none to report.
    if (request.deletion) throw error;
    return reportUnreadable(request, asInfrastructure(error), config);
  }
  if (source) return reportDeadLetter(request, source, invocation);
  if (!config.deleteOutputs || request.mustExist) return sweepDeleted(request, config);
  // An absent input can have no report, so deleting its results gets one more try. That sweeps too.
  await convertObject(request, { queued: true, repeated: true }, invocation);
}
