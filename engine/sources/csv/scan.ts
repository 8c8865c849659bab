// The JavaScript side of the scanner: it prepares the inputs of kernel/assembly/scan.ts and calls it.

import { CELL_NEEDS_ESCAPE, CELL_SUSPECT } from "../records.ts";
import type { InputLimits } from "../settings.ts";
import { CR, LF } from "./bytes.ts";
import type { Kernel } from "./kernel/kernel.ts";
import * as K from "./kernel/memory-map.ts";
import { SPACE_FIRST_BYTES, SPACE_LAST_BYTES } from "./spaces.ts";

/** How far a scan has come. It advances by whole records only. */
export class ScanState {
  /** Where the next record starts, and its line relative to the batch's first. */
  at = 0;
  line = 0;
  /** The end of the input. There must be a line feed here, so that no loop needs a bounds check. */
  end = 0;
  /** No record that starts here or later is taken. At most `end`. */
  stop = 0;
  /** The number of records so far, and the next free positions in `cells` and in the scratch area. */
  count = 0;
  cellAt = 0;
  scratchAt = 0;
}

/** A dialect whose delimiter, quote and escape are one byte each. One that it lacks is -1. */
export interface DialectBytes {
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

export function scanRules(dialect: DialectBytes, trim: boolean, limits: InputLimits): ScanRules {
  const registers = new Int32Array(K.CELLS_ADDRESS);
  registers[K.DELIMITER] = dialect.delimiter;
  registers[K.QUOTE] = dialect.quote;
  registers[K.DOUBLING] = Number(dialect.escape === dialect.quote);
  registers[K.COMMENT] = dialect.comment;
  registers[K.TRIM] = Number(trim);
  registers[K.MAX_CELL_BYTES] = limits.cellBytes;
  registers[K.MAX_RECORD_BYTES] = limits.recordBytes;
  registers[K.MAX_COLUMNS] = limits.columns;
  return { registers, classes: byteClasses(dialect, trim) };
}

/** U+FFFE and U+FFFF start with it. It is the only byte above ASCII with a class. */
const SUSPECT_LEAD = 0xef;

function byteClasses(dialect: DialectBytes, trim: boolean): Uint8Array {
  const classes = new Uint8Array(K.CLASSES_LENGTH);
  classes.fill(CELL_SUSPECT, 0, 0x20);
  classes[SUSPECT_LEAD] = CELL_SUSPECT;
  for (const character of '&<>"\\\t') classes[character.charCodeAt(0)] = CELL_NEEDS_ESCAPE;
  classes[LF] = classes[CR] = K.MAY_END_CELL;
  classes.copyWithin(K.QUOTED, 0, K.QUOTED);
  classes[dialect.delimiter] = K.MAY_END_CELL;
  if (trim) {
    for (const byte of SPACE_FIRST_BYTES) classes[K.EDGE + byte] |= K.MAY_START_QUOTE_OR_SPACE;
    for (const byte of SPACE_LAST_BYTES) classes[K.EDGE + byte] |= K.MAY_END_SPACE;
  }
  if (dialect.quote >= 0) {
    classes[K.QUOTED + dialect.quote] = K.MAY_END_CELL;
    classes[K.EDGE + dialect.quote] |= K.MAY_START_QUOTE_OR_SPACE;
  }
  if (dialect.escape >= 0) classes[K.QUOTED + dialect.escape] = K.MAY_END_CELL;
  for (let byte = 0; byte < 256; byte++) {
    if (classes[byte] === 0 && classes[K.QUOTED + byte] === 0) continue;
    // Nine high nibbles must fit in eight bits. 0 and 1 can share one, since all control characters are special.
    const bit = byte === SUSPECT_LEAD ? 1 : 1 << Math.max(1, byte >> 4);
    classes[K.LOW_NIBBLES + (byte & 15)] |= bit;
    classes[K.HIGH_NIBBLES + (byte >> 4)] |= bit;
  }
  return classes.fill(0x0f, K.NIBBLE_MASK);
}

/** Adds records to the kernel's `cells` and `records`, and says why it stopped. */
export function scan({ instance, memory, registers }: Kernel, rules: ScanRules | undefined, state: ScanState): number {
  if (!instance.scan || !rules) return K.NEEDS_FALLBACK;
  registers.set(rules.registers);
  memory.set(rules.classes, K.CLASSES);
  registers[K.END] = state.end;
  registers[K.STOP] = state.stop;
  registers[K.AT] = state.at;
  registers[K.LINE] = state.line;
  registers[K.COUNT] = state.count;
  registers[K.CELL_AT] = state.cellAt;
  registers[K.SCRATCH_AT] = state.scratchAt;
  const status = instance.scan();
  state.at = registers[K.AT];
  state.line = registers[K.LINE];
  state.count = registers[K.COUNT];
  state.cellAt = registers[K.CELL_AT];
  state.scratchAt = registers[K.SCRATCH_AT];
  return status;
}
