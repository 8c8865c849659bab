import { copyBytes, decodeText } from "../../base/bytes.ts";
import { LENGTH_SHIFT } from "../../sources/record-layout.ts";
import type { Output } from "../../store/output.ts";
import type { Block } from "../../store/row.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { Escaping, TextEncoder } from "./escape.ts";

/** An entry of the table holds up to three bytes, and their number above them. */
const COUNT_SHIFT = 24;
const MAX_GROWTH = 3;

/** Applies a function such as `upper` or `urlEncode` as it writes, so that ASCII text needs no new string. */
export class ChangingEncoder implements TextEncoder {
  private readonly change: (text: string) => string;
  private readonly escaping: Escaping;
  /** What each byte becomes. Where that is 0, the whole text goes through `change`. */
  private readonly table = new Int32Array(256);
  private readonly unchanged = new Uint8Array(256);

  constructor(change: (text: string) => string, escaping: Escaping) {
    this.change = change;
    this.escaping = escaping;
    for (let code = 0x20; code < 0x7f; code++) {
      const bytes = Buffer.from(escaping.escape(change(String.fromCharCode(code))));
      if (bytes.length === 1 && bytes[0] === code) this.unchanged[code] = 1;
      if (bytes.length <= MAX_GROWTH)
        this.table[code] = bytes.readUIntLE(0, bytes.length) | (bytes.length << COUNT_SHIFT);
    }
  }

  writeCell(out: Output, position: number, block: Block, start: number, cell: number): number {
    const { bytes } = block;
    const end = start + (cell >> LENGTH_SHIFT);
    const view = out.reserve(position, (end - start) * MAX_GROWTH);
    const { table, unchanged } = this;
    let i = start;
    while (i < end && unchanged[bytes[i]] === 1) i++;
    copyBytes(block.view, start, i - start, view, position);
    let at = position + i - start;
    for (; i < end; i++) {
      const entry = table[bytes[i]];
      if (entry === 0) return this.escaping.writeText(out, position, this.change(decodeText(bytes, start, end)));
      view.setInt32(at, entry, true);
      at += entry >> COUNT_SHIFT;
    }
    return at;
  }

  writeValue(out: Output, position: number, value: Value): number {
    const text = textOf(value);
    const view = out.reserve(position, text.length * MAX_GROWTH);
    const { table } = this;
    let at = position;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      const entry = code < 0x80 ? table[code] : 0;
      if (entry === 0) return this.escaping.writeText(out, position, this.change(text));
      view.setInt32(at, entry, true);
      at += entry >> COUNT_SHIFT;
    }
    return at;
  }
}
