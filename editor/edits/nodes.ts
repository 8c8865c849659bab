// Edits to `document`: where a node's key goes, so that it lands in the schema's order, and how its block is changed.
import { quoted } from "../../engine/base/errors.ts";
import { XML, XSI } from "../../engine/base/namespaces.ts";
import { isXmlName, toXmlName, XmlNames } from "../../engine/base/xml-names.ts";
import { DIRECTIVES } from "../../engine/language/load/directive-table.ts";
import { valueAt } from "../../engine/language/load/tree.ts";
import type { Name } from "../../engine/schema/model.ts";
import type { SchemaNode } from "../../engine/tools/nodes/schema-node.ts";
import { xsiTypeOf } from "../../engine/tools/schema-starter/names.ts";
import { type OpenMapping, textAt } from "../mapping/open.ts";
import { constantTemplate, namesInTemplate } from "../mapping/values.ts";
import { freeStep, type Mention, ownMention, pathOfKey, type WrittenNode } from "../mapping/written-nodes.ts";
import { refusal } from "../refusal.ts";
import type { TargetNode } from "../target/target-node.ts";
import type { YamlMap, YamlValue } from "../yaml/render.ts";
import type { KeyPath, Position, YamlText } from "../yaml/yaml-text.ts";

/** What a node that is added starts with. */
interface Content {
  template?: string;
  directives?: [string, YamlValue][];
  child?: [key: string, value: YamlValue];
  /** Whether `child` does. */
  readsCells?: boolean;
}

/** Where a new key goes. `prefix` is the steps before its own, in a mapping that writes paths such as `a/b/c`. */
interface Slot {
  block: KeyPath;
  prefix: string[];
  position?: Position;
}

const OMIT: [string, YamlValue] = ["$empty", "omit"];

export class NodeEdits {
  private readonly yaml: YamlText;
  private readonly mapping: OpenMapping;
  private readonly prefixes: Map<string, string>;

  constructor(yaml: YamlText, mapping: OpenMapping) {
    this.yaml = yaml;
    this.mapping = mapping;
    this.prefixes = new Map(mapping.definition.namespaces.map(({ prefix, uri }) => [prefix, uri]));
  }

  setTemplate(node: TargetNode, template: string): void {
    const { written } = node;
    if (!node.takesValue) throw refusal(`${node.step} holds no single value of its own`, "Choose a node inside it.");
    if (!written) {
      this.add(node, { template });
      return;
    }
    if (written.values.length > 0) {
      this.yaml.set(written.values[0].path, template);
      return;
    }
    const own = ownMention(written);
    const isBare = written.children.length === 0 && written.directives.size === 0;
    if (own && isBare) this.yaml.set(pathOfKey(own), template);
    else if (own && written.children.length === 0) this.yaml.set([...pathOfKey(own), "$value"], template);
    else this.insert(this.slotIn(node, written.children.at(-1), undefined), "text()", template);
  }

  /** The node goes too, unless it has other content. */
  clearValue(node: TargetNode): void {
    const { written } = node;
    const [value] = written?.values ?? [];
    if (!written || !value) return;
    const own = ownMention(written);
    if (written.children.length === 0 && node.parent) this.remove(node);
    else if (own && String(pathOfKey(own)) === String(value.path)) this.yaml.set(value.path, new Map());
    else this.yaml.remove(value.path, value.path.length - 1);
  }

  /** Undefined takes a directive out. */
  setDirectives(node: TargetNode, directives: readonly [string, YamlValue | undefined][]): void {
    const { written } = node;
    const added = directives.filter((entry): entry is [string, YamlValue] => entry[1] !== undefined);
    if (!written) {
      if (added.length > 0) this.add(node, { directives: added });
      return;
    }
    const own = ownMention(written);
    if (!own && added.length === 0) return;
    if (own && written.mentions.length > 1 && added.some(([name]) => DIRECTIVES[name].unshared))
      throw refusal(`several keys write into ${node.step}, and this would part them`);
    const block = own ? pathOfKey(own) : this.gatherUnderOwnKey(written);
    this.yaml.expand(block, "$value", "block");
    const [first] = own?.entry.value.kind === "map" ? own.entry.value.entries.keys() : [];
    const before = first ?? (own ? "$value" : written.mentions[0].steps.slice(written.mentions[0].index + 1).join("/"));
    for (const [name, value] of added) this.yaml.set([...block, name], value, { before });
    for (const [name, value] of directives) if (value === undefined) this.yaml.remove([...block, name], block.length);
  }

