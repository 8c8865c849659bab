// Opens a fixed-width file. Import this file with `await import()`.
import type { Warnings } from "../../base/warnings.ts";
import type { ByteReader } from "../byte-reader.ts";
import { decodedText } from "../csv/detect/text.ts";
import type { OpenedInput } from "../records.ts";
import { openRows } from "../rows/open.ts";
import type { SourceRow } from "../rows/row.ts";
import type { InputSettings, Widths } from "../settings.ts";
import { LineCutter } from "./cutter.ts";
import { type Line, linesOf } from "./lines.ts";

export async function openFixedWidth(
  file: ByteReader,
  widths: Widths,
  settings: InputSettings,
  warnings: Warnings,
): Promise<OpenedInput> {
  const { reader, encoding } = await decodedText(file, settings, warnings);
  const input = await openRows(rowsOf(reader, widths, settings, encoding), "fixed-width", settings, warnings);
  return {
    ...input,
    layout: { ...input.layout, encoding, fixedWidth: true },
    close: () => input.close().finally(() => reader.close()),
  };
}

async function* rowsOf(
  reader: ByteReader,
  widths: Widths,
  settings: InputSettings,
  encoding: string,
): AsyncGenerator<SourceRow[]> {
  const { comment, limits } = settings;
  const isComment = ({ text }: Line): boolean => Boolean(comment && text.startsWith(comment));
  let cutter: LineCutter | undefined;
  for await (const all of linesOf(reader, limits.recordBytes)) {
    // MS-DOS programs end a file with Ctrl-Z, on a line of its own.
    const lines = all.filter(({ text }) => text.trim() !== "" && text !== "\x1a");
    if (!cutter && !lines.every(isComment)) {
      const first = lines.filter((line) => !isComment(line));
      cutter = new LineCutter(widths, settings, encoding, first);
    }
    yield lines.map((line) =>
      cutter && !isComment(line)
        ? cutter.cut(line)
        : { line: line.number, cells: [], original: line.text, isComment: true },
    );
  }
}
