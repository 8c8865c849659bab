// Inverts a mapping: works out which cells can be read back from its document, and lists what is lost.

import { MappingError, type Place, quoted } from "../../../base/errors.ts";
import type { Format } from "../../../base/formats.ts";
import { looseName } from "../../../base/loose-name.ts";
import type { MappingDefinition } from "../../../language/definition.ts";
import { loadLibrariesFor } from "../../../plan/bind/plan.ts";
import { slotOf } from "../../../plan/expr.ts";
import { groupBy } from "../../group-by.ts";
import type { WarnOfChange } from "../write/cells.ts";
import { bindWithoutHeader, OTHER_COLUMNS } from "./bind.ts";
import { PatternBuilder } from "./builder.ts";
import { ColumnTable } from "./columns.ts";
import { readFormattedDates } from "./formatted-dates.ts";
import type { Column, ColumnTarget, ElementPattern, Loss, RowScope } from "./pattern.ts";
import { allPartsOf, columnsRead, everythingRead, namesToRestore } from "./reads.ts";
import { jsonLinesDocument } from "./repeats.ts";
import { contradict, impliedBy } from "./sources.ts";
import { addTotalCheck } from "./total-checks.ts";

export interface InverseMapping {
  definition: MappingDefinition;
  columns: ColumnTable;
  root: ElementPattern;
  /** The document's comes first. */
  scopes: RowScope[];
  losses: Loss[];
}

const SPLIT_BLOCK = {
  message: "JSON puts the elements of this block into separate arrays, so their rows cannot be told apart",
  hint: "Wrap them in an element that repeats.",
};

const FIXED_WIDTH = {
  code: "NOT_REVERSIBLE",
  message: "the mapping reads fixed-width files, and unmarshal writes only CSV",
  hint: "To get the rows as CSV, use a copy of the mapping without input.widths.",
};

