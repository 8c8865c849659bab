// Where things stand in a kernel's memory. The AssemblyScript compiler reads this file too, so it holds only numbers.

/** The scanner's 32-bit inputs, by index. A byte that the dialect lacks is -1. */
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
/** It moves these on. */
export const AT = 14;
export const LINE = 15;
export const COUNT = 16;
export const CELL_AT = 17;
export const SCRATCH_AT = 18;
/** The writer's inputs: addresses of lists in the image, and counts. */
export const WIDTH = 19;
export const FIELDS = 20;
export const FIELD_COUNT = 21;
export const KEYS = 22;
export const KEY_COUNT = 23;
export const OPS = 24;
export const OPS_END = 25;
/** For each of up to three formats, where its output ends so far, and where it must. */
export const OUTPUT_ENDS = 26;
export const OUTPUT_LIMITS = 29;
export const REGISTERS = 32;

/** Three tables of 256 classes: a byte outside quotes, inside quotes, and at the edge of a cell. */
export const CLASSES = 128;
export const QUOTED = 256;
export const EDGE = 512;
/** Two tables of 16, by a byte's low and high half. They share a bit for each byte that has a class. */
export const LOW_HALVES = 768;
export const HIGH_HALVES = 784;
export const CLASSES_LENGTH = 800;
/** Beside a cell's flags in the first two tables. */
export const STOPS = 4;
export const MAY_OPEN = 1;
export const MAY_END_SPACE = 2;

/** Why a scan ended. */
export const AT_STOP = 0;
/** The next record runs past the end of the input. */
export const INCOMPLETE = 1;
/** `cells` or `records` has no room for the next record. */
export const FULL = 2;
/** The next record needs a closer look: it may be a comment, hold an escape, be malformed or be past a limit. */
export const UNUSUAL = 3;

/** The writer's program, its markup and its tables. */
export const IMAGE = 1024;
export const IMAGE_LENGTH = 131072;
/** The values of one group's rows. */
export const VALUES = 132096;
export const VALUES_LENGTH = 196608;
/** Values by the text of their cell: sixteen bytes of that, the field and the length, and then the value. */
export const MEMO = 328704;
export const MEMO_BITS = 13;
export const MEMO_ENTRY = 72;
export const MEMO_REACH = 8;
export const OUTPUT = 918528;
export const OUTPUT_LENGTH = 262144;
/** The input, to which the places in `cells` and `records` are relative. */
export const TEXT = 1180672;

/** A value is a number's units as a double, its scale or one of the two kinds below, and a text as a cell has it. */
export const VALUE_SIZE = 48;
export const VALUE_SCALE = 8;
export const VALUE_LENGTH_AND_FLAGS = 12;
export const VALUE_TEXT = 16;
export const IS_EMPTY = -1;
export const IS_TEXT = -2;
export const MAX_SCALE = 30;

/**
 * A field is its cell's place, and then a byte for each plain spelling of a number: 0 to 7 places behind a point, and
 * behind a comma. It is the scale that the field gives such a number, or -1 if the engine must be asked.
 */
export const FIELD_BYTES = 20;
export const PLAIN_PLACES = 8;

/** A formula is three numbers: one of these, and two operands, which are a field's index or addresses. */
export const FIELD = 0;
export const CONSTANT = 1;
export const ADD = 2;
export const SUBTRACT = 3;
export const MULTIPLY = 4;
export const SUM = 5;
export const POSITION = 6;

/** An op is this many numbers: its kind, an operand, a table of escapes, and three markups as address and length. */
export const OP_SIZE = 9;
export const OP_OPERAND = 1;
/** Eight bytes for each ASCII byte: its replacement, and in the last that one's length, or 0. */
export const OP_ESCAPES = 2;
export const OP_BEFORE = 3;
export const OP_AFTER = 5;
export const OP_OTHERWISE = 7;

/** The kinds of op. Most are the machine's steps of that name. A source is a cell's place, or ~ a field's index. */
export const WRITE_CELL = 0;
export const WRITE_FORMULA = 1;
export const WRITE = 2;
export const NOTE_CONTENT = 3;
export const MARK = 4;
export const SETTLE = 5;
export const PUNCTUATE = 6;
export const AGAIN = 7;
export const WATCH_SOURCE = 8;
export const END_FORMAT = 9;
