// What a `$name` from a cell tells about that cell.

import { quoted } from "../../../base/errors.ts";
import type { Format } from "../../../base/formats.ts";
import { toXmlName } from "../../../base/xml-names.ts";
import type { Expr } from "../../../plan/expr.ts";
import type { ColumnTable } from "./columns.ts";
import type { ColumnTarget, ValueSource } from "./pattern.ts";
import { sourceOf } from "./sources.ts";

/** A JSON key is the text as it stands, whereas an XML name has been made safe, and so have the constants in it. */
export function sourceOfName(name: Expr, format: Format, columns: ColumnTable): ValueSource {
  const source = sourceOf([name], columns);
  if (format !== "xml" || !("prefix" in source)) return source;
  const madeSafe = (text: string): string => toXmlName(`_${text}`).slice(1);
  const affixes = { prefix: madeSafe(source.prefix), suffix: madeSafe(source.suffix) };
  if (source.kind === "joined") return { kind: "computed" };
  return source.kind === "value" ? { ...source, ...affixes, target: asName(source.target) } : { ...source, ...affixes };
}

/** Takes off the underscore that XML needs before a name such as `2026`. */
export function textOfXmlName(name: string): string {
  return name[0] === "_" && toXmlName(name.slice(1)) === name ? name.slice(1) : name;
}

/** Any node that holds the value itself is preferred to the name. An enum tells which value a name was made from. */
function asName(target: ColumnTarget): ColumnTarget {
  const values = [...(target.field?.enum?.values() ?? [])];
  const message = `${quoted(target.column.name)} comes back as XML spells it in a name, such as Pack_Size for Pack Size`;
  return {
    ...target,
    lossRank: target.lossRank + 2,
    loss: { message, serious: false },
    spell: (text) => target.spell(values.find((value) => toXmlName(value) === toXmlName(text)) ?? text),
  };
}
