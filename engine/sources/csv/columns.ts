/** Names unnamed columns by position and numbers repeated names, never making a name that the file already uses. */
export function columnNames(given: readonly string[]): string[] {
  const reserved = new Set(given);
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  return given.map((text, index) => {
    const base = text === "" ? `column${index + 1}` : text;
    let name = base;
    while (taken.has(name) || (name !== text && reserved.has(name))) {
      const repeat = (repeats.get(base) ?? 1) + 1;
      repeats.set(base, repeat);
      name = `${base}_${repeat}`;
    }
    taken.add(name);
    return name;
  });
}

/** The most common width. The widest wins a tie. */
export function usualWidth(widths: Iterable<number>): number {
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}