  /** Writes a node of the schema, and those around it that are not written yet. */
  add(node: TargetNode, content: Content = {}): void {
    const { parent, schema } = node;
    if (!parent || !schema) return;
    const key = this.keyOf(schema);
    const readsCells = content.readsCells ?? namesInTemplate(content.template ?? "").length > 0;
    // An optional node is to go when its cell is empty, since few types allow an empty value.
    const addsOmit = readsCells && !node.isRequired && emptyPolicyAt(parent) !== "omit";
    const directives: Content["directives"] = [...(content.directives ?? []), ...(addsOmit ? [OMIT] : [])];
    const value = this.newValue(schema, { ...content, directives });
    if (!parent.written) {
      this.add(parent, { child: [key, value], readsCells });
      return;
    }
    const siblings = parent.children.filter((each) => each === node || each.written?.mentions.length);
    const at = siblings.indexOf(node);
    this.insert(this.slotIn(parent, siblings[at - 1]?.written, siblings[at + 1]?.written), key, value, parent.written);
  }

  /** An empty namesake, after the last one. Returns its ID. */
  addAnother({ parent, written, schema, step }: TargetNode): string {
    if (!parent?.written || !written) throw refusal("only a node that is written can have another beside it");
    const { children } = parent.written;
    const last = children.findLast(({ name }) => name === written.name);
    const value = schema ? this.newValue(schema, {}) : new Map();
    this.insert(this.slotIn(parent, last, undefined), written.name, value, parent.written);
    return `${parent.id}/${freeStep(step.replace(/\[\d+\]$/, ""), children)}`;
  }

  /** For a node that no schema describes. Returns its ID. */
  addChild(parent: TargetNode, name: string): string {
    const children = parent.written?.children ?? [];
    const isAttribute = checkedName(name).startsWith("@");
    if (isAttribute && children.some((child) => `@${child.name}` === name && child.step.startsWith("@")))
      throw refusal(`${parent.step} already has ${name}`, "Choose another name.");
    const keyed = children.filter(({ mentions }) => mentions.length > 0);
    const next = isAttribute ? keyed.find(({ kind }) => kind === "element") : undefined;
    this.insert(
      this.slotIn(parent, next ? undefined : keyed.at(-1), next),
      name,
      isAttribute ? "" : new Map(),
      parent.written,
    );
    return `${parent.id}/${freeStep(name.replace(/[^@]*:/, ""), children)}`;
  }

  /** Returns its new ID. */
  rename({ written, parent, step }: TargetNode, name: string): string {
    const siblings = parent?.written?.children.filter((each) => each !== written) ?? [];
    const newStep = checkedName(name).replace(/[^@]*:/, "");
    if (siblings.some((each) => each.step === newStep))
      throw refusal(`${parent?.step} already has ${name}`, "Choose another name.");
    if (name.startsWith("@") && !step.startsWith("@") && written?.children.length)
      throw refusal("an attribute cannot hold other nodes", "Leave out the @.");
    for (const mention of written?.mentions ?? []) {
      const { steps, index } = mention;
      this.yaml.rename(pathOfKey(mention), steps.with(index, name + (written?.brackets ?? "")).join("/"));
    }
    return parent ? `${parent.id}/${newStep}` : newStep;
  }

  /** An element that is left with nothing goes too. */
  remove(node: TargetNode): void {
    const { parent, written } = node;
    const around = parent?.written;
    const isAllOfParent =
      around?.children.length === 1 &&
      around.values.length === 0 &&
      [...around.directives.keys()].every((name) => name === "$empty" || name === "$if");
    if (parent?.parent && parent.schema && isAllOfParent) {
      this.remove(parent);
      return;
    }
    for (const mention of written?.mentions ?? []) {
      const { block, steps, index } = mention;
      // The steps before it are elements too, and stay if no other key names them.
      const keepsParent =
        index > 0 && around?.mentions.every((each) => written?.mentions.some(({ entry }) => entry === each.entry));
      if (keepsParent && mention === written?.mentions[0]) {
        this.yaml.set(pathOfKey(mention), new Map());
        this.yaml.rename(pathOfKey(mention), steps.slice(0, index).join("/"));
      } else this.yaml.remove(pathOfKey(mention), block.length);
    }
  }

  /** Into the schema's order. */
  sortChildren(node: TargetNode): void {
    const keys = sortedKeys(node);
    if (!keys) throw refusal(`the content of ${node.step} is spread over several keys`);
    this.yaml.reorder(
      keys[0].block,
      keys.map(({ key }) => key),
    );
  }

  /** Beside the keys of its neighbours, since elements come in the order in which they are first named. */
  private slotIn(parent: TargetNode, previous: WrittenNode | undefined, next: WrittenNode | undefined): Slot {
    const areInOneBlock = next?.inline !== undefined && next.inline === previous?.inline;
    const after = previous?.inline?.mention ?? previous?.mentions.at(-1);
    const before = areInOneBlock ? next.mentions[0] : (next?.inline?.mention ?? next?.mentions[0]);
    const mention = before ?? after;
    if (mention) {
      const position = before ? { before: mention.key } : { after: mention.key };
      return { block: mention.block, prefix: mention.steps.slice(0, mention.index), position };
    }
    const written = parent.written as WrittenNode;
    const own = ownMention(written);
    const { block, steps, index, key } = written.mentions[0];
    if (!own) return { block, prefix: steps.slice(0, index + 1), position: { after: key } };
    this.yaml.expand(pathOfKey(own), "$value", "block");
    return { block: pathOfKey(own), prefix: [], position: { before: "$value" } };
  }

