// The numbers that stand for records. The AssemblyScript compiler reads this file too.

/** A cell is two numbers in `cells`: where its text starts, and its length shifted left, with flags below. */
export const CELL_SIZE = 2;
export const LENGTH_SHIFT = 2;
/** The cell may hold one of `& < > " \`, tab, CR or LF. A clear flag is a promise; a set one is not. */
export const CELL_NEEDS_ESCAPE = 1;
/** The cell may hold what XML cannot: another control character below U+0020, U+FFFE or U+FFFF. Or it is quoted and starts with `'`. */
export const CELL_SUSPECT = 2;
export const CELL_FLAGS = CELL_NEEDS_ESCAPE | CELL_SUSPECT;

/** A record is this many numbers in `records`. */
export const RECORD_SIZE = 6;
/** The index in `cells` of its first cell's first number. */
export const RECORD_CELLS_AT = 0;
export const RECORD_CELL_COUNT = 1;
/** Its text as it stands in the file, without the line end. */
export const RECORD_START = 2;
export const RECORD_END = 3;
/** The line that it starts on, less the batch's `firstLine`. */
export const RECORD_LINE = 4;
/** The flags of all its cells, and the two below. */
export const RECORD_FLAGS = 5;
/** It is malformed, and the batch's `faults` says how. Its cells are the best reading there is. */
export const RECORD_FAULTY = 4;
/** It counts as read and skipped: `skipLast`, a totals row, a row of units. */
export const RECORD_SKIPPED = 8;

/** Copying goes several bytes at a time, so this many can be read past the end of any cell. */
export const READ_SLACK = 16;
