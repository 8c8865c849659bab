import type { Report } from "../engine/base/report.ts";
import { type S3Address, s3Uri } from "./aws/addresses.ts";
import type { Removed } from "./publish/removal.ts";
import { DELETION_DETAIL_TYPE, EVENT_DETAIL_TYPES, EVENT_SOURCE } from "./settings.ts";
import { summaryOf } from "./telemetry.ts";

/** A failure throws, so that a later delivery sends the event. Without a bus, nothing is sent. */
async function send(bus: string | undefined, detailType: string, detail: object): Promise<void> {
  if (!bus) return;
  const { putEvent } = await import("./aws/event-bus.ts");
  await putEvent({
    EventBusName: bus,
    Source: EVENT_SOURCE,
    DetailType: detailType,
    Detail: JSON.stringify({ version: 1, ...detail }),
  });
}

/** Sends the event for a stored report. */
export function announce(bus: string | undefined, report: Report, address: S3Address): Promise<void> {
  const warningCodes = report.warnings.map(({ code }) => code);
  const detail = { ...summaryOf(report), warningCodes, report: { uri: s3Uri(address) } };
  return send(bus, EVENT_DETAIL_TYPES[report.status], detail);
}

export function announceDeletion(bus: string | undefined, removed: Removed): Promise<void> {
  return send(bus, DELETION_DETAIL_TYPE, removed);
}
