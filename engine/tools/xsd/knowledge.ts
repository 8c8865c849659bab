// What can be proved about the values at one place in the document, whatever the rows hold.
import type { Place } from "../../base/errors.ts";
import type { AttributeNode, ContentNode, FieldDefinition, Syntax, Template } from "../../language/definition.ts";
import type { Plan } from "../../plan/plan.ts";
import type { Attribute, Content, Text } from "../../plan/tree.ts";
import type { FieldReader } from "../../values/field.ts";

export interface Scope {
  /** Only the document's own scope can be without rows. */
  rows: "any" | "some" | "one";
  /** Names that a condition has shown not to be empty. */
  filled: readonly string[];
}

export const DOCUMENT: Scope = { rows: "any", filled: [] };

/** The field that a value is, or is an item of. */
export interface Subject {
  field: FieldDefinition;
  /** None for a field that leaves its text as it is. */
  reader?: FieldReader;
  isItem: boolean;
}

const NEVER_EMPTY = ["count", "sum", "sumBy", "distinct", "position", "part", "now", "length", "matches"];
const EMPTY_WITH_FIRST = ["round", "abs", "upper", "lower", "pad", "urlEncode", "decimal"];

/** The bound tree has closures where the mapping has syntax. A node's place leads from the one to the other. */
export class Knowledge {
  readonly plan: Plan;
  private readonly written = new Map<Place, (ContentNode | AttributeNode)[]>();
  private readonly fields: Map<string, FieldDefinition>;

  constructor(plan: Plan) {
    this.plan = plan;
    this.fields = new Map(plan.definition.fields.map((field) => [field.name, field]));
    this.index(plan.definition.root);
  }

  /** All of the mapping's nodes that one key names. */
  nodesAt({ place }: Content | Attribute): (ContentNode | AttributeNode)[] {
    return this.written.get(place) ?? [];
  }

  conditionsOf(node: Content | Attribute): Syntax[] {
    if (!node.condition && !node.loop?.pick) return [];
    const conditional = this.nodesAt(node).find(({ conditions }) => conditions.length > 0);
    return conditional?.conditions.map(({ syntax }) => syntax) ?? [];
  }

  /** The scope of a node's content. */
  enter(node: Content | Attribute, around: Scope): Scope {
    const proved = this.conditionsOf(node).flatMap(provedFilled);
    const { loop } = node;
    if (!loop || loop.kind === "list") return { ...around, filled: [...around.filled, ...proved] };
    const { where } = this.plan.definition;
    const filled = [...proved, ...(where ? provedFilled(where.syntax) : [])];
    return { rows: loop.kind === "row" || around.rows === "one" ? "one" : "some", filled };
  }

  /** The expression of a template that is one `${}`. */
  syntaxOf(node: Text | Attribute): Syntax | undefined {
    const parts = this.partsOf(node);
    return parts?.length === 1 && typeof parts[0] !== "string" ? parts[0].syntax : undefined;
  }

  subjectOf(node: Text | Attribute): Subject | undefined {
    const { value } = node;
    const isName = !value.items && (!this.partsOf(node) || this.syntaxOf(node)?.kind === "name");
    const slot = value.slot ?? (isName ? value.slots[0] : undefined);
    const reader = this.plan.fields.find((step) => step.slot === slot)?.reader;
    const field = slot && this.fields.get(slot.name);
    const ids = [...this.plan.unique, ...this.plan.references.map((reference) => reference.slot)];
    // A bare column can have the name of a field that reads another.
    if (!field || !(reader || ids.includes(slot))) return undefined;
    return { field, reader, isItem: reader?.type.list === true && !value.type.list };
  }

  /** Whether the value is never empty. `scope` is that of the node's content. */
  isFilled(node: Text | Attribute, scope: Scope): boolean {
    if (node.value.constant !== undefined) return node.value.constant !== "";
    const subject = this.subjectOf(node);
    if (subject?.isItem || (subject && this.fieldIsFilled(subject.field, scope))) return true;
    return this.partsOf(node)?.some((part) => typeof part !== "string" && this.gives(part.syntax, scope)) ?? false;
  }

  /** None for the items of a wildcard. */
  private partsOf(node: Text | Attribute): Template["parts"] | undefined {
    for (const written of this.nodesAt(node)) {
      if (written.kind === "text" && node.kind === "text") return written.template.parts;
      if (written.kind === "attribute" && node.kind === "attribute" && written.name === node.name) {
        return written.template.parts;
      }
    }
    return undefined;
  }

  private gives(syntax: Syntax, scope: Scope, within?: string): boolean {
    const gives = (inner: Syntax): boolean => this.gives(inner, scope, within);
    switch (syntax.kind) {
      case "text":
        return syntax.text !== "";
      case "name": {
        // In its own `expr`, a field's name means the column.
        if (syntax.name === within) return false;
        const field = this.fields.get(syntax.name);
        return scope.filled.includes(syntax.name) || (field !== undefined && this.fieldIsFilled(field, scope));
      }
      case "unary":
        return syntax.operator === "!" || gives(syntax.operand);
      case "binary":
        return !"+-*/".includes(syntax.operator) || (gives(syntax.left) && gives(syntax.right));
      case "conditional":
        return gives(syntax.whenTrue) && gives(syntax.whenFalse);
      case "call":
        if (syntax.name === "coalesce") return syntax.args.some(gives);
        return NEVER_EMPTY.includes(syntax.name) || (EMPTY_WITH_FIRST.includes(syntax.name) && gives(syntax.args[0]));
      default:
        return true;
    }
  }

  private fieldIsFilled(field: FieldDefinition, scope: Scope): boolean {
    const step = this.plan.fields.find(({ slot }) => slot.name === field.name);
    if (scope.rows === "any" || !step) return false;
    const { sources } = step;
    const layouts = [...(this.plan.layouts?.values() ?? [])];
    if (sources.length > 0 && layouts.some((layout) => !sources.some((column) => layout.includes(column))))
      return false;
    if (field.adapter !== undefined)
      return field.required && this.plan.definition.errors.illegalCharacters !== "remove";
    if (field.required) return true;
    const mapsToNothing = [...(field.enum?.values() ?? [])].some((text) => text.trim() === "");
    if (field.latin || field.truncate === 0 || step.reader.type.list || mapsToNothing) return false;
    if (field.default?.trim()) return true;
    // A type would read blank text as empty.
    const mayBeBlank = field.type !== undefined && field.type !== "string" && !isArithmetic(field.expr?.syntax);
    return field.expr !== undefined && !mayBeBlank && this.gives(field.expr.syntax, scope, field.name);
  }

  private index(node: ContentNode | AttributeNode): void {
    this.written.set(node.place, [...(this.written.get(node.place) ?? []), node]);
    if (node.kind === "element") for (const attribute of node.attributes) this.index(attribute);
    if ("children" in node) for (const child of node.children) this.index(child);
  }
}

function isArithmetic(syntax: Syntax | undefined): boolean {
  return syntax?.kind === "binary" || (syntax?.kind === "call" && syntax.name === "round");
}

function provedFilled(condition: Syntax): string[] {
  if (condition.kind === "name") return condition.name === "." || condition.name === "*" ? [] : [condition.name];
  if (condition.kind !== "binary") return [];
  const { operator, left, right } = condition;
  if (operator === "&&") return [left, right].flatMap(provedFilled);
  const isEmptyText = right.kind === "text" && right.text === "";
  const isValue = right.kind === "number" || (right.kind === "text" && !isEmptyText);
  const proves = operator === "!=" ? isEmptyText : operator !== "||" && isValue;
  return proves && left.kind === "name" ? provedFilled(left) : [];
}
