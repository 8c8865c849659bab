// The XML Schema of what a mapping can write.

import type { XMLBuilder } from "xmlbuilder2/lib/interfaces.js";
import type { MappingFault } from "../../base/errors.ts";
import { XmlNames } from "../../base/xml-names.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Name } from "../../schema/model.ts";
import { elementParticles, type ModelParticle } from "./content-model.ts";
import { type Declaration, Declarations, type TypeDefinition } from "./declarations.ts";
import { type SchemaDraft, type SchemaFile, SchemaFiles } from "./files.ts";
import type { IdentityConstraint } from "./identities.ts";
import { add, addSimpleType, builtInName, setAttributes } from "./simple-types.ts";
import { type AllowedValues, ANY_TEXT, fixedOf } from "./values.ts";

export interface GeneratedSchema {
  /** The first declares the root, and imports the others. */
  files: SchemaFile[];
  warnings: MappingFault[];
}

export function generateSchema(plan: Plan): GeneratedSchema {
  const { namespaces } = plan.definition;
  const declarations = new Declarations(plan);
  const files = new SchemaFiles(namespaces);
  const writer = new SchemaWriter(files);
  const main = files.of(declarations.roots[0].name.namespace);
  for (const { name } of declarations.named) files.of(name.namespace).taken.reserve(name.local);
  for (const declaration of declarations.roots) {
    const root = add(main.schema, "element");
    writer.element(root, declaration, main, declarations.roots.length > 1);
    writer.identities(root, declarations.identities.list(), main);
  }
  for (const { name, definition } of declarations.named) {
    files.reference(name, main);
    writer.define(files.of(name.namespace).schema, definition, files.of(name.namespace), name.local, name.local);
  }
  return { files: files.finish(), warnings: declarations.warnings };
}

/**
 * Only the root is a global element. A node of another namespace is declared in a group in that namespace's file,
 * so that each use of a name keeps a type of its own.
 */
class SchemaWriter {
  private readonly files: SchemaFiles;
  private readonly typeNames = new Map<TypeDefinition, Name>();

  constructor(files: SchemaFiles) {
    this.files = files;
  }

  /** `isShared` says that the name stands twice among its siblings. XML Schema then demands one named type for both. */
  element(element: XMLBuilder, { name, nillable, type }: Declaration, file: SchemaDraft, isShared: boolean): void {
    const form = name.namespace === file.namespace ? undefined : "unqualified";
    setAttributes(element, { name: name.local, form, nillable: nillable ? "true" : undefined });
    if ("local" in type) {
      setAttributes(element, { type: this.files.reference(type, file) });
      return;
    }
    const text = isSimple(type) ? type.text : undefined;
    const fixed = text && !nillable ? fixedOf(text) : undefined;
    const builtIn = text && builtInName(fixed === undefined ? text : ANY_TEXT);
    if (builtIn) setAttributes(element, { type: builtIn, fixed });
    else if (isShared || type.isRecursive) setAttributes(element, { type: this.sharedType(type, name.local, file) });
    else this.define(element, type, file, name.local);
  }

  /** Without `name` the type is anonymous. Any further types that it needs are named after `nameStem`. */
  define(parent: XMLBuilder, definition: TypeDefinition, file: SchemaDraft, nameStem: string, name?: string): void {
    const { text, model } = definition;
    if (text && isSimple(definition)) {
      addSimpleType(parent, text, name);
      return;
    }
    const hasChildren = elementParticles(model).length > 0;
    let holder = add(parent, "complexType", { name, mixed: text && hasChildren ? "true" : undefined });
    if (hasChildren)
      this.particle(model.kind === "element" ? add(holder, "sequence") : holder, model, definition, file);
    else if (text)
      holder = add(add(holder, "simpleContent"), "extension", { base: this.textType(text, nameStem, file) });
    for (const attribute of definition.attributes) this.attribute(holder, attribute, file);
    if (definition.anyAttributes.length > 0) {
      add(holder, "anyAttribute", { namespace: definition.anyAttributes.join(" "), processContents: "skip" });
    }
  }

  identities(root: XMLBuilder, all: IdentityConstraint[], file: SchemaDraft): void {
    const taken = new XmlNames();
    const names = new Map(all.map((identity) => [identity, taken.uniqueFor(identity.field)]));
    const qualifiedName = (name: Name): string => this.files.qualifiedName(name, file);
    for (const [{ path, attribute, target }, name] of names) {
      const refer = target && qualifiedName({ namespace: file.namespace, local: names.get(target) ?? "" });
      const constraint = add(root, target ? "keyref" : "unique", { name, refer });
      add(constraint, "selector", { xpath: path.map(qualifiedName).join("/") });
      add(constraint, "field", { xpath: attribute ? `@${qualifiedName(attribute)}` : "." });
    }
  }

  private particle(parent: XMLBuilder, model: ModelParticle, owner: TypeDefinition, file: SchemaDraft): void {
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
      add(parent, "any", { processContents: "skip", ...occurs });
      return;
    }
    const { namespace, local } = child.name;
    const isShared = elementParticles(owner.model).filter(({ key }) => key === model.key).length > 1;
    if (namespace === file.namespace || namespace === "") {
      const element = add(parent, "element");
      this.element(element, child, file, isShared);
      setAttributes(element, occurs);
      return;
    }
    const ownFile = this.files.of(namespace);
    const name = ownFile.taken.uniqueFor(local);
    add(parent, "group", { ref: this.files.reference({ namespace, local: name }, file), ...occurs });
    this.element(add(add(add(ownFile.schema, "group", { name }), "sequence"), "element"), child, ownFile, isShared);
  }

  private attribute(
    parent: XMLBuilder,
    { name, values, required }: TypeDefinition["attributes"][number],
    file: SchemaDraft,
  ): void {
    const { namespace, local } = name;
    let holder = parent;
    if (namespace !== "" && namespace !== file.namespace) {
      const ownFile = this.files.of(namespace);
      const group = ownFile.taken.uniqueFor(local);
      add(parent, "attributeGroup", { ref: this.files.reference({ namespace, local: group }, file) });
      holder = add(ownFile.schema, "attributeGroup", { name: group });
    }
    const fixed = fixedOf(values);
    const type = builtInName(fixed === undefined ? values : ANY_TEXT);
    const [form, use] = [namespace ? "qualified" : undefined, required ? "required" : undefined];
    const attribute = add(holder, "attribute", { name: local, form, type, fixed, use });
    if (!type) addSimpleType(attribute, values);
  }

  private sharedType(definition: TypeDefinition, nameStem: string, file: SchemaDraft): string {
    let name = this.typeNames.get(definition);
    if (!name) {
      name = { namespace: file.namespace, local: file.taken.uniqueFor(`${nameStem}Type`) };
      this.typeNames.set(definition, name);
      this.define(file.schema, definition, file, nameStem, name.local);
    }
    return this.files.reference(name, file);
  }

  /** Simple content can extend only a type that has a name. */
  private textType(text: AllowedValues, nameStem: string, file: SchemaDraft): string {
    const builtIn = builtInName(text);
    if (builtIn) return builtIn;
    const local = file.taken.uniqueFor(`${nameStem}Text`);
    addSimpleType(file.schema, text, local);
    return this.files.qualifiedName({ namespace: file.namespace, local }, file);
  }
}

function isSimple({ attributes, anyAttributes, model }: TypeDefinition): boolean {
  return attributes.length + anyAttributes.length + elementParticles(model).length === 0;
}
