// What the hand-written peers share: uDSV over blocks of the file, buffered output, and escaping.
import { openSync, readSync, writeFileSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { inferSchema, initParser, type Parser } from "udsv";

const BLOCK = 1 << 16;

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

let encoding: "utf8" | "latin1" = "utf8";

/**
 * From now on, cells and output are byte strings: each character is one byte of UTF-8. Otherwise one character above
 * U+00FF would double the size of every string made from its block, and they would be slow to join and to encode.
 */
export function useByteStrings(): void {
  encoding = "latin1";
}

/** Reads the file that the command line names. `start` gets the header, and returns what takes each row. */
export function readRows(start: (header: string[]) => (row: string[]) => void, delimiter = ","): void {
  const file = openSync(process.argv[2], "r");
  const block = Buffer.allocUnsafe(BLOCK);
  const decoder = new StringDecoder(encoding);
  let parser: Parser | undefined;
  let onRow: ((row: string[]) => void) | undefined;
  for (let size = readSync(file, block); size > 0; size = readSync(file, block)) {
    const text = decoder.write(block.subarray(0, size));
    parser ??= initParser(inferSchema(text, { col: delimiter, row: "\n", encl: '"' }));
    onRow ??= start(parser.schema.cols.map(({ name }) => name));
    parser.chunk<string[]>(text, parser.stringArrs, onRow);
  }
  parser?.end();
}

let pending = "";

export function write(text: string): void {
  pending += text;
  if (pending.length >= BLOCK) flush();
}

export function flush(): void {
  writeFileSync(1, pending, encoding);
  pending = "";
}

/** Output that has to wait for a total. It is kept as bytes, which the garbage collector does not have to copy. */
export class HeldOutput {
  private readonly blocks: Buffer[] = [];
  private pending = "";

  add(text: string): void {
    this.pending += text;
    if (this.pending.length >= BLOCK) {
      this.blocks.push(Buffer.from(this.pending, encoding));
      this.pending = "";
    }
  }

  release(): void {
    flush();
    for (const block of this.blocks) writeFileSync(1, block);
    write(this.pending);
  }
}

const REFERENCES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};
const reference = (character: string): string => REFERENCES[character];

// Most cells need no escape, and a test is much cheaper than a replace that finds nothing.
export function escapeText(text: string): string {
  return /[&<>\r]/.test(text) ? text.replace(/[&<>\r]/g, reference) : text;
}

export function escapeAttribute(text: string): string {
  return /[&<>"\t\n\r]/.test(text) ? text.replace(/[&<>"\t\n\r]/g, reference) : text;
}
