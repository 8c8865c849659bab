// Decides which totals in a document can be worked out again from the rows that come back.
import { quoted } from "../../../base/errors.ts";
import { isCall, type Total } from "../../../plan/expr.ts";
import { FUNCTIONS } from "../../../plan/functions/table.ts";
import { TOTALS } from "../../../plan/functions/totals.ts";
import type { HeaderlessPlan } from "./bind.ts";
import type { ComputedValue } from "./builder.ts";
import type { ColumnTable } from "./columns.ts";
import type { Column, Loss, RowScope } from "./pattern.ts";
import { columnsRead, partsThroughFields } from "./reads.ts";
import { conditionKey } from "./repeats.ts";

/** Adds a check of the value to its scope, or else gives the reason why there can be none. */
export function addTotalCheck(
  { pattern, node, place, scope, inList }: ComputedValue,
  plan: HeaderlessPlan,
  columns: ColumnTable,
  comesBack: (column: Column) => boolean,
): Loss[] {
  const { template } = plan.definitionOf(node);
  const parts = partsThroughFields([node.value], plan);
  const totals = parts.flatMap((part) => (part.kind === "total" ? [part.total] : []));
  const adapted = plan.definition.fields.flatMap(({ adapter, name }) => (adapter ? columns.target(name)?.column : []));
  const needed = [...columnsRead([node.value], plan, columns)];
  const missing = needed.find((column) => !comesBack(column) || adapted.includes(column));
  // The rows alone do not say what a function such as now() or position() gave.
  const impure = [...FUNCTIONS].find(([name, { reads }]) => reads && parts.some((part) => isCall(part, name)))?.[0];
  let obstacle: string | undefined;
  if (totals.length === 0) obstacle = "it is computed";
  else if (missing) obstacle = `it needs the column ${quoted(missing.name)}`;
  else if (impure) obstacle = `it calls ${impure}()`;
  else if (inList || scope.loop?.kind === "row") obstacle = "it stands inside one row";
  else if (!hasRowsBelow(scope, () => true)) obstacle = "its rows are not in the document";
  if (obstacle) {
    const message = `this value is neither read nor checked, because ${obstacle}`;
    return [{ code: "NOT_CHECKED", message, place, serious: false }];
  }
  const exact = totals.every((total) => isExact(total, scope));
  pattern.source = { kind: "total", index: scope.totalChecks.push({ template, exact }) - 1 };
  return [];
}

/** Whether the document has every row that counts: no `$if` leaves one out, except one that the total skips anyway. */
function isExact({ name, filter, argument }: Total, scope: RowScope): boolean {
  const counted = conditionKey([filter ?? argument]);
  const keepsCountedRows = ({ loop }: RowScope): boolean =>
    !loop?.pick || (!loop.tree && conditionKey([loop.pick]) === counted);
  return !TOTALS[name].dependsOnOrder && hasRowsBelow(scope, keepsCountedRows);
}

/** Whether a `$each: row` can be reached through scopes that all pass the test. */
function hasRowsBelow({ inner }: RowScope, passes: (scope: RowScope) => boolean): boolean {
  return inner.some((scope) => passes(scope) && (scope.loop?.kind === "row" || hasRowsBelow(scope, passes)));
}
