// Turns what the user did in the page into a change of the mapping's text.
import { dirname, resolve } from "node:path";
import { entryAt, valueAt } from "../../engine/language/load/tree.ts";
import { realLocation } from "../files/access.ts";
import { withoutChangedGuesses } from "../mapping/guesses.ts";
import { inExpression, templateOf } from "../mapping/names.ts";
import { load, type OpenMapping, open, textAt, textsIn } from "../mapping/open.ts";
import { recipeInUse } from "../mapping/recipe.ts";
import type { Project } from "../project.ts";
import type { Edit, Edited, InputKey } from "../protocol.ts";
import { refusal } from "../refusal.ts";
import { ruleFilesIn } from "../target/target.ts";
import { type TargetNode, targetRoot } from "../target/target-node.ts";
import { FlowMap, type YamlValue } from "../yaml/render.ts";
import { YamlText } from "../yaml/yaml-text.ts";
import { dropUnreadFields, FieldEdits, typedValue } from "./fields.ts";
import { NodeEdits } from "./nodes.ts";
import { inputValueEdits, nodeValueEdits, setReadingOf, type ValueEdits } from "./values.ts";

/** Their values are texts even where they look like numbers, as a sheet called 2026 does. */
const TEXT_SETTINGS: readonly InputKey[] = ["delimiter", "encoding", "sheet", "member"];

export async function applyEdit(project: Project, text: string, edit: Edit): Promise<Edited> {
  if (edit.kind === "replace") return { text: replaced(text, edit) };
  const before = await open(project, text);
  const { table, definition } = before;
  const needsCells = table.layout !== undefined && !table.failure && edit.kind !== "input" && edit.kind !== "schema";
  const yaml = new YamlText(text);
  const fields = new FieldEdits(
    yaml,
    before,
    needsCells ? await project.survey(definition.input, table.columns) : undefined,
  );
  const root = recipeInUse(before) ? undefined : targetRoot(before, await project.sample());
  const node = new Editing(yaml, before, fields, root).apply(edit);

  const { mapping: after, faults } = await load(project, yaml.text, ["rules"]);
  if (!after) throw refusal(`this would leave a mapping that cannot be read: ${faults[0].message}`);
  removeInheritedKeys(yaml, after, edit);
  dropUnreadFields(yaml, before, after);
  return { text: edit.kind === "value" ? withoutChangedGuesses(yaml.text, text) : yaml.text, node };
}

/** A key that was taken out of this file, and that the mapping still has from the one it extends, needs a null. */
function removeInheritedKeys(yaml: YamlText, after: OpenMapping, edit: Edit): void {
  // Taking a key of a recipe's input out means going back to what the recipe says.
  if (recipeInUse(after) && edit.kind !== "rules") return;
  for (const path of [...yaml.removed]) {
    const entry = entryAt(valueAt(after.tree, ...path.slice(0, -1)), path[path.length - 1]);
    if (entry && entry.place.uri !== after.uri) yaml.set(path, null);
  }
}

function replaced(text: string, { line, column, from, to }: Edit & { kind: "replace" }): string {
  const lines = text.split("\n");
  const old = lines[line - 1] ?? "";
  if (!old.startsWith(from, column - 1))
    throw refusal("the text has changed since this fix was offered", "Try it again.");
  return lines.with(line - 1, old.slice(0, column - 1) + to + old.slice(column - 1 + from.length)).join("\n");
}

class Editing {
  private readonly yaml: YamlText;
  private readonly mapping: OpenMapping;
  private readonly fields: FieldEdits;
  private readonly nodes: NodeEdits;
  private readonly root: TargetNode | undefined;

  constructor(yaml: YamlText, mapping: OpenMapping, fields: FieldEdits, root: TargetNode | undefined) {
    this.yaml = yaml;
    this.mapping = mapping;
    this.fields = fields;
    this.nodes = new NodeEdits(yaml, mapping);
    this.root = root;
  }

