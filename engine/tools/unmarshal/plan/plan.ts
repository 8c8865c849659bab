// What a mapping can bring back from a document, and what it cannot.

import { MappingError, type Place, quoted } from "../../../base/errors.ts";
import type { Format } from "../../../base/formats.ts";
import type { MappingDefinition, Syntax } from "../../../language/definition.ts";
import { namesIn, piecesOf, syntaxIn } from "../../../language/syntax-walk.ts";
import { loadLibrariesFor } from "../../../plan/bind/plan.ts";
import { FUNCTIONS } from "../../../plan/functions/table.ts";
import { isTotalName, TOTALS } from "../../../plan/functions/totals.ts";
import type { WarnOfChange } from "../write/cells.ts";
import { type Loss, PatternBuilder } from "./builder.ts";
import { ColumnTable } from "./columns.ts";
import type { Column, ElementPattern, RowScope } from "./pattern.ts";
import { linesOnly, namesWritten, spellingOf } from "./repeats.ts";
import { contradict, expressionsOf, impliedBy, reachOf } from "./sources.ts";

export interface InverseMapping {
  definition: MappingDefinition;
  columns: ColumnTable;
  root: ElementPattern;
  /** The document's comes first. */
  scopes: RowScope[];
  losses: Loss[];
}

const SCATTERED = "JSON puts the elements of this block into separate arrays, so their rows cannot be told apart";

export async function invertMapping(
  definition: MappingDefinition,
  format: Format,
  warnOfChange: WarnOfChange,
): Promise<InverseMapping> {
  await loadLibrariesFor(definition);
  const columns = new ColumnTable(definition, warnOfChange);
  const document = format === "jsonl" ? linesOnly(definition.root) : definition.root;
  for (const name of namesWritten(document)) if (name !== "*" && name !== ".") columns.target(name, false);
  const builder = new PatternBuilder(definition, columns);
  const root = builder.document(document);
  const { scopes, losses, scattered } = builder;
  const othersLists = builder.othersLists.filter(({ list }) => list.hasValues);
  const hint = "Wrap them in an element that repeats.";
  if (format === "json" && scattered.length > 0)
    throw new MappingError(scattered.map((place) => ({ code: "NOT_REVERSIBLE", message: SCATTERED, hint, place })));
  for (const place of scattered) losses.push({ code: "NOT_RESTORED", message: SCATTERED, hint, place, serious: false });

  const inverse = { definition, columns, root, scopes, losses };
  columns.take(reachOf(syntaxIn(definition.root), definition, columns).columns);
  const fields = definition.fields.map(({ name }): Syntax => ({ kind: "name", name }));
  const needed = reachOf([...fields, ...(definition.where ? [definition.where.syntax] : [])], definition, columns);
  const comesBack = (column: Column): boolean =>
    column.restored || (othersLists.length > 0 && !columns.isTaken(column));
  const lose = (message: string, place: Place | undefined, serious = true): unknown =>
    losses.push({ code: "NOT_RESTORED", message, place, serious });

  const numberedKey = new Set<Column>();
  for (const scope of scopes) {
    const lacking = scope.keys.find(({ column, field }) => {
      const takesNumbers = !field?.enum && ["string", "integer", "decimal"].includes(field?.type ?? "string");
      return takesNumbers && !comesBack(column) && !numberedKey.has(column);
    });
    if (!lacking) continue;
    scope.numberedKey = lacking.column;
    numberedKey.add(lacking.column);
    lose(`no node holds the key ${quoted(lacking.column.name)}, so its groups are numbered from 1`, undefined);
  }
  for (const column of columns.all.filter((each) => !numberedKey.has(each))) {
    if (comesBack(column) || !(columns.isTaken(column) || needed.columns.has(column))) continue;
    const { place } = definition.fields.find(({ name }) => columns.target(name)?.column === column) ?? {};
    lose(`the column ${quoted(column.name)} stays empty, because no node holds its value alone`, place);
  }
  for (const field of definition.fields) {
    const target = columns.target(field.name);
    if (!target || !comesBack(target.column) || target.lossRank < 2) continue;
    const keys = ["adapter", "latin", "truncate", "round"].filter((key) => Object.hasOwn(field.places, key));
    const message = `${quoted(field.name)} comes back as the document has it, after ${keys.join(" and ")}`;
    lose(message, field.place, field.adapter !== undefined);
  }
  if (definition.input.header === true && !othersLists.some(({ list }) => list.named)) {
    for (const { place } of othersLists) lose("the names of the columns in ${*} are not in the document", place);
  }
  if (othersLists.length === 0 && syntaxIn(document).flatMap(namesIn).includes("*"))
    lose("the columns of ${*} are left out, because no node holds their values alone", undefined);
  if (definition.where) lose("the rows that where leaves out are not in the document", definition.where.place, false);
  for (const { inner } of scopes) {
    const picks = inner.map(({ conditions }) => impliedBy(conditions, columns));
    const overlapping = inner.find((_, at) => picks.slice(0, at).some((other) => !contradict(other, picks[at])));
    if (overlapping)
      lose("a row that this $if and an earlier one both pick comes back twice", overlapping.conditions[0].place, false);
  }
  for (const computed of builder.computed) claim(computed, inverse, comesBack);
  return inverse;
}

/** Makes a claim of a template with a total in it, if the rows will be enough to work it out. */
function claim(
  { slot, template, scope, inList }: PatternBuilder["computed"][number],
  { definition, columns, losses }: InverseMapping,
  comesBack: (column: Column) => boolean,
): void {
  const expressions = expressionsOf(template).map(({ syntax }) => syntax);
  const totals = expressions.flatMap(piecesOf).flatMap((piece) => {
    return piece.kind === "call" && isTotalName(piece.name) ? [{ ...piece, name: piece.name }] : [];
  });
  const reach = reachOf(expressions, definition, columns);
  const adapted = definition.fields.filter(({ adapter }) => adapter).map(({ name }) => columns.target(name)?.column);
  const missing = [...reach.columns].find((column) => !comesBack(column) || adapted.includes(column));
  // The rows alone do not say what these gave.
  const outside = [...FUNCTIONS].find(([name, { reads }]) => reads && reach.calls.has(name))?.[0];
  let obstacle: string | undefined;
  if (totals.length === 0) obstacle = "it is computed";
  else if (missing) obstacle = `it needs the column ${quoted(missing.name)}`;
  else if (outside) obstacle = `it calls ${outside}()`;
  else if (inList || scope.repeat?.kind === "row") obstacle = "it stands inside one row";
  else if (!rowsBelow(scope, () => true)) obstacle = "its rows are not in the document";
  if (obstacle) {
    const message = `this value is neither read nor checked, because ${obstacle}`;
    losses.push({ code: "NOT_CHECKED", message, place: template.place, serious: false });
    return;
  }
  const exact = totals.every(({ name, args }) => {
    const filter = JSON.stringify(args.slice(-1));
    return (
      !TOTALS[name].dependsOnOrder &&
      rowsBelow(scope, ({ conditions }) => ["[]", filter].includes(spellingOf(conditions)))
    );
  });
  slot.source = { kind: "claim", index: scope.totalChecks.push({ template, exact }) - 1 };
}

function rowsBelow({ inner }: RowScope, passes: (scope: RowScope) => boolean): boolean {
  return inner.some((scope) => passes(scope) && (scope.repeat?.kind === "row" || rowsBelow(scope, passes)));
}

/** For `rowtree check`. */
export async function lossesOf(definition: MappingDefinition): Promise<Loss[]> {
  const { losses } = await invertMapping(definition, "xml", () => {});
  return losses.toSorted((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0));
}
