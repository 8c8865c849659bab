// Writes a split output: divides the rows by key, cuts each key's rows into parts, and writes each as a document.

import { InputError } from "../../base/errors.ts";
import { excerptOf } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { textOf } from "../../values/value.ts";
import { writeDocument } from "../document-writer.ts";
import type { Executable } from "../executable.ts";
import type { Outputs } from "../outputs.ts";
import type { PartIndex } from "./index-document.ts";
import type { PartNames } from "./names.ts";
import { keyRowOf, partitionsOf } from "./partitions.ts";
import { PartCutter } from "./parts.ts";

/** From one input. The name of each stays in memory and is listed in the report, and S3 takes a request for each. */
const MAX_DOCUMENTS = 250_000;

/** Gives the number of rows in all the documents. */
export async function writeSplit(
  executable: Executable,
  all: Rows,
  names: PartNames,
  outputs: Outputs,
  index: PartIndex | undefined,
): Promise<number> {
  const { document, plan, session } = executable;
  const by = plan.split?.by ?? [];
  const cutter = partCutterOf(executable, outputs);
  const partitions = partitionsOf(executable, all, {
    disposesRows: true,
    onDoubt: (row, message) => session.warnings.add("VALUE_DIFFERS", message, row.line),
  });
  let written = 0;
  for await (const partition of partitions) {
    const keyRow = keyRowOf(by, partition.cursor()) ?? executable.blankRow();
    await cutter.forEachPart(partition, async (rows) => {
      if (session.serial > MAX_DOCUMENTS) throw tooManyDocuments(rows);
      const path = await names.take(rows, keyRow);
      const sinks = outputs.open(path);
      await writeDocument(executable, document, sinks, rows);
      index?.add({
        path,
        line: rows.first()?.line ?? 0,
        rows: rows.count,
        keys: by.map((slot) => textOf(keyRow.valueAt(slot))),
        sinks,
      });
      written += rows.count;
      session.serial++;
    });
  }
  return written;
}

export function partCutterOf(executable: Executable, outputs: Outputs): PartCutter {
  return new PartCutter(executable, (rows) => measure(executable, rows, outputs));
}

async function measure(executable: Executable, rows: Rows, outputs: Outputs): Promise<number> {
  const { document } = executable;
  const sinks = outputs.openDiscarding();
  document.state.trial = true;
  await writeDocument(executable, document, sinks, rows);
  document.state.trial = false;
  return Math.max(...sinks.map(({ bytes }) => bytes));
}

function tooManyDocuments(rows: Rows): InputError {
  const first = rows.first();
  const message = `one input may make at most ${MAX_DOCUMENTS} documents, and this row starts another`;
  const hint = "Check output.split, or convert the data as several files.";
  return new InputError("TOO_MANY_DOCUMENTS", message, { line: first?.line, excerpt: first && excerptOf(first), hint });
}
