// Loads the WebAssembly scanner (assembly/scan.ts), and gives it memory to work in.
import { KERNEL_BASE64 } from "./binary.ts";
import { CELLS_ADDRESS, CELLS_LENGTH, RECORDS_ADDRESS, RECORDS_LENGTH, REGISTERS, TEXT } from "./memory-map.ts";

/** Node's types do not declare it. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: { scan(): number } };
};

interface Instance {
  buffer: ArrayBuffer;
  /** Absent if the scanner could not be loaded, and then `failure` says why. */
  scan?: () => number;
  failure?: string;
}

const PAGE_BYTES = 65536;
/** The scanner reads this far past the end of the text. */
const OVERRUN_BYTES = 64;
/** An instance reserves gigabytes of address space until it is garbage collected, so these sizes are reused. */
const POOLED_SIZES = [6 * PAGE_BYTES, 78 * PAGE_BYTES];
const MAX_POOLED = 6;
const pool: Instance[] = [];
let compiled: object | undefined;

function newInstance(bytes: number): Instance {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"));
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    return { buffer: memory.buffer, scan: new WebAssembly.Instance(compiled, { env: { memory } }).exports.scan };
  } catch (cause) {
    // No WebAssembly, no SIMD or no address space. The fallback parser then reads every record, with the same result.
    const failure = cause instanceof Error ? cause.message : String(cause);
    return { buffer: new ArrayBuffer(pages * PAGE_BYTES), failure };
  }
}

function instanceFor(bytes: number): Instance {
  const size = POOLED_SIZES.find((pooled) => pooled >= bytes) ?? bytes;
  const index = pool.findLastIndex(({ buffer }) => buffer.byteLength === size);
  return index < 0 ? newInstance(size) : pool.splice(index, 1)[0];
}

/** An instance of the scanner, with views of the parts of its memory. */
export class Kernel {
  readonly instance: Instance;
  readonly memory: Buffer;
  readonly registers: Int32Array;
  readonly text: Buffer;
  readonly cells: Int32Array;
  readonly records: Int32Array;
  private released = false;

  constructor(textBytes: number, cellsLength: number, recordsLength: number) {
    const cellsAddress = (TEXT + textBytes + OVERRUN_BYTES + 15) & ~15;
    const recordsAddress = cellsAddress + cellsLength * 4;
    this.instance = instanceFor(recordsAddress + recordsLength * 4);
    const { buffer } = this.instance;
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

  /** Returns the instance to the pool. None of the views may be used after this. */
  release(): void {
    if (this.released || !POOLED_SIZES.includes(this.memory.length)) return;
    this.released = true;
    if (pool.push(this.instance) > MAX_POOLED) pool.shift();
  }
}
