import { type S3Address, s3Uri } from "./aws/addresses.ts";
import type { Removed } from "./publish/removal.ts";
import { type ServiceReport, sequenceAfter } from "./publish/reports.ts";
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
export function announce(bus: string | undefined, report: ServiceReport, address: S3Address): Promise<void> {
  const warningCodes = report.warnings.map(({ code }) => code);
  const { finishedAt, sequence } = report;
  const detail = { ...summaryOf(report), finishedAt, sequence, warningCodes, report: { uri: s3Uri(address) } };
  return send(bus, EVENT_DETAIL_TYPES[report.status], detail);
}

/** `report` is the one that is deleted with the outputs, if there is one. */
export function announceDeletion(
  bus: string | undefined,
  removed: Removed,
  report: ServiceReport | undefined,
): Promise<void> {
  // Not from the clock, so that a redelivery sends the same number.
  const sequence = report?.sequence === undefined ? sequenceAfter(report) : report.sequence + 1;
  return send(bus, DELETION_DETAIL_TYPE, { ...removed, sequence });
}
