// How a batch stores its records as numbers. The AssemblyScript compiler reads this file too.

/** A cell is two numbers in `cells`: where its text starts, and its length shifted left, with flags below. */
export const CELL_SIZE = 2;
export const LENGTH_SHIFT = 2;
/** The cell may hold one of `& < > " \`, tab, CR or LF. If the flag is clear, it certainly holds none. */
export const CELL_NEEDS_ESCAPE = 1;
/**
 * The cell may hold a character that XML forbids (another one below U+0020, U+FFFE or U+FFFF), or it is quoted and
 * starts with an apostrophe that may guard a formula.
 */
export const CELL_SUSPECT = 2;
export const CELL_FLAGS = CELL_NEEDS_ESCAPE | CELL_SUSPECT;

/** A record is this many numbers in `records`. */
export const RECORD_SIZE = 6;
/** The index in `cells` of its first cell's first number. */
export const RECORD_CELLS_AT = 0;
export const RECORD_CELL_COUNT = 1;
/** The start and end in `bytes` of its original text, without the line end. */
export const RECORD_START = 2;
export const RECORD_END = 3;
/** The line that it starts on, relative to the batch's `firstLine`. */
export const RECORD_LINE = 4;
/** The flags of all its cells, and the three below. */
export const RECORD_FLAGS = 5;
/** It is malformed, and the batch's `faults` says how. Its cells are a best effort. */
export const RECORD_FAULTY = 4;
/** It counts as read and skipped: `skipLast`, a totals row, a row of units. */
export const RECORD_SKIPPED = 8;
/** There is a blank line above it. This is set only where the end of the table is detected. */
export const RECORD_BELOW_GAP = 16;

/** This many bytes may be read past the end of any cell, so that it can be copied several bytes at a time. */
export const READ_SLACK = 16;
