// Writes `output.split.index`: the list of the parts is spelled as CSV, and converted by the index's own mapping.

import { InputError, quoted } from "../../base/errors.ts";
import type { Format } from "../../base/formats.ts";
import type { Sink } from "../../base/host.ts";
import type { Outcome, OutputName } from "../../base/report.ts";
import { PART_COLUMNS } from "../../language/split-settings.ts";
import { itemsIn } from "../../store/cursor.ts";
import { TEXTS } from "../../store/sorter.ts";
import { Spool } from "../../store/spool.ts";
import type { BareJob } from "../job.ts";
import type { BareMapping } from "../mapping/mapping.ts";
import type { Outputs } from "../outputs.ts";
import type { Session } from "../session.ts";
import { inChunks, type SinkWriter } from "../sink-writer.ts";
import type { PartNames } from "./names.ts";

/** A document that has been written. */
export interface WrittenPart {
  /** Without its extension. */
  path: string;
  /** Of its first row in the input. */
  line: number;
  rows: number;
  keys: string[];
  /** By format. */
  sinks: SinkWriter[];
}

/** Makes the conversion of a job. It is passed in, since the conversion is what uses this file. */
export type NewConversion = (job: BareJob) => { run(): Promise<void>; outcome(): Outcome };

export class PartIndex {
  private readonly mapping: BareMapping;
  private readonly session: Session;
  private readonly outputs: Outputs;
  /** By format, a line of CSV for each part. Each format has an index of its own files. */
  private readonly lists: Spool<string>[];
  /** For each line of those lists, from the second on, the input's line on which its part starts. */
  private readonly inputLines: number[] = [];

  constructor(mapping: BareMapping, session: Session, outputs: Outputs) {
    const { workspace } = session;
    this.mapping = mapping;
    this.session = session;
    this.outputs = outputs;
    this.lists = outputs.formats.map(() => new Spool(workspace, TEXTS, workspace.budget / 64));
  }

  /** Call it while the session still has the part's numbers. */
  add({ path, line, rows, keys, sinks }: WrittenPart): void {
    const { serial, part } = this.session;
    for (const [at, format] of this.outputs.formats.entries()) {
      const file = path + this.outputs.extensionOf(format);
      const values = { file, name: path, serial, part, rows, bytes: sinks[at].bytes, sha256: sinks[at].sha256() };
      const cells = [...PART_COLUMNS.map((column) => String(values[column])), ...keys];
      this.lists[at].add(`${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(",")}\n`);
    }
    // A key with line breaks takes several lines of the list.
    for (const _ of keys.join().split(/\r\n?|\n/)) this.inputLines.push(line);
  }

  async write(names: PartNames, newConversion: NewConversion): Promise<void> {
    const { context, temp, memoryBudget, signal, maxPartPathBytes } = this.outputs.job;
    for (const [at, format] of this.outputs.formats.entries()) {
      const conversion = newConversion({
        mapping: this.mapping,
        formats: [format],
        input: chunksOf(this.lists[at]),
        openOutput: (name) => this.open(name, format, names),
        context,
        preamble: this.session.layout?.preamble,
        temp,
        memoryBudget,
        signal,
        maxPartPathBytes,
      });
      await conversion.run().catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        const { code, message, line, column, hint } = error;
        // No part can be left out of the index, so the usual advice to allow rejects does not apply.
        const fix = hint?.replace(/(^Fix the cell, or| Or) set errors\.maxRejects.*/, "") || undefined;
        throw new InputError(code, `in the index, ${message}`, { line: this.inputLine(line), column, hint: fix });
      });
      this.lists[at].dispose();
      for (const warning of at === 0 ? conversion.outcome().warnings : []) {
        const message = `in the index, ${warning.message}`;
        this.session.warnings.merge({ ...warning, message, line: this.inputLine(warning.line) });
      }
    }
  }

  private open(output: OutputName, format: Format, names: PartNames): Sink {
    const name = (output.part ?? "").slice(0, -this.outputs.extensionOf(format).length);
    const line = names.lineOf(name);
    if (line === undefined && !/^part-\d{5,}$/i.test(name)) return this.outputs.add({ ...output, isIndex: true })();
    const owner = line === undefined ? "is kept for the parts" : `is that of the document that starts on line ${line}`;
    throw new InputError("DUPLICATE_NAME", `the name ${quoted(name)} ${owner}`, {
      hint: "Change output.split.index.name.",
    });
  }

  private inputLine(listLine: number | undefined): number | undefined {
    return (listLine && this.inputLines[listLine - 2]) || undefined;
  }
}

async function* chunksOf(list: Spool<string>): AsyncIterable<Uint8Array> {
  // The mapping skips this line. Without it, a list of no parts would be refused as an empty file.
  yield Buffer.from("parts\n");
  for (const chunk of inChunks(itemsIn(list.cursor(0, list.count)))) yield Buffer.from(chunk);
}
