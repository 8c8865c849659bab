// Edits that give a node of the tree, or an input of a recipe, its value and say how that value is read.
import { quoted } from "../../engine/base/errors.ts";
import { valueAt } from "../../engine/language/load/tree.ts";
import { expressionOf } from "../mapping/formulas.ts";
import { inExpression, templateOf } from "../mapping/names.ts";
import type { OpenMapping } from "../mapping/open.ts";
import type { GivenInput } from "../mapping/recipe.ts";
import { constantTemplate } from "../mapping/values.ts";
import type { Reading, ReadingKey, Value } from "../protocol.ts";
import { refusal } from "../refusal.ts";
import { valueOfNode } from "../target/describe.ts";
import type { TargetNode } from "../target/target-node.ts";
import { FlowMap, type YamlValue } from "../yaml/render.ts";
import type { YamlText } from "../yaml/yaml-text.ts";
import { type FieldEdits, typedValue } from "./fields.ts";
import type { NodeEdits } from "./nodes.ts";

/** What a node and a recipe's input have in common. */
export interface ValueEdits {
  setValue(value: Value): void;
  setReading(key: ReadingKey, value: string): void;
  translate(translations: Reading["translations"]): void;
}

function spelled(key: ReadingKey, value: string): YamlValue | undefined {
  const formats = value.split(" or ");
  if (value === "") return undefined;
  return key === "scale" || key === "round"
    ? typedValue(value)
    : key === "format" && formats.length > 1
      ? formats
      : value;
}

/** `name` is the field that the form shows. */
export function setReadingOf(fields: FieldEdits, name: string, column: string, key: ReadingKey, value: string): void {
  if (key === "type") fields.setType(name, column, value);
  else if (key === "scale" || key === "round") fields.setKey(name, key, spelled(key, value));
  else fields.setOnColumn(column, key, spelled(key, value), name);
  if (key === "scale" && value === "") fields.setKey(name, "round", undefined);
}

function formulaText(value: Value & { kind: "formula" }, fields: FieldEdits): string {
  return expressionOf(value, (column, use) => {
    if (fields.names.columns.includes(column)) return fields.formulaNameFor(column, use);
    const hint = "A formula can read only the table's columns, and no other nodes. Spell them as the table does.";
    throw refusal(`the table has no column ${quoted(column)}`, hint);
  });
}

export function nodeValueEdits(node: TargetNode, nodes: NodeEdits, fields: FieldEdits): ValueEdits {
  const { value: current, name: source } = valueOfNode(node, fields.names);
  const writeColumn = (name: string, datePattern: string | undefined): void => {
    const formatted = `\${=format(${inExpression(name)}, ${JSON.stringify(datePattern)})}`;
    nodes.setTemplate(node, datePattern ? formatted : templateOf(name));
  };
  const paired = (): { name: string; column: string; datePattern?: string } => {
    if (current.kind === "column" && source !== undefined) return { ...current, name: source };
    throw refusal(`${node.step} has no column`, "Choose one first.");
  };
  return {
    setValue(value) {
      if (value.kind === "none") nodes.clearValue(node);
      else if (value.kind === "constant") nodes.setTemplate(node, constantTemplate(value.text));
      else if (value.kind === "template") nodes.setTemplate(node, value.text);
      else if (value.kind === "formula") nodes.setTemplate(node, `\${=${formulaText(value, fields)}}`);
      else if (source !== undefined && current.kind === "column" && current.column === value.column)
        writeColumn(source, value.datePattern);
      else writeColumn(fields.nameFor(value.column, node.valueType), value.datePattern);
    },
    setReading(key, value) {
      const { name, column } = paired();
      const isOfThisNode = key === "scale" || key === "round";
      if (key === "type") writeColumn(fields.fieldOfType(name, column, value), undefined);
      else if (!isOfThisNode) setReadingOf(fields, name, column, key, value);
      else {
        const own = fields.ownField(name);
        setReadingOf(fields, own, column, key, value);
        writeColumn(own, undefined);
      }
    },
    translate(translations) {
      const { name, datePattern } = paired();
      const own = fields.ownField(name);
      fields.setKey(own, "enum", translations.length > 0 ? new FlowMap(translations) : undefined);
      writeColumn(own, datePattern);
    },
  };
}

export function inputValueEdits(
  input: GivenInput,
  yaml: YamlText,
  fields: FieldEdits,
  mapping: OpenMapping,
): ValueEdits {
  const { name, value: current } = input;
  const setConstant = (text: string): void =>
    text === "" ? yaml.remove(["constants", name]) : yaml.set(["constants", name], text);
  return {
    setValue(value) {
      if (value.kind === "template") throw refusal("a recipe's input takes no template");
      const keepsColumn = value.kind === "column" && current.kind === "column" && value.column === current.column;
      if (keepsColumn) return;
      // What was said of one column's cells is not true of another's.
      for (const key of ["column", "expr", "locale", "format"])
        if (yaml.has(["fields", name, key])) fields.setKey(name, key, undefined);
      if (value.kind === "none") yaml.remove(["fields", name]);
      // Taken out first, so that a comment such as "a guess" goes with the column that it was about.
      yaml.remove(["columns", name]);
      setConstant(value.kind === "constant" ? value.text : "");
      if (value.kind === "column") {
        yaml.set(["columns", name], value.column);
        for (const [key, setting] of fields.spellingOfColumn(value.column, input.field.type))
          fields.setKey(name, key, setting);
      }
      if (value.kind === "formula") fields.setKey(name, "expr", formulaText(value, fields));
    },
    setReading(key, value) {
      if (current.kind !== "column") throw refusal(`${name} has no column`, "Choose one first.");
      setReadingOf(fields, name, current.column, key, value);
    },
    translate(translations) {
      // A map is merged with the recipe's own, but would replace a list.
      const isList = valueAt(mapping.tree, "fields", name, "enum")?.kind === "list";
      const codes = new FlowMap([...(isList ? (input.field.enum ?? []) : []), ...translations]);
      if (translations.length > 0) fields.setKey(name, "enum", codes);
      else if (yaml.has(["fields", name, "enum"])) fields.setKey(name, "enum", undefined);
    },
  };
}
