// The names of cells, such as `C7`.

/** Excel's and LibreOffice's most. */
export const MAX_COLUMNS = 16_384;
export const MAX_ROWS = 16_777_216;

/** Counts from 0, so it is -1 if the reference starts with no letter. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < reference.length; at++) {
    const letter = (reference.charCodeAt(at) | 0x20) - 0x60;
    if (letter < 1 || letter > 26) break;
    column = column * 26 + letter;
  }
  return column - 1;
}

/** `column` counts from 0, and `row` from 1. */
export function referenceOf(column: number, row: number): string {
  let letters = "";
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26)) {
    letters = String.fromCharCode(0x41 + ((rest - 1) % 26)) + letters;
  }
  return `${letters}${row}`;
}
