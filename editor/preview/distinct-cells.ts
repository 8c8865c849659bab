// The different texts of one column, which the user translates to a code list.
import { Warnings } from "../../engine/base/warnings.ts";
import { cellTextsOf } from "../../engine/sources/batch.ts";
import { openInput } from "../../engine/sources/open.ts";
import { tempFiles } from "../../library/temp-files.ts";
import { open } from "../mapping/open.ts";
import type { Project } from "../project.ts";
import type { AnswerOf, RequestOf } from "../protocol.ts";
import { firstRows, isSkipped } from "./first-rows.ts";

/** Far more than the preview reads, since a code that only a late row has would fail the conversion. */
const MAX_ROWS = 200_000;
const MAX_CELLS = 200;

export async function distinctCells(
  project: Project,
  { text, column }: RequestOf<"distinctCells">,
): Promise<AnswerOf<"distinctCells">> {
  const settings = (await open(project, text)).definition.input;
  const input = await openInput(project.source().chunks, settings, new Warnings(), { temp: tempFiles() });
  const position = input.layout.columns.indexOf(column);
  const cells = new Set<string>();
  let isComplete = true;
  const onCut = (): void => {
    isComplete = false;
  };
  try {
    for await (const batch of firstRows(input.batches(), MAX_ROWS, onCut)) {
      for (let index = 0; index < batch.count; index++) {
        const cell = isSkipped(batch, index) ? "" : (cellTextsOf(batch, index)[position] ?? "");
        if (cell === "" || settings.nulls.includes(cell) || cells.has(cell)) continue;
        if (cells.size === MAX_CELLS) return { cells: [...cells], isComplete: false };
        cells.add(cell);
      }
    }
    return { cells: [...cells], isComplete };
  } finally {
    await input.close();
  }
}
