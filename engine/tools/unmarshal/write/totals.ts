// Works out again, from the rows, the totals that the document states.

import { asBadValue, BadValue, InputError, quoted } from "../../../base/errors.ts";
import type { Warnings } from "../../../base/warnings.ts";
import type { FieldCode } from "../../../codegen/fields.ts";
import { CodeGenerator } from "../../../codegen/generator.ts";
import type { Frame } from "../../../codegen/runtime/frame.ts";
import { Group, type GroupCode } from "../../../codegen/runtime/group.ts";
import { Binder } from "../../../plan/bind/binder.ts";
import { bindTemplate } from "../../../plan/bind/expression.ts";
import { documentLevel } from "../../../plan/level.ts";
import { fieldCodeOf } from "../../../run/executable.ts";
import { Session } from "../../../run/session.ts";
import { CELL_SIZE, LENGTH_SHIFT, READ_SLACK } from "../../../sources/records.ts";
import { Block, Row } from "../../../store/row.ts";
import type { Workspace } from "../../../store/workspace.ts";
import { isNumeric, toDouble } from "../../../values/compare.ts";
import { Decimal } from "../../../values/decimal.ts";
import { NO_INPUT } from "../../../values/field.ts";
import { Moment } from "../../../values/moment.ts";
import { attempt } from "../../../values/spelling.ts";
import { textOf, type Value } from "../../../values/value.ts";
import type { Column, RowScope } from "../plan/pattern.ts";
import type { InverseMapping } from "../plan/plan.ts";
import type { StatedTotal } from "../records.ts";
import type { FlatRow } from "./rows.ts";

/** The generated code for one scope's totals, and for each of its total checks. */
interface TotalsOfScope {
  group: GroupCode;
  values: ((group: Frame) => Value)[];
}

/** A sum of doubles changes with the order of its rows. */
const DOUBLE_TOLERANCE = 1e-9;
const BLOCK_BYTES = 16 * 1024;

export class TotalsChecker {
  private readonly codeByScope = new Map<RowScope, TotalsOfScope>();
  private readonly openGroups: Group[] = [];
  private readonly fields: FieldCode[];
  /** Stands for the first row of a group until it has one. */
  private readonly blank: Row;
  /** The columns in the order of the file, with undefined for each that no total reads. */
  private readonly used: (Column | undefined)[];
  private readonly warnings: Warnings;
  private block = Block.allocate(BLOCK_BYTES);
  private free = 0;

  constructor(inverse: InverseMapping, columns: readonly Column[], workspace: Workspace, warnings: Warnings) {
    const { definition } = inverse;
    const context = { fileName: "", now: new Date(0), params: {} };
    const session = new Session({ ...definition.errors, fatal: [] }, [], context, workspace);
    const names = columns.map(({ name }) => name);
    const binder = new Binder(definition, { columns: names });
    const generator = new CodeGenerator(definition, session);
    for (const scope of inverse.scopes.filter(({ totalChecks }) => totalChecks.length > 0)) {
      const level = documentLevel();
      const values = scope.totalChecks.map(({ template }) => bindTemplate(template, level, binder, false));
      this.codeByScope.set(scope, {
        group: generator.group(level.totals),
        values: values.map((value) => generator.valueOfDocument(value)),
      });
    }
    const fieldContext = { ...NO_INPUT, delimiter: definition.input.delimiter ?? "," };
    this.fields = binder.names.fields.map((field) => fieldCodeOf(field, generator, fieldContext));
    this.used = columns.map((column, at) => (binder.names.used.has(at) ? column : undefined));
    this.blank = Row.ofTexts(new Array<string>(columns.length).fill(""), "", 0);
    this.blank.values = this.fields.map(() => null);
    this.warnings = warnings;
    workspace.width = columns.length;
  }

  open(scope: RowScope): void {
    const code = this.codeByScope.get(scope);
    if (!code) return;
    this.openGroups.push(new Group(code.group, undefined, this.blank));
  }

