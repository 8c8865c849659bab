// Edits to `fields`. The page never names a field: one is made for a column when it is needed, and goes when it is not.
import { looseName } from "../../engine/base/loose-name.ts";
import type { FieldDefinition } from "../../engine/language/definition.ts";
import { type Tree, valueAt } from "../../engine/language/load/tree.ts";
import type { SimpleType } from "../../engine/schema/model.ts";
import { fieldKeysOf } from "../../engine/tools/schema-starter/field-keys.ts";
import type { Survey, SurveyedColumn } from "../../engine/tools/starter/survey.ts";
import { type FieldType, isNumberType } from "../../engine/values/types.ts";
import { type ColumnUse, isText, Names, namesUsed, translates } from "../mapping/names.ts";
import type { OpenMapping } from "../mapping/open.ts";
import { type WrittenNode, writtenRoot } from "../mapping/written-nodes.ts";
import { FlowMap, type YamlValue } from "../yaml/render.ts";
import type { YamlText } from "../yaml/yaml-text.ts";

/** The keys that say how a cell is spelled. A node's limits stay in the schema, which checks them. */
const SPELLING_KEYS = ["locale", "format", "accounting", "percent", "currency", "negative", "scale", "identifier"];
/** Each of these fits only some types, so it goes when the type changes. */
const KEYS_OF_A_TYPE = [...SPELLING_KEYS, "zone", "round", "latin", "truncate", "min", "max"];

export class FieldEdits {
  readonly names: Names;
  private readonly yaml: YamlText;
  private readonly mapping: OpenMapping;
  private readonly survey: Survey | undefined;
  /** The fields that this edit has made, by their keys. */
  private readonly made = new Map<string, string>();

  constructor(yaml: YamlText, mapping: OpenMapping, survey: Survey | undefined) {
    this.yaml = yaml;
    this.mapping = mapping;
    this.survey = survey;
    this.names = new Names(mapping);
  }

  /** The field or column through which a node of this type reads the column. With no type, the cells suggest one. */
  nameFor(column: string, type: SimpleType | undefined): string {
    const keys = type ? spellingOf(fieldKeysOf(type, this.surveyed(column)).keys) : this.suggestedKeys(column);
    const fitting = this.names.fieldsOf(column).find(({ type: own = "string", scale, enum: allowed }) => {
      const isOtherList = allowed !== undefined && String([...allowed.keys()]) !== String(type?.facets.enumeration);
      return own === keys.get("type") && keys.get("scale") === scale && !isOtherList;
    });
    return fitting?.name ?? this.plainOrNew(column, keys);
  }

  /** For a key of groups or documents, and for a test. A type that only a sum has given it would make 07 and 7 one key. */
  keyFor(column: string): string {
    return this.usualField(column)?.name ?? this.plainOrNew(column, new Map());
  }

  formulaNameFor(column: string, use: ColumnUse): string {
    const known = use === "any" ? this.usualField(column) : this.names.formulaField(column, use);
    if (known) return known.name;
    if (use === "text") return this.plainOrNew(column, new Map());
    const keys = this.suggestedKeys(column);
    // Where the cells leave the type open, as 03/12/2026 does, the user may have settled it elsewhere.
    const settled = this.names
      .allFieldsOf(column)
      .find((field) => !isText(field) && !translates(field) && this.isChosen(field));
    if (keys.get("type") === "string" && settled?.type) keys.set("type", settled.type);
    const isNumber = isNumberType(keys.get("type") as FieldType);
    return this.add(column, use === "number" && !isNumber ? new Map([["type", "decimal"]]) : keys);
  }

  /** The field of this type that reads the column, or else one that can be given the type without changing other nodes. */
  fieldOfType(name: string, column: string, type: string): string {
    const field = this.names.field(name);
    const known = this.names
      .fieldsOf(column)
      .find((each) => (each.type ?? "string") === type && each.scale === undefined);
    if (known && !(field && translates(field))) return known.name;
    const own = this.ownField(name);
    this.setType(own, column, type);
    return own;
  }

