// The addresses in the kernel's memory. The AssemblyScript compiler reads this file too, so it holds only numbers.

/** Memory starts with 32-bit registers, by index. These are inputs; a byte that the dialect lacks is -1. */
export const DELIMITER = 0;
export const QUOTE = 1;
export const DOUBLING = 2;
export const COMMENT = 3;
export const TRIM = 4;
export const MAX_CELL_BYTES = 5;
export const MAX_RECORD_BYTES = 6;
export const MAX_COLUMNS = 7;
export const CELLS_ADDRESS = 8;
export const CELLS_LENGTH = 9;
export const RECORDS_ADDRESS = 10;
export const RECORDS_LENGTH = 11;
export const END = 12;
export const STOP = 13;
/** The scanner advances these after each record. */
export const AT = 14;
export const LINE = 15;
export const COUNT = 16;
export const CELL_AT = 17;
export const SCRATCH_AT = 18;
export const REGISTERS = 19;

/** The address of three tables with a class for each byte: outside quotes, inside quotes, and at the edge of a cell. */
export const CLASSES = 128;
export const QUOTED = 256;
export const EDGE = 512;
/** Two tables of 16 for SIMD look-ups. A byte is special if the entries for its low and high nibble share a bit. */
export const LOW_NIBBLES = 768;
export const HIGH_NIBBLES = 784;
/** Sixteen times 0x0f. V8 would rebuild a constant vector at each use, but keeps a loaded one in a register. */
export const NIBBLE_MASK = 800;
export const CLASSES_LENGTH = 816;
/** In the first two tables, a class is the flags that the byte gives its cell, or this if it may end the cell. */
export const MAY_END_CELL = 4;
/** In the third table: the byte may be a quote or the first byte of a space; it may be the last byte of a space. */
export const MAY_START_QUOTE_OR_SPACE = 1;
export const MAY_END_SPACE = 2;

/** The address of the index: the 32-bit positions of the special bytes in the next `INDEXED_BYTES` of the text. */
export const INDEX = 1024;
export const INDEXED_BYTES = 2048;
/** The address of the input. The positions in the index, in `cells` and in `records` count from here. */
export const TEXT = INDEX + 4 * INDEXED_BYTES + 128;

/** Why a scan ended. */
export const AT_STOP = 0;
/** The next record runs past the end of the input. */
export const INCOMPLETE = 1;
/** `cells` or `records` has no room for the next record. */
export const FULL = 2;
/** The next record may be a comment, hold an escape, be malformed or exceed a limit. */
export const NEEDS_FALLBACK = 3;
