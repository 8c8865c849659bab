// What cells and rows look like, for detecting headers and footers. These never decide the type of a value.

/** This many rows show what a column holds. */
export const ROWS_COMPARED = 20;

const NUMBER_OR_DATE = /^[-+−(]?[$€£¥]? ?[-+]?[.,]?\d[\d.,:/'’\s-]*(e[-+]?\d+|T[\d:.+-]+Z?|[AP]M|[%$€£¥)])?$/i;
const NO_VALUE = /^([-–—?.]*|n\/?a|n\.a\.|nan|null|nil|none|unknown|missing|tb[cd]|#.*)$/i;
const NOTE =
  /^(#|\/\/|\*|©|-- |[^\s\d:,;|][^\d:,;|]{0,30}:( |$)|\(?\d+ (rows?|records?)\b|(exported|generated|printed|downloaded|created|report generated) (on|at|by|from|with|\d)|copyright |end of (report|file|data|export|list))/i;

export function isNumeric(cell: string): boolean {
  return cell.length < 60 && NUMBER_OR_DATE.test(cell.trim());
}

/** Whether a cell holds words, as opposed to a number, a date or a placeholder such as `n/a`. */
export function holdsWords(cell: string): boolean {
  return !isNumeric(cell) && !NO_VALUE.test(cell.trim());
}

export function isNote(cell: string): boolean {
  return NOTE.test(cell.trim());
}

/** Whether a row is a Markdown code fence. */
export function isFence(cells: readonly string[]): boolean {
  return /^(`{3,}|~{3,}) ?[\w-]*$/.test(cells[0].trim()) && filled(cells).length === 1;
}

export function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}

export function wordCount(cell: string): number {
  return cell.match(/\S+/g)?.length ?? 0;
}

/** For each column, whether it holds numbers or dates and hardly any words. */
export function typedColumns(rows: readonly (readonly string[])[], width: number): boolean[] {
  const numbers = new Array<number>(width).fill(0);
  const words = new Array<number>(width).fill(0);
  for (const cells of rows) {
    for (let column = 0; column < Math.min(width, cells.length); column++) {
      if (isNumeric(cells[column])) numbers[column]++;
      else if (holdsWords(cells[column])) words[column]++;
    }
  }
  return numbers.map((count, column) => count > 9 * words[column]);
}
