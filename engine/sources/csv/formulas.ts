// Cells that a spreadsheet would run, and the apostrophe that keeps it from doing so.

export function startsFormula(text: string): boolean {
  return /^[=+\-@\t\r]/.test(text);
}

/** A text that already starts like this gets one more apostrophe, so that taking one off is always right. */
export function isEscapedFormula(text: string): boolean {
  return /^'+[=+\-@\t\r]/.test(text);
}

/** Whether the record has the cell in quotes. A cell's own quotes and escapes are spelled otherwise there. */
export function standsQuoted(text: string, record: string, quote: string): boolean {
  return quote !== "" && record.includes(quote + text.split(quote, 1)[0].split("\\", 1)[0]);
}

/** `column` counts from 1. */
export function unescapedMessage(column: number): string {
  return `the apostrophe that keeps a spreadsheet from running cell ${column} as a formula was dropped. Set input.unescapeFormulas to settle it.`;
}

/**
 * Unmarshalling marks a file whose cells it has guarded, by quoting the header's last name. A header that also has
 * needless quotes around its first is from a program that quotes everything.
 */
export function isMarkedAsGuarded(
  { raw, cells }: { raw: string; cells: string[] },
  quote: string,
  comment?: string,
): boolean {
  const isPlain = /^[\p{L}\p{N}_]+( [\p{L}\p{N}_]+)*$/u.test(cells[0]) && !(comment && cells[0].startsWith(comment[0]));
  return quote !== "" && raw.endsWith(quote) && !(cells.length > 1 && isPlain && raw.startsWith(quote));
}