  add(flat: FlatRow): void {
    if (this.openGroups.length === 0) return;
    const row = this.rowOf(flat);
    for (const group of this.openGroups) {
      if (group.row === this.blank) group.row = row;
      group.add(row);
    }
  }

  close(scope: RowScope, stated: readonly StatedTotal[]): void {
    const code = this.codeByScope.get(scope);
    if (!code) return;
    const group = this.openGroups.pop() as Group;
    if (group.row === this.blank) group.row = this.rowOf({ cells: [], own: [], line: 0 });
    // The parser's callbacks cannot pause, so this runs to its end at once.
    Array.from(group.end() ?? []);
    for (const [index, text, line] of stated) {
      const { template, exact } = scope.totalChecks[index];
      const actual = attempt(() => code.values[index](group));
      if (actual instanceof BadValue) throw new InputError(actual.code, actual.message, { line, hint: actual.hint });
      if (agrees(text.trim(), actual)) continue;
      const total = template.parts.flatMap((part) => (typeof part === "string" ? [] : part.source)).join(", ");
      if (exact) {
        const message = `the document has ${quoted(text)} for ${total}, but its rows give ${quoted(textOf(actual))}`;
        throw new InputError("TOTAL_DIFFERS", message, {
          line,
          hint: "Fix the total, or the row that is wrong or missing.",
        });
      }
      const message = `${total} is not what the rows give; it may count rows that the document leaves out`;
      this.warnings.add("TOTAL_DIFFERS", message, line);
    }
  }

  private rowOf({ cells, line }: FlatRow): Row {
    const texts = this.used.map((column) => (column && cells[column.index]) || "");
    const row = this.storeRow(texts, line);
    row.values = [];
    for (const { column, compute, reader, slot } of this.fields) {
      try {
        const start = column < 0 ? 0 : row.startOf(column);
        const end = column < 0 ? 0 : start + row.lengthOf(column);
        row.values.push(compute ? reader.convert(compute(row)) : reader.read(row.block.bytes, start, end));
      } catch (thrown) {
        const { code, message, hint } = asBadValue(thrown);
        // A required cell may be absent from this row's layout. The CSV writer knows the layout, and checks that.
        if (!compute && !texts[column]) row.values.push(null);
        else throw new InputError(code, message, { line, column: slot.label, hint });
      }
    }
    return row;
  }

  /** Unlike `Row.ofTexts`, this shares a block among rows, since an allocation costs more than adding up a row. */
  private storeRow(texts: readonly string[], line: number): Row {
    const size = texts.reduce((sum, text) => sum + text.length * 3 + CELL_SIZE * 4, READ_SLACK);
    if (this.free + size > this.block.bytes.length) {
      this.block = Block.allocate(Math.max(size, BLOCK_BYTES));
      this.free = 0;
    }
    const { block } = this;
    const at = this.free / 4;
    let end = this.free + texts.length * CELL_SIZE * 4;
    const row = new Row(block, at, end, end, line);
    texts.forEach((text, column) => {
      const length = text === "" ? 0 : block.bytes.write(text, end);
      block.cells[at + column * CELL_SIZE] = end;
      block.cells[at + column * CELL_SIZE + 1] = length << LENGTH_SHIFT;
      end += length;
    });
    this.free = (end + 3) & ~3;
    return row;
  }
}

function agrees(text: string, actual: Value): boolean {
  if (text === textOf(actual).trim()) return true;
  if (actual instanceof Moment) return Moment.parse(actual.kind, text)?.compare(actual) === 0;
  const stated = Decimal.parse(text);
  if (!stated || !isNumeric(actual)) return false;
  if (actual instanceof Decimal) return stated.compare(actual) === 0;
  return Math.abs(toDouble(stated) - actual) <= DOUBLE_TOLERANCE * Math.abs(actual);
}