export async function invertMapping(
  definition: MappingDefinition,
  format: Format,
  warnOfChange: WarnOfChange,
): Promise<InverseMapping> {
  if (definition.input.widths) throw new MappingError([FIXED_WIDTH]);
  await loadLibrariesFor(definition);
  const plan = bindWithoutHeader(definition);
  const columns = new ColumnTable(definition, warnOfChange);
  const hasRootName = format === "xml" || definition.output.json.root;
  const whole = hasRootName ? plan.root : { ...plan.root, dynamicName: undefined };
  const document = format === "jsonl" ? jsonLinesDocument(plan.root) : whole;
  // Columns are written in the order in which they are added, and those that the document shows come first.
  for (const name of namesToRestore(document)) if (name !== "*" && name !== ".") columns.target(name, false);
  const builder = new PatternBuilder(plan, columns, format);
  const root = builder.document(document);
  const { scopes, losses, splitBlocks } = builder;
  if (format === "json" && splitBlocks.length > 0)
    throw new MappingError(splitBlocks.map((place) => ({ code: "NOT_REVERSIBLE", ...SPLIT_BLOCK, place })));
  for (const place of splitBlocks) losses.push({ code: "NOT_RESTORED", ...SPLIT_BLOCK, place, serious: false });

  const dates = readFormattedDates(builder.computed, columns, losses);
  const partial = partialTargets([...builder.filled, ...dates.targets]);
  for (const { loss, field } of partial) if (loss) losses.push({ code: "NOT_RESTORED", ...loss, place: field?.place });
  columns.markNamed(columnsRead(everythingRead(plan.root), plan, columns));
  const needed = columnsRead([...plan.fieldReads, ...(plan.where ? [plan.where.test] : [])], plan, columns);
  const otherLists = builder.otherColumnLists.filter(({ list }) => list.hasValues);
  const comesBack = (column: Column): boolean => column.restored || (otherLists.length > 0 && !columns.isNamed(column));
  const lose = (message: string, place: Place | undefined, serious = true): unknown =>
    losses.push({ code: "NOT_RESTORED", message, place, serious });

  const numberedKeys = new Set<Column>();
  for (const scope of scopes) {
    const missingKey = scope.keys.find(({ column, field }) => {
      const takesNumbers = !field?.enum && ["string", "integer", "decimal"].includes(field?.type ?? "string");
      return takesNumbers && !comesBack(column) && !numberedKeys.has(column);
    });
    if (!missingKey) continue;
    scope.numberedKey = missingKey.column;
    numberedKeys.add(missingKey.column);
    const [key, things] = scope.tree ? ["id", "the tree's rows"] : ["key", "its groups"];
    lose(`no node holds the ${key} ${quoted(missingKey.column.name)}, so ${things} are numbered from 1`, undefined);
  }
  for (const column of columns.all.filter((each) => !numberedKeys.has(each))) {
    if (comesBack(column) || !(columns.isNamed(column) || needed.has(column))) continue;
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
  // Under `${*}`, a computed field is written in place of the column that it is named like.
  for (const { name, place } of definition.fields.filter(({ expr }) => expr && otherLists.length > 0)) {
    const column = [...needed].find((each) => looseName(each.name) === looseName(name));
    const hasOwnField = definition.fields.some((field) => !field.expr && field.name === column?.name);
    if (column && !hasOwnField && !columns.isNamed(column))
      lose(`${quoted(column.name)} comes back as its field computed it, and converting will compute on that`, place);
  }
  if (definition.input.header === true && !otherLists.some(({ list }) => list.hasNames)) {
    for (const { place } of otherLists) lose("the names of the columns in ${*} are not in the document", place);
  }
  // An item of `${*}` is taken for a text, unless it stands under its column's name as it does with `*` and `@*`.
  const jsonField = definition.fields.find(({ name, type }) => {
    const column = type === "json" ? columns.target(name)?.column : undefined;
    return column && !columns.isNamed(column);
  });
  for (const { place } of jsonField ? otherLists.filter(({ isWildcard }) => !isWildcard) : [])
    lose(`in JSON, the value of ${quoted(jsonField?.name ?? "")} is read here as a text`, place, format !== "xml");
  const slotsRead = everythingRead(document).flatMap(allPartsOf).map(slotOf);
  if (otherLists.length === 0 && slotsRead.includes(OTHER_COLUMNS))
    lose("the columns of ${*} are left out, because no node holds their values alone", undefined);
  if (definition.where) lose("the rows that where leaves out are not in the document", definition.where.place, false);
  for (const { inner, loop: own } of scopes) {
    if (own?.kind === "size" && !inner.some(({ loop }) => !loop?.pick))
      lose("not every row of these groups has a node, so converting may fill them differently", own.place, false);
    const implied = inner.map(({ loop }) => impliedBy(loop?.pick ? [loop.pick] : [], columns));
    const overlapping = inner.find((_, at) => implied.slice(0, at).some((other) => !contradict(other, implied[at])));
    const place = overlapping?.loop?.pick?.origin?.place;
    if (overlapping) lose("a row that this $if and an earlier one both pick comes back twice", place, false);
  }
  const comesBackWhole = (column: Column): boolean =>
    comesBack(column) && !partial.some((each) => each.column === column);
  for (const computed of dates.unread) losses.push(...addTotalCheck(computed, plan, columns, comesBackWhole));
  for (const { tree, numberedKey } of scopes) if (tree && numberedKey) numberedKey.restored = true;
  return { definition, columns, root, scopes, losses };
}

/** For each column of which even the best node holds only a part, the target of that node. */
function partialTargets(targets: readonly ColumnTarget[]): ColumnTarget[] {
  return [...groupBy(targets, ({ column }) => column.name).values()]
    .map((same) => same.toSorted((a, b) => a.lossRank - b.lossRank)[0])
    .filter(({ loss }) => loss);
}

/** For `rowtree check`. */
export async function lossesOf(definition: MappingDefinition): Promise<Loss[]> {
  if (definition.input.widths) return [{ ...FIXED_WIDTH, serious: true }];
  const { losses } = await invertMapping(definition, "xml", () => {});
  return losses.toSorted((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0));
}
