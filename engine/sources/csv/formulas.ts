// Cells that a spreadsheet would run as formulas, and the leading apostrophe that guards against that.

export function startsFormula(text: string): boolean {
  return /^[=+\-@\t\r]/.test(text);
}

/** Guarding adds one more apostrophe to a text that already starts like this, so removing one is always right. */
export function isEscapedFormula(text: string): boolean {
  return /^'+[=+\-@\t\r]/.test(text);
}

/** Whether the cell is quoted in the record. Only the text before its first quote or escape can be compared. */
export function standsQuoted(text: string, record: string, quote: string): boolean {
  return quote !== "" && record.includes(quote + text.split(quote, 1)[0].split("\\", 1)[0]);
}

/** `column` counts from 1. */
export function unescapedMessage(column: number): string {
  return `the apostrophe that keeps a spreadsheet from running cell ${column} as a formula was dropped. Set input.unescapeFormulas to settle it.`;
}
