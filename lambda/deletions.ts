// With `deleteOutputs`: whether an absent input was deleted by somebody. One that a lifecycle rule has expired is just
// as absent, but keeps its results, since expiring raw inputs is how a lake saves storage.
import type { Report } from "../engine/base/report.ts";
import type { ObjectVersion } from "./aws/objects.ts";
import type { ObjectRequest } from "./events/shapes.ts";

/** The reason to believe that somebody has deleted an input. */
export interface Deletion {
  /** When S3 sent the event, if there is one. */
  sentAt?: string;
  /** The one version that was deleted for good. It need not have been the current one. */
  versionId?: string;
}

const HOUR_MS = 3_600_000;

/** The least age at which a lifecycle rule can expire an object. */
const SHORTEST_EXPIRY_MS = 24 * HOUR_MS;

/** Whether the deletion explains why the upload that the stored report tells of is absent. */
export function endsUpload({ sentAt, versionId }: Deletion, report: Report | undefined): boolean {
  if (versionId !== undefined && (!report || versionId !== (report.source.versionId ?? "null"))) return false;
  // An event can be so late that an upload which followed it has expired. `finishedAt` is cut to the second.
  const deletedAt = Date.parse(sentAt ?? "");
  const isLaterUpload = report !== undefined && Date.parse(report.finishedAt) + 1000 > deletedAt;
  return !(isLaterUpload && Date.now() - deletedAt > SHORTEST_EXPIRY_MS);
}

/** Whether a lifecycle rule could remove this upload while it is being converted. */
export function isDueToExpire({ expiresAt }: ObjectVersion): boolean {
  return expiresAt !== undefined && expiresAt < Date.now() + HOUR_MS;
}

/**
 * The deletion that a request stands for, should its input be absent. An upload's event counts if that upload is too
 * young to have expired: a killed run for it may have written results after the deletion's own event was handled.
 */
export function deletionOf(request: ObjectRequest): Deletion | undefined {
  if (request.deletion || request.mustExist) return request.deletion;
  return Date.now() - Date.parse(request.sentAt ?? "") < SHORTEST_EXPIRY_MS ? {} : undefined;
}
