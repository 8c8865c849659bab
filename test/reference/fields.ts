// From cells to values. It knows the field keys and spellings that the generator uses.
import { Decimal } from "../../engine/values/decimal.ts";
import { DateTime } from "./dates.ts";
import { evaluate, rowScope, typeOf } from "./expressions.ts";
import { markupOf } from "./markup.ts";
import { mentionsOf, operandsOf } from "./reads.ts";
import { Bad, List, spell } from "./values.ts";

const BOOLEANS = { true: true, yes: true, y: true, 1: true, false: false, no: false, n: false, 0: false };

const PARSERS = {
  string: (text) => text,
  integer: (text) => (/^[+-]?\d+$/.test(text) ? Decimal.parse(text) : undefined),
  decimal: (text) => (/^[+-]?\d+(\.\d+)?$/.test(text) ? Decimal.parse(text) : undefined),
  boolean: (text) => BOOLEANS[text.toLowerCase()],
  date: (text) => (new Date(text).toJSON()?.slice(0, 10) === text ? text : undefined),
  dateTime: (text, { zone }) => DateTime.parse(text, zone),
  xml: (text) => markupOf("xml", text),
  json: (text) => markupOf("json", text),
};

function convertItem(field, cell, row) {
  const text = field.enum ? field.enum.get(cell) : cell;
  let value = text === undefined ? undefined : PARSERS[field.type ?? "string"](text, field);
  if (value === undefined) throw new Bad(`${field.name} cannot be ${cell}`, row);
  if (field.scale !== undefined) {
    const rounded = value.round(field.scale);
    if (!field.round && rounded.compare(value) !== 0) throw new Bad(`${field.name} has too many places`, row);
    value = rounded;
  }
  return field.truncate === undefined ? value : [...value].slice(0, field.truncate).join("");
}

/** The columns of one file, as a mapping's fields see them. */
export class Table {
  readonly definition;
  readonly header;
  readonly rows;
  readonly mentions;
  /** The lookup that it is, unless it is the input. */
  readonly lookup;
  readonly fields;
  /** The tables of all lookups, by name. */
  readonly lookups;
  private rests;

  /** `records` are `{ line, cells }`. */
  constructor(definition, header, records, lookups = new Map(), lookup = undefined) {
    this.definition = definition;
    this.header = header;
    this.rows = records.map((record, index) => ({ ...record, above: records.slice(0, index) }));
    this.mentions = mentionsOf(definition);
    this.lookup = lookup;
    this.fields = (lookup ?? definition).fields;
    this.lookups = lookups;
  }

  field(name) {
    return this.fields.find((field) => field.name === name);
  }

  /** A lookup's rows for a key, each of which must be good. An empty key matches nothing. */
  join(key, joinedBy) {
    const column = this.header.indexOf(this.lookup.key);
    const matching = this.rows.filter(({ cells }) => key !== null && cells[column] === spell(key));
    const rows = matching.map((row) => ({ ...row, joinedBy }));
    for (const row of rows) for (const { name } of this.fields) this.read(name, row);
    return rows;
  }

  /** The table as a field's own `expr` sees it: there the field's name means the column. */
  within(name) {
    const read = (each, row) => (each === name ? row?.cells[this.header.indexOf(name)] || null : this.read(each, row));
    return { read, typeOf: (each) => (each === name ? { scalar: "string", list: false } : this.typeOf(each)) };
  }

  typeOf(name) {
    const field = this.field(name);
    if (field?.expr && !field.type) return typeOf(field.expr.syntax, rowScope(this.within(name)));
    return { scalar: field?.type ?? "string", list: field?.split !== undefined };
  }

  /** Everything is empty where there is no row. */
  read(name, row) {
    const field = this.field(name) ?? { name, column: [name] };
    if (field.expr) {
      const value = row ? evaluate(field.expr.syntax, rowScope(this.within(name), row)) : null;
      return value !== null && field.type ? convertItem(field, spell(value), row) : value;
    }
    const column = this.header.indexOf(field.column[0]);
    const candidates = row ? [...(field.fillDown ? row.above : []), row] : [];
    const cell =
      candidates.findLast(({ cells }) => cells[column] !== "")?.cells[column] ?? (row && field.default) ?? "";
    if (row && cell === "" && field.required) throw new Bad(`${name} is required`, row);
    if (field.split === undefined) return cell === "" ? null : convertItem(field, cell, row);
    const texts = cell.split(field.split).map((text) => text.trim());
    const type = field.type ?? "string";
    return new List(texts.filter(Boolean).map((text) => ({ value: convertItem(field, text, row), type, name })));
  }

  /** The names of the items of `${*}`. */
  restNames() {
    const used = new Set(this.lookup ? [this.lookup.key] : this.definition.input.ignore);
    const use = (name, within) => {
      const field = name === within ? undefined : this.field(name);
      if (field?.expr) visit(field.expr.syntax, name);
      else used.add(field?.column[0] ?? name);
    };
    const visit = (syntax, within) => {
      if (syntax.kind === "name") use(syntax.name, within);
      for (const operand of operandsOf(syntax)) visit(operand, within);
    };
    for (const { syntax, level } of this.mentions) {
      if (syntax.kind === "name" && level.lookup === this.lookup?.name) use(syntax.name, undefined);
    }
    const { fields } = this;
    const loose = (name) => name.toLowerCase().replace(/[ _-]/g, "");
    const fieldOf = (column) =>
      fields.find((field) => field.expr && loose(field.name) === loose(column)) ??
      fields.find((field) => !field.expr && field.column[0] === column);
    return this.header.filter((column) => !used.has(column)).map((column) => fieldOf(column)?.name ?? column);
  }

  rest(row) {
    this.rests ??= this.restNames();
    return new List(this.rests.map((name) => ({ name, value: this.read(name, row), type: this.typeOf(name).scalar })));
  }
}