  /** For what is true of a column wherever it goes: how it is spelled, and what an empty cell stands for. */
  setOnColumn(column: string, key: "locale" | "format" | "default", value: YamlValue | undefined, name: string): void {
    const own = this.names.field(name);
    const others = this.names
      .allFieldsOf(column)
      .filter((each) => key === "default" || (own && familyOf(each.type) === familyOf(own.type)));
    // What reads the column without a field gets one by the same name.
    const isPlain = (used: string): boolean => !this.names.field(used) && this.names.columnOf(used) === column;
    const plain = key === "default" ? namesUsed(this.mapping.definition).filter(isPlain) : [];
    for (const each of new Set([name, ...others.map((field) => field.name), ...plain])) {
      if (key === "default") this.setDefault(each, value);
      else this.setKey(each, key, value);
    }
  }

  /** The spelling that the user has given the column, for a further field of this type. */
  spellingOfColumn(column: string, type: FieldType | undefined): [string, YamlValue][] {
    const alike = this.names.allFieldsOf(column).filter((field) => familyOf(field.type) === familyOf(type));
    return (["locale", "format"] as const).flatMap((key): [string, YamlValue][] => {
      const value = alike.find(({ places }) => places[key]?.uri === this.mapping.uri)?.[key];
      return value === undefined ? [] : [[key, Array.isArray(value) && value.length === 1 ? value[0] : value]];
    });
  }

  /** What the user has said that the column's empty cells stand for. A recipe's own default is about its input. */
  private defaultOfColumn(column: string): string | undefined {
    return this.names
      .allFieldsOf(column)
      .find((field) => field.default !== undefined && (field.defaultIsConstant || !this.names.isRecipeInput(field)))
      ?.default;
  }

  private setDefault(name: string, value: YamlValue | undefined): void {
    const field = this.names.field(name);
    if (field && this.names.isRecipeInput(field)) {
      if (value === undefined) this.yaml.remove(["constants", name]);
      else this.yaml.set(["constants", name], value);
      return;
    }
    this.setKey(name, "default", value);
    // A default is translated as a cell is, so one that is a code already must stand for itself.
    if (field && translates(field) && typeof value === "string" && !field.enum?.has(value))
      this.setKey(name, "enum", new FlowMap([...(field.enum ?? []), [value, value]]));
  }

  /** Whether the field's type is that of a node or an input, and not just of some formula. */
  private isChosen(field: FieldDefinition): boolean {
    return this.names.isRecipeInput(field) || directlyWritten(this.mapping).includes(field.name);
  }

  private usualField(column: string): FieldDefinition | undefined {
    const typed = this.names.formulaField(column, "any");
    const isMeant = (typed && this.isChosen(typed)) || this.suggestedKeys(column).get("type") !== "string";
    return isMeant ? typed : this.names.formulaField(column, "text");
  }

  /** A field that no other part of the mapping reads, and that starts as `name` is now. */
  ownField(name: string): string {
    const field = this.names.field(name);
    if (field && namesUsed(this.mapping.definition).filter((used) => used === name).length <= 1) return name;
    const written = field && valueAt(this.mapping.tree, "fields", name);
    const keys = written ? (yamlOf(written) as Map<string, YamlValue>) : new Map();
    keys.delete("column");
    return this.add(this.names.columnOf(name) ?? name, keys);
  }

  /** Undefined takes the key out. */
  setKey(name: string, key: string, value: YamlValue | undefined): void {
    const { yaml } = this;
    const path = ["fields", name];
    yaml.expand(path, "type", "flow");
    if (value === undefined) yaml.remove([...path, key], this.isInherited(name) ? 0 : 2);
    else if (yaml.has(path)) yaml.set([...path, key], value);
    else yaml.set(path, new FlowMap([[key, value]]));
  }

  setType(name: string, column: string, type: string): void {
    const suggested = this.suggestedKeys(column);
    const own = String(suggested.get("type"));
    const fits = own === type || [own, type].every((each) => isNumberType(each as FieldType));
    this.setKey(name, "type", type);
    for (const key of KEYS_OF_A_TYPE) this.setKey(name, key, fits ? suggested.get(key) : undefined);
  }

  private isInherited(name: string): boolean {
    const { places = {} } = this.names.field(name) ?? {};
    return Object.values(places).some(({ uri }) => uri !== this.mapping.uri);
  }

  private surveyed(column: string): SurveyedColumn | undefined {
    return this.survey?.columns.find(({ name }) => name === column);
  }

  private suggestedKeys(column: string): Map<string, YamlValue> {
    return spellingOf(new Map(Object.entries(this.surveyed(column)?.suggestion ?? { type: "string" })));
  }

