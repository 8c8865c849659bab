import type { Slot } from "./plan.ts";

/** How the rows are divided among documents. */
export interface SplitPlan {
  by: Slot[];
}
