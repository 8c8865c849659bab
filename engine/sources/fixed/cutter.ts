// Cuts the lines of a fixed-width file into cells, and finds those that are too short or too long.
import { BadValue, InputError, quoted } from "../../base/errors.ts";
import { badEncoding } from "../csv/faults.ts";
import { SourceRow } from "../rows/row.ts";
import type { InputSettings, Widths } from "../settings.ts";
import { type Characters, cellsAt, charactersOf, slice } from "./characters.ts";
import { FreeText } from "./free-text.ts";
import type { Line } from "./lines.ts";

interface LineLayout {
  /** The text of the cell that picks it, or "" in a file with one layout. */
  key: string;
  /** Where each column starts, and where the last one ends. */
  edges: number[];
  /** The file's first lines show that the spaces at the end of these lines were left out. */
  isStripped: boolean;
}

export class LineCutter {
  private readonly layouts: LineLayout[];
  private readonly settings: InputSettings;
  private readonly encoding: string;
  private readonly freeText: FreeText;

  /** `first` are the file's first lines, without comments and blank ones. */
  constructor(widths: Widths, settings: InputSettings, encoding: string, first: readonly Line[]) {
    this.settings = settings;
    this.encoding = encoding;
    const lists: [string, number[]][] = Array.isArray(widths) ? [["", widths]] : [...widths];
    // A line that starts with "HD" also starts with "H", so the longer key is tried first.
    this.layouts = lists
      .map(([key, own]) => ({ key, edges: edgesOf(own), isStripped: false }))
      .sort((a, b) => b.key.length - a.key.length);
    const lines = first.filter(({ number }) => number > (settings.skip ?? 0));
    if (lines.length === 1 && !settings.records) refuseJoinedRecords(lines[0], this.layouts[0]);
    this.freeText = new FreeText(this.layouts[0].edges, lines, settings);
    // A last line with no line break may have been cut off, so it does not show how the others are written.
    const ended = lines
      .slice(settings.header === true ? this.freeText.titleCount + 1 : 0)
      .filter(({ isEnded }) => isEnded);
    const data = ended.map(({ text }) => charactersOf(text));
    for (const layout of this.layouts) {
      const own = data.filter((characters) => this.layoutOf(characters) === layout);
      layout.isStripped = showsStripping(own, layout);
    }
  }

  cut(source: Line): SourceRow {
    const { number: line, text: original, isValid } = source;
    const characters = charactersOf(original);
    const layout = this.layoutOf(characters);
    const { edges } = layout ?? this.layouts[0];
    const padded = cellsAt(characters, edges);
    const cells = this.settings.trim ? padded.map((text) => text.trim()) : padded;
    const row = new SourceRow(line, cells);
    row.original = original;
    if (!isValid) row.fault = badEncoding(this.encoding);
    else row.fault = layout ? this.lengthFault(characters, layout) : this.unknownLayout(characters);
    if (this.freeText.includes(source, cells)) row.detectionCells = [original];
    // The last name of a header may be longer than its column.
    else if (row.fault) row.detectionCells = cells.with(-1, slice(characters, edges[edges.length - 2]));
    return row;
  }

  private layoutOf(characters: Characters): LineLayout | undefined {
    if (!this.settings.records) return this.layouts[0];
    return this.layouts.find((layout) => this.keyIn(characters, layout) === layout.key);
  }

  private keyIn(characters: Characters, { edges }: LineLayout): string {
    const { records, trim } = this.settings;
    const by = records?.by ?? 1;
    const text = slice(characters, edges[by - 1], edges[by]);
    return trim ? text.trim() : text;
  }

  private unknownLayout(characters: Characters): BadValue {
    const known = this.layouts.map(({ key }) => quoted(key)).join(", ");
    const message = `${quoted(this.keyIn(characters, this.layouts[0]))} is none of the record layouts ${known}`;
    const hint = "Correct it, or add a layout under input.records.layouts and input.widths.";
    return new BadValue(message, hint, "UNKNOWN_LAYOUT");
  }

  private lengthFault(characters: Characters, { edges, isStripped }: LineLayout): BadValue | undefined {
    const { length } = characters;
    const total = edges[edges.length - 1];
    if (length === total) return undefined;
    const lengths = `the line has ${length} character${length === 1 ? "" : "s"}, but the widths add up to ${total}`;
    if (length > total) {
      const rest = slice(characters, total).trim();
      const hint = "Shorten the cell that is too long, or correct input.widths.";
      return rest === "" ? undefined : new BadValue(`${lengths}; ${quoted(rest)} is left over`, hint, "LONG_ROW");
    }
    if (this.settings.shortRows === "pad" || (isStripped && length > edges[edges.length - 2])) return undefined;
    const hint =
      "Complete the line. If it lacks only spaces at its end, set input.shortRows to pad. input.skipLast drops a footer.";
    return new BadValue(lengths, hint, "SHORT_ROW");
  }
}

function edgesOf(widths: readonly number[]): number[] {
  const edges = [0];
  for (const width of widths) edges.push(edges[edges.length - 1] + width);
  return edges;
}

/** Taken for a header, the only line of a file that has no line breaks would give an empty document. */
function refuseJoinedRecords({ number: line, text }: Line, { edges }: LineLayout): void {
  const total = edges[edges.length - 1];
  const { length } = charactersOf(text.trimEnd());
  // A header's last name may be too long, but it would not reach the last column of a second record.
  if (length <= total + edges[edges.length - 2]) return;
  const message = `the file is one line of ${length} characters, but the widths add up to ${total}`;
  throw new InputError("LONG_ROW", message, {
    line,
    hint: "End each record with a line break, or correct input.widths.",
  });
}

/**
 * A line that ends inside its last column has lost either spaces or a part of its value. It was spaces if many lines
 * end so, and no line fills that column up with spaces or leading zeros.
 */
function showsStripping(lines: readonly Characters[], { edges }: LineLayout): boolean {
  const [start, end] = edges.slice(-2);
  if (lines.some((line) => /^ | $|^0\d+$/.test(slice(line, start, end)))) return false;
  return 3 * lines.filter(({ length }) => length < end).length > lines.length;
}