  /** Text needs no field, unless the column's name means something else. */
  private plainOrNew(column: string, keys: Map<string, YamlValue>): string {
    const isBare = [...keys].every(([key, value]) => key === "type" && value === "string");
    const hasDefault = this.defaultOfColumn(column) !== undefined;
    const isAmbiguous = this.names.field(column) !== undefined || /^([*.]$|-?\$\{)/.test(column);
    return isBare && !hasDefault && !isAmbiguous ? column : this.add(column, keys);
  }

  private add(column: string, keys: Map<string, YamlValue>): string {
    const identity = JSON.stringify([column, [...keys]]);
    const fallback = this.defaultOfColumn(column);
    if (fallback !== undefined) keys.set("default", fallback);
    for (const [key, value] of this.spellingOfColumn(column, keys.get("type") as FieldType | undefined))
      keys.set(key, value);
    const name = this.made.get(identity) ?? this.freeName(column);
    this.made.set(identity, name);
    const entries = new FlowMap(name === column ? keys : [["column", column], ...keys]);
    this.yaml.set(
      ["fields", name],
      entries.size === 1 && keys.has("type") && name === column ? String(keys.get("type")) : entries,
    );
    return name;
  }

  /** A field hides the column of its name, so the name must be one that nothing reads yet. */
  private freeName(column: string): string {
    const letters = column.normalize("NFKD").replace(/\p{M}/gu, "").replace(/\W+/g, "_").replace(/^_|_$/g, "");
    const stem = /^(?!(true|false|null|this)$)[A-Za-z]/.test(letters)
      ? letters.slice(0, 60)
      : `column_${letters.slice(0, 50)}`;
    const taken = new Set([
      ...this.names.fields.map(({ name }) => name),
      ...namesUsed(this.mapping.definition),
      ...this.made.values(),
    ]);
    const others = new Set(this.names.columns.filter((each) => each !== column).map(looseName));
    let name = stem;
    for (let number = 2; taken.has(name) || others.has(looseName(name)); number++) name = `${stem}_${number}`;
    return name;
  }
}

function familyOf(type: FieldType = "string"): string {
  return isNumberType(type) ? "number" : type;
}

/** The names that are the whole value of a node. */
function directlyWritten({ tree }: OpenMapping): string[] {
  const below = (node: WrittenNode): string[] => [
    ...node.values.map(({ text }) => text),
    ...node.children.flatMap(below),
  ];
  const root = writtenRoot(tree);
  return (root ? below(root) : []).flatMap((template) => /^\$\{([^=}][^}]*)\}$/.exec(template)?.[1] ?? []);
}

function spellingOf(keys: ReadonlyMap<string, unknown>): Map<string, YamlValue> {
  const kept = [...keys].filter(
    ([key, value]) => value !== undefined && (key === "type" || SPELLING_KEYS.includes(key)),
  );
  return new Map(kept as [string, YamlValue][]);
}

/** A number or a flag that was typed without quotes stays one. */
export function typedValue(text: string): YamlValue {
  if (text === "true" || text === "false") return text === "true";
  return /^(0|[1-9]\d{0,8})$/.test(text) ? Number(text) : text;
}

function yamlOf(tree: Tree): YamlValue {
  if (tree.kind === "map") return new FlowMap([...tree.entries].map(([key, { value }]) => [key, yamlOf(value)]));
  if (tree.kind === "list") return tree.items.map(yamlOf);
  return tree.kind === "scalar" ? (tree.plain ? typedValue(tree.text) : tree.text) : "";
}

/** Takes out the fields that the edit has left unread. One that has a comment, or that checks IDs, is there on purpose. */
export function dropUnreadFields(yaml: YamlText, before: OpenMapping, after: OpenMapping): void {
  const [wasRead, isRead] = [before, after].map(({ definition }) => new Set(namesUsed(definition)));
  for (const { name, unique, ref, places } of after.definition.fields) {
    const path = ["fields", name];
    const isOwn = yaml.has(path) && Object.values(places).every(({ uri }) => uri === after.uri);
    const isInput = valueAt(after.tree, "recipe", "inputs", name) !== undefined;
    if (wasRead.has(name) && !isRead.has(name) && isOwn && !isInput && !unique && !ref && !yaml.hasComment(path))
      yaml.remove(path);
  }
}
