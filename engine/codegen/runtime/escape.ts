// The one place where users' text becomes XML or JSON.

import { illegalCharacter } from "../../base/illegal-characters.ts";
import { XML_ATTRIBUTE_ESCAPES, XML_TEXT_ESCAPES } from "../../base/xml-escapes.ts";
import { CELL_FLAGS, LENGTH_SHIFT } from "../../sources/record-layout.ts";
import type { Output } from "../../store/output.ts";
import type { Block } from "../../store/row.ts";
import { Decimal } from "../../values/decimal.ts";
import { Moment } from "../../values/moment.ts";
import type { Value } from "../../values/value.ts";
import { SHORT_SPELLING_BYTES, textOf } from "../../values/value.ts";

/** The longest replacement, `&quot;` or `\u001f`, and more than UTF-8 takes for a UTF-16 unit. */
const MAX_GROWTH = 6;

const [PLAIN, REPLACED, ILLEGAL] = [0, 1, 2];
const CONTROLS = Array.from({ length: 32 }, (_, code) => String.fromCharCode(code));

/** Each method writes at `at`, makes the room that it needs, and gives the position behind what it wrote. */
export interface TextEncoder {
  /** `cell` is the cell's length with its flags. Its characters were checked when its row was read. */
  writeCell(out: Output, at: number, block: Block, start: number, cell: number): number;
  /** The value is not empty. */
  writeValue(out: Output, at: number, value: Value): number;
}

export class Escaping implements TextEncoder {
  private readonly classes = new Uint8Array(256);
  private readonly replacements: string[] = new Array<string>(128).fill("");
  private readonly forXml: boolean;

  constructor(replacements: Record<string, string>, forXml: boolean) {
    this.forXml = forXml;
    if (forXml)
      for (const control of CONTROLS) if (!"\t\n\r".includes(control)) this.classes[control.charCodeAt(0)] = ILLEGAL;
    for (const [character, replacement] of Object.entries(replacements)) {
      this.classes[character.charCodeAt(0)] = REPLACED;
      this.replacements[character.charCodeAt(0)] = replacement;
    }
  }

  /** For constants, when the mapping is compiled. */
  escape(text: string): string {
    return Array.from(text, (character) => this.replacements[character.charCodeAt(0)] || character).join("");
  }

  writeCell(out: Output, position: number, block: Block, start: number, cell: number): number {
    const length = cell >> LENGTH_SHIFT;
    if ((cell & CELL_FLAGS) === 0) return out.copy(position, block, start, length);
    const to = out.reserve(position, length * MAX_GROWTH);
    const { classes } = this;
    const from = block.view;
    const end = start + length;
    let at = position;
    let i = start;
    // Four bytes are copied at a time, and those from the first that is not plain are then overwritten.
    while (i < end) {
      const word = from.getInt32(i, true);
      to.setInt32(at, word, true);
      const found =
        (classes[word & 0xff] << 24) |
        (classes[(word >> 8) & 0xff] << 16) |
        (classes[(word >> 16) & 0xff] << 8) |
        classes[word >>> 24];
      if (found === PLAIN) {
        i += 4;
        at += 4;
        continue;
      }
      const plainBytes = Math.clz32(found) >> 3;
      i += plainBytes;
      at += plainBytes;
      if (i < end) at = this.replace(from.getUint8(i++), out.bytes, at);
    }
    // The last word may have reached past the cell.
    return at - (i - end);
  }

  writeValue(out: Output, at: number, value: Value): number {
    if (typeof value === "string") return this.writeText(out, at, value);
    const isShort = (value instanceof Decimal || value instanceof Moment) && value.isShort();
    return isShort ? value.writeTo(out.reserve(at, SHORT_SPELLING_BYTES), at) : this.writeText(out, at, textOf(value));
  }

  /** Encodes as it goes, since most values are too short to repay a call into Buffer.write. */
  writeText(out: Output, position: number, text: string): number {
    out.reserve(position, text.length * MAX_GROWTH);
    const { bytes } = out;
    let at = position;
    for (let i = 0; i < text.length; i++) {
      let code = text.charCodeAt(i);
      if (code < 0x80) {
        if (this.classes[code] === PLAIN) bytes[at++] = code;
        else at = this.replace(code, bytes, at);
        continue;
      }
      if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
      else {
        code = text.codePointAt(i) as number;
        if (code > 0xffff) {
          i++;
          bytes[at++] = 0xf0 | (code >> 18);
          bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
        } else {
          if ((code >= 0xd800 && code < 0xe000) || (code >= 0xfffe && this.forXml)) throw illegalCharacter(code);
          bytes[at++] = 0xe0 | (code >> 12);
        }
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      }
      bytes[at++] = 0x80 | (code & 0x3f);
    }
    return at;
  }

  private replace(code: number, to: Uint8Array, at: number): number {
    if (this.classes[code] === ILLEGAL) throw illegalCharacter(code);
    const replacement = this.replacements[code];
    for (let i = 0; i < replacement.length; i++) to[at + i] = replacement.charCodeAt(i);
    return at + replacement.length;
  }
}

const XML_TEXT = new Escaping(XML_TEXT_ESCAPES, true);
export const XML_ATTRIBUTE = new Escaping(XML_ATTRIBUTE_ESCAPES, true);
/** For text that is XML already. */
export const XML_MARKUP = new Escaping({}, true);
export const JSON_STRING = new Escaping(
  Object.fromEntries([...CONTROLS, '"', "\\"].map((character) => [character, JSON.stringify(character).slice(1, -1)])),
  false,
);
export const ESCAPINGS = {
  xmlText: XML_TEXT,
  // A parser reads CR LF as one line feed, so the value stays the same.
  xmlTextWithCrlf: new Escaping({ ...XML_TEXT_ESCAPES, "\n": "\r\n" }, true),
  xmlAttribute: XML_ATTRIBUTE,
  xml: XML_MARKUP,
  jsonString: JSON_STRING,
  json: new Escaping({}, false),
};
