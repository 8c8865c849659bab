import { functionsCalled } from "../language/syntax-walk.ts";
import type { Expr, Total } from "./expr.ts";
import type { Plan, Slot } from "./plan.ts";

/** How the rows are divided among documents. */
export interface SplitPlan {
  by: Slot[];
  /** It is read before its document is written, so it has totals of its own. */
  name: { value: Expr; totals: Total[] } | undefined;
}

/** Whether the order of the documents can show in what is written. If not, they need not be put in the file's order. */
export function readsDocumentOrder({ definition }: Plan): boolean {
  const { split } = definition.output;
  return split?.name !== undefined || split?.hasIndex === true || functionsCalled(definition).has("serial");
}
