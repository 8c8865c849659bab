// A checked plan with its generated code, ready to take the rows of one file or of any range of it.

import type { DocumentCode } from "../codegen/document.ts";
import { generateDocument } from "../codegen/document.ts";
import { type FieldCode, generateReadFields, type ReadFields } from "../codegen/fields.ts";
import type { CodeGenerator } from "../codegen/generator.ts";
import { Frame } from "../codegen/runtime/frame.ts";
import { Group } from "../codegen/runtime/group.ts";
import type { LoopCode } from "../codegen/runtime/loop.ts";
import { groupsOf, testRows } from "../codegen/runtime/loop.ts";
import { totalsAt } from "../plan/dependencies.ts";
import { DOCUMENT_DEPTH } from "../plan/expr.ts";
import { outermostLoops } from "../plan/nodes.ts";
import type { Plan, PlannedField } from "../plan/plan.ts";
import type { Cursor } from "../store/cursor.ts";
import { mapCursor } from "../store/cursor.ts";
import { Row } from "../store/row.ts";
import type { Blame } from "../store/row-errors.ts";
import { Rows } from "../store/rows.ts";
import type { FieldContext } from "../values/field.ts";
import { compileField } from "../values/field.ts";
import type { CheckedPlan } from "./mapping/checked-plan.ts";
import type { Session } from "./session.ts";

export function fieldCodeOf(field: PlannedField, generator: CodeGenerator, context: FieldContext): FieldCode {
  const { definition, expr } = field;
  const reader = compileField(definition, { ...context, computed: expr?.type });
  return { ...field, reader, compute: expr && generator.valueOfRow(expr) };
}

export class Executable {
  readonly checked: CheckedPlan;
  readonly plan: Plan;
  readonly session: Session;
  readonly generator: CodeGenerator;
  readonly fields: FieldCode[];
  /** It reads the fields that it needs. */
  readonly where: { readFields: ReadFields; test(row: Row): boolean } | undefined;
  /** Reads those that `where` does not. */
  readonly readFields: ReadFields;
  /** The tests of the repeats that stand inside no other. */
  readonly outermost: LoopCode[];
  private documentCode: DocumentCode | undefined;

  /** `contextOf` gives what a field's reader is made with. */
  constructor(
    checked: CheckedPlan,
    generator: CodeGenerator,
    session: Session,
    contextOf: (field: PlannedField) => FieldContext,
  ) {
    const { plan } = checked;
    this.checked = checked;
    this.plan = plan;
    this.session = session;
    this.generator = generator;
    this.fields = plan.fields.map((field) => fieldCodeOf(field, generator, contextOf(field)));
    const neededByWhere = this.fields.slice(0, plan.where?.fields ?? 0);
    this.where = plan.where && {
      readFields: generateReadFields(generator.context, neededByWhere),
      test: generator.testOfRow(plan.where.test),
    };
    this.readFields = generateReadFields(generator.context, this.fields.slice(neededByWhere.length));
    this.outermost = outermostLoops(plan.root).map((loop) => generator.loop(loop));
  }

  /** Whoever only looks for the places to cut a file never needs it. */
  get document(): DocumentCode {
    const { plan, programs, holding } = this.checked;
    this.documentCode ??= generateDocument(this.generator, plan, programs, holding);
    return this.documentCode;
  }

  /** Stands for the first row of a document that has none, or whose rows were converted elsewhere. */
  blankRow(original = "", line = 0): Row {
    const { columns, fields } = this.plan;
    const row = Row.ofTexts(new Array<string>(columns.length).fill(""), original, line);
    row.values = fields.map(() => null);
    return row;
  }

  /** Stands for the document where an outermost `$if` reads nothing of it. */
  blankFrame(): Frame {
    return new Frame(undefined, this.blankRow());
  }

  /** What the `$if` of an outermost repeat may read, where that is tested with nothing written. */
  async documentFrame(rows: Rows): Promise<Frame> {
    const { generator, plan, session } = this;
    const document = new Group(generator.group(plan.totals), undefined, rows.first() ?? this.blankRow(), rows);
    if (this.outermost.some(({ loop: { pick } }) => pick && totalsAt(DOCUMENT_DEPTH, pick).length > 0)) {
      await session.pacer.finish(document.addAll(rows.cursor()));
      const ending = document.end();
      if (ending) await session.pacer.finish(ending);
    }
    return document;
  }

  /**
   * The rows of each outermost element: what a split never divides, and what a bad row can take along. Every row is
   * in one, also those that the repeat's `$if` does not pick, since totals count them.
   */
  async unitsOf(code: LoopCode | undefined, document: Frame, blame: Blame): Promise<Cursor<Rows>> {
    const { pacer, workspace } = this.session;
    const rows = document.rows().cursor();
    if (!code || code.loop.kind === "row") return mapCursor(rows, (row) => new Rows([row]));
    // Groups by key take every row, so their `$if` is not needed here.
    const tests = code.loop.kind === "group" ? { ...code, pick: undefined } : code;
    const verdicts = await pacer.finish(testRows(tests, document, document.rows(), pacer, blame));
    return groupsOf(code.loop, rows, verdicts, workspace);
  }
}
