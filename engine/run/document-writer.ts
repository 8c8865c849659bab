// Drives the generated code of one document: gives it rows, and takes what it writes to the sinks.

import type { DocumentCode } from "../codegen/document.ts";
import { Group } from "../codegen/runtime/group.ts";
import type { Pending } from "../codegen/runtime/runtime.ts";
import { AT_FIRST_REPEAT } from "../codegen/runtime/runtime.ts";
import { FinalOutput } from "../store/output.ts";
import { copyRow } from "../store/page.ts";
import type { Row } from "../store/row.ts";
import type { Rows } from "../store/rows.ts";
import type { Executable } from "./executable.ts";
import type { Session } from "./session.ts";
import { discardingWriter, type SinkWriter } from "./sink-writer.ts";

export interface DocumentOptions {
  /** All the rows, where they are kept anyway. They must still be added. */
  rows?: Rows;
  /** It is a range of a file, so only the first repeat is written, and nothing around it. */
  isRange?: boolean;
}

interface FormatWriter {
  out: FinalOutput;
  sink: SinkWriter;
  /** Writes what stands around the repeats. */
  around: Pending;
}

export class DocumentWriter {
  readonly group: Group;
  /** How many rows it has been given. */
  rowCount = 0;
  private readonly code: DocumentCode;
  private readonly session: Session;
  private readonly formats: FormatWriter[];
  private readonly isRange: boolean;

  /** A format that has no sink of its own runs only for its checks. */
  constructor(executable: Executable, code: DocumentCode, sinks: SinkWriter[], options: DocumentOptions = {}) {
    const { session } = executable;
    const { rows, isRange = false } = options;
    this.code = code;
    this.session = session;
    this.isRange = isRange;
    code.usage?.startDocument();
    this.formats = code.writers.map((_, format) => {
      const out = new FinalOutput(session.segments, session.pacer);
      return { out, sink: sinks[format] ?? discardingWriter(), around: undefined };
    });
    const targets = this.formats.map(({ out }, format) => (isRange || code.streams[format] ? out : undefined));
    this.group = new Group(code.groupCode(targets), undefined, executable.blankRow(), rows);
  }

  /** The rows may be borrowed from the reader, until `group.detach()` is called. */
  async add(rows: Rows): Promise<void> {
    if (rows.count === 0) return;
    if (this.rowCount === 0) await this.start(rows.first() as Row);
    this.rowCount += rows.count;
    this.code.usage?.give(rows);
    await this.run(this.group.addAll(rows.cursor()));
  }

  async end(): Promise<void> {
    const { group, code } = this;
    await this.run(group.end());
    for (const [format, { out, sink, around }] of this.formats.entries()) {
      await this.run(this.isRange ? group.repeats[format].finish(out) : (around ?? code.writers[format](group, out)));
      out.seal();
      await this.drain();
      out.release();
      await sink.end();
    }
    group.close();
    const unused = code.state.trial ? undefined : code.usage?.warning();
    if (unused) this.session.warnings.merge(unused);
  }

  private async start(first: Row): Promise<void> {
    const { group, code } = this;
    group.row = copyRow(first, this.session.workspace.width);
    for (const [format, writer] of this.formats.entries()) {
      if (this.isRange || !code.streams[format]) continue;
      writer.around = code.writers[format](group, writer.out);
      await this.run(writer.around, AT_FIRST_REPEAT);
    }
  }

  /** Awaiting the sinks at each pause is the back-pressure. */
  private async run(pending: Pending, until?: typeof AT_FIRST_REPEAT): Promise<void> {
    for (let step = pending?.next(); step && !step.done; step = pending?.next()) {
      if (until !== undefined && step.value === until) return;
      await this.drain();
      await this.session.pacer.pause();
    }
  }

  private async drain(): Promise<void> {
    for (const { out, sink } of this.formats) {
      for (const chunk of out.drain()) {
        await sink.write(chunk);
        await this.session.pacer.pause();
      }
    }
  }
}

/** Writes a document whose rows are all at hand. */
export async function writeDocument(
  executable: Executable,
  code: DocumentCode,
  sinks: SinkWriter[],
  rows: Rows,
): Promise<void> {
  const writer = new DocumentWriter(executable, code, sinks, { rows });
  await writer.add(rows);
  await writer.end();
}
