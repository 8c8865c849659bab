import { UTF8 } from "../../sources/csv/decode.ts";
import type { InputLayout } from "../../sources/records.ts";
import type { CheckedPlan } from "../mapping/checked-plan.ts";
import { whyIndivisible } from "../strategy.ts";
import type { Work } from "../work.ts";
import type { Division } from "./range.ts";

/** Why a file that is written so must stay whole, whatever the mapping. */
export function whyUncut(
  layout: Pick<InputLayout, "gzip" | "encoding" | "member" | "sheet" | "fixedWidth">,
): string | undefined {
  const { gzip, encoding, member, sheet, fixedWidth } = layout;
  if (sheet !== undefined) return "a workbook can only be read from its start";
  if (member !== undefined) return "a file in a zip archive can only be read from its start";
  if (fixedWidth) return "input.widths makes it a fixed-width file, and only CSV is cut";
  if (gzip) return "a gzip file can only be read from its start";
  return encoding === UTF8 ? undefined : `the file is in ${encoding}, and only UTF-8 is cut`;
}

/** What the workers on a file's ranges need, or why the file must stay whole. */
export function divisionOf(work: Work, checked: CheckedPlan, layout: InputLayout): Division | { reason: string } {
  const reason = whyUncut(layout) ?? whyIndivisible(checked);
  return reason ? { reason } : { layout, sample: work.sampled, warnings: work.session.warnings.list() };
}
