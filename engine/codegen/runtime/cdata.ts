import { decodeText } from "../../base/bytes.ts";
import { repertoireOf } from "../../base/output-encoding.ts";
import type { OutputSettings } from "../../language/definition.ts";
import { LENGTH_SHIFT } from "../../sources/record-layout.ts";
import type { Output } from "../../store/output.ts";
import type { Block } from "../../store/row.ts";
import type { Value } from "../../values/value.ts";
import { textOf } from "../../values/value.ts";
import type { TextEncoder } from "./escape.ts";
import { XML_MARKUP } from "./escape.ts";
import { EncodedMarkup } from "./markup.ts";

const [OPEN, CLOSE] = ["<![CDATA[", "]]>"];
const [OPEN_MARKUP, CLOSE_MARKUP] = [new EncodedMarkup(OPEN), new EncodedMarkup(CLOSE)];

/** CDATA can hold neither its own end, nor a CR, nor a character that the encoding lacks; those stand between sections. */
export class CdataEncoder implements TextEncoder {
  private readonly canEncode: ((character: string) => boolean) | undefined;
  private readonly writesCrlf: boolean;

  constructor({ encoding, lineEnd }: OutputSettings) {
    this.canEncode = repertoireOf(encoding);
    this.writesCrlf = lineEnd === "crlf";
  }

  writeCell(out: Output, at: number, block: Block, start: number, cell: number): number {
    const length = cell >> LENGTH_SHIFT;
    const textAt = OPEN_MARKUP.write(out, at);
    const mayCopy = !this.canEncode && !this.writesCrlf;
    if (mayCopy && copyUnlessSectionEnds(block.view, start, length, out.reserve(textAt, length), textAt))
      return CLOSE_MARKUP.write(out, textAt + length);
    return this.writeValue(out, at, decodeText(block.bytes, start, start + length));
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
    written += closed();
    return XML_MARKUP.writeText(out, at, this.writesCrlf ? written.replaceAll("\n", "\r\n") : written);
  }
}

/** Copies four bytes at a time, and says whether none of them was a `]` or a CR. */
function copyUnlessSectionEnds(from: DataView, start: number, length: number, to: DataView, at: number): boolean {
  for (let i = 0; i < length; i += 4) {
    const word = from.getInt32(start + i, true);
    to.setInt32(at + i, word, true);
    // One test finds both, since they differ in only two bits. It also finds an M, so the bytes are then looked at.
    if (zeroBytesIn((word & (0xafafafaf | 0)) ^ 0x0d0d0d0d) === 0) continue;
    for (let each = i; each < Math.min(i + 4, length); each++) {
      const byte = from.getUint8(start + each);
      if (byte === 0x5d || byte === 0x0d) return false;
    }
  }
  return true;
}

/** Not 0 exactly if one of the word's four bytes is. */
function zeroBytesIn(word: number): number {
  return ((word - 0x01010101) | 0) & ~word & (0x80808080 | 0);
}
