import { quoted } from "../engine/base/errors.ts";
import { callError } from "../library/call-errors.ts";

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };
const AGE = /^(\d{1,6})([smhd])$/;
const DATE_AND_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)?(Z|[+-]\d\d:\d\d)?)?$/;

/** The moment that `--since` names, in whole seconds as reports and S3 tell it. A time without a zone is in UTC. */
export function parseSince(text: string, now: Date): Date {
  const [, amount, unit] = AGE.exec(text) ?? [];
  if (unit) return new Date((Math.floor(now.getTime() / 1000) - Number(amount) * UNIT_SECONDS[unit]) * 1000);
  const [, date, time = "00:00", zone = "Z"] = DATE_AND_TIME.exec(text) ?? [];
  const moment = new Date(`${date}T${time}${zone}`);
  // Date would take 30 February for a day in March.
  if (date && !Number.isNaN(moment.getTime()) && new Date(date).toISOString().startsWith(date)) return moment;
  const hint = "Give an age such as 30m, 2h or 7d, or a time in UTC such as 2026-03-14 or 2026-03-14T09:30.";
  throw callError("BAD_CALL", `--since is ${quoted(text)}, which is neither an age nor a time`, hint);
}
