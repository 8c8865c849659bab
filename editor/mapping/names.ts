// Between the names in a mapping and the columns of the table. The page speaks only of columns.
import { Columns } from "../../engine/language/columns.ts";
import type { FieldDefinition, MappingDefinition } from "../../engine/language/definition.ts";
import { type Tree, valueAt } from "../../engine/language/load/tree.ts";
import { syntaxInSplit } from "../../engine/language/split-settings.ts";
import { namesIn, namesInDocument } from "../../engine/language/syntax-walk.ts";
import { isNumberType } from "../../engine/values/types.ts";
import type { OpenMapping } from "./open.ts";

/** Each use of a field or a column, so a name can come several times. */
export function namesUsed(definition: MappingDefinition): string[] {
  const { fields, where, output } = definition;
  return [
    ...namesInDocument(definition),
    ...[...(where ? [where.syntax] : []), ...syntaxInSplit(output.split)].flatMap(namesIn),
    ...fields.flatMap(({ expr, ref }) => [...(expr ? namesIn(expr.syntax) : []), ...(ref ? [ref] : [])]),
  ];
}

/** As an expression spells the name. */
export function inExpression(name: string): string {
  return /^(?!(true|false|null|this)$)[A-Za-z_]\w*$/.test(name) ? name : `col(${JSON.stringify(name)})`;
}

/** The template that writes a field or a column. */
export function templateOf(name: string): string {
  return /^[^=\s}][^}]*$/.test(name) && name === name.trim() ? `\${${name}}` : `\${=${inExpression(name)}}`;
}

/** Whether it has codes of its own for the cells' texts, as opposed to a list of the allowed ones. */
export function translates(field: FieldDefinition): boolean {
  return [...(field.enum ?? [])].some(([cell, value]) => cell !== value);
}

/** What a formula does with a column. */
export type ColumnUse = "number" | "text" | "any";

export function isText({ type = "string" }: FieldDefinition): boolean {
  return type === "string";
}

export class Names {
  readonly columns: readonly string[];
  readonly fields: readonly FieldDefinition[];
  private readonly finder: Columns;
  private readonly recipeInputs: Tree | undefined;

  constructor({ definition, table, tree }: OpenMapping) {
    this.recipeInputs = valueAt(tree, "recipe", "inputs");
    this.columns = table.columns;
    this.fields = definition.fields;
    this.finder = new Columns(table.columns);
  }

  field(name: string): FieldDefinition | undefined {
    return this.fields.find((field) => field.name === name);
  }

  /** The column that a name reads directly. One that the table lacks keeps its name. Undefined for a computed field. */
  columnOf(name: string): string | undefined {
    const field = this.field(name);
    if (field?.expr || (!field && (name === "*" || name === "."))) return undefined;
    const wanted = field?.column ?? [name];
    const [found] = this.finder.candidates(wanted);
    return this.columns[found] ?? (typeof wanted === "number" ? `column${wanted}` : wanted[0]);
  }

  /** The columns behind these names, also through computed fields. */
  columnsBehind(names: readonly string[]): string[] {
    const all = new Set(names);
    const columns = new Set<string>();
    for (const name of all) {
      const { expr } = this.field(name) ?? {};
      for (const inner of expr ? namesIn(expr.syntax) : []) {
        // In its own `expr`, a field's name means the column.
        if (inner === name) columns.add(this.columns[this.finder.matches(name)[0]] ?? name);
        else all.add(inner);
      }
      const column = this.columnOf(name);
      if (column !== undefined) columns.add(column);
    }
    return [...columns];
  }

  /** Every field that reads the column, a recipe's inputs too. */
  allFieldsOf(column: string): FieldDefinition[] {
    return this.fields.filter(({ name }) => this.columnOf(name) === column);
  }

  isRecipeInput({ name }: FieldDefinition): boolean {
    return valueAt(this.recipeInputs, name) !== undefined;
  }

  /** Those that others can share: they give the column's own values, and cannot be given another column as an input can. */
  fieldsOf(column: string): FieldDefinition[] {
    const changesValues = (field: FieldDefinition): boolean =>
      translates(field) || Boolean(field.split ?? field.adapter ?? field.truncate ?? field.round);
    return this.allFieldsOf(column).filter((field) => !changesValues(field) && !this.isRecipeInput(field));
  }

  /** The field that `[column]` stands for in a formula, if the mapping has one that fits the use. */
  formulaField(column: string, use: ColumnUse): FieldDefinition | undefined {
    // The places that one node is written with are no limit on what is calculated.
    const fields = this.fieldsOf(column).filter(({ scale }) => scale === undefined);
    if (use === "any") return fields.find((field) => !isText(field)) ?? fields[0];
    return fields.find((field) => (use === "text" ? isText(field) : isNumberType(field.type ?? "string")));
  }

  /** Whether a formula can show this field or column as its column in brackets. */
  standsForColumn(name: string, use: ColumnUse): boolean {
    const column = this.columnOf(name) ?? "";
    const field = this.field(name);
    if (!field) return use === "text" && this.columns.includes(column);
    return field === this.formulaField(column, use) || (use === "any" && field === this.formulaField(column, "text"));
  }
}
