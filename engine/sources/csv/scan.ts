// The byte scanner as the reader sees it. Its loop is kernel/assembly/scan.ts.

import { CELL_NEEDS_ESCAPE, CELL_SUSPECT } from "../records.ts";
import type { InputLimits } from "../settings.ts";
import { CR, LF } from "./bytes.ts";
import type { Kernel } from "./kernel/kernel.ts";
import * as K from "./kernel/memory-map.ts";
import { SPACE_FIRST_BYTES, SPACE_LAST_BYTES } from "./spaces.ts";

/** How far a scan has come. It moves on by whole records only. */
export class Cursor {
  /** Where the next record starts, and its line less the batch's first. */
  at = 0;
  line = 0;
  /** The end of the input, where a line feed must stand so that no loop needs to check its bounds. */
  end = 0;
  /** No record that starts here or later is taken. At most `end`. */
  stop = 0;
  count = 0;
  cellAt = 0;
  scratchAt = 0;
}

/** A dialect of ASCII marks. One that it lacks is -1. */
export interface Marks {
  delimiter: number;
  quote: number;
  escape: number;
  /** The first byte of a comment. */
  comment: number;
}

/** A dialect as the kernel takes it. */
export interface ScanRules {
  registers: Int32Array;
  classes: Uint8Array;
}

export function scanRules(marks: Marks, trim: boolean, limits: InputLimits): ScanRules {
  const registers = new Int32Array(K.CELLS_ADDRESS);
  registers[K.DELIMITER] = marks.delimiter;
  registers[K.QUOTE] = marks.quote;
  registers[K.DOUBLING] = Number(marks.escape === marks.quote);
  registers[K.COMMENT] = marks.comment;
  registers[K.TRIM] = Number(trim);
  registers[K.MAX_CELL_BYTES] = limits.cellBytes;
  registers[K.MAX_RECORD_BYTES] = limits.recordBytes;
  registers[K.MAX_COLUMNS] = limits.columns;
  return { registers, classes: byteClasses(marks, trim) };
}

/** U+FFFE and U+FFFF start with it. It is the only byte above ASCII with a class. */
const SUSPECT_LEAD = 0xef;

function byteClasses(marks: Marks, trim: boolean): Uint8Array {
  const classes = new Uint8Array(K.CLASSES_LENGTH);
  classes.fill(CELL_SUSPECT, 0, 0x20);
  classes[SUSPECT_LEAD] = CELL_SUSPECT;
  for (const character of '&<>"\\\t') classes[character.charCodeAt(0)] = CELL_NEEDS_ESCAPE;
  classes[LF] = classes[CR] = K.MAY_END_CELL;
  classes.copyWithin(K.QUOTED, 0, K.QUOTED);
  classes[marks.delimiter] = K.MAY_END_CELL;
  if (trim) {
    for (const byte of SPACE_FIRST_BYTES) classes[K.EDGE + byte] |= K.MAY_START_QUOTE_OR_SPACE;
    for (const byte of SPACE_LAST_BYTES) classes[K.EDGE + byte] |= K.MAY_END_SPACE;
  }
  if (marks.quote >= 0) {
    classes[K.QUOTED + marks.quote] = K.MAY_END_CELL;
    classes[K.EDGE + marks.quote] |= K.MAY_START_QUOTE_OR_SPACE;
  }
  if (marks.escape >= 0) classes[K.QUOTED + marks.escape] = K.MAY_END_CELL;
  for (let byte = 0; byte < 256; byte++) {
    if (classes[byte] === 0 && classes[K.QUOTED + byte] === 0) continue;
    // Nine high halves need eight bits, so the two of the control characters, which all have a class, share one.
    const bit = byte === SUSPECT_LEAD ? 1 : 1 << Math.max(1, byte >> 4);
    classes[K.LOW_NIBBLES + (byte & 15)] |= bit;
    classes[K.HIGH_NIBBLES + (byte >> 4)] |= bit;
  }
  return classes.fill(0x0f, K.NIBBLE_MASK);
}

/** Adds records to the kernel's `cells` and `records`, and says why it stopped. */
export function scan({ instance, memory, registers }: Kernel, rules: ScanRules | undefined, cursor: Cursor): number {
  if (!instance.scan || !rules) return K.NEEDS_FALLBACK;
  registers.set(rules.registers);
  memory.set(rules.classes, K.CLASSES);
  registers[K.END] = cursor.end;
  registers[K.STOP] = cursor.stop;
  registers[K.AT] = cursor.at;
  registers[K.LINE] = cursor.line;
  registers[K.COUNT] = cursor.count;
  registers[K.CELL_AT] = cursor.cellAt;
  registers[K.SCRATCH_AT] = cursor.scratchAt;
  const status = instance.scan();
  cursor.at = registers[K.AT];
  cursor.line = registers[K.LINE];
  cursor.count = registers[K.COUNT];
  cursor.cellAt = registers[K.CELL_AT];
  cursor.scratchAt = registers[K.SCRATCH_AT];
  return status;
}
