// The one place where users' text becomes XML or JSON.
import { illegalCharacter } from "../run/illegal-characters.ts";
import type { Output } from "./output.ts";

/** The longest replacement, `&quot;` or `\u001f`, and more than UTF-8 takes for a UTF-16 unit. */
export const MAX_GROWTH = 6;

const [PLAIN, REPLACED, ILLEGAL] = [0, 1, 2];
const CONTROLS = Array.from({ length: 32 }, (_, code) => String.fromCharCode(code));

export class Escaping {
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

  /** Copies a cell, whose characters were checked when its row was read. Gives the position behind it. */
  copy(from: Uint8Array, start: number, end: number, to: Uint8Array, position: number): number {
    const { classes } = this;
    let at = position;
    for (let i = start; i < end; i++) {
      const byte = from[i];
      if (classes[byte] === PLAIN) to[at++] = byte;
      else at = this.replace(byte, to, at);
    }
    return at;
  }

  /** Encodes as it goes, since most values are too short to repay a call into Buffer.write. */
  write(text: string, output: Output): void {
    output.reserve(text.length * MAX_GROWTH);
    const { bytes } = output;
    let at = output.position;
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
    output.position = at;
  }

  private replace(code: number, to: Uint8Array, at: number): number {
    if (this.classes[code] === ILLEGAL) throw illegalCharacter(code);
    const replacement = this.replacements[code];
    for (let i = 0; i < replacement.length; i++) to[at + i] = replacement.charCodeAt(i);
    return at + replacement.length;
  }
}

const IN_TEXT = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" };

export const XML_TEXT = new Escaping(IN_TEXT, true);
export const XML_ATTRIBUTE = new Escaping({ ...IN_TEXT, '"': "&quot;", "\t": "&#9;", "\n": "&#10;" }, true);
/** For text that is XML already. */
export const XML_MARKUP = new Escaping({}, true);
export const JSON_STRING = new Escaping(
  Object.fromEntries([...CONTROLS, '"', "\\"].map((character) => [character, JSON.stringify(character).slice(1, -1)])),
  false,
);
/** For text that is JSON already. */
export const JSON_MARKUP = new Escaping({}, false);

/** CDATA can hold neither its own end, nor a CR, nor a character that the encoding lacks; those stand between sections. */
export function cdataSections(text: string, canEncode: ((character: string) => boolean) | undefined): string {
  const pieces = text.split(canEncode ? /(\r|[\u0080-\u{10ffff}])/u : /(\r)/);
  let [written, section] = ["", ""];
  const closed = (): string => (section ? `<![CDATA[${section.replaceAll("]]>", "]]]]><![CDATA[>")}]]>` : "");
  for (const [index, piece] of pieces.entries()) {
    if (index % 2 === 0 || (piece !== "\r" && canEncode?.(piece))) section += piece;
    else [written, section] = [`${written}${closed()}&#${piece.codePointAt(0)};`, ""];
  }
  return written + closed();
}
