const SURROGATE = /[\ud800-\udfff]/;

/** A line that is indexed by character. A string will do, unless some character takes two of its places. */
export type Characters = string | string[];

export function charactersOf(text: string): Characters {
  return SURROGATE.test(text) ? [...text] : text;
}

export function slice(characters: Characters, start: number, end?: number): string {
  return typeof characters === "string" ? characters.slice(start, end) : characters.slice(start, end).join("");
}

/** `edges` are where each column starts, and where the last one ends. */
export function cellsAt(characters: Characters, edges: readonly number[]): string[] {
  return edges.slice(1).map((end, column) => slice(characters, edges[column], end));
}
