// Says where each value of the result comes from. The document's steps are made anew, with marks around each value,
// and the marks are then taken out of the text. They are control characters, which no value can hold: XML has none,
// and JSON escapes them.
import type { Place } from "../../engine/base/errors.ts";
import { JsonSteps } from "../../engine/codegen/steps/json.ts";
import type { Markup, Program, TextContext } from "../../engine/codegen/steps/step.ts";
import { XmlSteps } from "../../engine/codegen/steps/xml.ts";
import type { EmptyPolicy } from "../../engine/language/definition.ts";
import { partsOf } from "../../engine/plan/dependencies.ts";
import { call, type Expr, type SlotRead, TEXT } from "../../engine/plan/expr.ts";
import { Findings } from "../../engine/plan/findings.ts";
import type { Attribute, Content } from "../../engine/plan/nodes.ts";
import type { Plan, Slot } from "../../engine/plan/plan.ts";
import type { ResultFormat, ResultValue } from "../protocol.ts";

/** Before a value's markup stand ORIGIN, the number of its origin, a space, its row's line, and another space. */
const ORIGIN = "\u0002";
const VALUE_START = "\u0003";
const VALUE_END = "\u0004";
const MARK = new RegExp(`${ORIGIN}(\\d+) (\\d*) |${VALUE_START}|${VALUE_END}|\r|^\ufeff`, "g");

export interface MarkedValue {
  /** The fields and columns of the input that it reads, also inside totals. */
  slots: Slot[];
  isTotal: boolean;
  place: Place;
}

type Write = (value: Expr, context: TextContext, markup: Markup, empty: EmptyPolicy) => void;

/** What marking needs of a builder of steps. */
interface Builder {
  write(text: string): void;
  name(value: Expr, context: TextContext): void;
  value: Write;
}

/** The parts of an expression, with the list that an item comes from. */
function partsWithLists(expr: Expr): Expr[] {
  return partsOf(expr).flatMap((part) => (part.kind === "item" ? partsWithLists(part.list) : part));
}

function inputReadsIn(parts: readonly Expr[]): SlotRead[] {
  return parts.flatMap((part) => (part.kind === "slot" && part.slot.lookup === undefined ? part : []));
}

/** A constant's expression does not know where the mapping has it, but its node does. */
function placesOfValues(node: Content | Attribute): [Expr, Place][] {
  if ("value" in node) return [[node.value, node.place]];
  return [...(node.kind === "element" ? node.attributes : []), ...node.children].flatMap(placesOfValues);
}

/** The program has neither the schema's checks nor `$check`, so that a document which is not yet valid can be shown. */
export function markedProgram(
  { definition, root }: Plan,
  format: ResultFormat,
): { program: Program; values: MarkedValue[] } {
  const values: MarkedValue[] = [];
  const places = new Map(placesOfValues(root));
  const mark = (builder: Builder, ...[value, context, markup, empty]: Parameters<Write>): void => {
    const parts = partsWithLists(value);
    const totals = parts.flatMap((part) =>
      part.kind === "total" ? [part.total, ...(part.total.groups?.totals ?? [])] : [],
    );
    const reads = inputReadsIn([...parts, ...totals.flatMap(({ argument }) => partsWithLists(argument))]);
    const place = parts.find(({ origin }) => origin)?.origin?.place ?? places.get(value) ?? root.place;
    const index = values.push({ slots: reads.map(({ slot }) => slot), isTotal: totals.length > 0, place }) - 1;
    const [ofRow] = inputReadsIn(parts);
    builder.write(`${ORIGIN}${index} `);
    // The line is written as a name is, and so does not keep an empty element from being left out.
    if (ofRow) builder.name({ ...call("inputLine", TEXT), depth: ofRow.depth }, "xml");
    builder.write(" ");
    builder.value(
      value,
      context,
      { ...markup, before: markup.before + VALUE_START, after: VALUE_END + markup.after },
      empty,
    );
  };
  class MarkedXml extends XmlSteps {
    protected override value(...given: Parameters<Write>): void {
      mark({ write: this.write.bind(this), name: this.name.bind(this), value: super.value.bind(this) }, ...given);
    }
  }
  class MarkedJson extends JsonSteps {
    protected override value(...given: Parameters<Write>): void {
      mark({ write: this.write.bind(this), name: this.name.bind(this), value: super.value.bind(this) }, ...given);
    }
  }
  const settings = [definition, new Findings(), false] as const;
  const steps =
    format === "xml"
      ? new MarkedXml(...settings).document(root, undefined)
      : new MarkedJson(...settings).document(root);
  return { program: { format, steps }, values };
}

/** The text as it would be written, but with plain line feeds and no byte-order mark; and where its values stand. */
export function withoutMarks(marked: string): { text: string; values: ResultValue[] } {
  const values: ResultValue[] = [];
  let [removed, start, origin, line] = [0, 0, 0, 0];
  const text = marked.replace(MARK, (mark: string, index: string | undefined, row: string, offset: number) => {
    if (index !== undefined) [origin, line] = [Number(index), Number(row)];
    else if (mark === VALUE_START) start = offset - removed;
    else if (mark === VALUE_END && offset - removed > start) values.push([start, offset - removed, origin, line]);
    removed += mark.length;
    return "";
  });
  return { text, values };
}
