/** The lines of a table, with each column as wide as its widest cell. */
export function alignedColumns(rows: string[][]): string[] {
  const widths: number[] = [];
  for (const cells of rows) {
    for (const [column, text] of cells.entries()) widths[column] = Math.max(widths[column] ?? 0, text.length);
  }
  return rows.map((cells) =>
    cells
      .map((text, column) => text.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}
