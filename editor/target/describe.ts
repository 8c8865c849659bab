// Describes the nodes of the target for the page: briefly for the tree, and in full for the selected one.
import type { Tree } from "../../engine/language/load/tree.ts";
import type { SimpleType } from "../../engine/schema/model.ts";
import { whyInvalid } from "../../engine/schema/values/check.ts";
import { describeNode } from "../../engine/tools/nodes/listing.ts";
import { xsiTypeOf } from "../../engine/tools/schema-starter/names.ts";
import { syntaxOf } from "../mapping/formulas.ts";
import type { Names } from "../mapping/names.ts";
import { type OpenMapping, textsIn } from "../mapping/open.ts";
import { valueOfTemplate } from "../mapping/values.ts";
import type { Condition, NodeAction, NodeDetail, Repeat, TargetRow, Value } from "../protocol.ts";
import { readingOf } from "./reading.ts";
import type { TargetNode } from "./target-node.ts";

const MONEY_PLACES = 2;

export function rowOf(node: TargetNode, names: Names): TargetRow {
  const { id, written, schema, isRequired, isMissing, takesValue } = node;
  const condition = conditionOf(written?.directives.get("$if"), names);
  const variant = schema && xsiTypeOf(schema);
  const repeat = written && repeatOf(new Map([...(written.inline?.directives ?? []), ...written.directives]), names);
  return {
    id,
    name: node.step + (written?.brackets ?? "") + (variant ? ` (${variant.local})` : ""),
    level: node.path.length,
    isWritten: written !== undefined,
    isRequired: isRequired && schema !== undefined && !node.isFromSample,
    isMissing,
    isAlternative: rivalsOf(node).length > 0,
    canRepeat: (schema?.repeats ?? 1) > 1,
    takesValue,
    type: schema?.text ? typeName(schema.text) : "",
    value: valueOfNode(node, names).value,
    repeat: repeat && inWords(repeat),
    condition:
      condition.kind === "always"
        ? undefined
        : `if ${condition.kind === "filled" ? `${condition.column} is filled` : condition.text}`,
    hidden: 0,
  };
}

export function detailOf(node: TargetNode, names: Names, mapping: OpenMapping): NodeDetail {
  const { id, name, isWritten, isRequired, isMissing, takesValue, canRepeat } = rowOf(node, names);
  const { written, schema, parent } = node;
  const description = schema && describeNode(schema);
  const { value, name: source } = valueOfNode(node, names);
  const repeat = repeatOf(written?.directives ?? new Map(), names);
  const isEditable = parent !== undefined && written?.kind !== "other";
  const mayRepeat =
    isEditable && !node.isAttribute && (canRepeat || !mapping.schema || !schema || repeat.kind !== "once");
  const rivals = rivalsOf(node);
  const place = written?.values[0]?.place ?? written?.mentions[0]?.entry.place;
  const fixed = schema?.declaration?.fixed;
  return {
    id,
    name,
    isWritten,
    isRequired,
    isMissing,
    takesValue,
    documentation: description?.documentation,
    facts: [
      ...(schema ? [node.isFromSample ? "in the sample" : isRequired ? "required" : "optional"] : []),
      ...(description?.type ? [description.type] : []),
      ...(canRepeat ? [schema?.repeats === Infinity ? "can repeat" : `up to ${schema?.repeats} times`] : []),
      ...(rivals.length > 0 ? [`instead of ${rivals.join(", ")}`] : []),
      ...(written && !isEditable && parent ? ["only the mapping's text can change it"] : []),
    ],
    allowed: (fixed === undefined ? (description?.allowedValues ?? []) : [fixed]).map((each) => {
      return { value: each, meaning: schema?.text && meaningOf(each, schema.text) };
    }),
    value,
    reading: source === undefined ? undefined : readingOf(names.field(source)),
    places: schema?.text && placesFor(schema.text),
    totalsOver: totalsOver(node, names, mapping),
    repeat: mayRepeat ? repeat : undefined,
    condition: isEditable && written ? conditionOf(written.directives.get("$if"), names) : undefined,
    actions: actionsOf(node, canRepeat, mapping),
    writtenName: written && (node.isAttribute ? "@" : "") + written.name,
    optionalChildren: node.children.filter(({ isWanted }) => !isWanted).length,
    line: place?.uri === mapping.uri ? place.line : undefined,
  };
}