  private insert({ block, prefix, position }: Slot, name: string, value: YamlValue, parent?: WrittenNode): void {
    const taken = new Set(parent?.children.flatMap(({ mentions }) => mentions.map(({ steps, index }) => steps[index])));
    const keyFor = (step: string): string => [...prefix, step].join("/");
    let step = name;
    for (let number = 2; taken.has(step) || valueAt(this.mapping.tree, ...block, keyFor(step)); number++)
      step = `${name}[${number}]`;
    this.yaml.set([...block, keyFor(step)], value, position);
  }

  /** Turns `a/b: x` and `a/c: y` into a block `a`, which can then take a directive. */
  private gatherUnderOwnKey({ mentions, step }: WrittenNode): KeyPath {
    const [{ block, steps, index }] = mentions;
    if (mentions.some((each) => String(each.block) !== String(block)))
      throw refusal(`several blocks write into ${step}`);
    const key = steps.slice(0, index + 1).join("/");
    this.yaml.nest(
      block,
      key,
      mentions.map((each) => [each.key, each.steps.slice(each.index + 1).join("/")]),
    );
    return [...block, key];
  }

  private newValue(schema: SchemaNode, { template, directives = [], child }: Content): YamlValue {
    const fixed = schema.declaration?.fixed;
    const text = template ?? (fixed === undefined ? undefined : constantTemplate(fixed));
    const type = xsiTypeOf(schema);
    const block: YamlMap = new Map(directives);
    if (type) block.set("@xsi:type", this.spell(type, false));
    for (const member of schema.members) {
      const value = member.kind === "attribute" && member.min > 0 ? member.declaration?.fixed : undefined;
      if (value !== undefined) block.set(this.keyOf(member), constantTemplate(value));
    }
    if (child) block.set(...child);
    if (block.size === 0) return text ?? (schema.kind === "attribute" ? "" : block);
    return text === undefined ? block : block.set("$value", text);
  }

  private keyOf({ kind, declaration }: SchemaNode): string {
    return (kind === "attribute" ? "@" : "") + this.spell(declaration?.name as Name, kind === "attribute");
  }

  /** With a prefix, which is declared if the mapping has none for the namespace. */
  private spell({ namespace, local }: Name, isAttribute: boolean): string {
    const { prefixes } = this;
    if (namespace === (isAttribute ? "" : (prefixes.get("") ?? ""))) return local;
    if (namespace === "") {
      const hint = "Under namespaces, give the default namespace a prefix, and write that before its elements.";
      throw refusal(`${local} has no namespace, which cannot be written beside a default one`, hint);
    }
    let prefix =
      namespace === XML
        ? "xml"
        : namespace === XSI
          ? "xsi"
          : [...prefixes].find(([key, uri]) => key && uri === namespace)?.[0];
    if (prefix === undefined) {
      const usual = this.mapping.schema?.model.prefixes.get(namespace) ?? "";
      prefix = new XmlNames(["default", "xml", "xmlns", "xsi", ...prefixes.keys()]).uniqueFor(
        isXmlName(usual) ? usual : "ns",
      );
      prefixes.set(prefix, namespace);
      this.yaml.set(["namespaces", prefix], namespace);
    }
    return `${prefix}:${local}`;
  }
}

/** The keys of a node's child elements in the schema's order. Undefined unless each has one key, and all in one map. */
export function sortedKeys({ children, schema }: TargetNode): Mention[] | undefined {
  const elements = children.filter(({ written }) => written?.kind === "element");
  const members = schema?.members ?? [];
  const keys = elements
    .toSorted((a, b) => members.indexOf(a.schema as SchemaNode) - members.indexOf(b.schema as SchemaNode))
    .flatMap(({ written }) => written?.mentions ?? []);
  const isSimple = keys.length === elements.length && elements.every((element) => element.schema);
  return isSimple && new Set(keys.map(({ block }) => String(block))).size === 1 ? keys : undefined;
}

/** The `$empty` that a node has, or inherits. */
function emptyPolicyAt({ path }: TargetNode): string | undefined {
  const stated = path.flatMap(({ written }) => [
    written?.inline?.directives.get("$empty"),
    written?.directives.get("$empty"),
  ]);
  return textAt(stated.findLast(Boolean));
}

function checkedName(name: string): string {
  const parts = name.replace(/^@/, "").split(":");
  if (parts.length <= 2 && parts.every(isXmlName)) return name;
  throw refusal(`${quoted(name)} is not an XML name`, `Try ${quoted(toXmlName(name.replace(/^@/, "")))}.`);
}
