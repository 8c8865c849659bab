import type { Report } from "../engine/base/report.ts";
import { type S3Address, s3Uri } from "./aws/addresses.ts";
import { EVENT_DETAIL_TYPES, EVENT_SOURCE } from "./settings.ts";
import { summaryOf } from "./telemetry.ts";

/** Sends the event for a stored report, if there is a bus. A failure throws, so that a later delivery sends it. */
export async function announce(bus: string | undefined, report: Report, address: S3Address): Promise<void> {
  if (!bus) return;
  const { putEvent } = await import("./aws/event-bus.ts");
  await putEvent({
    EventBusName: bus,
    Source: EVENT_SOURCE,
    DetailType: EVENT_DETAIL_TYPES[report.status],
    Detail: JSON.stringify({ version: 1, ...summaryOf(report), report: { uri: s3Uri(address) } }),
  });
}
