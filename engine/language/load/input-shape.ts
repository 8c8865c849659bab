// The settings of a mapping's `input`, with their shapes.
import * as z from "zod/mini";
import { anyNumberOf, described, flag, key, listOf, text, whole, word } from "./shapes.ts";

const mark = z.string().check(z.regex(/^[^\r\n]?$/u, { error: 'one character, or "" for none' }));
const delimiter = z.string().check(z.regex(/^[^\r\n]+$/, { error: "one or more characters, without a line break" }));
const GIB = 1024 ** 3;

export const INPUT = z.strictObject({
  delimiter: key(
    delimiter,
    "What stands between cells, or tab, comma, semicolon, pipe or space. Detected when absent.",
  ),
  quote: key(mark, 'The character around quoted cells, or "" for none. Detected when absent.'),
  escape: key(mark, "The character before a quote inside a quoted cell. Detected when absent."),
  encoding: key(word, "Such as utf-8 or windows-1252. Detected when absent."),
  skip: key(whole(0), "Lines above the header. Detected when absent."),
  skipLast: key(whole(0), "Records to drop at the end."),
  table: key(whole(1), "Which table to read, from 1, in a file that holds several."),
  comment: key(word, "The prefix of comment lines."),
  header: key(z.union([flag, listOf(word)]), "Whether the file has a header, or the names for a file that has none."),
  trim: key(flag, "Trim cells that are not quoted. True by default."),
  nulls: key(anyNumberOf(text), "Cell texts that mean empty."),
  quotedNulls: key(flag, "A quoted cell can be empty, or one of nulls. If false, it is always text."),
  ignore: key(anyNumberOf(word), "Columns that ${*} leaves out."),
  shortRows: key(z.enum(["reject", "pad"]), "What becomes of a row with too few cells."),
  longRows: key(z.enum(["reject", "trim"]), "What becomes of a row with empty surplus cells that other rows lack."),
  unescapeFormulas: key(
    flag,
    "Drop the apostrophe of a quoted cell such as '=1+1. By default only in a file from unmarshal.",
  ),
  records: key(
    z.strictObject({
      by: described(whole(1), "The position of the cell that picks the layout."),
      layouts: described(z.record(text, listOf(word)), "The names of the columns, for each text of that cell."),
    }),
    "Several layouts in one file with no header.",
  ),
  sheet: key(z.union([whole(1), word]), "The sheet of a workbook: its name, or its position from 1."),
  member: key(word, "The file to read in a zip archive that holds several."),
  widths: key(
    z.union([listOf(whole(1)), z.record(text, listOf(whole(1)))]),
    "The characters in each column of a fixed-width file. With records, a list for each layout.",
  ),
  limits: key(
    z.strictObject({
      cellBytes: key(whole(1, GIB / 4), "The largest cell."),
      recordBytes: key(whole(1, GIB), "The largest record."),
      columns: key(whole(1), "The most columns."),
      unpackedBytes: key(whole(1), "The most that a zip archive or a workbook may unpack to."),
    }),
    "Past one of these, the file is refused.",
  ),
});