export function valueOfNode({ written }: TargetNode, names: Names): { value: Value; name?: string } {
  const texts = written?.values.map(({ text }) => text) ?? [];
  if (texts.length > 1) return { value: { kind: "template", text: texts.join(" … ") } };
  return texts.length === 0 ? { value: { kind: "none" } } : valueOfTemplate(texts[0], names);
}

function actionsOf(node: TargetNode, canRepeat: boolean, mapping: OpenMapping): NodeAction[] {
  const { written, schema, parent, isAttribute } = node;
  if (!written) return node.takesValue ? [] : ["add"];
  if (written.kind === "other") return [];
  // A sample shows only some of what the receiver takes.
  const isFree = !schema || !mapping.schema;
  const possible: [NodeAction, boolean][] = [
    ["addAnother", parent !== undefined && !isAttribute && (canRepeat || !schema)],
    ["addChild", isFree && !isAttribute],
    ["rename", !schema],
    ["remove", parent !== undefined],
  ];
  return possible.flatMap(([action, isPossible]) => (isPossible ? action : []));
}

function typeName({ facets, primitive, integer, variety }: SimpleType): string {
  if (facets.enumeration) return "code";
  return variety !== "atomic" || primitive === "string" ? "text" : integer ? "integer" : primitive;
}

function meaningOf(value: string, { facets, members = [] }: SimpleType): string | undefined {
  return facets.meanings?.get(value) ?? members.map((member) => meaningOf(value, member)).find(Boolean);
}

/** Only where the schema would refuse an amount with more places, or with none. */
function placesFor(type: SimpleType): number | undefined {
  if (type.primitive !== "decimal" || type.integer) return undefined;
  const { fractionDigits = Infinity } = type.facets;
  if (fractionDigits <= MONEY_PLACES) return fractionDigits;
  return whyInvalid(type, "1") && !whyInvalid(type, "1.00") ? MONEY_PLACES : undefined;
}

/** The names in the other branches of the nearest choice around it, unless that choice can be made many times. */
function rivalsOf({ schema }: TargetNode): string[] {
  const branch = schema?.withGroups.find(({ outer }) => outer?.kind === "choice" && outer.repeats === 1);
  const others = branch?.outer?.content.filter((other) => other !== branch) ?? [];
  const own = new Set(branch?.ungrouped.map(({ local }) => local));
  const locals = others.flatMap(({ ungrouped }) => ungrouped.map(({ local }) => local));
  return [...new Set(locals)].filter((local) => !own.has(local)).slice(0, 6);
}

export function repeatOf(directives: ReadonlyMap<string, Tree>, names: Names): Repeat {
  const [each, group] = [directives.get("$each"), directives.get("$group")];
  if (each?.kind === "scalar" && each.text === "row") return { kind: "row" };
  const keys = textsIn(group);
  const columns = keys.flatMap((key) => names.columnOf(key) ?? []);
  if (keys.length > 0 && columns.length === keys.length) return { kind: "group", columns: [...new Set(columns)] };
  if (group) return { kind: "other", text: keys.length > 0 ? `each ${keys.join(", ")}` : "each run of rows" };
  if (each) return { kind: "other", text: each.kind === "map" ? "each row of a lookup" : "each item of a list" };
  return directives.has("$tree") ? { kind: "other", text: "each row, nested" } : { kind: "once" };
}

function inWords(repeat: Repeat): string | undefined {
  if (repeat.kind === "group") return `each ${repeat.columns.join(" + ")}`;
  return repeat.kind === "other" ? repeat.text : repeat.kind === "row" ? "each row" : undefined;
}

function conditionOf(test: Tree | undefined, names: Names): Condition {
  if (test?.kind !== "scalar") return { kind: "always" };
  const syntax = syntaxOf(test.text);
  if (syntax?.kind === "binary" && syntax.operator === "!=") {
    // The page writes cell(), which is empty even where the field has a default.
    const [tested] = syntax.left.kind === "call" && syntax.left.name === "cell" ? syntax.left.args : [syntax.left];
    const column = tested?.kind === "name" ? names.columnOf(tested.name) : undefined;
    if (column !== undefined && syntax.right.kind === "text" && syntax.right.text === "")
      return { kind: "filled", column };
  }
  return { kind: "other", text: test.text };
}

function totalsOver({ path }: TargetNode, names: Names, { definition }: OpenMapping): string {
  const group = path.findLast(
    ({ written }) => written?.directives.has("$group") || written?.inline?.directives.has("$group"),
  );
  if (group) return `the rows of each ${group.step} (${rowOf(group, names).repeat})`;
  return definition.output.split ? "the rows of each document" : "all rows";
}
