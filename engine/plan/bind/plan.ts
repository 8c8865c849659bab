// Makes the plan: binds a definition's names to the input's columns, and checks its types.

import { quoted } from "../../base/errors.ts";
import type { LibraryName } from "../../base/libraries.ts";
import { loadLibraries } from "../../base/libraries.ts";
import { nearest } from "../../base/nearest-name.ts";
import { isUtf8 } from "../../base/output-encoding.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { allFields, functionsCalled } from "../../language/syntax-walk.ts";
import { librariesOf } from "../../values/field.ts";
import { slotOf } from "../expr.ts";
import { FUNCTIONS } from "../functions/table.ts";
import { documentLevel, recordLevel } from "../level.ts";
import type { Plan, Slot } from "../plan.ts";
import type { Binder } from "./binder.ts";
import { bindDocument } from "./document.ts";
import { bindExpression } from "./expression.ts";
import { lintUnusedFields } from "./lint.ts";
import { bindSplit } from "./split.ts";

/** Loads the packages that binding and running this mapping will need, so that both can be synchronous. */
export async function loadLibrariesFor(definition: MappingDefinition): Promise<void> {
  const needed: LibraryName[] = allFields(definition).flatMap(librariesOf);
  for (const name of functionsCalled(definition)) {
    const library = FUNCTIONS.get(name)?.library;
    if (library) needed.push(library);
  }
  if (!isUtf8(definition.output.encoding)) needed.push("iconv-lite");
  await loadLibraries(needed);
}

/** The plan can be run only if `binder.faults` stays empty. */
export function bindPlan(binder: Binder): Plan {
  const { definition, names, columns } = binder;
  const test = definition.where && bindExpression(definition.where, recordLevel("where"), binder);
  const where = test && { test, fields: names.fields.length };
  const slots = new Map(definition.fields.map((field) => [field.name, slotOf(names.field(field))]));

  const level = documentLevel();
  const root = bindDocument(level, binder);
  const split = bindSplit(root, level, binder);
  lintUnusedFields(binder);

  return {
    ...binder.tablePlan(),
    knowsColumns: columns.hasInput,
    lookups: new Map([...binder.lookupBinders].map(([name, each]) => [name, each.tablePlan()])),
    where,
    unique: definition.fields.flatMap((field) => (field.unique && slots.get(field.name)) || []),
    references: bindReferences(slots, binder),
    root,
    totals: level.totals,
    split,
  };
}

function bindReferences(slots: Map<string, Slot | undefined>, { definition, faults }: Binder): Plan["references"] {
  return definition.fields.flatMap(({ name, ref, places }) => {
    if (ref === undefined) return [];
    if (!slots.has(ref)) {
      const near = nearest(ref, slots.keys());
      const hint = near ? `Did you mean ${quoted(near)}?` : "Declare it under fields, with unique: true.";
      faults.add("UNKNOWN_FIELD", `ref names ${quoted(ref)}, which is not a field`, places.ref, hint);
    }
    const [slot, target] = [slots.get(name), slots.get(ref)];
    return slot && target ? [{ slot, target }] : [];
  });
}
