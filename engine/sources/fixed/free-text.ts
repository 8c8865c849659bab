// Finds the titles and notes of a fixed-width file, which take no notice of its columns. Cut at the widths, they would
// look like a header or a row, so they are given to detection whole.
import type { InputSettings } from "../settings.ts";
import { hasNames, neededNames } from "../table/expected.ts";
import { cellsAt, charactersOf, slice } from "./characters.ts";
import type { Line } from "./lines.ts";

const MAX_TITLE_LINES = 10;
const NUMBER_OR_DATE = /^\P{L}*$/u;
const WORD = /\p{L}{2}/u;
/** Three words or more, or a key and its value. */
const PHRASE = /\S \S+ \S|: \S/;
const PADDING = /\S\s{2,}\S/;

export class FreeText {
  /** How many of the first lines stand above the header. */
  readonly titleCount: number;
  private readonly edges: readonly number[];
  /** The columns in which most of the first lines have a number or a date. */
  private readonly valueColumns: number[];
  private readonly neededNames: string[][];
  /** The numbers of the lines that are free text, or are not, whatever they look like. */
  private readonly known = new Map<number, boolean>();

  /** `first` are the file's first lines below `input.skip`, without comments and blank ones. */
  constructor(edges: readonly number[], first: readonly Line[], settings: InputSettings) {
    const { header, skip, records, expected } = settings;
    this.edges = edges;
    this.valueColumns = records ? [] : valueColumnsOf(first, edges);
    this.neededNames = neededNames(expected?.columns ?? []);
    this.titleCount = header === true && skip === undefined ? this.countTitles(first) : 0;
    for (const { number } of first.slice(0, this.titleCount)) this.known.set(number, true);
    if (skip !== undefined && first.length > 0) this.known.set(first[0].number, false);
  }

  /** `cells` are the line's, as cut at the widths. */
  includes(line: Line, cells: readonly string[]): boolean {
    return this.known.get(line.number) ?? this.isSentence(line, cells);
  }

  /**
   * Whether a line has words where rows have numbers, and runs on with single spaces. A header whose names fill their
   * columns can do so too, but then the mapping's names tell it.
   */
  private isSentence(line: Line, cells: readonly string[]): boolean {
    return (
      this.valueColumns.some((column) => WORD.test(cells[column])) &&
      PHRASE.test(line.text) &&
      !PADDING.test(line.text) &&
      cells.some((cell) => cell.trim().includes(" ")) &&
      this.textsAtEdges(line).some((text) => /^\S\S$/u.test(text) && !/^\p{Ll}\p{Lu}$/u.test(text)) &&
      !hasNames(cells, this.neededNames)
    );
  }

  /**
   * Besides a sentence, a first line is a title if it ends before the last column, or if a word of it runs across
   * columns and a blank line follows.
   */
  private countTitles(lines: readonly Line[]): number {
    const { edges } = this;
    let count = 0;
    for (const [index, line] of lines.slice(0, Math.min(MAX_TITLE_LINES, lines.length - 1)).entries()) {
      const characters = charactersOf(line.text.trimEnd());
      const isTitle = characters.length <= edges[edges.length - 2] || this.isSentence(line, cellsAt(characters, edges));
      if (!isTitle && !this.textsAtEdges(line).some((text) => /^\S\S$/u.test(text))) break;
      const isAboveBlank = lines[index + 1].number > line.number + 1;
      if (isAboveBlank || (isTitle && count === index)) count = index + 1;
    }
    return count;
  }

  /** The two characters around each edge between columns. */
  private textsAtEdges({ text }: Line): string[] {
    const characters = charactersOf(text);
    return this.edges.slice(1, -1).map((edge) => slice(characters, edge - 1, edge + 1));
  }
}

function valueColumnsOf(lines: readonly Line[], edges: readonly number[]): number[] {
  const isValue = (cell: string): boolean => /\d/.test(cell) && NUMBER_OR_DATE.test(cell);
  // Titles and the header must not outnumber the rows of a short file, so only lines with some value count.
  const rows = lines.map(({ text }) => cellsAt(charactersOf(text), edges)).filter((cells) => cells.some(isValue));
  const columns = edges.slice(1).map((_, column) => column);
  return columns.filter((column) => 2 * rows.filter((cells) => isValue(cells[column])).length > rows.length);
}
