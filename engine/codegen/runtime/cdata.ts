import { decodeText } from "../../base/bytes.ts";
import { repertoireOf } from "../../base/output-encoding.ts";
import { CELL_FLAGS, LENGTH_SHIFT } from "../../sources/record-layout.ts";
import type { Output } from "../../store/output.ts";
import type { Block } from "../../store/row.ts";
import type { Value } from "../../values/value.ts";
import { textOf } from "../../values/value.ts";
import type { TextEncoder } from "./escape.ts";
import { copyCell, XML_MARKUP } from "./escape.ts";

const [OPEN, CLOSE] = ["<![CDATA[", "]]>"];

/** CDATA can hold neither its own end, nor a CR, nor a character that the encoding lacks; those stand between sections. */
export class CdataEncoder implements TextEncoder {
  private readonly canEncode: ((character: string) => boolean) | undefined;

  constructor(outputEncoding: string) {
    this.canEncode = repertoireOf(outputEncoding);
  }

  writeCell(out: Output, at: number, block: Block, start: number, cell: number): number {
    const length = cell >> LENGTH_SHIFT;
    if (this.canEncode || ((cell & CELL_FLAGS) !== 0 && mayEndSection(block.view, start, length))) {
      return this.writeValue(out, at, decodeText(block.bytes, start, start + length));
    }
    const end = copyCell(out, XML_MARKUP.writeText(out, at, OPEN), block, start, length);
    return XML_MARKUP.writeText(out, end, CLOSE);
  }

  writeValue(out: Output, at: number, value: Value): number {
    const { canEncode } = this;
    const pieces = textOf(value).split(canEncode ? /(\r|[\u0080-\u{10ffff}])/u : /(\r)/);
    let [written, section] = ["", ""];
    const closed = (): string => section && OPEN + section.replaceAll(CLOSE, `]]${CLOSE}${OPEN}>`) + CLOSE;
    for (const [index, piece] of pieces.entries()) {
      if (index % 2 === 0 || (piece !== "\r" && canEncode?.(piece))) section += piece;
      else [written, section] = [`${written}${closed()}&#${piece.codePointAt(0)};`, ""];
    }
    return XML_MARKUP.writeText(out, at, written + closed());
  }
}

/** Looks for `]` and CR, four bytes at a time. */
function mayEndSection(view: DataView, start: number, length: number): boolean {
  let found = 0;
  for (let at = start; at < start + length; at += 4) {
    // The last word runs past the cell, where the CR of a line end may stand.
    const word = view.getInt32(at, true) << (8 * Math.max(0, at + 4 - start - length));
    found |= zeroBytesIn(word ^ 0x5d5d5d5d) | zeroBytesIn(word ^ 0x0d0d0d0d);
  }
  return found !== 0;
}

/** Not 0 exactly if one of the word's four bytes is. */
function zeroBytesIn(word: number): number {
  return ((word - 0x01010101) | 0) & ~word & 0x80808080;
}
