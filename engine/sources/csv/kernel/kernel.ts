// The innermost loops, in WebAssembly with SIMD, and the memory that they work in.
import { KERNEL_BASE64 } from "./binary.ts";
import {
  CELLS_ADDRESS,
  CELLS_LENGTH,
  MEMO,
  OUTPUT,
  RECORDS_ADDRESS,
  RECORDS_LENGTH,
  REGISTERS,
  TEXT,
} from "./layout.ts";

interface Loops {
  scan(): number;
  nextGroupStart(from: number, count: number): number;
  writeUnits(from: number, count: number, closed: boolean): number;
}

/** The little of it that is used here; Node's types do not declare it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Loops };
};

/** Whoever has its image in a kernel's memory. */
export interface Tenant {
  /** An arena remembers it by this, so as not to keep it alive. */
  readonly name: symbol;
  /** Puts a field's value at an address, or says that it cannot. */
  readField(field: number, start: number, length: number, target: number): boolean;
}

interface Arena {
  buffer: ArrayBuffer;
  loops: Loops | undefined;
  tenant?: Tenant;
  /** Whose image and memo it still holds. */
  lastTenant?: symbol;
}

const PAGE_BYTES = 65536;
/** The loops read this far past the end of the text. */
const OVERRUN_BYTES = 64;
/** Only the collector frees an arena, and each reserves gigabytes of address space, so those of the usual sizes are reused. */
const USUAL_SIZES = [24 * PAGE_BYTES, 96 * PAGE_BYTES];
const MOST_SPARE = 6;
const spare: Arena[] = [];
let compiled: object | undefined;

function newArena(bytes: number): Arena {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const arena: Arena = { buffer: memory.buffer, loops: undefined };
    const readField: Tenant["readField"] = (field, start, length, target) =>
      arena.tenant?.readField(field, start, length, target) ?? false;
    arena.loops = new WebAssembly.Instance(compiled, { env: { memory }, fields: { readField } }).exports;
    return arena;
  } catch {
    // No WebAssembly, no SIMD or no address space: csv-parse then reads every record, slowly but alike.
    return { buffer: new ArrayBuffer(pages * PAGE_BYTES), loops: undefined };
  }
}

function arenaFor(bytes: number): Arena {
  const size = USUAL_SIZES.find((usual) => usual >= bytes) ?? bytes;
  const index = spare.findLastIndex(({ buffer }) => buffer.byteLength === size);
  return index < 0 ? newArena(size) : spare.splice(index, 1)[0];
}

export class Kernel {
  readonly loops: Loops | undefined;
  readonly memory: Buffer;
  readonly registers: Int32Array;
  readonly text: Buffer;
  readonly cells: Int32Array;
  readonly records: Int32Array;
  private arena: Arena | undefined;

  constructor(textBytes: number, cellsLength: number, recordsLength: number) {
    const cellsAddress = (TEXT + textBytes + OVERRUN_BYTES + 15) & ~15;
    const recordsAddress = cellsAddress + cellsLength * 4;
    const bytes = recordsAddress + recordsLength * 4;
    this.arena = arenaFor(bytes);
    const { buffer, loops } = this.arena;
    this.loops = loops;
    this.memory = Buffer.from(buffer);
    this.registers = new Int32Array(buffer, 0, REGISTERS);
    this.text = Buffer.from(buffer, TEXT, textBytes);
    this.cells = new Int32Array(buffer, cellsAddress, cellsLength);
    this.records = new Int32Array(buffer, recordsAddress, recordsLength);
    this.registers[CELLS_ADDRESS] = cellsAddress;
    this.registers[CELLS_LENGTH] = cellsLength;
    this.registers[RECORDS_ADDRESS] = recordsAddress;
    this.registers[RECORDS_LENGTH] = recordsLength;
  }

  /** False if the tenant's image is there already. */
  admit(tenant: Tenant): boolean {
    const { arena } = this;
    if (!arena) return false;
    arena.tenant = tenant;
    if (arena.lastTenant === tenant.name) return false;
    if (arena.lastTenant) this.memory.fill(0, MEMO, OUTPUT);
    arena.lastTenant = tenant.name;
    return true;
  }

  /** Nothing that points into its memory may be used after this. */
  release(): void {
    const { arena } = this;
    this.arena = undefined;
    if (!arena) return;
    arena.tenant = undefined;
    if (!USUAL_SIZES.includes(arena.buffer.byteLength)) return;
    if (spare.push(arena) > MOST_SPARE) spare.shift();
  }
}