  /** Returns the ID of a node that it has made or renamed. */
  apply(edit: Exclude<Edit, { kind: "replace" }>): string | undefined {
    const { yaml, nodes, fields } = this;
    switch (edit.kind) {
      case "addAnother":
        return nodes.addAnother(this.node(edit.node));
      case "addChild":
        return nodes.addChild(this.node(edit.node), edit.name.trim());
      case "rename":
        return nodes.rename(this.node(edit.node), edit.name.trim());
      case "add":
      case "remove":
      case "sortChildren":
        nodes[edit.kind](this.node(edit.node));
        break;
      case "value":
        this.valueEdits(edit.node).setValue(edit.value);
        break;
      case "translate":
        this.valueEdits(edit.node).translate(edit.translations);
        break;
      case "reading":
        if ("node" in edit.of) this.valueEdits(edit.of.node).setReading(edit.key, edit.value);
        else this.setReadingOfColumn(edit.of.column, edit);
        break;
      case "repeat":
        this.setRepeat(edit);
        break;
      case "condition": {
        const { condition } = edit;
        const test =
          condition.kind === "filled" ? `cell(${inExpression(fields.keyFor(condition.column))}) != ""` : undefined;
        if (condition.kind !== "other") nodes.setDirectives(this.node(edit.node), [["$if", test]]);
        break;
      }
      case "documents":
        this.setDocuments(edit.columns);
        break;
      case "input":
        if (edit.value === "") yaml.remove(["input", edit.key]);
        else yaml.set(["input", edit.key], TEXT_SETTINGS.includes(edit.key) ? edit.value : typedValue(edit.value));
        break;
      case "schema":
        this.setSchema(edit.path);
        break;
      case "rules":
        this.setRules(edit.paths);
        break;
      case "fieldKeys":
        for (const [key, value] of edit.keys) fields.setKey(edit.field, key, typedValue(value));
        break;
    }
    return undefined;
  }

  private node(id: string): TargetNode {
    const node = this.root?.find(id);
    if (!node) throw refusal(`the target no longer has ${id}`, "Select the node again.");
    return node;
  }

  private valueEdits(id: string): ValueEdits {
    const input = recipeInUse(this.mapping)?.inputs.find(({ name }) => name === id);
    if (input) return inputValueEdits(input, this.yaml, this.fields, this.mapping);
    return nodeValueEdits(this.node(id), this.nodes, this.fields);
  }

  private setReadingOfColumn(column: string, { key, value }: Edit & { kind: "reading" }): void {
    const { fields } = this;
    setReadingOf(
      fields,
      fields.names.formulaField(column, "any")?.name ?? fields.ownField(fields.keyFor(column)),
      column,
      key,
      value,
    );
  }

  private keysFor(columns: readonly string[]): string[] {
    return columns.map((column) => this.fields.keyFor(column));
  }

  private setRepeat({ node, repeat }: Edit & { kind: "repeat" }): void {
    if (repeat.kind === "other") return;
    const keys = repeat.kind === "group" ? this.keysFor(repeat.columns) : [];
    const repeats = repeat.kind === "row" || keys.length > 0;
    const directives: [string, YamlValue | undefined][] = [
      ["$each", repeat.kind === "row" ? "row" : undefined],
      ["$group", keys.length > 1 ? keys : keys[0]],
      ["$tree", undefined],
    ];
    if (!repeats && this.node(node).written?.directives.has("$sort"))
      throw refusal(
        "this element has a $sort, which needs the repeat",
        "Take the $sort out in the mapping's text first.",
      );
    this.nodes.setDirectives(this.node(node), directives);
  }

  private setDocuments(columns: readonly string[]): void {
    const { yaml } = this;
    const split = valueAt(this.mapping.tree, "output", "split");
    const nameFor = (keys: readonly string[]): string => keys.map(templateOf).join("-");
    const keys = this.keysFor(columns);
    // A name of the user's own is left alone.
    const name = textAt(split, "name");
    const namesFiles = name === undefined ? !valueAt(split, "by") : name === nameFor(textsIn(valueAt(split, "by")));
    if (keys.length > 0 && !yaml.has(["output", "split"])) yaml.set(["output", "split"], new FlowMap());
    for (const [key, value] of [
      ["by", keys.length > 1 ? keys : keys[0]],
      ...(namesFiles ? [["name", nameFor(keys)]] : []),
    ] as [string, YamlValue][]) {
      if (keys.length > 0) yaml.set(["output", "split", key], value);
      else yaml.remove(["output", "split", key]);
    }
  }

  private setSchema(path: string): void {
    const { yaml, mapping } = this;
    const isInUse =
      mapping.schema && realLocation(mapping.schema.model.uri) === realLocation(resolve(dirname(mapping.uri), path));
    if (path === "") yaml.remove(["schema"]);
    else if (!isInUse)
      yaml.set(textAt(mapping.tree, "schema", "file") === undefined ? ["schema"] : ["schema", "file"], path);
  }

  private setRules(paths: readonly string[]): void {
    if (/\bphase\s*"?:/.test(this.yaml.text) && ruleFilesIn(this.yaml.text).length > 0)
      throw refusal("the rules have a phase, which the page would lose");
    if (paths.length === 0) this.yaml.remove(["rules"]);
    else this.yaml.set(["rules"], paths.length > 1 ? [...paths] : paths[0]);
  }
}
