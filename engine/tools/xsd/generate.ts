// The XML Schema of what a mapping can write.

import type { XMLBuilder } from "xmlbuilder2/lib/interfaces.js";
import type { MappingFault } from "../../base/errors.ts";
import { XmlNames } from "../../base/xml-names.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Name } from "../../schema/model.ts";
import { ANY_NAME, leavesOf, type Model } from "./content-model.ts";
import { type Draft, Files, type SchemaFile } from "./files.ts";
import type { Identity } from "./identities.ts";
import { type Declaration, type Shape, Shapes } from "./shapes.ts";
import { add, addSimpleType, builtInName, set } from "./simple-types.ts";
import { ANY_TEXT, fixedOf, type Values } from "./values.ts";

export interface GeneratedSchema {
  /** The first declares the root, and imports the others. */
  files: SchemaFile[];
  warnings: MappingFault[];
}

export function generateSchema(plan: Plan): GeneratedSchema {
  const { namespaces } = plan.definition;
  const shapes = new Shapes(plan);
  const files = new Files(namespaces);
  const writer = new Writer(files);
  const main = files.of(shapes.root.name.namespace);
  for (const { name } of shapes.named) files.of(name.namespace).taken.reserve(name.local);
  const root = add(main.schema, "element");
  writer.element(root, shapes.root, main, false);
  writer.identities(root, shapes.identities.list(), main);
  for (const { name, shape } of shapes.named) {
    files.refer(name, main);
    writer.define(files.of(name.namespace).schema, shape, files.of(name.namespace), name.local, name.local);
  }
  const warnings = [...shapes.warnings];
  if (writer.allowsAnyName) {
    const message = "the names that * and @* write depend on the input, so the schema allows any there";
    warnings.push({ code: "UNKNOWN_COLUMNS", message, hint: "Name an input after the mapping." });
  }
  return { files: files.finish(), warnings };
}

/**
 * Only the root is a global element. A node of another namespace is declared in a group in that namespace's file,
 * so that each use of a name keeps a type of its own.
 */
class Writer {
  allowsAnyName = false;
  private readonly files: Files;
  private readonly typeNames = new Map<Shape, string>();

  constructor(files: Files) {
    this.files = files;
  }

  /** A name that stands twice among siblings must have one named type. */
  element(element: XMLBuilder, { name, nillable, type }: Declaration, file: Draft, isShared: boolean): void {
    const form = name.namespace === file.namespace ? undefined : "unqualified";
    set(element, { name: name.local, form, nillable: nillable ? "true" : undefined });
    if ("local" in type) {
      set(element, { type: this.files.refer(type, file) });
      return;
    }
    const text = isSimple(type) ? type.text : undefined;
    const fixed = text && !nillable ? fixedOf(text) : undefined;
    const builtIn = text && builtInName(fixed === undefined ? text : ANY_TEXT);
    if (builtIn) set(element, { type: builtIn, fixed });
    else if (isShared) set(element, { type: this.sharedType(type, name.local, file) });
    else this.define(element, type, file, name.local);
  }

  define(parent: XMLBuilder, shape: Shape, file: Draft, hint: string, name?: string): void {
    const { text, model } = shape;
    if (text && isSimple(shape)) {
      addSimpleType(parent, text, name);
      return;
    }
    const hasChildren = leavesOf(model).length > 0;
    let holder = add(parent, "complexType", { name, mixed: text && hasChildren ? "true" : undefined });
    if (hasChildren) this.particle(model.kind === "element" ? add(holder, "sequence") : holder, model, shape, file);
    else if (text) holder = add(add(holder, "simpleContent"), "extension", { base: this.textType(text, hint, file) });
    for (const attribute of shape.attributes) this.attribute(holder, attribute, file);
    if (shape.anyAttributes.length > 0) {
      this.allowsAnyName ||= shape.anyAttributes.includes("##local");
      add(holder, "anyAttribute", { namespace: shape.anyAttributes.join(" "), processContents: "skip" });
    }
  }

  identities(root: XMLBuilder, all: Identity[], file: Draft): void {
    const taken = new XmlNames();
    const names = new Map(all.map((identity) => [identity, taken.uniqueFor(identity.field)]));
    const spell = (name: Name): string => this.files.spell(name, file);
    for (const [{ path, attribute, target }, name] of names) {
      const refer = target && spell({ namespace: file.namespace, local: names.get(target) ?? "" });
      const constraint = add(root, target ? "keyref" : "unique", { name, refer });
      add(constraint, "selector", { xpath: path.map(spell).join("/") });
      add(constraint, "field", { xpath: attribute ? `@${spell(attribute)}` : "." });
    }
  }

  private particle(parent: XMLBuilder, model: Model, owner: Shape, file: Draft): void {
    const occurs = {
      minOccurs: model.min === 1 ? undefined : model.min,
      maxOccurs: model.max === 1 ? undefined : model.max === Infinity ? "unbounded" : model.max,
    };
    if (model.kind !== "element") {
      const group = add(parent, model.kind, occurs);
      for (const item of model.items) this.particle(group, item, owner, file);
      return;
    }
    const child = owner.children.get(model.key);
    if (!child) {
      this.allowsAnyName ||= model.key === ANY_NAME;
      add(parent, "any", { processContents: "skip", ...occurs });
      return;
    }
    const { namespace, local } = child.name;
    const isShared = leavesOf(owner.model).filter(({ key }) => key === model.key).length > 1;
    if (namespace === file.namespace || namespace === "") {
      const element = add(parent, "element");
      this.element(element, child, file, isShared);
      set(element, occurs);
      return;
    }
    const home = this.files.of(namespace);
    const name = home.taken.uniqueFor(local);
    add(parent, "group", { ref: this.files.refer({ namespace, local: name }, file), ...occurs });
    this.element(add(add(add(home.schema, "group", { name }), "sequence"), "element"), child, home, isShared);
  }

  private attribute(parent: XMLBuilder, { name, values, required }: Shape["attributes"][number], file: Draft): void {
    const { namespace, local } = name;
    let holder = parent;
    if (namespace !== "" && namespace !== file.namespace) {
      const home = this.files.of(namespace);
      const group = home.taken.uniqueFor(local);
      add(parent, "attributeGroup", { ref: this.files.refer({ namespace, local: group }, file) });
      holder = add(home.schema, "attributeGroup", { name: group });
    }
    const fixed = fixedOf(values);
    const type = builtInName(fixed === undefined ? values : ANY_TEXT);
    const [form, use] = [namespace ? "qualified" : undefined, required ? "required" : undefined];
    const attribute = add(holder, "attribute", { name: local, form, type, fixed, use });
    if (!type) addSimpleType(attribute, values);
  }

  private sharedType(shape: Shape, hint: string, file: Draft): string {
    let local = this.typeNames.get(shape);
    if (local === undefined) {
      local = file.taken.uniqueFor(`${hint}Type`);
      this.typeNames.set(shape, local);
      this.define(file.schema, shape, file, hint, local);
    }
    return this.files.spell({ namespace: file.namespace, local }, file);
  }

  /** Simple content can extend only a type that has a name. */
  private textType(text: Values, hint: string, file: Draft): string {
    const builtIn = builtInName(text);
    if (builtIn) return builtIn;
    const local = file.taken.uniqueFor(`${hint}Text`);
    addSimpleType(file.schema, text, local);
    return this.files.spell({ namespace: file.namespace, local }, file);
  }
}

function isSimple({ attributes, anyAttributes, model }: Shape): boolean {
  return attributes.length + anyAttributes.length + leavesOf(model).length === 0;
}
