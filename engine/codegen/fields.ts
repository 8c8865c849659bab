// Generates the function that reads a row's fields. It deals with the commonest cells itself, on their bytes.

import { type Code, js } from "../base/code.ts";
import { asBadValue, type BadValue } from "../base/errors.ts";
import { ONE_ROW } from "../plan/expr.ts";
import type { PlannedField } from "../plan/plan.ts";
import { CELL_SIZE, LENGTH_SHIFT } from "../sources/record-layout.ts";
import type { FieldValue, Row } from "../store/row.ts";
import type { FieldReader } from "../values/field.ts";
import type { Value } from "../values/value.ts";
import { type CodeContext, sharing } from "./context.ts";
import { FunctionWriter } from "./function-writer.ts";

/** How one of a row's values is made. */
export interface FieldCode extends PlannedField {
  reader: FieldReader;
  compute: ((row: Row) => Value) | undefined;
}

/** Reads any field from any row. It throws a BadValue. */
export interface GeneralReader {
  read(field: FieldCode, row: Row): FieldValue;
}

/** Fills the fields' places in `row.values`. It throws a BadValue that names the column. */
export type ReadFields = (row: Row, general: GeneralReader) => void;

/** With more, each is read by a subroutine, for the reason that context.ts gives. */
const MAX_FIELDS_IN_FUNCTION = 32;

export function generateReadFields(context: CodeContext, fields: readonly FieldCode[]): ReadFields {
  if (fields.length > MAX_FIELDS_IN_FUNCTION) {
    const subroutines = fields.map((field) => generateReadFields(sharing(context), [field]));
    return (row, general) => {
      for (let i = 0; i < subroutines.length; i++) subroutines[i](row, general);
    };
  }
  const fn = new FunctionWriter(context, ONE_ROW);
  const statements = fields.map((field, number) => js`field = ${number};\n${readField(field, fn)}`);
  const inColumn = (number: number, thrown: unknown): BadValue => {
    const fault = asBadValue(thrown);
    fault.column ??= fields[number].slot.label;
    return fault;
  };
  return fn.compile(js`function readFields(row, general) {
const { at: first, values, block: { bytes, cells } } = row;
let field, start, end, value;
try {\n${statements}\n} catch (error) {\nthrow ${fn.constant(inColumn, "inColumn")}(field, error);\n}
}`);
}

function readField(field: FieldCode, fn: FunctionWriter): Code {
  const { column, slot, reader, definition } = field;
  const { keepsCell, shortcut } = reader;
  const target = js`values[${fn.number(slot.index)}]`;
  const general = js`general.read(${fn.constant(field, "field")}, row)`;
  if (column < 0) return js`${target} = ${general};`;

  let whenFilled = js`${target} = ${general};`;
  if (keepsCell && (slot.column >= 0 || slot.separator !== undefined))
    whenFilled = js`${target} = ${fn.constant(keepsCell, "keepsCell")}(bytes, start, end) ? undefined : ${general};`;
  else if (shortcut) {
    const finished = shortcut.steps.reduce((value, step) => js`${fn.constant(step, "step")}(${value})`, js`value`);
    whenFilled = js`value = ${fn.constant(shortcut.scan, "scan")}(bytes, start, end);
${target} = value === undefined ? ${general} : ${finished};`;
  }
  const isSimplyEmpty = reader.allowsEmpty && !definition.fillDown && slot.emptyTextColumn === undefined;
  return js`start = cells[first + ${fn.number(column * CELL_SIZE)}];
end = start + (cells[first + ${fn.number(column * CELL_SIZE + 1)}] >> ${LENGTH_SHIFT});
if (end > start) {\n${whenFilled}\n} else ${target} = ${isSimplyEmpty ? js`null` : general};`;
}
