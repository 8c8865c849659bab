// Runs the mapping's rules on every document of an input, before any of them is written.

import { BadValue, InputError } from "../../base/errors.ts";
import type { BrokenRule } from "../../base/report.ts";
import type { RuleSet } from "../../rules/compile/rule-set.ts";
import { placeOf } from "../../schema/read/xml.ts";
import { filterCursor } from "../../store/cursor.ts";
import { LineSet } from "../../store/line-set.ts";
import type { Row } from "../../store/row.ts";
import { RowCollector, type Rows } from "../../store/rows.ts";
import type { Executable } from "../executable.ts";
import type { Outputs } from "../outputs.ts";
import { rejectsDocuments } from "../reject-policy.ts";
import type { RowLog } from "../row-log.ts";
import type { PartNames } from "../split/names.ts";
import { partitionsOf } from "../split/partitions.ts";
import { partCutterOf } from "../split/write.ts";
import { BrokenRules, linesOf, rulesAre } from "./broken-rules.ts";
import { type Breach, DocumentCheck } from "./document-check.ts";

export class RulesCheck {
  private readonly executable: Executable;
  private readonly log: RowLog;
  private readonly check: DocumentCheck;
  private readonly broken = new BrokenRules();

  constructor(executable: Executable, ruleSets: readonly RuleSet[], log: RowLog) {
    this.executable = executable;
    this.log = log;
    this.check = new DocumentCheck(executable, ruleSets);
  }

  /** Those found so far, for the report. */
  brokenRules(): BrokenRule[] {
    return this.broken.list();
  }

  /** The rows that are left once the documents that break a rule are set aside. If they may not be, this throws. */
  async goodRows(all: Rows, outputs: Outputs, names: PartNames | undefined): Promise<Rows> {
    const { executable } = this;
    const { plan, session } = executable;
    const setsAside = rejectsDocuments(plan);
    const cutter = partCutterOf(executable, outputs);
    const rejected = new LineSet();
    const hasRows = all.count > 0;
    for await (const partition of partitionsOf(executable, all)) {
      const { serial } = session;
      const errors: Breach[] = [];
      await cutter.forEachPart(partition, async (rows) => {
        const found = await this.check.breachesIn(rows);
        const document = found.length > 0 ? await names?.preview(rows) : undefined;
        this.broken.add(found.map((breach) => ({ ...breach, document })));
        if (setsAside) for (const breach of found) if (!breach.isWarning) errors.push(breach);
        session.serial++;
      });
      if (errors.length === 0) continue;
      this.reject(partition, errors, rejected);
      // The next document is checked with the number that it will be written with.
      session.serial = serial;
    }
    session.serial = 1;
    session.part = 1;
    if (!setsAside) this.failOnErrors();
    this.warn();
    if (hasRows) this.warnOfUnusedSets();
    if (rejected.size === 0) return all;
    const kept = filterCursor(all.cursor(), (row) => !rejected.has(row.line));
    const left = new RowCollector(session.workspace).addAll(kept).finish();
    all.dispose();
    return left;
  }

  /** A row gets the rules that it broke. The first row also gets those that no row did. */
  private reject(partition: Rows, errors: Breach[], rejected: LineSet): void {
    const byLine = new Map<number, BrokenRules>();
    for (const breach of errors) {
      const line = breach.line ?? (partition.first() as Row).line;
      byLine.set(line, byLine.get(line) ?? new BrokenRules());
      byLine.get(line)?.add([breach]);
    }
    const [firstLine] = [...byLine.keys()].sort((a, b) => a - b);
    const takenAlong = new BadValue(`its document breaks a rule, on line ${firstLine}`, undefined, "DOCUMENT_REJECTED");
    // The rows that broke rules go first, so that TOO_MANY_REJECTS names a rule if it can.
    for (const wasBreaking of [true, false]) {
      const rows = filterCursor(partition.cursor(), (row) => byLine.has(row.line) === wasBreaking);
      for (let row = rows.next(); row; row = rows.next()) {
        const own = byLine.get(row.line)?.list();
        rejected.add(row.line);
        this.log.withdraw(row, own ? new BadValue(linesOf(own).join("; "), undefined, "RULE_BROKEN") : takenAlong);
      }
    }
  }

  private failOnErrors(): void {
    const rules = this.broken.list("error");
    if (rules.length === 0) return;
    const { line, mapping } = rules[0].places[0];
    const setAside = " Or set errors.reject: document and errors.maxRejects, to put such documents aside.";
    const hint = `Correct those rows, or the mapping.${this.executable.plan.split?.by.length ? setAside : ""}`;
    const message = [`${rulesAre(rules.length)} broken`, ...linesOf(rules)].join("\n");
    throw new InputError("RULE_BROKEN", message, { ...(line ? { line } : mapping), hint });
  }

  /** The rules for another syntax, or rules that lack their namespace, would pass every document. */
  private warnOfUnusedSets(): void {
    for (const { element } of this.check.unusedSets()) {
      const message = `no rule of ${placeOf(element).uri} applies to any node, so it checked nothing. Check that it is meant for this kind of document, and has its namespaces`;
      this.executable.session.warnings.add("RULES_UNUSED", message);
    }
  }

  private warn(): void {
    const rules = this.broken.list("warning");
    if (rules.length === 0) return;
    this.executable.session.warnings.merge({
      code: "RULE_WARNING",
      count: rules.reduce((sum, { count }) => sum + count, 0),
      line: rules[0].places[0].line,
      message: [`${rulesAre(rules.length)} not followed`, ...linesOf(rules)].join("\n"),
    });
  }
}
