/** A test of a cell's UTF-8, which makes no string. */
export type CellTest = (bytes: Uint8Array, start: number, end: number) => boolean;
